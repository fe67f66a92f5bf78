#include "waves/full_dispersion.hpp"

#include <algorithm>

#include "core/counting.hpp"
#include "isotrope/core/errors.hpp"
#include "krylov/unstructured.hpp"
#include "waves/motion.hpp"

namespace isotrope {
namespace {

Bay bay_of(const std::vector<CheckedPair>& pairs, const BlochOperator& bloch) {
  const Index rows = bloch.layout().size();
  Bay bay{bloch.comm(),
          ComplexMatrix(rows, pairs.size()),
          ComplexMatrix(rows, pairs.size()),
          bloch.folded().size(),
          bloch.face().size(),
          [&bloch](Index k, const ComplexMatrix& u) { return bloch.terms().term(k).times<Complex>(u); }};
  for (Index j = 0; const CheckedPair& pair : pairs) {
    bay.forward.col(j) = bloch.unfolded(pair.vector, pair.value);
    bay.backward.col(j++) = bloch.unfolded(pair.reciprocal_vector, pair.reciprocal);
  }
  return bay;
}

Pairs paired_afterwards(BlochQuadratic& problem, const ComplexVector& weights, const PairsRequest& request) {
  problem.set_weights(weights);
  const Spectrum spectrum = unstructured_eigenvalues(problem, request);
  std::vector<Index> open = counting<Index>(spectrum.values.size());
  Pairs pairs{.complete = spectrum.converged};
  while (open.size() > 1) {
    const Index own = open.front();
    const Complex value = spectrum.values[own];
    std::erase(open, own);
    const Index partner =
        std::ranges::min(open, {}, [&](Index j) { return std::abs(value * spectrum.values[j] - 1.0); });
    std::erase(open, partner);
    pairs.list.push_back({{value, 1.0 / value, spectrum.vectors.col(own), spectrum.vectors.col(partner)}});
    if (std::abs(value) > 1) pairs.list.back().turn();
  }
  check_pairs(problem, pairs.list);
  refine_pairs(problem, pairs.list, request.accuracy);
  return pairs;
}

}  // namespace

FullDispersion::FullDispersion(const BlochOperator& bloch, const PairsRequest& request, bool unstructured)
    : request_(request), pairs_(bloch, request), unstructured_(unstructured) {}

SolvedPoint FullDispersion::solve(const Model& model, const ShapeReader& shapes, double hz) {
  Pairs pairs;
  try {
    pairs = unstructured_ ? paired_afterwards(pairs_.problem(), model.weights(hz), request_)
                          : pairs_.solve(model.weights(hz));
  } catch (const SolveError& error) {
    return {{{false, {error.what()}}, hz}};
  }
  turn_forward(pairs_.problem(), pairs.list);
  const Bay bay = bay_of(pairs.list, model.bloch());
  SolvedPoint point{{verdict(pairs, request_), hz, waves_of(pairs.list, bay, model, hz)}};
  shapes.read(point.waves, bay.forward, hz);
  const auto order = sort_waves(point.waves);
  point.forward = bay.forward(Eigen::all, order);
  point.backward = bay.backward(Eigen::all, order);
  return point;
}

}  // namespace isotrope
