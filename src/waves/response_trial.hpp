/// The response of a projected cell at one frequency, and the tests that it must pass on the full cell.
/// Nothing here communicates.
#pragma once

#include "reduction/reduced_model.hpp"
#include "waves/bay_motion.hpp"

namespace isotrope {

struct ResponseTests {
  /// ‖D^(−1/2)·f‖ for each force. The other loads of the basis are probes.
  RealVector scaled_forces;
  /// The relative error that a receptance may have.
  double tolerance = 0;
  /// See `ReducedModel::softening`.
  double softening = 1;
};

/// The trial's columns are those of the bays, for all loads. If it passes, it keeps those for the forces, and
/// records one `BayMotion`.
Trial response_trial(const ReducedModel::CellAt& cell_at, const Model& model, double hz, const Bays& bays,
                     const ResponseTests& tests);

}  // namespace isotrope
