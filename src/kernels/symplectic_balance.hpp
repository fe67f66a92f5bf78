/// Symplectic balancing of a real Hamiltonian matrix (Benner 2000), after that of balancing.hpp: eigenvalues
/// are isolated by permutation, and the rest is scaled to the least norm. All scale factors are powers of
/// two, so it makes no rounding errors.
#pragma once

#include <vector>

#include "core/scalars.hpp"

namespace isotrope {

/// Divides `a` by the power of two that brings its largest entry into [1, 2), and returns that exponent.
template <class Scalar>
int normalize(Matrix<Scalar>& a);

/// Removes the rows and columns k and n + k of a Hamiltonian matrix for as long as one of the two columns is
/// zero off the diagonal. Returns their H(k, k), each of which is an eigenvalue, as is its negative.
std::vector<double> isolate_eigenvalues(RealMatrix& h);

/// H ← D⁻¹HD with a symplectic diagonal D that about minimises the Frobenius norm. Returns the diagonal.
/// The squares of the entries must not overflow.
RealVector balance_hamiltonian(RealMatrix& h);

/// Scales each row of [A E] to a largest entry in [1, 2), and returns the factors.
RealVector balance_rows(RealMatrix& a, RealMatrix& e);

}  // namespace isotrope
