#include "krylov/quadratic.hpp"

#include <cblas.h>

#include "kernels/thin_product.hpp"

namespace isotrope {
namespace {

/// A single column goes to BLAS, which has a routine for it.
ComplexMatrix product(const ComplexMatrix& a, ConstComplexView x) {
  if (x.cols() == 1) return a * x.col(0);
  return thin_product<Complex>(a, x);
}

}  // namespace

DenseQuadratic DenseQuadratic::between_faces(const ComplexMatrix& d) {
  const Index f = d.rows() / 2;
  const ComplexMatrix sum = d.topLeftCorner(f, f) + d.bottomRightCorner(f, f);
  return {(sum + sum.transpose()) / 2, d.bottomLeftCorner(f, f)};
}

ComplexMatrix DenseQuadratic::a0(ConstComplexView x) const { return product(a0_, x); }
ComplexMatrix DenseQuadratic::a1(ConstComplexView x) const { return product(a1_, x); }
ComplexMatrix DenseQuadratic::a1_transposed(ConstComplexView x) const { return product(a1_transposed_, x); }

QuadraticNorms DenseQuadratic::norms() const { return {a0_.norm(), a1_.norm()}; }

RealVector DenseQuadratic::row_sizes() const {
  const RealMatrix coupling = a1_.cwiseAbs2();
  return a0_.cwiseAbs2().cwiseMax(coupling).cwiseMax(coupling.transpose()).colwise().maxCoeff().cwiseSqrt();
}

/// By BLAS, which has wider registers than Eigen is compiled for.
ComplexMatrix DenseQuadratic::at(Complex lambda) const {
  ComplexMatrix p = a1_;
  const auto length = static_cast<int>(p.rows());
  const Complex square = lambda * lambda;
  for (Index j = 0; j < p.cols(); ++j) {
    cblas_zaxpy(length, &lambda, a0_.col(j).data(), 1, p.col(j).data(), 1);
    cblas_zaxpy(length, &square, a1_transposed_.col(j).data(), 1, p.col(j).data(), 1);
  }
  return p;
}

bool DenseQuadratic::factorize(Complex lambda) {
  if (lu_ && lambda == shift_) return !lu_->singular();
  lu_.emplace(at(lambda));
  shift_ = lambda;
  return !lu_->singular();
}

ComplexMatrix DenseQuadratic::solve(ComplexMatrix b, bool transposed) {
  return transposed ? lu_->solve_transposed(std::move(b)) : lu_->solve(std::move(b));
}

}  // namespace isotrope
