/// Products of a large matrix A with a block B of some dozens of columns, on one thread. BLAS first copies A
/// into an order of its own, which then takes about as long as the arithmetic. These read A once, where it
/// lies.
#pragma once

#include "core/scalars.hpp"
#include "core/views.hpp"

namespace isotrope {

/// With more real columns than these in B, the copy no longer counts, and BLAS is called.
inline constexpr Index widest_thin_block = 96;

/// C += factor·A·B.
void add_product(RealView c, ConstRealView a, ConstRealView b, double factor = 1);
void add_product(ComplexView c, ConstComplexView a, ConstComplexView b, double factor = 1);

/// C += factor·Aᵀ·B, with no conjugate.
void add_inner_product(RealView c, ConstRealView a, ConstRealView b, double factor = 1);
void add_inner_product(ComplexView c, ConstComplexView a, ConstComplexView b, double factor = 1);

/// A·B.
template <class Scalar>
Matrix<Scalar> thin_product(ConstView<Scalar> a, ConstView<Scalar> b) {
  Matrix<Scalar> c = Matrix<Scalar>::Zero(a.rows(), b.cols());
  add_product(View<Scalar>(c), a, b);
  return c;
}
/// As `real_times`, which leaves it to BLAS and its threads.
ComplexMatrix real_thin_product(ConstRealView a, const ComplexMatrix& b);

/// Aᵀ·B.
template <class Scalar>
Matrix<Scalar> thin_inner_product(ConstView<Scalar> a, ConstView<Scalar> b) {
  Matrix<Scalar> c = Matrix<Scalar>::Zero(a.cols(), b.cols());
  add_inner_product(View<Scalar>(c), a, b);
  return c;
}

}  // namespace isotrope
