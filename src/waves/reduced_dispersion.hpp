/// The waves of a cell from its projection, certified on the full problem. All calls are collective.
/// docs/sweeps.md says how it is known that no wave is spurious, and none missing.
#pragma once

#include <span>

#include "reduction/reduced_model.hpp"
#include "waves/full_dispersion.hpp"

namespace isotrope {

class ReducedDispersion {
 public:
  ReducedDispersion(const Model& model, const PairsRequest& request, double highest_hz);

  /// `model` has the chain of the first one. The basis is kept from call to call, so the first frequencies
  /// should span the range. One that cannot be certified is solved in full, and added to the basis.
  std::vector<SweepPoint> solve(const Model& model, const ShapeReader& shapes, std::span<const double> hz);

  [[nodiscard]] int factorizations() const;

 private:
  /// The waves of the projection, and their coordinates in the basis as it was then.
  struct Candidate {
    std::vector<Wave> waves;
    ComplexMatrix coordinates;
    BasisSize size;
    bool trusted = false;
  };

  Trial attempt(const Model& model, double hz, const QuadraticNorms& norms, Candidate& candidate) const;
  void share(Candidate& candidate, int from) const;
  std::vector<std::optional<SweepPoint>> solve_projected(const Model& model, const ShapeReader& shapes,
                                                         std::span<const double> hz);
  [[nodiscard]] bool certify(std::vector<Wave>& waves, ConstComplexView fields, const ComplexVector& weights,
                             const QuadraticNorms& norms);

  const BlochOperator& bloch_;
  PairsRequest request_;
  SparseMatrix z_;
  BlochNorms norms_;
  /// Empty if the cell cannot be projected.
  std::optional<ReducedModel> reduced_;
  std::optional<FullDispersion> full_;
};

}  // namespace isotrope
