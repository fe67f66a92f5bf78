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

/// Whether one pair stands in the list twice, in place of another. A nearly singular P can do that.
bool has_copies(const std::vector<CheckedPair>& pairs, const Comm& comm) {
  // A repeated eigenvalue has independent vectors, so the vectors decide. The test of the values is loose,
  // and tightens near ±1, where distinct pairs come close.
  constexpr double same_value = 1e-4;
  constexpr double parallel = 1 - 1e-10;
  const auto same = [&](const CheckedPair& a, Complex value, const ComplexVector& vector) {
    return std::abs(a.value - value) <=
               same_value * std::abs(value) * std::min(1.0, std::abs(a.value - a.reciprocal)) &&
           std::abs(summed<Complex>(comm, ComplexVector{{a.vector.dot(vector)}})(0)) > parallel;
  };
  for (auto a = pairs.begin(); a != pairs.end(); ++a) {
    for (auto b = a + 1; b != pairs.end(); ++b) {
      if (same(*a, b->value, b->vector) || same(*a, b->reciprocal, b->reciprocal_vector)) return true;
    }
  }
  return false;
}

}  // namespace

BlochPairs::BlochPairs(const BlochOperator& bloch, const PairsRequest& request)
    : bloch_(bloch), request_(request), problem_(bloch, request.solver) {}

bool BlochPairs::worth_condensing(bool cell) const {
  const Index order = bloch_.folded().order();
  const Index face = bloch_.face().order();
  if (face == 0 || face == order) return false;
  if (request_.dense) return true;
  // Below this order either way takes a moment. The root must hold about eight dense matrices on the face.
  constexpr Index least_order = 2000;
  constexpr Index largest_face = 6000;
  // But a cell is condensed at any order: a narrow pass band makes its P(λ) nearly singular for every λ.
  return request_.solver != SparseSolver::umfpack && (order >= least_order ? bloch_.narrow() : cell) &&
         face <= largest_face && !bloch_.comm().any(8.0 * sizeof(Complex) * face * face > memory_limit() / 2);
}

Pairs BlochPairs::solve(const ComplexVector& weights, const Equilibrated& equilibrated) {
  problem_.set_weights(weights, equilibrated);
  const bool cell = bloch_.comm().any(equilibrated.scale.size() > 0);
  std::optional<Pairs> condensed = worth_condensing(cell) ? solve_condensed() : std::nullopt;
  const auto accepted = [&](const CheckedPair& pair) {
    return pair.accepted(request_.accuracy.floor, request_.tolerance);
  };
  // A resonance of the interior costs the condensed problem its digits.
  const auto unspoilt = [&](const CheckedPair& pair) {
    return pair.worst_residual() <= 2 * request_.wanted_accuracy().residual && accepted(pair);
  };
  if (condensed && (!request_.refine || request_.dense || std::ranges::all_of(condensed->list, unspoilt)))
    return *std::move(condensed);
  Pairs pairs = find_pairs(problem_, request_, full_start_);
  pairs.complete = pairs.complete && !(cell && has_copies(pairs.list, bloch_.comm()));
  const bool failed = !pairs.complete || !std::ranges::all_of(pairs.list, accepted);
  const auto small_residual = [&](const CheckedPair& pair) {
    return pair.worst_residual() <= request_.tolerance;
  };
  if (failed && condensed && condensed->complete && std::ranges::all_of(condensed->list, small_residual))
    return *std::move(condensed);
  return pairs;
}

std::optional<Pairs> BlochPairs::solve_condensed() {
  if (!condensation_)
    condensation_.emplace(bloch_, BlochPart::condensed, SystemKind::symmetric, SparseSolver::mumps);
  ++condensations_;
  if (!condensation_->factorize(problem_.z())) return {};
  PairsRequest on_face = request_;
  if (bloch_.comm().any(request_.start.size() > 0))
    on_face.start = whole<Complex>(bloch_.face(), bloch_.left_of(request_.start));
  Pairs pairs;
  bloch_.comm().agree([&] {
    if (!bloch_.comm().is_root()) return;
    auto face = DenseQuadratic::between_faces((*condensation_)->take_schur_complement().front().entries);
    try {
      pairs = find_pairs(face, on_face, face_start_);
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
  return pairs;
}

/// The interior follows from the faces by u_I = −Z_II⁻¹·Z_IF·u_F, with u_R = λ·u_L.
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
