/// A real Hamiltonian matrix on its way to Schur form, and the similarities that keep it Hamiltonian.
#pragma once

#include <vector>

#include "core/blocks.hpp"
#include "core/scalars.hpp"

namespace isotrope {

/// T = QᵀHQ = [A G; C −Aᵀ] with Q orthogonal and symplectic. The first `done()` columns of T are finished:
/// quasi-triangular in A and zero in C. The other rows and columns of A, G and C make up the active part.
class HamiltonianForm {
 public:
  explicit HamiltonianForm(ConstRealView h);

  [[nodiscard]] Index done() const { return done_; }
  [[nodiscard]] Index remaining() const { return a_.rows() - done_; }
  /// T11, the finished part of A.
  [[nodiscard]] Eigen::Ref<const RealMatrix> finished() const { return a_.topLeftCorner(done_, done_); }
  /// The Hamiltonian matrix of order 2·`remaining()`.
  [[nodiscard]] RealMatrix active() const { return trailing(done_); }
  [[nodiscard]] RealMatrix t() const { return trailing(0); }
  /// The first n columns of Q.
  [[nodiscard]] const RealMatrix& basis() const { return q_; }

  /// The similarity with diag(Z, Z) in the rows and columns from `first` on, all finished or all active.
  void transform(Index first, const RealMatrix& z);
  /// The similarity with [U1 −U2; U2 U1] for the unitary U1 + iU2, in the last rows and columns of each half.
  void transform_last(const ComplexMatrix& u);

  /// Finishes the next `count` columns, which span an invariant subspace. Returns the norm of the entries
  /// that it sets to zero.
  double finish(Index count);
  /// Finishes the subspace of the active part that has the orthonormal and isotropic basis `x`.
  void deflate(const RealMatrix& x);
  /// The same in stages that keep the square of the active part block triangular. `blocks` are the sizes on
  /// its diagonal, and `x` belongs to the first of them.
  void deflate_in_stages(RealMatrix x, const std::vector<Index>& blocks);

  /// Sorts the diagonal of T11, as `sort_diagonal` does.
  void sort(std::vector<Index>& keys);
  /// Makes the last `count` finished columns active again.
  void reopen(Index count) { done_ -= count; }

 private:
  [[nodiscard]] RealMatrix trailing(Index first) const;

  RealMatrix a_;
  /// Of G and C, the upper triangles alone are kept.
  RealMatrix g_;
  RealMatrix c_;
  RealMatrix q_;
  Index done_ = 0;
};

/// [X, −JX]: the orthogonal symplectic matrix that starts with X.
RealMatrix completed(ConstRealView x);

}  // namespace isotrope
