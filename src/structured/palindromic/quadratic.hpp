/// What the parts of the dense palindromic solver hand to each other.
#pragma once

#include <vector>

#include "core/structure.hpp"
#include "kernels/factorizations.hpp"

namespace isotrope::palindromic {

/// S(λ) = λA1ᵀ + A0 + σA1/λ with A0ᵀ = σA0: palindromic for σ = 1 and anti-palindromic for σ = −1. As
/// S(1/λ) = σS(λ)ᵀ, the right vector of 1/λ is the left vector of λ.
///
/// A Hermitian problem has σ = 1 and the conjugate transpose throughout, so λ is paired with 1/λ̄. The star ★
/// stands for whichever transpose applies.
struct Quadratic {
  ComplexMatrix a0;
  ComplexMatrix a1;
  double sign = 1;
  bool hermitian = false;

  [[nodiscard]] Index order() const { return a0.rows(); }
  [[nodiscard]] ComplexMatrix at(Complex lambda) const {
    if (hermitian) return lambda * a1.adjoint() + a0 + (1.0 / lambda) * a1;
    return lambda * a1.transpose() + a0 + (sign / lambda) * a1;
  }

  [[nodiscard]] Complex star(Complex z) const { return hermitian ? std::conj(z) : z; }
  [[nodiscard]] ComplexMatrix star(const ComplexMatrix& a) const {
    return hermitian ? ComplexMatrix(a.adjoint()) : ComplexMatrix(a.transpose());
  }
  /// A★·X.
  [[nodiscard]] ComplexMatrix star_times(const ComplexMatrix& a, const ComplexMatrix& x) const {
    return hermitian ? ComplexMatrix(a.adjoint() * x) : ComplexMatrix(a.transpose() * x);
  }
  /// A^−★·B.
  [[nodiscard]] ComplexMatrix star_solve(const Lu<Complex>& a, ComplexMatrix b) const {
    return hermitian ? a.solve_adjoint(std::move(b)) : a.solve_transposed(std::move(b));
  }
  /// The v for which y★v = ‖y‖².
  [[nodiscard]] ComplexVector dual(const ComplexVector& y) const {
    return hermitian ? y : ComplexVector(y.conjugate());
  }
  /// The eigenvalue whose right vector is the left vector of λ.
  [[nodiscard]] Complex partner(Complex lambda) const { return 1.0 / star(lambda); }
  /// That of A0.
  [[nodiscard]] Structure structure() const {
    return hermitian ? Structure::hermitian : sign > 0 ? Structure::symmetric : Structure::skew_symmetric;
  }
};

/// Finite eigenvalues, each followed by its partner, with one vector for each. An eigenvalue of a Hermitian
/// problem on the unit circle is its own partner, and so stands there twice.
struct Pairs {
  ComplexVector values;
  ComplexMatrix vectors;

  [[nodiscard]] Index count() const { return values.size() / 2; }
  [[nodiscard]] bool own_partner(Index pair) const { return values(2 * pair) == values(2 * pair + 1); }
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
