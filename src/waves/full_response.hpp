/// The response of the infinite structure from the cell's full matrices, one frequency at a time. It takes
/// one sparse factorisation, and a solve for each unknown of the faces. The cell need not be definite, nor
/// its interior regular. All calls are collective.
#pragma once

#include "waves/bay_motion.hpp"

namespace isotrope {

class FullResponse {
 public:
  FullResponse(const BlochOperator& bloch, SparseSolver solver);

  /// Sets `displacements` to the local ones of the bays under the local `forces` on bay 0, unless they are
  /// unbounded.
  BayMotion solve(const Model& model, double hz, const RealMatrix& forces, const Bays& bays,
                  ComplexMatrix& displacements);
  [[nodiscard]] int factorizations() const { return factorizations_; }

 private:
  /// Factorises the equilibrated bay on its springs.
  SprungBay sprung(const ComplexVector& weights, const RealVector& scale, const ComplexMatrix& loads);
  [[nodiscard]] ComplexMatrix on_faces(const ComplexMatrix& inputs) const;
  [[nodiscard]] ComplexMatrix faces_of(const ComplexMatrix& u) const;

  const BlochOperator& bloch_;
  SparseMatrix z_;
  std::unique_ptr<Factorization<Complex>> factors_;
  int factorizations_ = 0;
};

}  // namespace isotrope
