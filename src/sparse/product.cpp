#include "sparse/product.hpp"

#include <algorithm>
#include <cstring>

#include "core/counting.hpp"
#include "core/views.hpp"
#include "kernels/registers.hpp"

namespace isotrope {
namespace {

template <class Scalar>
using Panel = Eigen::Matrix<Scalar, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

/// out = A·in, for panels of `width` doubles a row. With `complex`, these are real and imaginary parts in
/// turn.
template <int width, bool complex>
void multiply(const CompressedRows& a, std::span<const Row> rows, const double* in, double* out) {
  for (const Row i : rows) {
    double by_real[width] = {};
    double by_imaginary[width] = {};
    for (auto k = a.offsets[i]; k < a.offsets[i + 1]; ++k) {
      const double* x = in + static_cast<std::size_t>(a.columns[k]) * width;
      const double real = a.real[k];
      const double imaginary = complex ? a.imaginary[k] : 0;
#pragma GCC unroll 24
      for (int c = 0; c < width; ++c) {
        by_real[c] += real * x[c];
        if constexpr (complex) by_imaginary[c] += imaginary * x[c];
      }
    }
    std::memcpy(out, by_real, sizeof by_real);
    if constexpr (complex) {
      double turned[width];
      std::memcpy(turned, by_imaginary, sizeof turned);
      for (int c = 0; c < width; c += 2) {
        out[c] -= turned[c + 1];
        out[c + 1] += turned[c];
      }
    }
    out += width;
  }
}

template <int width, class Scalar>
void multiply_panel(const CompressedRows& a, std::span<const Row> rows, ConstView<Scalar> x,
                    ConstView<Scalar> halo, View<Scalar> result) {
  constexpr Index columns = is_complex<Scalar> ? width / 2 : width;
  Panel<Scalar> in(x.rows() + halo.rows(), columns);
  if (x.cols() < columns) in.setZero();
  in.topLeftCorner(x.rows(), x.cols()) = x;
  in.bottomLeftCorner(halo.rows(), x.cols()) = halo;
  // The result goes back to columns in pieces that stay in the cache.
  constexpr Index piece = 128;
  Panel<Scalar> out(piece, columns);
  const auto* from = reinterpret_cast<const double*>(in.data());
  auto* to = reinterpret_cast<double*>(out.data());
  for (Index start = 0; start < result.rows(); start += piece) {
    const Index count = std::min(piece, result.rows() - start);
    with_widest_registers([&](auto /*lanes*/) {
      if (is_complex<Scalar> && !a.imaginary.empty())
        multiply<width, true>(a, rows.subspan(start, count), from, to);
      else
        multiply<width, false>(a, rows.subspan(start, count), from, to);
    });
    result.middleRows(start, count) = out.topLeftCorner(count, x.cols());
  }
}

}  // namespace

template <class Scalar>
Matrix<Scalar> sparse_product(const CompressedRows& a, std::span<const Row> rows, ConstView<Scalar> x,
                              ConstView<Scalar> halo) {
  constexpr Index parts = is_complex<Scalar> ? 2 : 1;
  Matrix<Scalar> result(rows.size(), x.cols());
  // One vector is a panel as it stands. With short rows, copying a few into one would cost more than it
  // saves.
  constexpr std::size_t short_row = 8;
  const bool one_by_one = x.cols() == 1 || (x.cols() <= 4 && a.columns.size() <= short_row * rows.size());
  if (one_by_one && halo.rows() == 0 && a.imaginary.empty()) {
    for (Index j = 0; j < x.cols(); ++j) {
      multiply<parts, false>(a, rows, reinterpret_cast<const double*>(x.col(j).data()),
                             reinterpret_cast<double*>(result.col(j).data()));
    }
    return result;
  }
  for (Index start = 0; start < x.cols(); start += 24 / parts) {
    const Index count = std::min(24 / parts, x.cols() - start);
    const Index width = count * parts;
    const auto panel = width <= 2    ? multiply_panel<2, Scalar>
                       : width <= 8  ? multiply_panel<8, Scalar>
                       : width <= 16 ? multiply_panel<16, Scalar>
                                     : multiply_panel<24, Scalar>;
    panel(a, rows, x.middleCols(start, count), halo.middleCols(start, count),
          result.middleCols(start, count));
  }
  return result;
}

void panel_product(const CompressedRows& a, Index first, Index count, const RowPanel& in, RowPanel& out) {
  const std::vector<Row> rows = counting<Row>(count, first);
  with_widest_registers([&](auto /*lanes*/) {
    if (in.cols() == 8) return multiply<8, false>(a, rows, in.data(), out.data());
    if (in.cols() == 16) return multiply<16, false>(a, rows, in.data(), out.data());
    multiply<24, false>(a, rows, in.data(), out.data());
  });
}

template RealMatrix sparse_product<double>(const CompressedRows&, std::span<const Row>, ConstRealView,
                                           ConstRealView);
template ComplexMatrix sparse_product<Complex>(const CompressedRows&, std::span<const Row>, ConstComplexView,
                                               ConstComplexView);

}  // namespace isotrope
