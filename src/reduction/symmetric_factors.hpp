/// A = P·L·D·Lᵀ·Pᵀ for a dense complex symmetric matrix, with its two halves apart: a Schur complement
/// CᵀA⁻¹C then takes one triangular solve instead of two.
#pragma once

#include <vector>

#include "core/scalars.hpp"

namespace isotrope {

class SymmetricFactors {
 public:
  /// Reads the lower triangle. Throws SolveError if the matrix is singular.
  explicit SymmetricFactors(ComplexMatrix a);

  /// L⁻¹PᵀB, D⁻¹B and P·L⁻ᵀB.
  [[nodiscard]] ComplexMatrix forward(ComplexMatrix b) const;
  [[nodiscard]] ComplexMatrix diagonal(const ComplexMatrix& b) const;
  [[nodiscard]] ComplexMatrix backward(ComplexMatrix b) const;

 private:
  ComplexMatrix lower_;
  std::vector<int> pivots_;
  /// The diagonal of D⁻¹, and the entries below it.
  ComplexVector inverse_, inverse_below_;
};

}  // namespace isotrope
