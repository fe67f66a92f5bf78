#include "kernels/window_product.hpp"

#include <algorithm>
#include <array>
#include <cstring>

#include "kernels/tile.hpp"

namespace isotrope {
namespace {

/// Above this order the copy that BLAS needs no longer matters.
constexpr Index largest_window = 128;

/// C = L·R for a contiguous L that is a tile high, and a contiguous R that is a tile wide. Stores C's leading
/// `height` × `width`.
template <class Part>
void multiply_tile(const double* l, const double* r, Index depth, double* c, Index stride, Index height,
                   Index width) {
  Part tile;
  for (Index p = 0; p < depth; ++p) tile.add(l + p * Part::rows, r + p, depth);
  std::array<double, Part::rows * Part::columns> edge;
  const bool whole = height == Part::rows && width == Part::columns;
  tile.store(whole ? c : edge.data(), whole ? stride : Part::rows);
  for (Index j = 0; !whole && j < width; ++j) std::copy_n(&edge[j * Part::rows], height, c + j * stride);
}

Index rounded_up(Index size, Index multiple) { return (size + multiple - 1) / multiple * multiple; }

}  // namespace

void transform_columns(RealView a, const RealMatrix& z) {
  const Index n = z.rows();
  if (a.size() == 0) return;
  if (n > largest_window) return void(a = a * z);
  with_widest_registers([&](auto lanes) {
    using Part = Tile<lanes()>;
    RealMatrix padded = RealMatrix::Zero(n, rounded_up(n, Part::columns));
    padded.leftCols(n) = z;
    RealMatrix strip = RealMatrix::Zero(Part::rows, n);
    for (Index i = 0; i < a.rows(); i += Part::rows) {
      const Index height = std::min(Part::rows, a.rows() - i);
      for (Index j = 0; j < n; ++j) {
        // A constant size makes the usual copy a few moves.
        if (height == Part::rows)
          std::memcpy(&strip(0, j), &a(i, j), Part::rows * sizeof(double));
        else
          std::copy_n(&a(i, j), height, &strip(0, j));
      }
      for (Index j = 0; j < n; j += Part::columns)
        multiply_tile<Part>(strip.data(), &padded(0, j), n, &a(i, j), a.outerStride(), height,
                            std::min(Part::columns, n - j));
    }
  });
}

void transform_rows(RealView a, const RealMatrix& z) {
  const Index n = z.rows();
  if (a.size() == 0) return;
  if (n > largest_window) return void(a = z.transpose() * a);
  with_widest_registers([&](auto lanes) {
    using Part = Tile<lanes()>;
    RealMatrix strips = RealMatrix::Zero(Part::rows, n * rounded_up(n, Part::rows) / Part::rows);
    for (Index i = 0; i < n; ++i) strips.row(i % Part::rows).segment(i / Part::rows * n, n) = z.col(i);
    RealMatrix copy = RealMatrix::Zero(n, Part::columns);
    for (Index j = 0; j < a.cols(); j += Part::columns) {
      const Index width = std::min(Part::columns, a.cols() - j);
      for (Index k = 0; k < width; ++k) std::copy_n(&a(0, j + k), n, &copy(0, k));
      for (Index i = 0; i < n; i += Part::rows)
        multiply_tile<Part>(&strips(0, i / Part::rows * n), copy.data(), n, &a(i, j), a.outerStride(),
                            std::min(Part::rows, n - i), width);
    }
  });
}

}  // namespace isotrope
