/// The limiting solution of a Riccati equation with costless modes on the boundary of stability: modes that
/// are unobservable in (A, Q), once the cross term is removed. The observability staircase finds them.
///
/// Such modes stay in the closed loop. Their eigenvalues are multiple in the Hamiltonian pencil, k of them
/// form a Jordan block of order 2k, and rounding moves them by ε^(1/2k): too far for a stable subspace to be
/// found. But X vanishes on them, so they can be removed first.
#pragma once

#include "control/lq_problem.hpp"

namespace isotrope {

template <class Scalar>
struct WithoutCostlessModes {
  /// The problem in the other states, with E = I and without a cross term.
  LqProblem<Scalar> problem;
  /// X = `lift`·Y·`lift`ᴴ for its solution Y.
  Matrix<Scalar> lift;
  /// Whether any mode that was removed is on the boundary. If not, the rest is not set.
  bool on_boundary = false;

  /// E must be nonsingular.
  explicit WithoutCostlessModes(const BalancedLq<Scalar>& p);
};

}  // namespace isotrope
