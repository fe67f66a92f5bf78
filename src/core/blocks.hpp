/// Matrices put together from blocks, and complex matrices as real ones.
#pragma once

#include "isotrope/core/types.hpp"

namespace isotrope {

/// [A B]. Unlike Eigen's comma initialiser, these two take empty blocks.
inline RealMatrix beside(ConstRealView a, ConstRealView b) {
  RealMatrix both(a.rows(), a.cols() + b.cols());
  both.leftCols(a.cols()) = a;
  both.rightCols(b.cols()) = b;
  return both;
}

/// [A; B].
template <class Scalar>
Matrix<Scalar> stacked(ConstView<Scalar> a, ConstView<Scalar> b) {
  Matrix<Scalar> both(a.rows() + b.rows(), a.cols());
  both.topRows(a.rows()) = a;
  both.bottomRows(b.rows()) = b;
  return both;
}

/// The symmetric matrix with this lower triangle.
template <class Scalar>
Matrix<Scalar> mirrored(Matrix<Scalar> lower) {
  lower.template triangularView<Eigen::StrictlyUpper>() = lower.transpose();
  return lower;
}

/// [Re z, Im z].
inline RealMatrix real_columns(const ComplexMatrix& z) {
  RealMatrix parts(z.rows(), 2 * z.cols());
  parts.leftCols(z.cols()) = z.real();
  parts.rightCols(z.cols()) = z.imag();
  return parts;
}

/// The reverse.
inline ComplexMatrix complex_columns(const RealMatrix& parts) {
  ComplexMatrix z(parts.rows(), parts.cols() / 2);
  z.real() = parts.leftCols(z.cols());
  z.imag() = parts.rightCols(z.cols());
  return z;
}

/// A real matrix times a complex one, by a real product.
inline ComplexMatrix real_times(ConstRealView a, const ComplexMatrix& z) {
  return complex_columns(a * real_columns(z));
}

/// X1 + iX2 for X = [X1; X2]. Its columns are orthonormal if those of X are orthonormal and isotropic.
inline ComplexMatrix folded(ConstRealView x) {
  ComplexMatrix u(x.rows() / 2, x.cols());
  u.real() = x.topRows(u.rows());
  u.imag() = x.bottomRows(u.rows());
  return u;
}

/// The reverse.
inline RealMatrix unfolded(const ComplexMatrix& u) {
  RealMatrix x(2 * u.rows(), u.cols());
  x.topRows(u.rows()) = u.real();
  x.bottomRows(u.rows()) = u.imag();
  return x;
}

}  // namespace isotrope
