/// Newton's method for both Riccati equations (Kleinman 1968, Hewer 1971), in the form that corrects X by the
/// solution of a Lyapunov equation in its residual.
#pragma once

#include <algorithm>
#include <optional>

#include "control/dynamics.hpp"

namespace isotrope {

/// An approximate solution of a balanced problem.
template <class Scalar>
struct Refined {
  Matrix<Scalar> x;
  Matrix<Scalar> feedback;
  Dynamics closed_loop;
  /// Relative to the terms of the equation: in the original variables, and in the balanced ones.
  double residual = 0;
  double balanced_residual = 0;
  int steps = 0;
  /// The relative size of the last step, which estimates the error of X.
  double change = 0;

  [[nodiscard]] double worst_residual() const { return std::max(residual, balanced_residual); }
};

/// The best iterate from `start`, or nothing if the equation is not defined there. With poles on the boundary
/// of stability each step only halves the error, so the default allows more steps than a double has bits.
template <class Scalar>
std::optional<Refined<Scalar>> refine(const BalancedLq<Scalar>& problem, const Matrix<Scalar>& start,
                                      int most_steps = 80);

/// X in the original variables.
template <class Scalar>
Matrix<Scalar> original_solution(const BalancedLq<Scalar>& problem, const Matrix<Scalar>& x) {
  return scaled(problem.equation, x, problem.equation);
}

/// The relative condition number of X in the original or the balanced variables, by the bound of Kenney and
/// Hewer (1990).
template <class Scalar>
double condition_estimate(const BalancedLq<Scalar>& problem, const Refined<Scalar>& solution, bool original);

}  // namespace isotrope
