#include "bloch/bloch_pairs.hpp"

#include <algorithm>

#include "core/limits.hpp"
#include "isotrope/core/errors.hpp"

namespace isotrope {
namespace {

/// Gives every rank the values that the root has found.
void share_values(Pairs& pairs, const Comm& comm) {
  std::vector<Complex> values;
  for (const CheckedPair& pair : pairs.list) values.insert(values.end(), {pair.value, pair.reciprocal});
  comm.broadcast(values);
  pairs.list.resize(values.size() / 2);
  for (auto next = values.begin(); CheckedPair & pair : pairs.list) {
    pair.value = *next++;
    pair.reciprocal = *next++;
  }
  pairs.complete = !comm.any(!pairs.complete);
  pairs.restarts = static_cast<int>(comm.max(pairs.restarts));
}

}  // namespace

BlochPairs::BlochPairs(const BlochOperator& bloch, const PairsRequest& request)
    : bloch_(bloch), request_(request), problem_(bloch, request.solver) {}

bool BlochPairs::worth_condensing() const {
  const Index order = bloch_.folded().order();
  const Index face = bloch_.face().order();
  if (face == 0 || face == order) return false;
  if (request_.dense) return true;
  // Below this order either way takes a moment. The root must hold about eight dense matrices on the face.
  constexpr Index least_order = 2000;
  constexpr Index largest_face = 6000;
  return request_.solver != SparseSolver::umfpack && bloch_.narrow() && order >= least_order &&
         face <= largest_face && !bloch_.comm().any(8.0 * sizeof(Complex) * face * face > memory_limit() / 2);
}

Pairs BlochPairs::solve(const ComplexVector& weights, const Equilibrated& equilibrated) {
  problem_.set_weights(weights, equilibrated);
  if (worth_condensing()) {
    if (auto pairs = solve_condensed()) return *std::move(pairs);
  }
  return find_pairs(problem_, request_, full_start_);
}

std::optional<Pairs> BlochPairs::solve_condensed() {
  if (!condensation_)
    condensation_.emplace(bloch_, BlochPart::condensed, SystemKind::symmetric, SparseSolver::mumps);
  ++condensations_;
  if (!condensation_->factorize(problem_.z())) return {};
  Pairs pairs;
  bloch_.comm().agree([&] {
    if (!bloch_.comm().is_root()) return;
    auto face = DenseQuadratic::between_faces((*condensation_)->take_schur_complement());
    try {
      pairs = find_pairs(face, request_, face_start_);
    } catch (const Error&) {
      // A tiny pivot in the interior has swamped the face, which says nothing of the whole problem.
    }
  });
  share_values(pairs, bloch_.comm());
  if (pairs.list.empty()) return {};
  constexpr std::size_t block = 12;
  for (std::size_t start = 0; start < pairs.list.size(); start += block) {
    expand(std::span(pairs.list).subspan(start, std::min(block, pairs.list.size() - start)));
  }
  check_pairs(problem_, pairs.list);
  const double resonance = 2 * request_.accuracy.residual;
  const auto spoilt = [&](const CheckedPair& pair) {
    return !(pair.worst_residual() <= resonance && pair.accepted(request_.accuracy.floor));
  };
  if (request_.refine && !request_.dense && std::ranges::any_of(pairs.list, spoilt)) return {};
  return pairs;
}

void BlochPairs::expand(std::span<CheckedPair> pairs) {
  ComplexMatrix faces(bloch_.face().order(), 2 * pairs.size());
  ComplexVector ratios(faces.cols());
  for (Index j = 0; const CheckedPair& pair : pairs) {
    if (bloch_.comm().is_root()) faces.middleCols(j, 2) << pair.vector, pair.reciprocal_vector;
    ratios(j++) = pair.value;
    ratios(j++) = pair.reciprocal;
  }
  broadcast(bloch_.comm(), faces);
  ComplexMatrix u = ComplexMatrix::Zero(bloch_.layout().size(), faces.cols());
  bloch_.left_of(u) = faces(bloch_.face().rows(), Eigen::all);
  bloch_.right_of(u) = bloch_.left_of(u) * ratios.asDiagonal();
  u -= (*condensation_)->solve(problem_.z().times<Complex>(u), false);
  for (Index j = 0; CheckedPair & pair : pairs) {
    pair.vector = u.col(j++).head(bloch_.folded().size());
    pair.reciprocal_vector = u.col(j++).head(bloch_.folded().size());
  }
}

}  // namespace isotrope
