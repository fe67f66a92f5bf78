/// The projected cell at one frequency, with its interior eliminated. Nothing here communicates.
#pragma once

#include <optional>

#include "reduction/symmetric_factors.hpp"
#include "reduction/trial.hpp"

namespace isotrope {

class ReducedCell {
 public:
  /// Throws SolveError if the projected interior resonates.
  ReducedCell(const Projection& projection, const ComplexVector& weights);

  [[nodiscard]] const Projection& projection() const { return projection_; }
  [[nodiscard]] const BasisSize& size() const { return projection_.size; }
  /// Between the coordinates of the two faces, the left one first.
  [[nodiscard]] const ComplexMatrix& stiffness() const { return stiffness_; }
  /// What the loads of the basis come to on those faces.
  [[nodiscard]] const ComplexMatrix& loads() const { return loads_; }

  /// All coordinates of bays, from those of their faces and the amounts of the loads on them.
  [[nodiscard]] ComplexMatrix complete(const ComplexMatrix& faces, const ComplexMatrix& amounts) const;
  /// The work of each load on those bays.
  [[nodiscard]] ComplexMatrix work(const ComplexMatrix& coordinates) const {
    return projection_.loads.transpose().lazyProduct(coordinates);
  }
  [[nodiscard]] std::vector<Residual> residuals(const Fields& fields) const;

 private:
  const Projection& projection_;
  ComplexMatrix force_sketch_;
  ComplexMatrix stiffness_, loads_;
  std::optional<SymmetricFactors> interior_;
  /// The coupling of the interior to the faces, and its loads, through all of its factors but the last.
  ComplexMatrix half_solved_;
};

}  // namespace isotrope
