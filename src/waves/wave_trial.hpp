/// The waves of a projected cell at one frequency, and the tests that they must pass on the full cell.
/// docs/theory.md derives them. Nothing here communicates.
#pragma once

#include "krylov/pairs.hpp"
#include "reduction/reduced_cell.hpp"
#include "waves/motion.hpp"

namespace isotrope {

struct WaveTask {
  const Model& model;
  double hz;
  const PairsRequest& request;
  WaveTolerance tolerance;
  /// Of the full problem.
  QuadraticNorms norms;
  /// See `ReducedModel::softening` and `SplitTerms::change`.
  double softening;
  const RealMatrix& change;
};

/// The columns of the trial are the waves, then their partners, then the probes. If it passes, and so do the
/// tests that a larger basis cannot help with, it keeps the coordinates of the waves in their order.
Trial wave_trial(const ReducedCell& cell, const WaveTask& task);

/// The waves that such a trial has kept, without what depends on their shapes.
std::optional<SweepPoint> point_of(const Trial& trial, double hz);

}  // namespace isotrope
