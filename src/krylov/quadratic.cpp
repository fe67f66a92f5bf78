#include "krylov/quadratic.hpp"

namespace isotrope {
namespace {

/// BLAS would repack the whole matrix for a product with a block of one column.
ComplexMatrix product(const auto& a, ConstComplexView x) {
  if (x.cols() == 1) return a * x.col(0);
  return a * x;
}

}  // namespace

DenseQuadratic DenseQuadratic::between_faces(const ComplexMatrix& d) {
  const Index f = d.rows() / 2;
  const ComplexMatrix sum = d.topLeftCorner(f, f) + d.bottomRightCorner(f, f);
  return {(sum + sum.transpose()) / 2, d.bottomLeftCorner(f, f)};
}

ComplexMatrix DenseQuadratic::a0(ConstComplexView x) const { return product(a0_, x); }
ComplexMatrix DenseQuadratic::a1(ConstComplexView x) const { return product(a1_, x); }
ComplexMatrix DenseQuadratic::a1_transposed(ConstComplexView x) const { return product(a1_.transpose(), x); }

QuadraticNorms DenseQuadratic::norms() const { return {a0_.norm(), a1_.norm()}; }

RealVector DenseQuadratic::row_sizes() const {
  const RealMatrix coupling = a1_.cwiseAbs2();
  return a0_.cwiseAbs2().cwiseMax(coupling).cwiseMax(coupling.transpose()).colwise().maxCoeff().cwiseSqrt();
}

/// Complex products are vectorised only on whole columns, so the transpose is used if it has been formed.
ComplexMatrix DenseQuadratic::at(Complex lambda) const {
  if (a1_transposed_.size() == 0) return (lambda * a1_.transpose() + a0_) * lambda + a1_;
  return (lambda * a1_transposed_ + a0_) * lambda + a1_;
}

bool DenseQuadratic::factorize(Complex lambda) {
  if (lu_ && lambda == shift_) return !lu_->singular();
  if (a1_transposed_.size() == 0) a1_transposed_ = a1_.transpose();
  lu_.emplace(at(lambda));
  shift_ = lambda;
  return !lu_->singular();
}

ComplexMatrix DenseQuadratic::solve(ComplexMatrix b, bool transposed) {
  return transposed ? lu_->solve_transposed(std::move(b)) : lu_->solve(std::move(b));
}

}  // namespace isotrope
