/// What the dense solvers share around their methods: balancing, error estimates, vectors and warnings.
#pragma once

#include <functional>

#include "isotrope/core/options.hpp"
#include "isotrope/core/results.hpp"
#include "structured/units.hpp"

namespace isotrope {

/// What a method finds for the factors of a ScaledProblem.
struct MethodResult {
  /// A method may offer vectors. Those with a poor residual are replaced.
  Spectrum spectrum;
  /// The answer of `is_sensitive`.
  bool sensitive = false;
  /// So many last values were read off the input, and have no error.
  Index exact = 0;
};

template <class Scalar>
using DenseMethod = std::function<MethodResult(const ScaledProblem<Scalar>&)>;

/// Solves the problem in the given `units`. Its factors are direct ones and then inverted ones, and form a
/// pencil. Where balancing leaves eigenvalues with few digits, the problem as given gets its turn.
template <class Scalar>
Spectrum dense_spectrum(Factors<Scalar> factors, const Units& units, const SpectrumOptions& options,
                        const DenseMethod<Scalar>& method);

/// Takes the values to the caller's units, with estimates and warnings if they are `wanted` or the method has
/// asked for them. Throws SolveError if a value overflows.
template <class Scalar>
Spectrum assessed(MethodResult found, const ScaledProblem<Scalar>& problem, bool wanted);

/// Marks the spectrum as not converged if a residual, in balanced units, is far above rounding level.
void warn_of_residuals(Status& status, const std::vector<double>& residuals);

/// An orthonormal basis of diag(2^rows)·X, accurate in each row.
template <class Scalar>
struct RescaledBasis {
  Matrix<Scalar> basis;
  /// How much an error of X is magnified in it.
  double growth = 1;

  /// X has orthonormal columns.
  RescaledBasis(const Exponents& rows, const Matrix<Scalar>& x);
};

/// Warns if the change back to the caller's units leaves a stable subspace with few digits. `values` are its
/// eigenvalues in a ScaledProblem.
void warn_of_basis(Status& status, double growth, const std::vector<Complex>& values);

}  // namespace isotrope
