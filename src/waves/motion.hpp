/// From eigenvalue pairs to waves: which member goes forward, and how fast. All calls are collective.
#pragma once

#include "isotrope/waves/results.hpp"
#include "waves/accuracy.hpp"
#include "waves/bay.hpp"

namespace isotrope {

/// Makes `value` the member that decays towards +z or, on the unit circle, carries energy that way.
void turn_forward(const Quadratic& problem, std::vector<CheckedPair>& pairs);

/// Fills in all of each wave but what depends on its shape. Waves that share their λ are first told apart,
/// which changes their columns of the bay.
std::vector<Wave> waves_of(std::vector<CheckedPair> pairs, Bay& bay, const Model& model, double hz);

/// Least attenuated first, and undamped ones by wavenumber. Returns where each wave has come from.
std::vector<Index> sort_waves(std::vector<Wave>& waves);

}  // namespace isotrope
