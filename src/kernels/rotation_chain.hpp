/// Chains of rotations: their positions rise by one from each to the next, or fall by one. A chain is what
/// carries a vector into one of its ends, and it stays a chain when it passes through a triangular matrix.
/// G stands for the product of a chain, last rotation first.
#pragma once

#include "core/views.hpp"
#include "kernels/rotation.hpp"

namespace isotrope {

/// G·x is zero from entry `first` on, but for its last entry.
template <class Scalar>
Rotations<Scalar> chain_to_last(Vector<Scalar> x, Index first) {
  return fold_down<Scalar>(x, first, x.size() - 1, true);
}

/// G·x is zero after entry `first`.
template <class Scalar>
Rotations<Scalar> chain_to_first(Vector<Scalar> x, Index first) {
  return fold_up<Scalar>(x, first, x.size() - 1, true);
}

/// A ← G·A. For real entries about twice as fast as `rotate_rows`, which takes any sequence of rotations.
template <class Scalar>
void rotate_rows_by_chain(std::type_identity_t<View<Scalar>> a, const Rotations<Scalar>& chain);

/// T ← L·T·Gᴴ for an upper triangular T. Returns the chain L that keeps it triangular.
template <class Scalar>
Rotations<Scalar> pass_from_right(Matrix<Scalar>& t, const Rotations<Scalar>& chain);

/// T ← G·T·Rᴴ for an upper triangular T. Returns the chain R that keeps it triangular.
template <class Scalar>
Rotations<Scalar> pass_from_left(Matrix<Scalar>& t, const Rotations<Scalar>& chain);

/// W ← G·W·Gᵀ for a skew-symmetric W, of which the strict upper triangle is stored. The rows before
/// `first_row` are left alone.
template <class Scalar>
void rotate_skew(Matrix<Scalar>& upper, const Rotations<Scalar>& chain, Index first_row = 0);

}  // namespace isotrope
