/// The greedy step of the reduced basis.
#pragma once

#include "reduction/basis.hpp"
#include "reduction/trial.hpp"

namespace isotrope {

/// Collective, with the same trials on every rank. Adds to the basis what best removes their residuals, and
/// returns whether it has grown. Residuals of many waves and frequencies have much in common, so it takes the
/// leading singular vectors of all, each weighted by its excess.
bool enrich(Basis& basis, std::vector<Trial> trials);

}  // namespace isotrope
