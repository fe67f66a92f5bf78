/// Matrices, or blocks of them, that a function changes in place.
#pragma once

#include "isotrope/core/types.hpp"

namespace isotrope {

template <class Scalar>
using View = Eigen::Ref<Matrix<Scalar>>;
using RealView = View<double>;
using ComplexView = View<Complex>;

}  // namespace isotrope
