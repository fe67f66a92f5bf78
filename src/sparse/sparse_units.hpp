/// The balancing of sparse input by a congruence D·A·D, and the way back for vectors and residuals.
#pragma once

#include "kernels/balancing.hpp"
#include "sparse/layout.hpp"

namespace isotrope {

/// All calls are collective.
class SparseUnits {
 public:
  /// Scales the square `matrices` in place, also by one common power of 2. Each weighs the same in the
  /// balance. Moderately uneven ones keep their units.
  SparseUnits(const std::vector<Entries*>& matrices, const Comm& comm, bool balance);

  [[nodiscard]] bool changed() const { return changed_; }
  /// If changed: the Frobenius norm of each matrix in the caller's units, times that common power.
  [[nodiscard]] const std::vector<double>& norms() const { return norms_; }

  /// Takes this rank's rows of a vector x to the caller's units and to norm 1, and returns the norm there of
  /// its residual r. Row i of the matrices is row `number[i]` of the layout.
  double restore(const Layout& layout, const std::vector<Row>& number, ComplexVector& x,
                 const ComplexVector& r) const;

  /// This rank's rows, in these units, of a vector that every rank has whole in the caller's. Its size is
  /// about 1, and an empty one stays empty.
  [[nodiscard]] ComplexVector local_guess(const Layout& layout, const std::vector<Row>& number,
                                          const ComplexVector& x) const;

 private:
  Exponents exponents_;
  bool changed_ = false;
  std::vector<double> norms_;
};

}  // namespace isotrope
