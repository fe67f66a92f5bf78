/// A sparse matrix on its way into a solver.
#pragma once

#include <memory>

#include <Eigen/SparseCore>

#include "isotrope/core/types.hpp"

namespace isotrope {

/// A copy of a real or complex matrix. Copies of this object share it.
///
/// Any of Eigen's sparse matrices converts to one. On several ranks, rank 0 then passes the whole matrix, and
/// each of the others the same or none. `read_sparse` (io/matrices.hpp) and `sparse_input`
/// (krylov/tpetra.hpp) make one that is shared among the ranks of a communicator, for use on those ranks.
class SparseInput {
 public:
  /// No matrix.
  SparseInput() = default;
  SparseInput(const Eigen::SparseMatrix<double>& matrix);
  SparseInput(const Eigen::SparseMatrix<Complex>& matrix);
  template <class Derived>
  SparseInput(const Eigen::SparseMatrixBase<Derived>& matrix)
      : SparseInput(Eigen::SparseMatrix<typename Derived::Scalar>(matrix)) {}

  [[nodiscard]] Index rows() const;
  [[nodiscard]] Index cols() const;
  [[nodiscard]] bool is_complex() const;
  /// The matrix or, if it is shared, this rank's part of the sum that makes it.
  [[nodiscard]] Eigen::SparseMatrix<Complex> local() const;

 private:
  friend struct SparseShare;
  std::shared_ptr<struct SparseShare> share_;
};

}  // namespace isotrope
