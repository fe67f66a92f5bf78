#include "track/wheel_path.hpp"

#include <algorithm>
#include <cmath>

#include "core/failure.hpp"

namespace isotrope {
namespace {

constexpr int upwards = 1;

Sensor wheel_line(const UnitCell& cell, Row force, const std::string& origin) {
  if (cell.geometry.nodes.empty() || cell.geometry.node[force] < 0)
    fail_at(origin, "a train runs along the line of the force, so the [cell] needs nodes with coordinates");
  if (row_beside(cell, force, upwards) < 0)
    fail_at(origin, "a train loads the rail vertically, and the force's node does not move in y");
  return {cell, cell.geometry.nodes[cell.geometry.node[force]]};
}

/// The spacing of the nodes on the line through `at` if the mesh is extruded there, and else the distance to
/// the sixth nearest neighbour.
double spacing_near(const UnitCell& cell, const std::array<double, 3>& at) {
  constexpr double on_line_tolerance = 1e-6;  // Of the period. Some packages export only six digits.
  const double rounding = on_line_tolerance * cell.period;
  Index on_line = 0;
  std::vector<double> distances;
  for (Row row = 0; row < std::ssize(cell.geometry.node); ++row) {
    if (cell.geometry.node[row] < 0 || cell.geometry.direction[row] != upwards) continue;
    const auto& node = cell.geometry.nodes[cell.geometry.node[row]];
    const double across = std::hypot(node[0] - at[0], node[1] - at[1]);
    on_line += across < rounding ? 1 : 0;
    distances.push_back(std::hypot(across, node[2] - at[2]));
  }
  if (on_line > 3) return cell.period / static_cast<double>(on_line - 1);
  constexpr std::size_t neighbours = 6;
  std::ranges::sort(distances);
  return distances[std::min(neighbours, distances.size() - 1)];
}

}  // namespace

WheelPath::WheelPath(const UnitCell& cell, Row force, const Measuring& measuring, const std::string& origin)
    : wheel_(wheel_line(cell, force, origin)),
      sensor_(sensor_of(cell, force, measuring).value()),
      period_(cell.period),
      sleeper_bays_(cell.period / sleeper_spacing_of(cell, measuring)),
      node_spacing_(spacing_near(cell, wheel_.position())) {}

std::vector<Interpolant> WheelPath::stations_on(const Sensor& line, Index stations) const {
  std::vector<Interpolant> all;
  for (Index q = 0; q < stations; ++q) {
    const double share = static_cast<double>(q) / static_cast<double>(stations);
    all.push_back(line.at(wheel_.position()[2] + share * period_, upwards));
  }
  return all;
}

std::vector<Interpolant> WheelPath::under_wheel(Index stations) const {
  return stations_on(wheel_, stations);
}

std::vector<Interpolant> WheelPath::on_sensor_line(Index stations) const {
  return stations_on(sensor_, stations);
}

Interpolant WheelPath::at_sensor() const { return sensor_.at(sensor_.position()[2], upwards); }

}  // namespace isotrope
