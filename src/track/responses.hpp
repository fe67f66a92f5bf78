/// The receptance of a track to a point force, and its decay rates.
#pragma once

#include "isotrope/waves/results.hpp"
#include "track/places.hpp"
#include "track/sensor.hpp"
#include "waves/accuracy.hpp"
#include "waves/forced_response.hpp"

namespace isotrope {

/// Where a decay rate is measured, as far as a case says. The defaults are `head_point` and
/// `sleeper_spacing_of`.
struct Measuring {
  std::optional<std::array<double, 3>> sensor = {};
  std::optional<double> sleeper_spacing = {};
};

/// In metres: that of a rail's supports. A cell of matrices does not show its supports, so it is taken to
/// hold a whole number of bays of about 0.6 m, or if it is far shorter, to be a slice of a continuous
/// support.
double sleeper_spacing_of(const UnitCell& cell, const Measuring& measuring = {});

/// Nothing if the unknown `force` has no position.
std::optional<Sensor> sensor_of(const UnitCell& cell, Row force, const Measuring& measuring = {});

/// All calls are collective.
class Responses {
 public:
  /// The force acts on the cell's unknown `row`. `transfer` are the other places whose response is wanted.
  /// `tolerance` and `projecting` are those of `ForcedResponse`.
  Responses(const Model& model, Row row, const std::vector<DofLocation>& transfer, SparseSolver solver,
            double highest_hz, double tolerance = accepted_error,
            Projecting projecting = Projecting::where_quicker, const Measuring& measuring = {});

  /// `model` shares the Bloch operator of the constructor's. The basis is kept from call to call.
  std::vector<ResponsePoint> solve(const Model& model, std::span<const double> hz);

  [[nodiscard]] int factorizations() const { return response_.factorizations(); }

 private:
  /// The case's force first, and then those beside it that the decay rates need.
  std::vector<Row> rows_;
  Index transfers_;
  double sleeper_spacing_;
  /// It reads the places of `transfer` and each force's own unknown. Where there are coordinates, it then
  /// reads the sensor, and for each force the standard's positions.
  ForcedResponse response_;
};

}  // namespace isotrope
