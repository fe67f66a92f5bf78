/// Linear-quadratic control: algebraic Riccati equations and optimal feedback, for double and Complex.
///
/// Each function takes O((n + m)³) operations and O((n + m)²) memory. It throws InputError for wrong shapes,
/// entries that are not finite, a Q or R that is not Hermitian or too little memory, and SolveError with the
/// reason if there is no solution.
#pragma once

#include "isotrope/core/errors.hpp"
#include "isotrope/core/options.hpp"
#include "isotrope/core/results.hpp"

namespace isotrope {

/// Minimise the integral or the sum of [x; u]ᴴ·[Q S; Sᴴ R]·[x; u], where Eẋ = Ax + Bu or x(k+1) = Ax(k) +
/// Bu(k).
template <class Scalar>
struct LqProblem {
  Matrix<Scalar> a;                ///< n × n.
  Matrix<Scalar> b;                ///< n × m.
  Matrix<Scalar> q;                ///< n × n, Hermitian. It need not be semidefinite.
  Matrix<Scalar> r;                ///< m × m, Hermitian.
  Matrix<Scalar> cross = {};       ///< S, n × m, or 0 × 0 for zero.
  Matrix<Scalar> descriptor = {};  ///< E, n × n, or 0 × 0 for the identity.
};

struct LqOptions {
  /// For Q and R.
  double structure_tolerance = default_structure_tolerance;
};

template <class Scalar>
struct Regulator : Status {
  /// F of u = −Fx, m × n.
  Matrix<Scalar> feedback;
  /// The finite eigenvalues of the closed loop (A − BF, E).
  std::vector<Complex> poles;
  /// Of the Riccati equation, relative to its terms, or else of the deflating subspace.
  double residual = 0;
};

template <class Scalar>
struct RiccatiSolution : Regulator<Scalar> {
  /// n × n, exactly Hermitian.
  Matrix<Scalar> x;
  /// An estimate of how much a relative change of A, B, Q, R and S is magnified in X. It may be infinite.
  double condition = 0;
  int newton_steps = 0;
  /// Whether a pole is on the boundary of stability, as far as rounding can tell. X is then the limit of
  /// stabilising solutions, and a warning says so.
  bool limiting = false;
};

/// The stabilising X of Q + AᴴXE + EᴴXA − (EᴴXB + S)R⁻¹(EᴴXB + S)ᴴ = 0. R and E must be nonsingular, and may
/// be ill-conditioned.
template <class Scalar>
RiccatiSolution<Scalar> care(const LqProblem<Scalar>& problem, const LqOptions& options = {});

/// The stabilising X of AᴴXA − EᴴXE − (AᴴXB + S)(R + BᴴXB)⁻¹(AᴴXB + S)ᴴ + Q = 0. A and R may be singular.
template <class Scalar>
RiccatiSolution<Scalar> dare(const LqProblem<Scalar>& problem, const LqOptions& options = {});

/// The optimal stabilising feedback in continuous time. R must be positive semidefinite, and E and R may be
/// singular. Where the inputs can remove the impulses of a descriptor system, the feedback does.
template <class Scalar>
Regulator<Scalar> lqr(const LqProblem<Scalar>& problem, const LqOptions& options = {});

}  // namespace isotrope
