/// The waves of a cell from its full problem, one frequency at a time. All calls are collective.
#pragma once

#include "bloch/bloch_pairs.hpp"
#include "waves/shapes.hpp"

namespace isotrope {

struct SolvedPoint : SweepPoint {
  /// The local displacements of each wave, and of its partner that goes the other way.
  ComplexMatrix forward, backward;
};

class FullDispersion {
 public:
  /// With `unstructured`, Anasazi finds the eigenvalues, and they are paired and checked afterwards.
  FullDispersion(const BlochOperator& bloch, const PairsRequest& request, bool unstructured = false);

  /// `model` has this object's Bloch operator. A failure is marked in the result, not thrown.
  SolvedPoint solve(const Model& model, const ShapeReader& shapes, double hz);
  [[nodiscard]] int factorizations() const { return pairs_.factorizations(); }

 private:
  PairsRequest request_;
  BlochPairs pairs_;
  bool unstructured_;
};

}  // namespace isotrope
