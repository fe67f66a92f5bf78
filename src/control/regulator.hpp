/// What the solvers of Riccati equations and of H∞ problems need from the regulator.
#pragma once

#include <string>

#include "control/lq_problem.hpp"

namespace isotrope {

/// To working precision, whatever the scale of each row and column. An empty matrix is not.
template <class Scalar>
bool is_singular(Matrix<Scalar> a);

/// Whether some feedback moves every finite pole into the region of stability. An empty E is the identity.
template <class Scalar>
bool is_stabilisable(const Matrix<Scalar>& a, const Matrix<Scalar>& b, const Matrix<Scalar>& e, Time time);

/// For a system that is not stabilisable: "the mode with the eigenvalue 1.5", where A is 2^exponent times the
/// caller's.
template <class Scalar>
std::string unreachable_mode(const Matrix<Scalar>& a, const Matrix<Scalar>& b, const Matrix<Scalar>& e,
                             Time time, int exponent = 0);

/// Throws SolveError, which names an unreachable mode, unless (A, B, E) is stabilisable.
template <class Scalar>
void require_stabilisable(const BalancedLq<Scalar>& problem);

}  // namespace isotrope
