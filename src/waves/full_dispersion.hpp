/// The waves of a cell from its full problem, one frequency at a time. All calls are collective.
#pragma once

#include "bloch/bloch_pairs.hpp"
#include "waves/accuracy.hpp"
#include "waves/shapes.hpp"

namespace isotrope {

struct SolvedPoint : SweepPoint {
  /// The local displacements of each wave.
  ComplexMatrix forward;
};

/// Sets each wave's residual from its local displacements and the cell's own matrices.
void set_residuals(std::vector<Wave>& waves, ConstComplexView fields, const Model& model, double hz,
                   const BlochNorms& norms);

/// The problem is equilibrated first, so that no verdict depends on the units of the unknowns.
class FullDispersion {
 public:
  /// With `unstructured`, Anasazi finds the eigenvalues, and they are paired and checked afterwards.
  FullDispersion(const BlochOperator& bloch, const PairsRequest& request, bool unstructured = false,
                 const WaveTolerance& tolerance = {});

  /// `model` has this object's Bloch operator. A failure is marked in the result, not thrown.
  SolvedPoint solve(const Model& model, const ShapeReader& shapes, double hz);
  [[nodiscard]] int factorizations() const { return pairs_.factorizations(); }

 private:
  void try_rounding(const std::vector<CheckedPair>& pairs, const ComplexVector& weights,
                    const RealVector& scale, std::vector<double>& rounding);

  PairsRequest request_;
  BlochPairs pairs_;
  bool unstructured_;
  WaveTolerance tolerance_;
  BlochNorms norms_;
};

}  // namespace isotrope
