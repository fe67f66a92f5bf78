/// Error estimates for eigenvalues of a quadratic problem whose right vector x and left vector y are known.
///
/// The root of yᵀP(λ)x is right to second order, so its distance from a value is that value's error to first
/// order. To that comes what a change of each entry in its last place can do to the root. In both methods y
/// is the right vector of the partner, so it costs nothing. All calls are collective.
#pragma once

#include <functional>

#include "krylov/pairs.hpp"

namespace isotrope {

/// yᵀAx, and the error that a change of each entry of A in its last place brings to it.
struct BilinearForm {
  Complex value;
  double noise = 0;

  /// The noise is ε·√(Σ|y_i·a_ij·x_j|²), whatever the units. With random phases on x, the squares of the
  /// entries of Ax have those sums as their means. The first column has the phase 1.
  static ComplexMatrix phases(const Layout& layout);
  /// `images` is A·diag(x)·`phases`.
  BilinearForm(const Comm& comm, ComplexMatrix images, const ComplexVector& y);
};

/// The form yᵀP(λ)x = λ²·second + λ·first + constant.
struct QuadraticForm {
  BilinearForm second;
  BilinearForm first;
  BilinearForm constant;

  [[nodiscard]] Complex at(Complex lambda) const {
    return (second.value * lambda + first.value) * lambda + constant.value;
  }
  [[nodiscard]] double noise(Complex lambda) const;
  /// From λ to the nearer root.
  [[nodiscard]] Complex step(Complex lambda) const;
  /// To first order, or to second at a double root. `widened_for_clusters` completes it.
  [[nodiscard]] double error(Complex lambda) const;
};

/// Close values with one vector are a Jordan block that rounding has split, and their error is about their
/// distance whatever the form says. Returns the largest such distance from value j. The vectors have norm 1.
double splitting(const Comm& comm, const std::vector<Complex>& values, const ComplexMatrix& vectors, Index j);

/// `QuadraticForm::error` for the palindromic problem.
double first_order_error(const Quadratic& problem, Complex lambda, const ComplexVector& x,
                         const ComplexVector& y);

/// The result of a public solver: the pairs of `problem` that `solve` finds, with their verdict and their
/// error estimates.
///
/// GTSHIRA works with N̂ itself, whose condition grows as 1/|λ0|². Where that leaves pairs beyond refinement,
/// TSHIRA takes over, with a warning, and `used` is told so.
ReciprocalSpectrum estimated_spectrum(const Quadratic& problem, PairsRequest request,
                                      const std::function<Pairs(const PairsRequest&)>& solve,
                                      KrylovMethod* used = nullptr);

/// P(λ)x.
ComplexVector residual_vector(const Quadratic& problem, Complex lambda, const ComplexVector& x);

}  // namespace isotrope
