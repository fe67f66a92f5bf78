/// How far computed eigenvalues of a formal product are from the true ones.
///
/// Let X_i and Y_i be right and left bases of some eigenvalues in each space, with Y_iᴴX_i = I. The product
/// of the small matrices Y_iᴴ·A_i·X_{i+1} has those eigenvalues, with an error of second order in that of the
/// bases. It is formed from the factors as given, so its distance from a computed value is that value's
/// backward error times its condition, however the value was found.
///
/// The small matrices have rounding errors of their own, of about ε·√(|Y|²ᵀ|A|²|X|²) with all squares taken
/// by entries. That is also the effect of changing each entry of A in its last place. It leaves zeros alone,
/// and does not depend on units. For one eigenvalue this noise is carried through the product as a bound.
///
/// Eigenvalues that rounding could move onto each other have no usable vectors, and are merged until the
/// cluster has a well-conditioned pair of bases (as in Bavely and Stewart 1979). The small product is then
/// solved with a few samples of the noise, which spread as ε^(1/k) for a Jordan block of order k.
#pragma once

#include "kernels/periodic_schur.hpp"

namespace isotrope {

struct EigenvalueError {
  /// Absolute, and meant to err on the high side. Infinite if nothing can be said.
  Scaled size;
  /// Whether the noise alone can make the eigenvalue 0.
  bool may_be_zero = false;
};

/// `values` are some or all of the finite eigenvalues. The squares of the factors' entries must not overflow.
/// The errors come multiplied by 2^exponent. Takes a periodic Schur form with its bases, and O(kn²)
/// operations for each value.
template <class Scalar>
std::vector<EigenvalueError> eigenvalue_errors(const std::vector<Factor<Scalar>>& factors,
                                               const std::vector<Scaled>& values, int exponent);

}  // namespace isotrope
