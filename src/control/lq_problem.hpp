/// A linear-quadratic problem as the control solvers work on it: checked and scaled.
#pragma once

#include "isotrope/control/riccati.hpp"

namespace isotrope {

enum class Time { continuous, discrete };

/// Returns the problem with Q and R exactly Hermitian, S at full size, and E empty if it is the identity.
template <class Scalar>
LqProblem<Scalar> checked(const LqProblem<Scalar>& problem, const LqOptions& options);

/// diag(rows)·A·diag(columns).
template <class Scalar>
Matrix<Scalar> scaled(const RealVector& rows, Matrix<Scalar> a, const RealVector& columns) {
  for (Index j = 0; j < a.cols(); ++j) a.col(j).array() *= rows.array() * columns(j);
  return a;
}

/// The factors d for which D⁻¹AD, D⁻¹GD⁻¹ and DQD are balanced, given the moduli of their entries.
RealVector state_scaling(const RealMatrix& a, const RealMatrix& g, const RealMatrix& q);

/// The problem in the variables x / `state` and u / `input`, with its equations multiplied by `equation`. All
/// are powers of 2. They balance the Hamiltonian matrix, and give R the size of A.
template <class Scalar>
struct BalancedLq : LqProblem<Scalar> {
  Time time;
  RealVector state;
  RealVector input;
  RealVector equation;

  /// For a problem in the form that `checked` returns.
  BalancedLq(const LqProblem<Scalar>& problem, Time kind);

  [[nodiscard]] bool standard() const { return this->descriptor.size() == 0; }
  /// ‖A‖ / ‖E‖, or ‖A‖ without E: the scale of the poles in continuous time.
  [[nodiscard]] double pole_scale() const {
    return this->a.norm() / (standard() ? 1 : this->descriptor.norm());
  }
  /// E·X.
  [[nodiscard]] Matrix<Scalar> e_times(const Matrix<Scalar>& x) const;
  [[nodiscard]] Matrix<Scalar> original_feedback(const Matrix<Scalar>& f) const {
    return scaled(input, f, state.cwiseInverse());
  }
};

}  // namespace isotrope
