/// Sweeps of a model, for the tests of the waves.
#pragma once

#include "waves/reduced_dispersion.hpp"

namespace isotrope::test {

inline PairsRequest request(int pairs) { return {{.pairs = pairs}, wave_accuracy}; }

inline std::vector<Complex> ratios(const SweepPoint& point) {
  std::vector<Complex> values;
  for (const Wave& wave : point.waves) values.push_back(wave.lambda);
  return values;
}

struct Swept {
  std::vector<SweepPoint> points;
  /// 1 if the reduced basis has done it all.
  int factorizations;
};

inline Swept swept(const Model& model, const std::vector<double>& hz, int pairs,
                   Projecting projecting = Projecting::always, const WaveTolerance& tolerance = {}) {
  ReducedDispersion solver(model, request(pairs), std::ranges::max(hz), tolerance, projecting);
  std::vector<SweepPoint> points = solver.solve(model, ShapeReader(model), hz);
  return {std::move(points), solver.factorizations()};
}

}  // namespace isotrope::test
