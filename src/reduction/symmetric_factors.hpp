/// A = P·L·D·Lᵀ·Pᵀ for a dense complex symmetric matrix, with its two halves apart: a Schur complement
/// CᵀA⁻¹C then takes one triangular solve instead of two.
#pragma once

#include <optional>
#include <vector>

#include "core/scalars.hpp"

namespace isotrope {

class SymmetricFactors {
 public:
  SymmetricFactors() = default;
  /// Reads the lower triangle. Throws SolveError if the matrix is singular.
  explicit SymmetricFactors(ComplexMatrix a);

  /// Those of the matrix with these rows below it, whose last columns are a lower triangle. No pivot crosses
  /// from the old rows to the new, so there are none if the old block is too near to singular for that.
  [[nodiscard]] std::optional<SymmetricFactors> bordered(ComplexMatrix rows) const;

  /// L⁻¹PᵀB, D⁻¹B and P·L⁻ᵀB. The first `done` rows of B may be solved already, if there were so many before
  /// a border. D⁻¹B may be of the rows of the last border alone.
  [[nodiscard]] ComplexMatrix forward(ComplexMatrix b, Index done = 0) const;
  [[nodiscard]] ComplexMatrix diagonal(ConstComplexView b) const;
  [[nodiscard]] ComplexMatrix backward(ComplexMatrix b) const;

 private:
  ComplexMatrix lower_;
  std::vector<int> pivots_;
  /// The diagonal of D⁻¹, and the entries below it.
  ComplexVector inverse_, inverse_below_;
};

/// lower −= AᵀB for a symmetric product, in the lower triangle and near it.
void subtract_symmetric(ComplexMatrix& lower, ConstComplexView a, ConstComplexView b);

}  // namespace isotrope
