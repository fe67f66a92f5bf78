/// What the parts of the dense palindromic solver hand to each other.
#pragma once

#include <vector>

#include "core/scalars.hpp"

namespace isotrope::palindromic {

/// S(λ) = λA1ᵀ + A0 + σA1/λ with A0ᵀ = σA0: palindromic for σ = 1 and anti-palindromic for σ = −1. As
/// S(1/λ) = σS(λ)ᵀ, the right vector of 1/λ is the left vector of λ.
struct Quadratic {
  ComplexMatrix a0;
  ComplexMatrix a1;
  double sign = 1;

  [[nodiscard]] Index order() const { return a0.rows(); }
  [[nodiscard]] ComplexMatrix at(Complex lambda) const {
    return lambda * a1.transpose() + a0 + (sign / lambda) * a1;
  }
};

/// Finite eigenvalues, each followed by its reciprocal, with one vector for each.
struct Pairs {
  ComplexVector values;
  ComplexMatrix vectors;

  [[nodiscard]] Index count() const { return values.size() / 2; }
};

/// |re| + |im| of each entry.
inline RealMatrix magnitudes(const ComplexMatrix& a) { return a.real().cwiseAbs() + a.imag().cwiseAbs(); }

/// The places of both members of the given pairs.
inline std::vector<Index> members(const std::vector<Index>& pairs) {
  std::vector<Index> result;
  for (const Index pair : pairs) result.insert(result.end(), {2 * pair, 2 * pair + 1});
  return result;
}

}  // namespace isotrope::palindromic
