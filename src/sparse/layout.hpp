/// Which rank holds which rows. A distributed block of vectors is a plain matrix of this rank's rows.
#pragma once

#include <cstdint>
#include <vector>

#include "core/entries.hpp"
#include "core/scalars.hpp"
#include "sparse/comm.hpp"

namespace isotrope {

/// The rows come in consecutive segments, and each segment is cut into one equal piece for each rank. A rank
/// keeps its pieces in order, so the first segments of a local vector are a local vector of their own.
class Layout {
 public:
  Layout(Comm comm, std::vector<Row> segments) : Layout(comm, std::move(segments), {}) {}
  /// Collective. One segment, in pieces of the sizes that the ranks give.
  static Layout with_own_size(Comm comm, Row size);

  [[nodiscard]] const Comm& comm() const { return comm_; }
  [[nodiscard]] Row order() const { return order_; }
  /// This rank's rows, ascending.
  [[nodiscard]] const std::vector<Row>& rows() const { return rows_; }
  [[nodiscard]] Index size() const { return std::ssize(rows_); }
  /// The number of this rank's rows in one segment.
  [[nodiscard]] Index size(std::size_t segment) const;
  [[nodiscard]] int owner(Row row) const;
  /// The position of a row in `rows()`, or −1 if another rank holds it.
  [[nodiscard]] Row local(Row row) const {
    for (const Piece& piece : pieces_) {
      if (row < piece.end) return row >= piece.begin ? piece.before + row - piece.begin : -1;
    }
    return -1;
  }
  /// The layout of the first `count` segments.
  [[nodiscard]] Layout first(std::size_t count) const;

  /// This rank's rows of the identity matrix.
  [[nodiscard]] RealMatrix identity() const;
  /// Random vectors that are the same on any number of ranks.
  template <class Scalar>
  [[nodiscard]] Matrix<Scalar> random(Index columns, std::uint64_t seed) const;

 private:
  Layout(Comm comm, std::vector<Row> segments, std::vector<Row> cuts);
  /// Where the piece of `rank` starts within a segment of that length.
  [[nodiscard]] Row cut(Row length, int rank) const {
    return cuts_.empty() ? static_cast<Row>(std::int64_t{length} * rank / comm_.size()) : cuts_[rank];
  }

  Comm comm_;
  std::vector<Row> segments_;
  /// Empty for equal pieces.
  std::vector<Row> cuts_;
  Row order_ = 0;
  std::vector<Row> rows_;
  /// This rank's part of each segment, and how many of its rows come earlier.
  struct Piece {
    Row begin, end, before;
  };
  std::vector<Piece> pieces_;
};

/// The sum of a matrix over the ranks.
template <class Scalar>
Matrix<Scalar> summed(const Comm& comm, Matrix<Scalar> part) {
  comm.sum_all({reinterpret_cast<double*>(part.data()), part.size() * sizeof(Scalar) / sizeof(double)});
  return part;
}

/// All rows of a small distributed block, on every rank.
template <class Scalar>
Matrix<Scalar> whole(const Layout& layout, const Matrix<Scalar>& part) {
  Matrix<Scalar> result = Matrix<Scalar>::Zero(layout.order(), part.cols());
  for (Index i = 0; i < layout.size(); ++i) result.row(layout.rows()[i]) = part.row(i);
  return summed<Scalar>(layout.comm(), result);
}

/// The 2-norms of distributed columns.
template <class Derived>
RealVector column_norms(const Comm& comm, const Eigen::MatrixBase<Derived>& x) {
  return summed<double>(comm, x.colwise().squaredNorm().transpose()).cwiseSqrt();
}

/// Scales each distributed column to norm 1.
inline void normalize_columns(const Comm& comm, ComplexMatrix& x) {
  x *= column_norms(comm, x).cwiseInverse().asDiagonal();
}

/// Gives every rank the matrix of rank `from`.
template <class Derived>
void broadcast(const Comm& comm, Eigen::PlainObjectBase<Derived>& matrix, int from = 0) {
  std::vector<Index> shape = {matrix.rows(), matrix.cols()};
  comm.broadcast(shape, from);
  if (comm.rank() != from) matrix.resize(shape[0], shape[1]);
  comm.broadcast_bytes(matrix.data(), matrix.size() * sizeof(typename Derived::Scalar), from);
}

}  // namespace isotrope
