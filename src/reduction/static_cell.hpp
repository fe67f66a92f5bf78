/// Static solves with a definite matrix K of the cell, from one sparse factorisation. Calls are collective,
/// and all vectors are this rank's rows, of the cell or of a face.
#pragma once

#include <optional>

#include "bloch/bloch_operator.hpp"
#include "sparse/cholesky/shared_front.hpp"
#include "sparse/compact_matrix.hpp"

namespace isotrope {

class StaticCell {
 public:
  /// `stiffness` is `matrix` in another form, and must outlive this.
  StaticCell(const BlochOperator& bloch, const SparseMatrix& matrix, const CompactMatrix& stiffness,
             SparseSolver solver, FactorStorage storage = FactorStorage::rounded_if_large);

  /// If not, nothing else may be called.
  [[nodiscard]] bool definite() const { return definite_; }
  /// Whether the factor is in single precision.
  [[nodiscard]] bool rounded() const { return factors_ && (*factors_)->rounded(); }
  [[nodiscard]] int factorizations() const { return factorizations_; }

  /// The displacements with both faces fixed, to three digits or more if the factor is rounded. Forces on the
  /// faces are ignored.
  [[nodiscard]] RealMatrix interior_response(RealMatrix forces);
  /// The bay's displacements when its left face takes each of the shapes, and then when its right one does.
  [[nodiscard]] RealMatrix constraint_modes(const RealMatrix& shapes);

  /// With the stiffness S = LLᵀ of one face between two fixed neighbours, a shape w has the energy
  /// coordinates Lᵀw, and a force r has L⁻¹r.
  [[nodiscard]] RealMatrix shapes_from(const RealMatrix& coordinates) const;
  [[nodiscard]] RealMatrix coordinates_of(const RealMatrix& forces) const;

  /// Once. In those coordinates, an orthonormal basis of the shapes that the bay transmits best, so many in
  /// each direction.
  [[nodiscard]] RealMatrix take_transmitted_shapes(Index count);

 private:
  [[nodiscard]] bool condense(const SparseMatrix& matrix, SparseSolver solver, FactorStorage storage);
  [[nodiscard]] double rounding_loss(const RealVector& diagonal);
  /// The forces on the right face for shapes of the left one, or the reverse, in energy coordinates.
  [[nodiscard]] RealMatrix transmitted(const RealMatrix& coordinates, bool to_right) const;

  const BlochOperator& bloch_;
  const CompactMatrix& stiffness_;
  /// Empty if the cell has no interior.
  std::optional<BlochFactorization<double>> factors_;
  /// The Schur complement on both faces.
  RowBlocks<double> between_faces_;
  std::optional<SharedFront> face_;
  /// The steps that a constraint mode needs.
  int refinements_ = 0;
  int factorizations_ = 0;
  bool definite_ = false;
};

}  // namespace isotrope
