/// Where a train runs. Nothing here communicates.
#pragma once

#include "track/responses.hpp"

namespace isotrope {

/// The two lines along the rail: that of the force, and that of the sensor.
class WheelPath {
 public:
  /// Throws InputError, with `origin` at its start, if the unknown `force` has no node that moves vertically.
  WheelPath(const UnitCell& cell, Row force, const Measuring& measuring, const std::string& origin);

  /// The vertical motion at so many evenly spaced stations in one period, from the force on.
  [[nodiscard]] std::vector<Interpolant> under_wheel(Index stations) const;
  [[nodiscard]] std::vector<Interpolant> on_sensor_line(Index stations) const;
  [[nodiscard]] Interpolant at_sensor() const;
  /// Along the rail, from the force.
  [[nodiscard]] double sensor_distance() const { return sensor_.position()[2] - wheel_.position()[2]; }

  /// How many sleeper bays a period has: not a whole number for a slice of a continuous support.
  [[nodiscard]] double sleeper_bays() const { return sleeper_bays_; }
  /// The distance between the nodes under the wheel.
  [[nodiscard]] double node_spacing() const { return node_spacing_; }

 private:
  [[nodiscard]] std::vector<Interpolant> stations_on(const Sensor& line, Index stations) const;

  Sensor wheel_, sensor_;
  double period_, sleeper_bays_, node_spacing_;
};

}  // namespace isotrope
