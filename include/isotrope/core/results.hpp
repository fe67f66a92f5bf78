/// The parts that results share.
#pragma once

#include <string>
#include <vector>

#include "isotrope/core/types.hpp"

namespace isotrope {

/// Every result derives from this.
struct Status {
  /// False if any part of the result cannot be trusted. `warnings` then says which, and why.
  bool converged = true;
  std::vector<std::string> warnings;
};

/// Eigenvalues, with their vectors if those were asked for.
struct Spectrum : Status {
  /// The finite eigenvalues.
  std::vector<Complex> values;
  /// The number of infinite eigenvalues.
  Index infinite = 0;
  /// One column of norm 1 for each value, or empty.
  ComplexMatrix vectors;
  /// The relative residual of each value and vector in the original problem, or empty.
  std::vector<double> residuals;
  /// The implicit restarts that a Krylov method took.
  int restarts = 0;
  /// How far each value may be from the true one: absolute, and meant to err on the high side. It may be
  /// infinite. Empty for a dense solver that was not asked for it and found nothing to warn of.
  std::vector<double> error_estimates;
};

/// The right invariant or deflating subspace of the p finite eigenvalues with Re λ < 0, for order 2n.
template <class Scalar>
struct Subspace : Status {
  /// 2n × p, with orthonormal columns. If p < n, the other eigenvalues are imaginary or infinite.
  Matrix<Scalar> basis;
  std::vector<Complex> values;
  /// The relative change of the problem, in the Frobenius norm, that makes the subspace exact.
  double residual = 0;
  /// For a factored pencil, an orthonormal basis of Z·`basis`, found without that product. Otherwise empty.
  Matrix<Scalar> companion;
};

/// Two eigenvalues of (λ²A1ᵀ + λA0 + A1)x = 0 whose product is 1.
struct ReciprocalPair {
  /// The member with |λ| ≤ 1.
  Complex value;
  Complex reciprocal;
  /// Eigenvectors of norm 1, or empty. A distributed solver returns this rank's rows.
  ComplexVector vector;
  ComplexVector reciprocal_vector;
  /// ‖P(λ)x‖ / ((|λ|²‖A1‖ + |λ|‖A0‖ + ‖A1‖)‖x‖) with Frobenius norms, or 0 without vectors.
  double residual = 0;
  double reciprocal_residual = 0;
  /// How far `value` may be from the true one, as in Spectrum. The reciprocal has the same relative error.
  double error_estimate = 0;
};

/// The finite, nonzero eigenvalues of a palindromic problem, or those that were asked for.
struct ReciprocalSpectrum : Status {
  /// Nearest to the unit circle first, or nearest to the shift if one was given.
  std::vector<ReciprocalPair> pairs;
  /// The number of infinite eigenvalues that were met. As many are zero.
  Index infinite = 0;
  /// The implicit restarts that a Krylov method took.
  int restarts = 0;
};

}  // namespace isotrope
