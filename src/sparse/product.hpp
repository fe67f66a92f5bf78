/// The local product of a sparse matrix and many vectors.
///
/// Tpetra's own would take four real products for a complex one, each with the vectors by columns. This one
/// reads the matrix once for up to 24 real columns, which it holds by rows so that they fill the registers.
#pragma once

#include <span>

#include "core/entries.hpp"
#include "core/scalars.hpp"

namespace isotrope {

struct CompressedRows {
  std::span<const std::size_t> offsets;
  std::span<const Row> columns;
  std::span<const double> real;
  /// May be empty. Real vectors ignore it.
  std::span<const double> imaginary;
};

/// The listed rows of A·[x; halo].
template <class Scalar>
Matrix<Scalar> sparse_product(const CompressedRows& a, std::span<const Row> rows, ConstView<Scalar> x,
                              ConstView<Scalar> halo);

/// For a caller who shares the work among threads: real vectors by rows, as the kernel takes them.
using RowPanel = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;
/// How many of the columns that are left should make the next panel, and how wide that must be.
inline Index panel_columns(Index left) { return left > 24 && left <= 32 ? 16 : std::min<Index>(left, 24); }
inline Index padded_width(Index columns) { return (columns + 7) / 8 * 8; }
/// The first `count` rows of `out` become those of A·`in` from `first` on.
void panel_product(const CompressedRows& a, Index first, Index count, const RowPanel& in, RowPanel& out);

}  // namespace isotrope
