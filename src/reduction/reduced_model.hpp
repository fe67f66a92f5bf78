/// The projected cell at one frequency, the residuals of its solutions in the full one, and the growth of the
/// basis by those residuals.
#pragma once

#include <functional>

#include "bloch/model.hpp"
#include "krylov/quadratic.hpp"
#include "reduction/basis.hpp"

namespace isotrope {

/// The projected cell for one set of weights, with its interior eliminated. Not collective.
class ReducedCell {
 public:
  ReducedCell(const Basis& basis, const ComplexVector& weights);

  /// Between the coordinates of the two faces, the left one first.
  [[nodiscard]] const ComplexMatrix& stiffness() const { return stiffness_; }
  /// What the loads of the basis come to on those faces.
  [[nodiscard]] const ComplexMatrix& loads() const { return loads_; }
  /// All coordinates of a bay, from those of its faces and the amounts of the loads on it.
  [[nodiscard]] ComplexMatrix complete(const ComplexMatrix& left, const ComplexMatrix& right,
                                       const ComplexMatrix& amounts = {}) const;

 private:
  ComplexMatrix stiffness_, loads_, interior_by_faces_, interior_by_loads_;
};

/// Displacements of a bay that should be in equilibrium, a column for each.
struct Trial {
  ComplexVector weights;
  /// The coordinates in this bay, and in the one before it, which pushes on its left face.
  ComplexMatrix here, before;
  /// How much of each load acts on this bay.
  ComplexMatrix amounts;

  /// Set by `ReducedModel::measure`: sketches of the residual force in the interior and on the left face, and
  /// the size of the face's part that lies in the face shapes, which only a better interior can remove.
  ComplexMatrix interior_sketch = {};
  ComplexMatrix face_sketch = {};
  RealVector face_in_basis = {};

  /// The residuals that are good enough.
  RealVector interior_tolerance = {};
  RealVector face_tolerance = {};

  /// The residuals over their tolerances.
  [[nodiscard]] RealVector interior_excess() const;
  [[nodiscard]] RealVector face_excess() const;
  [[nodiscard]] bool passes() const;
};

/// All calls are collective unless noted.
class ReducedModel {
 public:
  /// For frequencies up to `highest_hz`. Throws SolveError if the cell has no positive definite stiffness.
  ReducedModel(const Model& model, double highest_hz, SparseSolver solver, RealMatrix loads, Index seeds);

  [[nodiscard]] const Basis& basis() const { return basis_; }

  /// Not collective.
  void measure(Trial& trial) const;

  /// Deals `count` tasks to the ranks, and grows the basis until the trial that `attempt(task)` returns
  /// passes for each. Task i is always given to rank i % ranks. Returns which tasks passed: one that throws
  /// SolveError does not.
  std::vector<bool> train(Index count, const std::function<Trial(Index)>& attempt);

  void absorb(const ComplexMatrix& displacements);

 private:
  void sketch_faces();
  [[nodiscard]] bool enrich(const std::vector<Trial>& trials);
  [[nodiscard]] RealMatrix worst_face_forces(const std::vector<Trial>& trials) const;
  [[nodiscard]] RealMatrix worst_interior_forces(const std::vector<Trial>& trials) const;

  Basis basis_;
  RealMatrix face_sketcher_;
  /// For each term, the sketches of its forces on the left and on the right face, and those of the loads. The
  /// upper rows see what lies outside the face shapes, and the lower ones the rest.
  std::vector<RealMatrix> left_sketches_, right_sketches_;
  RealMatrix load_sketch_;
};

}  // namespace isotrope
