/// The main directions among distributed vectors A, from their Gram matrix AᵀA. That squares the condition,
/// which does no harm where only the leading ones are wanted. Calls are collective. The root decides, so
/// every rank gets the same result.
#pragma once

#include "sparse/layout.hpp"

namespace isotrope {

/// AᵀA.
RealMatrix gram_matrix(const Comm& comm, ConstRealView a);

/// About the leading right singular vectors of A: at most `most` of those whose singular values exceed both
/// `least` and `share` of the largest.
RealMatrix leading_combinations(const Comm& comm, const RealMatrix& gram, Index most, double least,
                                double share);

/// T with TᵀGT = I for the semidefinite G, in at most `most` columns. A vector is left out if less than
/// `least` of its square is not in the others.
RealMatrix orthonormalizing(const Comm& comm, const RealMatrix& gram, Index most, double least);

}  // namespace isotrope
