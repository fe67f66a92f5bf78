#include "reduction/symmetric_factors.hpp"

#include <cblas.h>

#include "core/lapack.hpp"
#include "isotrope/core/errors.hpp"
#include "sparse/threads.hpp"

namespace isotrope {
namespace {

void unit_lower_solve(const ComplexMatrix& lower, CBLAS_TRANSPOSE operation, ComplexMatrix& b) {
  const Complex one = 1;
  const auto n = static_cast<int>(lower.rows());
  if (b.size() == 0) return;
  parallel_ranges(b.cols(), 32, [&](Index start, Index count) {
    cblas_ztrsm(CblasColMajor, CblasLeft, CblasLower, operation, CblasUnit, n, static_cast<int>(count), &one,
                lower.data(), n, &b(0, start), n);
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

ComplexMatrix SymmetricFactors::forward(ComplexMatrix b) const {
  for (Index i = 0; const int pivot : pivots_) {
    if (std::abs(pivot) - 1 != i) b.row(i).swap(b.row(std::abs(pivot) - 1));
    ++i;
  }
  unit_lower_solve(lower_, CblasNoTrans, b);
  return b;
}

ComplexMatrix SymmetricFactors::diagonal(const ComplexMatrix& b) const {
  ComplexMatrix x = inverse_.asDiagonal() * b;
  for (Index i = 0; i + 1 < x.rows(); ++i) {
    if (inverse_below_(i) == 0.0) continue;
    x.row(i) += inverse_below_(i) * b.row(i + 1);
    x.row(i + 1) += inverse_below_(i) * b.row(i);
  }
  return x;
}

ComplexMatrix SymmetricFactors::backward(ComplexMatrix b) const {
  unit_lower_solve(lower_, CblasTrans, b);
  for (Index i = b.rows(); i-- > 0;) {
    if (std::abs(pivots_[i]) - 1 != i) b.row(i).swap(b.row(std::abs(pivots_[i]) - 1));
  }
  return b;
}

}  // namespace isotrope
