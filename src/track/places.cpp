#include "track/places.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "core/scalars.hpp"
#include "fem/mesh.hpp"
#include "isotrope/core/errors.hpp"

namespace isotrope {
namespace {

double across(const Point& a, const Point& b) { return std::hypot(a[0] - b[0], a[1] - b[1]); }

/// Of the nodes that have unknowns.
Box bounds(const Geometry& geometry) {
  std::vector<Point> moving;
  for (const Row node : geometry.node) {
    if (node >= 0) moving.push_back(geometry.nodes[node]);
  }
  return bounding_box(moving);
}

/// Calls `visit(row, position)` for each unknown that has a node and this direction.
void for_each_unknown(const Geometry& geometry, int direction, const auto& visit) {
  for (Row row = 0; row < std::ssize(geometry.node); ++row) {
    if (geometry.node[row] >= 0 && geometry.direction[row] == direction)
      visit(row, geometry.nodes[geometry.node[row]]);
  }
}

/// The row is −1 if no unknown has this direction. A node on the right face counts as the next bay's left one
/// only where that is nearer.
DofLocation nearest(const UnitCell& cell, Point at, int direction) {
  constexpr double rounding = 1e-9;  // In bays. It keeps both end faces in bay 0.
  const double bays = (at[2] - bounds(cell.geometry).low[2]) / cell.period;
  const double bay = bays > -rounding && bays < 1 + rounding ? 0 : std::floor(bays);
  at[2] -= bay * cell.period;
  DofLocation location{-1, static_cast<std::int64_t>(bay)};
  double least = infinity;
  for_each_unknown(cell.geometry, direction, [&](Row row, const Point& node) {
    const double distance = std::hypot(across(node, at), node[2] - at[2]);
    if (distance < least) std::tie(least, location.row) = std::pair(distance, row);
  });
  return location;
}

}  // namespace

DofLocation nearest_dof(const UnitCell& cell, Point at, int direction, const std::string& origin) {
  constexpr double most_bays = 1e6;
  if (cell.geometry.nodes.empty())
    throw InputError(origin + ": the cell has no coordinates. Give a row instead");
  if (!(std::abs(at[2]) < most_bays * cell.period))
    throw InputError(origin + ": z is more than a million bays away");
  const DofLocation location = nearest(cell, at, direction);
  if (location.row < 0)
    throw InputError(fmt::format("{}: no node moves in the direction {}", origin, "xyz"[direction]));
  const Point& node = cell.geometry.nodes[cell.geometry.node[location.row]];
  // A tenth of the section, or for a beam without one, a fiftieth of the bay.
  const Box box = bounds(cell.geometry);
  if (across(node, at) > std::max(across(box.low, box.high) / 10, cell.period / 50)) {
    throw InputError(fmt::format(
        "{}: ({:g}, {:g}, {:g}) is far from any node. The nearest is at ({:.4g}, {:.4g}, {:.4g}), in metres",
        origin, at[0], at[1], at[2], node[0], node[1], node[2]));
  }
  return location;
}

Row row_beside(const UnitCell& cell, Row row, int direction) {
  Row found = -1;
  for_each_unknown(cell.geometry, direction, [&](Row other, const Point&) {
    if (cell.geometry.node[other] == cell.geometry.node[row]) found = other;
  });
  return found;
}

}  // namespace isotrope
