/// Q(λ) = λ²M + λG + K as SHIRA sees it: real, with M and K symmetric and G skew, so that Q(−λ) = Q(λ)ᵀ.
/// A skew-Hamiltonian/Hamiltonian pencil is the case J·(H − λS), with M = 0.
#pragma once

#include "isotrope/krylov/palindromic.hpp"
#include "sparse/layout.hpp"

namespace isotrope {

/// All calls but the first three are collective, and take and return this rank's rows.
class EvenQuadratic {
 public:
  enum Coefficient { m, g, k };

  virtual ~EvenQuadratic() = default;
  [[nodiscard]] virtual const Layout& layout() const = 0;
  /// The Frobenius norm of each coefficient.
  [[nodiscard]] virtual const RealVector& norms() const = 0;
  /// The caller's λ is this power of 2 times the λ of these coefficients. It keeps λ⁴ within range.
  [[nodiscard]] virtual double unit() const = 0;
  [[nodiscard]] virtual RealMatrix times(Coefficient which, const RealMatrix& x) const = 0;
  [[nodiscard]] virtual ComplexMatrix times(Coefficient which, const ComplexMatrix& x) const = 0;

  /// Factorises Q(σ). Returns false if it is singular.
  [[nodiscard]] virtual bool factorize(Complex shift) = 0;
  /// Q(σ)⁻¹B or Q(σ)⁻ᵀB for the last σ. A real B needs a real σ.
  [[nodiscard]] virtual RealMatrix solve(RealMatrix b, bool transposed) = 0;
  [[nodiscard]] virtual ComplexMatrix solve(ComplexMatrix b, bool transposed) = 0;
};

/// Collective. SHIRA from start to end: the checked pairs, with this rank's rows of their vectors. The
/// options are valid, and their start vector is in this rank's rows too.
Spectrum shira(EvenQuadratic& problem, const PairsOptions& options);

/// Throws InputError.
void require_valid_for_shira(const PairsOptions& options);

/// The denominator of a relative residual, from the norms of M, G and K.
inline double size_at(Complex lambda, const double* norms) {
  return (std::abs(lambda) * norms[0] + norms[1]) * std::abs(lambda) + norms[2];
}

/// Q(λ)x and Q(−λ)y, for the columns x and y.
ComplexMatrix opposite_images(const EvenQuadratic& problem, const ComplexMatrix& x, Complex lambda);

}  // namespace isotrope
