/// The receptance of a track to a point force, and its decay rates. All calls are collective.
#pragma once

#include "isotrope/waves/results.hpp"
#include "track/places.hpp"
#include "waves/accuracy.hpp"
#include "waves/forced_response.hpp"

namespace isotrope {

class Responses {
 public:
  /// The force acts on the cell's unknown `row`. `transfer` are the other places whose response is wanted.
  /// The last two arguments are those of `ForcedResponse`.
  Responses(const Model& model, Row row, const std::vector<DofLocation>& transfer, SparseSolver solver,
            double highest_hz, double tolerance = accepted_error,
            Projecting projecting = Projecting::where_quicker);

  /// `model` has the Bloch operator of the first one. The basis is kept from call to call.
  std::vector<ResponsePoint> solve(const Model& model, std::span<const double> hz);

  [[nodiscard]] int factorizations() const { return response_.factorizations(); }

 private:
  /// The case's force first, and then those beside it that the decay rates need.
  std::vector<Row> rows_;
  /// How many places are read for each force, after those of `transfer`: itself, and then along the track
  /// where there are coordinates.
  Index positions_;
  ForcedResponse response_;
};

}  // namespace isotrope
