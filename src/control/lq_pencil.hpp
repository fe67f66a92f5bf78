/// The eigenvalue problem behind a linear-quadratic problem: a Hamiltonian matrix if E = I and R is well
/// conditioned, and otherwise the embedding (19) of Benner, Byers, Mehrmann and Xu (1999), which inverts
/// nothing. A discrete problem is embedded after the Cayley transform z = (1 + λ)/(1 − λ), which inverts
/// nothing either.
#pragma once

#include <optional>

#include "control/lq_problem.hpp"

namespace isotrope {

enum class LqRoute {
  /// The Hamiltonian matrix where that is safe. E and R are taken to be nonsingular.
  fastest,
  /// The same, and an imaginary eigenvalue that rounding could move off the axis may count as stable.
  limiting,
  /// The embedding. E and R are taken to be nonsingular.
  embedding,
  /// The embedding, with rank decisions on its infinite eigenvalues.
  singular
};

/// The optimal trajectories: a basis of the stable subspace, by the kind of its rows.
template <class Scalar>
struct LqSubspace : Status {
  Matrix<Scalar> state;
  /// −F·`state`.
  Matrix<Scalar> input;
  /// X·E·`state` in continuous time, and X·((A + E)·`state` + B·`input`)/2 in discrete time.
  Matrix<Scalar> costate;
  double residual = 0;
  /// The answer of `is_sensitive`, on the route `singular`.
  bool sensitive = false;
};

/// Whether the Hamiltonian matrix may be formed.
template <class Scalar>
bool has_hamiltonian_matrix(const BalancedLq<Scalar>& problem);

/// Throws SolveError if the pencil is singular.
template <class Scalar>
LqSubspace<Scalar> lq_subspace(const BalancedLq<Scalar>& problem, LqRoute route);

/// X of a real discrete problem with E = I, from the Hamiltonian matrix of its Cayley transform. That is
/// several times as fast as the embedding, but inverts A ± I, so X is only a start for Newton's method.
/// Nothing if it would have few digits.
std::optional<RealMatrix> cayley_solution(const BalancedLq<double>& problem);

/// Warns if the poles of a closed loop in continuous time have few digits in common with the optimal ones.
template <class Scalar>
void warn_of_poles(Status& status, const BalancedLq<Scalar>& problem, const std::vector<Complex>& poles);

/// The finite eigenvalues λ.
template <class Scalar>
std::vector<Complex> lq_eigenvalues(const BalancedLq<Scalar>& problem, LqRoute route);

}  // namespace isotrope
