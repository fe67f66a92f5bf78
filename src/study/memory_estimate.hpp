/// What a default sweep will need, before anything is factorised. docs/benchmarks.md sets it beside the
/// truth.
#pragma once

#include "bloch/model.hpp"

namespace isotrope {

class MemoryEstimate {
 public:
  /// Collective. The cell still has its entries. The ranks' memory says whether its factor will be rounded.
  MemoryEstimate(const UnitCell& cell, const Comm& comm);

  /// Collective. Without it, the sweep is taken to be that of a steel rail to 5 kHz.
  void set_sweep(const Model& model, const std::vector<double>& hz, int pairs);

  /// The peak on the fullest rank of a group.
  [[nodiscard]] double bytes(int ranks = 1) const;

 private:
  static constexpr Index usual_frequencies = 100;

  double unknowns_, face_, terms_;
  /// In both triangles of all matrices.
  double entries_ = 0;
  double modes_ = 0.06;
  int pairs_ = 10;
  Index frequencies_ = usual_frequencies;
  double memory_;
};

}  // namespace isotrope
