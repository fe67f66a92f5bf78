/// The projected cell at one frequency, with its interior eliminated. Nothing here communicates.
#pragma once

#include <memory>

#include "reduction/symmetric_factors.hpp"
#include "reduction/trial.hpp"

namespace isotrope {

/// The elimination of a projected interior. It is most of the work of a frequency, and since a basis only
/// grows, that for a later one can go on from it.
struct Elimination {
  ComplexVector weights;
  BasisSize size;
  SymmetricFactors interior;
  /// The coupling of the interior to the faces, and its loads, through L⁻¹Pᵀ.
  ComplexMatrix forward;
  /// The Schur complement on the faces.
  ComplexMatrix stiffness;
};

class ReducedCell {
 public:
  /// Throws SolveError if the projected interior resonates. `earlier` is of the same basis before it grew,
  /// and is used if it has these weights.
  ReducedCell(const Projection& projection, const ComplexVector& weights,
              const Elimination* earlier = nullptr);

  [[nodiscard]] const std::shared_ptr<const Elimination>& elimination() const { return elimination_; }
  [[nodiscard]] const Projection& projection() const { return projection_; }
  [[nodiscard]] const BasisSize& size() const { return projection_.size; }
  /// Between the coordinates of the two faces, the left one first.
  [[nodiscard]] const ComplexMatrix& stiffness() const { return elimination_->stiffness; }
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
  std::shared_ptr<const Elimination> elimination_;
  ComplexMatrix loads_;
};

}  // namespace isotrope
