/// Where the rail's motion is read: along a line parallel to it, which by default runs through the head below
/// the dent that a point force makes. Nothing here communicates.
#pragma once

#include <array>
#include <vector>

#include "bloch/unit_cell.hpp"
#include "waves/interpolant.hpp"

namespace isotrope {

/// The point of the rail's head abreast of the force on unknown `force`, which must have a node.
///
/// A solid yields under a point force as 1/distance, so the loaded node's displacement has no limit as the
/// mesh is refined. This point lies under the middle of the crown, 35 mm or a quarter of the height down,
/// whichever is less. A beam or a shell has no dent, and there the point is the loaded node.
std::array<double, 3> head_point(const UnitCell& cell, Row force);

/// Interpolates between the nodes, so that a reading converges with the mesh and is exact at a node. It needs
/// only their coordinates, and so serves every kind of element and a cell of matrices alike.
class Sensor {
 public:
  /// The cell must have coordinates, and need not outlive the sensor.
  Sensor(const UnitCell& cell, const std::array<double, 3>& position);

  [[nodiscard]] const std::array<double, 3>& position() const { return position_; }

  /// The displacement at `z` on the line through the position, in any bay. `direction` counts as in Geometry.
  /// It is continuous in z, and empty if no node moves in that direction. By reciprocity its weights are also
  /// the nodal forces of a unit force there. No row is one of the right face.
  [[nodiscard]] Interpolant at(double z, int direction) const;

 private:
  struct Unknown {
    Row row = 0;
    /// x and y are measured from the sensor's line.
    std::array<double, 3> at{};
  };
  /// Nodes with the same x and y, ascending in z, and their share in the reading.
  struct Line {
    std::vector<Unknown> nodes;
    double weight = 0;
  };

  [[nodiscard]] std::vector<Line> lines_among(std::vector<Unknown> unknowns) const;
  void add_along(const Line& line, double z, Interpolant& sum) const;
  [[nodiscard]] Interpolant among_scattered(const std::vector<Unknown>& unknowns, double z) const;

  std::array<double, 3> position_;
  double period_;
  /// For each direction: the lines if the mesh is extruded around the sensor, and else all unknowns.
  std::array<std::vector<Line>, 6> lines_;
  std::array<std::vector<Unknown>, 6> scattered_;
};

}  // namespace isotrope
