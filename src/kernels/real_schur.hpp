/// The real Schur form of one matrix, on LAPACK: for the small projected problems of structured methods.
#pragma once

#include <functional>
#include <vector>

#include "core/scalars.hpp"
#include "core/views.hpp"

namespace isotrope {

/// A·Z = Z·T with Z orthogonal, and T quasi-triangular with standardised 2 × 2 blocks.
struct RealSchur {
  RealMatrix t;
  RealMatrix z;

  /// Throws SolveError if LAPACK does not converge.
  explicit RealSchur(RealMatrix a);
  /// From a form whose 2 × 2 blocks are not standardised, and may have real eigenvalues.
  RealSchur(RealMatrix quasi_triangular, RealMatrix basis);
  /// `sort_diagonal`, with Z kept up to date.
  void sort(std::vector<Index>& keys);
};

/// Whether rows i − 1 and i of a quasi-triangular matrix are one 2 × 2 block.
inline bool splits_block(ConstRealView t, Index i) { return i > 0 && i < t.rows() && t(i, i - 1) != 0; }

/// The eigenvalues of a Schur form T, in the order of its diagonal.
std::vector<Complex> diagonal_eigenvalues(ConstRealView t);

enum class Side { left, right };

/// The eigenvectors of a Schur form, of norm 1. The two columns of a complex pair hold the real and the
/// imaginary part of one vector.
RealMatrix packed_eigenvectors(ConstRealView t, Side side);

/// The norms of vectors that are packed like those of `t`, one for each eigenvalue.
RealVector packed_norms(ConstRealView t, ConstRealView vectors);

/// 1/|yᴴx| for each eigenvalue of a Schur form, with its left and right eigenvectors.
RealVector condition_numbers(ConstRealView t);

/// An estimate from above of the least singular value of T − shift·I for a Schur form T, in O(n²).
double least_singular_value(ConstRealView t, Complex shift);

/// Applies the orthogonal Z as a similarity, in the rows and columns from `first` on.
using Similarity = std::function<void(Index first, const RealMatrix& z)>;

/// Sorts the diagonal of a Schur form by ascending `keys`, one for each row and the same within a block. The
/// swaps are gathered in windows (Kressner 2006), and `transform` must apply each window's to all of `t`.
/// An eigenvalue that is too close to another to pass it stably takes that one's key.
void sort_diagonal(RealView t, std::vector<Index>& keys, const Similarity& transform);

}  // namespace isotrope
