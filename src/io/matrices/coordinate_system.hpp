/// The local coordinate systems of FE decks. Angles are in degrees.
#pragma once

#include <optional>

#include "fem/mesh.hpp"

namespace isotrope {

/// Three orthogonal unit vectors, in global components.
using Axes = std::array<Point, 3>;
inline constexpr Axes global_axes{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};

struct CoordinateSystem {
  /// The coordinates are (x, y, z), (r, θ, z) or (r, θ, φ). A sphere's θ is from z, as Nastran has it.
  enum class Kind { rectangular, cylindrical, spherical };

  Kind kind = Kind::rectangular;
  Point origin{};
  Axes axes = global_axes;

  /// The global position of the point with these coordinates.
  [[nodiscard]] Point place(const Point& coordinates) const;
  /// The directions in which the coordinates grow at a global position. None on the polar axis.
  [[nodiscard]] std::optional<Axes> directions_at(const Point& position) const;
};

/// The rectangular system with its origin at `a`, `b` on the given axis, and `c` in the plane of that axis
/// and the next (x follows z). None if the points lie on a line.
std::optional<CoordinateSystem> system_through(const Point& a, const Point& b, const Point& c, int axis);

/// The system whose `place` turns points about the line from `a` to `b`, by the right-hand rule. None if a =
/// b.
std::optional<CoordinateSystem> rotation_about(const Point& a, const Point& b, double angle);

/// Ansys turns a node by THXY about its z, then by THYZ about its new x and by THZX about its new y. None if
/// that leaves the global axes.
std::optional<Axes> ansys_axes(const Point& angles);

}  // namespace isotrope
