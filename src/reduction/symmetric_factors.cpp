#include "reduction/symmetric_factors.hpp"

#include <cblas.h>

#include "core/blocks.hpp"
#include "core/huge_pages.hpp"
#include "core/lapack.hpp"
#include "isotrope/core/errors.hpp"
#include "kernels/thin_product.hpp"
#include "sparse/threads.hpp"

namespace isotrope {
namespace {

/// L⁻¹B and L⁻ᵀB for a unit lower triangle. Halving it leaves nearly all the work to products, where BLAS's
/// own solve would copy all of L for a few columns of B.
void unit_lower_solve(ConstComplexView lower, CBLAS_TRANSPOSE operation, ComplexView b) {
  constexpr Index smallest = 24;
  const Index n = lower.rows();
  if (n <= smallest) {
    const Complex one = 1;
    if (b.size() == 0) return;
    cblas_ztrsm(CblasColMajor, CblasLeft, CblasLower, operation, CblasUnit, static_cast<int>(n),
                static_cast<int>(b.cols()), &one, lower.data(), static_cast<int>(lower.outerStride()),
                b.data(), static_cast<int>(b.outerStride()));
    return;
  }
  const Index second = (n / 2 + smallest / 2) / smallest * smallest;
  const Index first = n - second;
  if (operation == CblasNoTrans) {
    unit_lower_solve(lower.topLeftCorner(first, first), operation, b.topRows(first));
    add_product(b.bottomRows(second), lower.bottomLeftCorner(second, first), b.topRows(first), -1);
  }
  unit_lower_solve(lower.bottomRightCorner(second, second), operation, b.bottomRows(second));
  if (operation == CblasTrans) {
    add_inner_product(b.topRows(first), lower.bottomLeftCorner(second, first), b.bottomRows(second), -1);
    unit_lower_solve(lower.topLeftCorner(first, first), operation, b.topRows(first));
  }
}

/// Calls `work` for blocks of B's columns that are thin enough for the products, on all threads.
void by_thin_blocks(ComplexMatrix& b, const auto& work) {
  constexpr Index widest = widest_thin_block / 2;
  const Index blocks = (b.cols() + widest - 1) / widest;
  parallel_for(blocks, [&](Index k) {
    const Index start = b.cols() * k / blocks;
    work(b.middleCols(start, b.cols() * (k + 1) / blocks - start));
  });
}

}  // namespace

SymmetricFactors::SymmetricFactors(ComplexMatrix a)
    : lower_(std::move(a)), pivots_(lower_.rows()), inverse_(lower_.rows()), inverse_below_(lower_.rows()) {
  constexpr int panel = 32;
  const auto n = static_cast<int>(lower_.rows());
  if (n == 0) return;
  // One column more than is declared, as OpenBLAS's zgemv reads a stride past a row of it.
  ComplexMatrix work(n, panel + 1);
  if (LAPACKE_zsytrf_rk_work(LAPACK_COL_MAJOR, 'L', n, lower_.data(), n, inverse_below_.data(),
                             pivots_.data(), work.data(), n * panel) != 0) {
    throw SolveError("the projected interior resonates");
  }
  for (Index i = 0; i < n; ++i) {
    if (pivots_[i] > 0) {
      inverse_(i) = 1.0 / lower_(i, i);
      continue;
    }
    const Complex determinant = lower_(i, i) * lower_(i + 1, i + 1) - inverse_below_(i) * inverse_below_(i);
    inverse_(i) = lower_(i + 1, i + 1) / determinant;
    inverse_(i + 1) = lower_(i, i) / determinant;
    inverse_below_(i++) /= -determinant;
  }
}

std::optional<SymmetricFactors> SymmetricFactors::bordered(ComplexMatrix rows) const {
  // Rook pivoting keeps the multipliers below 3. This many costs a digit or two more.
  constexpr double largest_multiplier = 30;
  const Index old = lower_.rows();
  const Index added = rows.rows();
  if (old == 0) return SymmetricFactors(std::move(rows));
  if (added == 0) return *this;
  const ComplexMatrix solved = forward(rows.leftCols(old).transpose());
  const ComplexMatrix multipliers = diagonal(solved);
  if (!(multipliers.cwiseAbs2().maxCoeff() <= largest_multiplier * largest_multiplier)) return {};
  ComplexMatrix corner = rows.rightCols(added);
  subtract_symmetric(corner, solved, multipliers);
  const SymmetricFactors last(std::move(corner));

  SymmetricFactors all;
  all.lower_ = large_matrix<Complex>(old + added, old + added);
  all.lower_.topLeftCorner(old, old).triangularView<Eigen::Lower>() = lower_;
  all.lower_.bottomLeftCorner(added, old) = multipliers.transpose();
  all.lower_.bottomRightCorner(added, added) = last.lower_;
  all.pivots_ = pivots_;
  for (Index i = old; const int pivot : last.pivots_) {
    all.pivots_.push_back(static_cast<int>(pivot > 0 ? pivot + old : pivot - old));
    if (const Index other = std::abs(pivot) - 1 + old; other != i)
      all.lower_.row(i).head(old).swap(all.lower_.row(other).head(old));
    ++i;
  }
  all.inverse_ = stacked<Complex>(inverse_, last.inverse_);
  all.inverse_below_ = stacked<Complex>(inverse_below_, last.inverse_below_);
  return all;
}

/// Each panel starts at the diagonal.
void subtract_symmetric(ComplexMatrix& lower, ConstComplexView a, ConstComplexView b) {
  const Index order = a.rows() > 0 ? lower.rows() : 0;
  const Index panel = order < 400 ? 24 : 48;
  parallel_for((order + panel - 1) / panel, [&](Index number) {
    const Index j = number * panel;
    const Index width = std::min(panel, order - j);
    add_inner_product(lower.block(j, j, order - j, width), a.middleCols(j, order - j), b.middleCols(j, width),
                      -1);
  });
}

ComplexMatrix SymmetricFactors::forward(ComplexMatrix b, Index done) const {
  for (Index i = done; i < b.rows(); ++i) {
    if (std::abs(pivots_[i]) - 1 != i) b.row(i).swap(b.row(std::abs(pivots_[i]) - 1));
  }
  const Index rest = b.rows() - done;
  by_thin_blocks(b, [&](ComplexView own) {
    add_product(own.bottomRows(rest), lower_.bottomLeftCorner(rest, done), own.topRows(done), -1);
    unit_lower_solve(lower_.bottomRightCorner(rest, rest), CblasNoTrans, own.bottomRows(rest));
  });
  return b;
}

ComplexMatrix SymmetricFactors::diagonal(ConstComplexView b) const {
  const auto below = inverse_below_.tail(b.rows());
  ComplexMatrix x = inverse_.tail(b.rows()).asDiagonal() * b;
  for (Index i = 0; i + 1 < x.rows(); ++i) {
    if (below(i) == 0.0) continue;
    x.row(i) += below(i) * b.row(i + 1);
    x.row(i + 1) += below(i) * b.row(i);
  }
  return x;
}

ComplexMatrix SymmetricFactors::backward(ComplexMatrix b) const {
  by_thin_blocks(b, [&](ComplexView own) { unit_lower_solve(lower_, CblasTrans, own); });
  for (Index i = b.rows(); i-- > 0;) {
    if (std::abs(pivots_[i]) - 1 != i) b.row(i).swap(b.row(std::abs(pivots_[i]) - 1));
  }
  return b;
}

}  // namespace isotrope
