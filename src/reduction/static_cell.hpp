/// Static solves with a definite matrix K of the cell, from one sparse factorisation. Calls are collective
/// unless noted.
#pragma once

#include <optional>

#include "bloch/bloch_operator.hpp"

namespace isotrope {

class StaticCell {
 public:
  StaticCell(const BlochOperator& bloch, SparseMatrix stiffness, SparseSolver solver);

  /// If not, nothing else may be called.
  [[nodiscard]] bool definite() const { return definite_; }
  [[nodiscard]] const SparseMatrix& stiffness() const { return stiffness_; }

  /// The displacements with both faces fixed. Forces on the faces are ignored.
  [[nodiscard]] RealMatrix interior_response(RealMatrix forces);
  /// The bay's displacements when its left face takes each of the shapes, and then when its right one does.
  [[nodiscard]] RealMatrix constraint_modes(const RealMatrix& shapes);

  /// With the stiffness S = LLᵀ of one face between two fixed neighbours, a shape w has the energy
  /// coordinates Lᵀw, and a force r has L⁻¹r. These convert whole faces, and are not collective.
  [[nodiscard]] RealMatrix shapes_from(RealMatrix coordinates) const;
  [[nodiscard]] RealMatrix coordinates_of(RealMatrix forces) const;
  /// Hands over the force on the right face per shape of the left one, in those coordinates, on the root.
  [[nodiscard]] RealMatrix take_transmission() { return std::move(transmission_); }

 private:
  [[nodiscard]] RealMatrix on_either_face(const RealMatrix& shapes) const;
  [[nodiscard]] std::optional<RealMatrix> face_stiffness(SparseSolver solver);

  const BlochOperator& bloch_;
  SparseMatrix stiffness_;
  /// Empty if the cell has no interior.
  std::optional<BlochFactorization<double>> factors_;
  RealMatrix cholesky_, transmission_;
  bool definite_ = false;
};

}  // namespace isotrope
