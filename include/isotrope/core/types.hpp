/// Scalars, dense matrices and views of them. Matrices are stored by columns.
#pragma once

#include <complex>

#include <Eigen/Core>

// Eigen picks its allocator by this, and the caller frees the matrices that the library returns.
static_assert(EIGEN_MAX_ALIGN_BYTES == 64,
              "compile with -DEIGEN_MAX_ALIGN_BYTES=64, as the CMake targets do");

namespace isotrope {

using Index = Eigen::Index;
using Complex = std::complex<double>;

template <class Scalar>
using Matrix = Eigen::Matrix<Scalar, Eigen::Dynamic, Eigen::Dynamic>;
template <class Scalar>
using Vector = Eigen::Matrix<Scalar, Eigen::Dynamic, 1>;
/// An argument that takes a matrix or a block of one without a copy, and any other expression with one.
template <class Scalar>
using ConstView = const Eigen::Ref<const Matrix<Scalar>>&;

using RealMatrix = Matrix<double>;
using ComplexMatrix = Matrix<Complex>;
using RealVector = Vector<double>;
using ComplexVector = Vector<Complex>;
using ConstRealView = ConstView<double>;
using ConstComplexView = ConstView<Complex>;

}  // namespace isotrope
