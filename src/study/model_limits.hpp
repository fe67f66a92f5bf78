/// Warnings that a result is limited by the model or by what was asked, however well the solver converged.
#pragma once

#include "isotrope/waves/results.hpp"
#include "study/distributed_cell.hpp"

namespace isotrope {

/// Collective. Where the loaded cell's mesh is too coarse for the frequencies. A cell of matrices has none to
/// judge.
void warn_of_coarse_mesh(Status& status, const DistributedCell& cell, const std::vector<double>& hz);

/// Where even the most attenuated of the listed waves travels, and the cell has more.
void warn_of_unlisted_waves(Sweep& sweep, const Model& model);

}  // namespace isotrope
