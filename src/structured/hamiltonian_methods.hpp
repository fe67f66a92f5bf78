/// The methods for a real Hamiltonian matrix without the checks of the public functions, for callers that
/// test the result themselves.
#pragma once

#include "isotrope/core/results.hpp"

namespace isotrope {

/// H has its structure exactly.
std::vector<Complex> urv_eigenvalues(RealMatrix h);

/// Does not balance. It warns only of eigenvalues on the axis, and of a failure.
Subspace<double> block_method_subspace(ConstRealView h, bool limiting);

}  // namespace isotrope
