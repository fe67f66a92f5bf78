/// The number of infinite eigenvalues of a formal product, by rank decisions. An iteration cannot tell it:
/// rounding turns a Jordan block of order k at infinity into finite eigenvalues of size ε^(−1/k).
#pragma once

#include "kernels/periodic_schur.hpp"

namespace isotrope {

/// Van Dooren's staircase (1979), carried round the product. Throws SolveError if the product is singular.
/// Takes one LU factorisation for each inverted factor if none is near to singular, and otherwise O(n³)
/// operations for each step of the longest Jordan chain.
template <class Scalar>
Index count_infinite(std::vector<Factor<Scalar>> factors);

/// The dimension of the null space, as the first step of the staircase finds it.
template <class Scalar>
Index nullity(const Matrix<Scalar>& a);

/// Declares the largest eigenvalues infinite until `count` are. If they are those of a real product, a
/// conjugate pair is never split. Throws SolveError if one of them is 0/0.
void declare_infinite(ProductEigenvalues& values, Index count, bool real_product);

}  // namespace isotrope
