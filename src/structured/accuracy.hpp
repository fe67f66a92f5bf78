/// From error estimates to the warnings of a result: one rule for all solvers, dense and sparse.
#pragma once

#include "isotrope/core/results.hpp"
#include "kernels/eigenvalue_errors.hpp"

namespace isotrope {

/// A result is warned of if its estimated relative error is larger. The promises of `converged` go down to
/// 10⁻⁶, and an estimate is some ten times the error.
inline constexpr double doubtful_error = 1e-5;

/// The largest relative residual of a dense result that counts as converged. It is far above what a backward
/// stable method leaves at any order.
inline constexpr double trusted_dense_residual = 1e-10;

/// Warns of the values with few correct digits, and returns their number. A value that the data make 0 to
/// working precision, far below all others, is a good answer.
Index warn_of_errors(Status& status, const std::vector<Scaled>& values,
                     const std::vector<EigenvalueError>& errors);
Index warn_of_errors(Status& status, const std::vector<Complex>& values, const std::vector<double>& errors);
/// For both members of each pair.
void warn_of_errors(ReciprocalSpectrum& spectrum);

/// Warns, and keeps the estimates in the spectrum if they are `wanted` or there was something to warn of.
void record_errors(Spectrum& spectrum, const std::vector<EigenvalueError>& errors, bool wanted);

/// Turns estimates of first order, from one right and one left vector each, into ones that hold in clusters.
/// In a Jordan block of order k the error is k times the first-order one. If the block has not split, that
/// one has no bound, and the error is about ε^(1/k)·|λ|.
std::vector<double> widened_for_clusters(const std::vector<Complex>& values,
                                         const std::vector<double>& first_order);
/// The same for `error_estimate`.
void widen_for_clusters(std::vector<ReciprocalPair>& pairs);

/// Warns if some of the `infinite` eigenvalues are so only beside the other factors: the inverted factor that
/// brings them has a higher rank when it is balanced on its own.
template <class Scalar>
void warn_of_doubtful_infinity(Status& status, const std::vector<Factor<Scalar>>& factors, Index infinite);

/// Whether a value is as near the imaginary axis as rounding leaves the halves of a Jordan block on it.
inline bool is_near_axis(Complex value) { return std::abs(value.real()) <= doubtful_error * std::abs(value); }

/// Warns if a value that counts as stable is within its error of the imaginary axis.
void warn_of_doubtful_side(Status& status, const std::vector<Complex>& values,
                           const std::vector<double>& errors);

}  // namespace isotrope
