/// The leading part of a singular value decomposition.
#pragma once

#include "kernels/factorizations.hpp"

namespace isotrope {

/// At most `most` leading singular triplets of A, by one step of randomised subspace iteration (Halko,
/// Martinsson and Tropp, 2011).
Svd<double> leading_singular_vectors(const RealMatrix& a, Index most);

}  // namespace isotrope
