/// The default sweep: the waves of a cell from its reduced basis, tested on the full problem. A frequency
/// that cannot pass those tests is solved in full, and so is a cell that is too small to gain. All calls are
/// collective.
#pragma once

#include <span>

#include "reduction/reduced_model.hpp"
#include "waves/full_dispersion.hpp"

namespace isotrope {

class ReducedDispersion {
 public:
  ReducedDispersion(const Model& model, const PairsRequest& request, double highest_hz,
                    const WaveTolerance& tolerance = {}, Projecting projecting = Projecting::where_quicker);

  /// `model` has the Bloch operator of the first one. The basis is kept from call to call. It costs least if
  /// each call has a band of frequencies, the lowest first. Only the root need get the waves' shapes and
  /// names.
  std::vector<SweepPoint> solve(const Model& model, const ShapeReader& shapes, std::span<const double> hz);

  [[nodiscard]] int factorizations() const { return factorizations_ + (full_ ? full_->factorizations() : 0); }

 private:
  std::vector<std::optional<SweepPoint>> solve_projected(const Model& model, const ShapeReader& shapes,
                                                         std::span<const double> hz);
  void read_shapes(std::vector<std::optional<SweepPoint>>& points,
                   const std::vector<std::optional<Trial>>& trials, const Model& model,
                   const ShapeReader& shapes) const;

  const BlochOperator& bloch_;
  PairsRequest request_;
  WaveTolerance tolerance_;
  BlochNorms norms_;
  int factorizations_ = 0;
  /// Null if the cell is not projected.
  std::unique_ptr<ReducedModel> reduced_;
  std::optional<FullDispersion> full_;
};

}  // namespace isotrope
