/// Checks eigenpairs on the palindromic problem itself, and refines those that need it. All is collective.
#pragma once

#include <vector>

#include "isotrope/core/results.hpp"
#include "krylov/quadratic.hpp"

namespace isotrope {

/// By default, a pair is accepted with a residual up to this,
inline constexpr double accepted_residual = 1e-12;
/// and an estimated error up to this part of its size.
inline constexpr double accepted_error = 1e-6;

/// The same for another residual.
inline double accepted_error_at(double tolerance) {
  return accepted_error * std::sqrt(tolerance / accepted_residual);
}

/// How accurate the pairs are to be.
struct Accuracy {
  /// A value below this is judged as if it had this size.
  double floor = 0;
  /// A pair is refined above this residual. A backward stable solve leaves a few ε.
  double residual = 20 * epsilon;
  /// And it is accepted up to this one.
  double tolerance = accepted_residual;
};

struct CheckedPair : ReciprocalPair {
  /// How far `value` lies from the root of yᵀP(λ)x. The vector of 1/λ is the left eigenvector y, so that root
  /// is right to second order. A small residual alone proves nothing for a small λ when A1 has low rank.
  double error = 0;
  /// yᵀP′(λ)x.
  Complex slope = 0;

  /// Lets the two members change places.
  void turn() {
    std::swap(value, reciprocal);
    std::swap(vector, reciprocal_vector);
    std::swap(residual, reciprocal_residual);
    slope = -slope;
  }

  [[nodiscard]] double worst_residual() const { return std::max(residual, reciprocal_residual); }

  [[nodiscard]] double relative_error(double floor) const { return error / std::max(std::abs(value), floor); }
  [[nodiscard]] bool accepted(double floor, double tolerance = accepted_residual) const {
    return residual <= tolerance && reciprocal_residual <= tolerance &&
           relative_error(floor) <= accepted_error_at(tolerance);
  }
};

/// Normalises the vectors, and fills in the residuals and errors.
void check_pairs(const Quadratic& problem, std::vector<CheckedPair>& pairs);

/// Refines the checked pairs that fall short of `accuracy`, by residual inverse iteration (Neumaier,
/// 1985) on P itself. That also restores the digits that the map from μ to λ loses near ±1.
void refine_pairs(Quadratic& problem, std::vector<CheckedPair>& pairs, const Accuracy& accuracy);

}  // namespace isotrope
