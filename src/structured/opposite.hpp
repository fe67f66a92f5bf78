/// From the squares λ² that a URV method finds back to the pairs (λ, −λ).
#pragma once

#include <vector>

#include "isotrope/core/errors.hpp"
#include "isotrope/core/results.hpp"
#include "kernels/periodic_schur.hpp"

namespace isotrope {

/// −λ and λ for each λ², times 2^exponent. The roots of a negative number are exactly imaginary, and those of
/// an infinite one are both +∞.
inline std::vector<Complex> opposite_roots(const ProductEigenvalues& squares, int exponent = 0) {
  std::vector<Complex> roots;
  for (const auto& square : squares) {
    const Complex root = (square.scaled.sqrt() * Scaled(1, exponent)).value();
    const bool finite = square.kind != ProductEigenvalue::Kind::infinite;
    // Adding 0 turns −0 into 0.
    roots.insert(roots.end(), {finite ? Complex() - root : infinity, finite ? Complex() + root : infinity});
  }
  return roots;
}

/// Lists the finite values, and counts the rest.
inline Spectrum finite_spectrum(std::vector<Complex> values) {
  const auto infinite = std::erase_if(values, [](Complex z) { return std::isinf(std::abs(z)); });
  return {{}, std::move(values), static_cast<Index>(infinite)};
}

/// Multiplies the values by 2^exponent. Throws SolveError if one overflows.
inline void scale_eigenvalues(Spectrum& spectrum, int exponent) {
  for (Complex& value : spectrum.values) {
    value = times_power_of_two(value, exponent);
    if (!std::isfinite(std::abs(value))) throw SolveError("an eigenvalue overflows: scale the problem down");
  }
}

}  // namespace isotrope
