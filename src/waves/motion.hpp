/// From eigenvalue pairs to waves: which member goes forward, and how fast. All calls are collective.
#pragma once

#include <functional>

#include "bloch/model.hpp"
#include "isotrope/waves/results.hpp"
#include "krylov/refinement.hpp"

namespace isotrope {

/// Below this, λ is judged as if it had this size: such a wave is gone within one bay.
inline constexpr double wave_floor = 1e-3;
/// Refinement takes a factorisation, so a sweep spends it only on a wave that comes near the promised
/// residual.
inline constexpr Accuracy wave_accuracy{wave_floor, accepted_residual / 10};

/// Makes `value` the member that decays towards +z or, on the unit circle, carries energy that way.
void turn_forward(const Quadratic& problem, std::vector<CheckedPair>& pairs);

/// Displacements of one bay, in the cell's unknowns or in any other coordinates: a column for each pair.
struct Bay {
  Comm comm;
  /// For `value` and for `reciprocal`. Their left faces are those of the pairs' vectors.
  ComplexMatrix forward, backward;
  /// The rows of the right face.
  Index right_start = 0;
  Index right_count = 0;
  /// The product with one term of the cell.
  std::function<ComplexMatrix(Index, const ComplexMatrix&)> term_times;
};

/// Fills in all of each wave but what depends on its shape.
std::vector<Wave> waves_of(const std::vector<CheckedPair>& pairs, const Bay& bay, const Model& model,
                           double hz);

/// Least attenuated first, and undamped ones by wavenumber. Returns where each wave has come from.
std::vector<Index> sort_waves(std::vector<Wave>& waves);

}  // namespace isotrope
