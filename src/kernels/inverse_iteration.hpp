/// Eigenvectors of a pencil whose eigenvalues a structured method has found.
#pragma once

#include <vector>

#include "isotrope/core/types.hpp"

namespace isotrope {

/// For each value λ a unit vector that makes ‖Ax − λEx‖ about as small as it can be, by inverse iteration on
/// the Hessenberg-triangular form: O(n²) operations each. A semisimple multiple eigenvalue gets independent
/// vectors, and the conjugate values of a real pencil get conjugate vectors. An empty E is the identity.
template <class Scalar>
ComplexMatrix pencil_eigenvectors(Matrix<Scalar> a, Matrix<Scalar> e, const std::vector<Complex>& values);

}  // namespace isotrope
