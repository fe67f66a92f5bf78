/// A real reduced basis V for the displacements of one bay, and the cell's Galerkin projection onto it. Calls
/// are collective unless noted. docs/theory.md has the method.
///
/// As in Craig and Bampton (1968), it has three parts: the constraint modes of some shapes W of the left
/// face, those of the same shapes on the right face, and displacements of the interior alone. So the
/// projection is a cell again, and its problem is palindromic. Since each face shape comes with its smoothest
/// continuation, it has no waves that live on a jump at the face. The shapes and the interior part are
/// orthonormal in energy, so the projected matrices do not depend on the units of the unknowns.
#pragma once

#include <memory>

#include "bloch/model.hpp"
#include "reduction/basis_vectors.hpp"
#include "reduction/sketcher.hpp"
#include "reduction/split_terms.hpp"

namespace isotrope {

class Basis {
 public:
  /// `statics` is definite, and is made from `matrix`, which `terms` was split for. `loads` are local forces
  /// on the bay.
  Basis(const BlochOperator& bloch, const SparseMatrix& matrix, SplitTerms terms,
        std::unique_ptr<StaticCell> statics, const RealVector& sizes, RealMatrix loads);

  [[nodiscard]] const BlochOperator& bloch() const { return bloch_; }
  [[nodiscard]] const StaticCell& statics() const { return *statics_; }
  [[nodiscard]] const SplitTerms& terms() const { return terms_; }
  [[nodiscard]] const Projection& projection() const { return projection_; }
  [[nodiscard]] const BasisSize& size() const { return projection_.size; }
  /// The local rows of W, and its energy coordinates.
  [[nodiscard]] const RealMatrix& face_shapes() const { return face_shapes_; }
  [[nodiscard]] const RealMatrix& face_coordinates() const { return face_coordinates_; }

  /// For each term Z, the selection sketch of ZV, and its local rows on the left face above those on the
  /// right one. Then the same for the loads.
  [[nodiscard]] const ProjectedTerms& selection_sketches() const { return selection_sketches_; }
  [[nodiscard]] const ProjectedTerms& face_forces() const { return face_forces_; }
  [[nodiscard]] const RealMatrix& load_selection_sketch() const { return load_selection_sketch_; }
  [[nodiscard]] auto load_face_forces() const { return loads_.bottomRows(2 * bloch_.face().size()); }

  /// The local rows of V. Its functions are not collective.
  [[nodiscard]] const BasisVectors& vectors() const { return vectors_; }
  /// Σ (term k)·V·coordinates[k] − loads·amounts. It is right in the interior only.
  [[nodiscard]] RealMatrix interior_forces(const std::vector<RealMatrix>& coordinates,
                                           const RealMatrix& amounts) const;

  /// Starts from the shapes that the static bay transmits best, so many in each direction.
  void seed(Index count);
  /// Adds face shapes, given by the local rows of energy coordinates orthonormal to the present ones.
  void add_face_shapes(const RealMatrix& coordinates);
  /// Greedy step: appends K⁻¹r for interior residuals r.
  void enrich_with_residuals(RealMatrix forces);

 private:
  void append(const RealMatrix& added, const BasisSize& before, const RealMatrix& interior_energies,
              const RealMatrix& static_selection);

  const BlochOperator& bloch_;
  SplitTerms terms_;
  std::unique_ptr<StaticCell> statics_;
  /// The rows of the static matrix on the two faces.
  CompactMatrix static_face_rows_;
  Sketcher sketcher_;
  /// Each term times the sketcher's interior tests, in the rows that the term occupies.
  std::vector<RealMatrix> term_tests_;
  RealMatrix loads_, load_selection_sketch_;

  RealMatrix face_shapes_, face_coordinates_;
  BasisVectors vectors_;
  Projection projection_;
  ProjectedTerms selection_sketches_{ProjectedTerms::Shape::rectangular};
  ProjectedTerms face_forces_{ProjectedTerms::Shape::rectangular};
};

}  // namespace isotrope
