#include "waves/bay.hpp"

#include <algorithm>

#include "core/lapack.hpp"

namespace isotrope {
namespace {

bool same_ratio(Complex a, Complex b) { return std::abs(a - b) <= accepted_error; }

ComplexMatrix weighted_products(const ComplexVector& weights, const std::vector<ComplexMatrix>& products) {
  ComplexMatrix sum = weights(0) * products[0];
  for (Index k = 1; k < weights.size(); ++k) sum += weights(k) * products[k];
  return sum;
}

/// Degenerate perturbation theory. With the waves U and their partners V, the branches leave the crossing
/// along the eigenvectors of Vᵀ(∂Z/∂ω)U·c = −(dλ/dω)/λ·VᵀP′(λ)U·c.
bool separate(const std::vector<Index>& group, std::vector<CheckedPair>& pairs, Bay& bay, const Model& model,
              double hz) {
  const ComplexMatrix u = bay.forward(Eigen::all, group);
  const ComplexMatrix v = bay.backward(Eigen::all, group);
  const ComplexVector weights = model.weights(hz);
  const std::vector<ComplexMatrix> products = bay.term_products(u);
  const ComplexMatrix zu = weighted_products(weights, products);
  const ComplexMatrix zv = weighted_products(weights, bay.term_products(v));
  const ComplexMatrix slope =
      summed<Complex>(bay.comm, bay.right_of(zv).transpose().lazyProduct(bay.right_of(u)) -
                                    bay.right_of(v).transpose().lazyProduct(bay.right_of(zu)));
  const ComplexMatrix change = summed<Complex>(
      bay.comm, v.transpose().lazyProduct(weighted_products(model.weight_slopes(hz), products)));

  const auto count = static_cast<int>(group.size());
  ComplexMatrix pencil = Lu<Complex>(slope).solve(change);
  ComplexMatrix mix(count, count);
  ComplexVector rates(count);
  if (!pencil.allFinite() || LAPACKE_zgeev(LAPACK_COL_MAJOR, 'N', 'V', count, pencil.data(), count,
                                           rates.data(), nullptr, 1, mix.data(), count) != 0) {
    return false;
  }
  // The partners become the dual basis, so that each slope is 1.
  const ComplexMatrix dual = Lu<Complex>(slope * mix).solve_transposed(ComplexMatrix::Identity(count, count));
  if (!dual.allFinite()) return false;
  bay.forward(Eigen::all, group) = u.lazyProduct(mix);
  bay.backward(Eigen::all, group) = v.lazyProduct(dual);
  const ComplexMatrix work = summed<Complex>(bay.comm, bay.right_of(u)
                                                           .lazyProduct(mix)
                                                           .conjugate()
                                                           .cwiseProduct(bay.right_of(zu).lazyProduct(mix))
                                                           .colwise()
                                                           .sum());
  for (Index k = 0; const Index j : group) {
    pairs[j].slope = 1;
    const bool backwards = work(0, k++).imag() > 0;
    if (backwards && same_ratio(std::abs(pairs[j].value), 1)) bay.turn(j, pairs[j]);
  }
  return true;
}

}  // namespace

std::vector<Index> separate_crossings(std::vector<Index> travelling, std::vector<CheckedPair>& pairs,
                                      Bay& bay, const Model& model, double hz) {
  // At λ = ±1 a wave meets its own partner, and the solvers give only one vector for the two.
  std::erase_if(travelling, [&](Index j) { return same_ratio(pairs[j].value, pairs[j].reciprocal); });
  std::vector<Index> result;
  while (!travelling.empty()) {
    const Complex lambda = pairs[travelling.front()].value;
    const auto others = std::stable_partition(travelling.begin(), travelling.end(), [&](Index j) {
      return same_ratio(pairs[j].value, lambda) || same_ratio(pairs[j].reciprocal, lambda);
    });
    const std::vector<Index> group(travelling.begin(), others);
    travelling.erase(travelling.begin(), others);
    std::vector<Index> opposed = group;
    std::erase_if(opposed, [&](Index j) { return same_ratio(pairs[j].value, lambda); });
    for (const Index j : opposed) bay.turn(j, pairs[j]);
    if (group.size() == 1 || separate(group, pairs, bay, model, hz)) {
      result.insert(result.end(), group.begin(), group.end());
    } else {
      for (const Index j : opposed) bay.turn(j, pairs[j]);
    }
  }
  return result;
}

}  // namespace isotrope
