/// Small dense matrices as distributed input.
#pragma once

#include "sparse/layout.hpp"
#include "sparse/row_blocks.hpp"
#include "support/matrices.hpp"

namespace isotrope::test {

inline Comm world() { return Comm(MPI_COMM_WORLD); }

/// This rank's share of the nonzero entries, which has nothing to do with who will own their rows.
inline Entries entries_of(const ComplexMatrix& a, const Comm& comm = world(), std::string name = "A") {
  Entries entries{std::move(name), static_cast<Row>(a.rows()), static_cast<Row>(a.cols())};
  entries.complex = !a.imag().isZero(0);
  for (Row j = 0; j < a.cols(); ++j) {
    for (Row i = 0; i < a.rows(); ++i) {
      if (a(i, j) == 0.0 || (i + 2 * j) % comm.size() != comm.rank()) continue;
      entries.add(i, j, a(i, j));
    }
  }
  return entries;
}

/// Collective.
template <class Scalar>
Matrix<Scalar> whole_symmetric(const RowBlocks<Scalar>& blocks, Index order) {
  Matrix<Scalar> a = Matrix<Scalar>::Zero(order, order);
  for (const RowBlock<Scalar>& rows : blocks) {
    for (Index i = rows.first; i < rows.end(); ++i) {
      for (Index j = 0; j <= i; ++j) a(i, j) = a(j, i) = rows.entries(j, i - rows.first);
    }
  }
  return summed<Scalar>(world(), a);
}

/// A band of random entries.
template <class Scalar>
Matrix<Scalar> random_band(Index n, Index width, std::uint64_t seed) {
  Matrix<Scalar> a = random_matrix<Scalar>(n, n, seed);
  for (Index j = 0; j < n; ++j) {
    for (Index i = 0; i < n; ++i) a(i, j) *= std::abs(i - j) <= width ? 1 : 0;
  }
  return a;
}

}  // namespace isotrope::test
