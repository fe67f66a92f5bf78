#include "kernels/real_schur.hpp"

#include <algorithm>
#include <span>

#include "core/lapack.hpp"
#include "core/random.hpp"
#include "isotrope/core/errors.hpp"
#include "kernels/window_product.hpp"

namespace isotrope {
namespace {

Index block_size(ConstRealView t, Index i) { return splits_block(t, i + 1) ? 2 : 1; }

/// x ← (B − shift·I)⁻¹x for a B of order 1 or 2. The result is not finite if that is singular.
void solve_shifted(const auto& b, Complex shift, Complex* x) {
  if (b.rows() == 1) return void(x[0] /= b(0, 0) - shift);
  const Complex determinant = (b(0, 0) - shift) * (b(1, 1) - shift) - b(0, 1) * b(1, 0);
  const Complex first = ((b(1, 1) - shift) * x[0] - b(0, 1) * x[1]) / determinant;
  x[1] = ((b(0, 0) - shift) * x[1] - b(1, 0) * x[0]) / determinant;
  x[0] = first;
}

/// An insertion sort. Returns the product of the swaps.
RealMatrix sort_window(RealMatrix& t, std::span<Index> keys) {
  const Index n = t.rows();
  RealMatrix z = RealMatrix::Identity(n, n);
  RealVector work(n);
  for (Index i = 0, size = 0; i < n; i += size) {
    size = block_size(t, i);
    const Index target = std::upper_bound(keys.begin(), keys.begin() + i, keys[i]) - keys.begin();
    if (target == i) continue;
    auto from = static_cast<lapack_int>(i + 1);
    auto to = static_cast<lapack_int>(target + 1);
    const bool refused =
        LAPACKE_dtrexc_work(LAPACK_COL_MAJOR, 'V', n, t.data(), n, z.data(), n, &from, &to, work.data()) != 0;
    const Index reached = refused ? std::clamp<Index>(to - 1, target + 1, i) : target;
    std::rotate(keys.begin() + reached, keys.begin() + i, keys.begin() + i + size);
    if (refused) std::fill_n(keys.begin() + reached, size, keys[reached - 1]);
  }
  return z;
}

/// A similarity in a window, but for the window's own block of T.
void transform_around(RealSchur& form, Index first, const RealMatrix& window) {
  const Index size = window.rows();
  transform_columns(form.t.block(0, first, first, size), window);
  transform_rows(form.t.middleRows(first, size).rightCols(form.t.cols() - first - size), window);
  transform_columns(form.z.middleCols(first, size), window);
}

}  // namespace

RealSchur::RealSchur(RealMatrix a) : t(std::move(a)), z(t.rows(), t.rows()) {
  const Index n = t.rows();
  if (n == 0) return;
  RealMatrix parts(n, 2);
  lapack_int selected = 0;
  const int status = LAPACKE_dgees(LAPACK_COL_MAJOR, 'V', 'N', nullptr, n, t.data(), n, &selected,
                                   &parts(0, 0), &parts(0, 1), z.data(), n);
  if (status == LAPACK_WORK_MEMORY_ERROR) throw std::bad_alloc();
  if (status != 0) throw SolveError("the QR iteration did not converge");
}

RealSchur::RealSchur(RealMatrix quasi_triangular, RealMatrix basis)
    : t(std::move(quasi_triangular)), z(std::move(basis)) {
  for (Index i = 1; i < t.rows(); ++i) {
    if (!splits_block(t, i)) continue;
    const RealSchur block(t.block(i - 1, i - 1, 2, 2));
    transform_around(*this, i - 1, block.z);
    t.block(i - 1, i - 1, 2, 2) = block.t;
  }
}

void RealSchur::sort(std::vector<Index>& keys) {
  sort_diagonal(t, keys,
                [&](Index first, const RealMatrix& window) { transform_around(*this, first, window); });
}

std::vector<Complex> diagonal_eigenvalues(ConstRealView t) {
  const RealVector diagonal = t.diagonal();
  std::vector<Complex> values(diagonal.begin(), diagonal.end());
  for (Index i = 1; i < t.rows(); ++i) {
    if (!splits_block(t, i)) continue;
    values[i - 1].imag(std::sqrt(std::abs(t(i, i - 1))) * std::sqrt(std::abs(t(i - 1, i))));
    values[i] = std::conj(values[i - 1]);
  }
  return values;
}

RealMatrix packed_eigenvectors(ConstRealView t, Side side) {
  const Index n = t.rows();
  RealMatrix x(n, n);
  if (n == 0) return x;
  RealVector work(3 * n);
  lapack_int found = 0;
  LAPACKE_dtrevc_work(LAPACK_COL_MAJOR, side == Side::left ? 'L' : 'R', 'A', nullptr, n, t.data(),
                      t.outerStride(), x.data(), n, x.data(), n, n, &found, work.data());
  return x * packed_norms(t, x).cwiseInverse().asDiagonal();
}

RealVector packed_norms(ConstRealView t, ConstRealView vectors) {
  RealVector norms(t.rows());
  for (Index i = 0, size = 0; i < t.rows(); i += size) {
    size = block_size(t, i);
    norms.segment(i, size).setConstant(vectors.middleCols(i, size).norm());
  }
  return norms;
}

RealVector condition_numbers(ConstRealView t) {
  const RealMatrix y = packed_eigenvectors(t, Side::left);
  const RealMatrix x = packed_eigenvectors(t, Side::right);
  RealVector conditions(t.rows());
  for (Index i = 0, size = 0; i < t.rows(); i += size) {
    size = block_size(t, i);
    // The two vectors overlap in the rows of their own block alone.
    const auto entry = [&](const RealMatrix& v, Index row) {
      return Complex(v(row, i), size == 2 ? v(row, i + 1) : 0);
    };
    Complex overlap = 0;
    for (Index row = i; row < i + size; ++row) overlap += std::conj(entry(y, row)) * entry(x, row);
    conditions.segment(i, size).setConstant(1 / std::abs(overlap));
  }
  return conditions;
}

double least_singular_value(ConstRealView t, Complex shift) {
  const Index n = t.rows();
  ComplexVector x = random_vector(n, 0);
  // One step of inverse iteration with (T − shift·I)(T − shift·I)ᴴ.
  x.normalize();
  for (Index end = n, size = 0; end > 0; end -= size) {
    size = splits_block(t, end - 1) ? 2 : 1;
    const Index i = end - size;
    solve_shifted(t.block(i, i, size, size), shift, &x(i));
    for (Index j = i; j < end; ++j) x.head(i) -= t.col(j).head(i) * Complex(x(j));
  }
  x.stableNormalize();
  for (Index i = 0, size = 0; i < n; i += size) {
    size = block_size(t, i);
    for (Index j = i; j < i + size; ++j) x(j) -= t.col(j).head(i).dot(x.head(i));
    solve_shifted(t.block(i, i, size, size).transpose(), std::conj(shift), &x(i));
  }
  return x.allFinite() && !x.isZero(0) ? 1 / x.stableNorm() : 0;
}

void sort_diagonal(RealView t, std::vector<Index>& keys, const Similarity& transform) {
  constexpr Index window = 64;
  const auto aligned = [&](Index i) { return splits_block(t, i) ? i - 1 : i; };
  // Each pass carries the least keys of half a window from the bottom to the top.
  while (!std::ranges::is_sorted(keys)) {
    for (Index end = t.rows(), first = end; first > 0; end = aligned(first + window / 2)) {
      first = aligned(std::max<Index>(end - window, 0));
      const std::span<Index> part(keys.begin() + first, keys.begin() + end);
      if (!std::ranges::is_sorted(part)) {
        RealMatrix sorted = t.block(first, first, end - first, end - first);
        transform(first, sort_window(sorted, part));
        t.block(first, first, end - first, end - first) = sorted;
      }
    }
  }
}

}  // namespace isotrope
