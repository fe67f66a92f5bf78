/// From μ = λ + 1/λ back to the pair (λ, 1/λ).
#pragma once

#include <cmath>
#include <complex>

#include "isotrope/core/results.hpp"

namespace isotrope {

/// The roots of λ² − μλ + 1 for a finite μ. The large root suffers no cancellation, so the small one,
/// which is `value`, is taken as its reciprocal.
inline ReciprocalPair reciprocal_roots(Complex mu) {
  // Two square roots neither overflow nor cancel near ±2, and their product has the direction of μ.
  const Complex half = mu / 2.0;
  const Complex root = std::sqrt(half - 1.0) * std::sqrt(half + 1.0);
  const Complex large = half + root;
  return {1.0 / large, large};
}

/// The root of value + slope·δ + curvature·δ² that is nearer to 0. It is not finite if there is none.
inline Complex smaller_root(Complex value, Complex slope, Complex curvature) {
  const Complex root = std::sqrt(slope * slope - 4.0 * curvature * value);
  const Complex divisor = std::abs(slope + root) >= std::abs(slope - root) ? slope + root : slope - root;
  return value == 0.0 ? 0 : -2.0 * value / divisor;
}

}  // namespace isotrope
