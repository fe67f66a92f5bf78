/// What rounding does to a wave whose slope is tiny beside the cell's entries, as in a short cell at a low
/// frequency or a very narrow pass band.
#pragma once

#include "waves/bay.hpp"

namespace isotrope {

/// How far rounding the matrices' entries may move λ to first order, for the lengths ‖D^(1/2)·u‖ of the wave
/// and of its partner. Each is taken with the pair's vector on the face that moves more.
inline double rounding_error(const CheckedPair& pair, double forward_length, double backward_length) {
  return epsilon * forward_length * backward_length / std::abs(pair.slope);
}

/// Collective. Takes out of pair j what forming and solving Z has put in, by a Newton step with vᵀZu in
/// extended precision. `bay` is in the cell's unknowns, and `bound` is the pair's `rounding_error`. Returns
/// the error that is left, with that of the entries which were rounded before they came here. If that would
/// not be less than `bound`, nothing changes.
double correct_rounding(std::vector<CheckedPair>& pairs, Index j, const Bay& bay, const Model& model,
                        double hz, double bound);

}  // namespace isotrope
