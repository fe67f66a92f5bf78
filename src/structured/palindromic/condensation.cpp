#include "structured/palindromic/condensation.hpp"

#include <algorithm>
#include <utility>

#include "core/structure.hpp"
#include "isotrope/core/errors.hpp"

namespace isotrope::palindromic {
namespace {

using Eigen::all;

/// Powers of 2 for which the rows of D·(|A0| + |A1| + |A1ᵀ|)·D have about equal sums (Ruiz, 2001).
RealVector balancing_scale(const Quadratic& problem) {
  RealMatrix size = magnitudes(problem.a1);
  size += size.transpose().eval() + magnitudes(problem.a0);
  RealVector scale = RealVector::Ones(problem.order());
  constexpr int most_sweeps = 30;
  for (int sweep = 0; sweep < most_sweeps && scale.size() > 0; ++sweep) {
    const RealVector sums = scale.cwiseProduct(size * scale);
    if (sums.minCoeff() == 0 || sums.maxCoeff() < 2 * sums.minCoeff()) break;
    scale = scale.cwiseQuotient(sums.cwiseSqrt());
  }
  return scale.unaryExpr(&nearest_power_of_two);
}

/// A regular problem is singular at 2n points only, and not at both of two arbitrary ones.
void require_regular(const Quadratic& problem) {
  for (const double angle : {1.2345678, 4.3210987}) {
    const Lu<Complex> lu(problem.at(std::polar(1.0, angle)));
    if (lu.reciprocal_condition() > rank_tolerance(problem.order()) / 4) return;
  }
  refuse_singular("problem");
}

/// Reduces `columns` to a basis among them, and returns the W with A(:, others) = −A(:, basis)·W, where the
/// others are the ones dropped. Rank is judged after scaling, so that a small row or column is not taken for
/// zero.
ComplexMatrix drop_dependent(const ComplexMatrix& a, std::vector<Index>& columns,
                             std::vector<Index>& others) {
  ComplexMatrix scaled = a(nonzero_columns(a.transpose()), columns);
  if (scaled.size() == 0) return {};
  scaled = magnitudes(scaled).rowwise().maxCoeff().cwiseInverse().asDiagonal() * scaled;
  // Small columns are raised only so far that pivoting still prefers the large ones, which keeps W small.
  const RealVector raise = (64 * magnitudes(scaled).colwise().maxCoeff()).cwiseInverse().cwiseMax(1);
  const Qr<Complex> qr(scaled * raise.asDiagonal(), Pivoting::columns);
  const ComplexMatrix r = qr.r();
  const Index rank = qr.rank(rank_tolerance(scaled.cols()) * std::abs(r(0, 0)));
  const Index dependent = scaled.cols() - rank;
  if (dependent == 0) return {};
  const ComplexMatrix w =
      r.topLeftCorner(rank, rank).triangularView<Eigen::Upper>().solve(r.topRightCorner(rank, dependent));
  const RealVector sorted = raise(qr.permutation());
  const std::vector<Index> before = std::exchange(columns, {});
  for (const Index j : qr.permutation()) (std::ssize(columns) < rank ? columns : others).push_back(before[j]);
  return sorted.head(rank).asDiagonal() * -w * sorted.tail(dependent).cwiseInverse().asDiagonal();
}

}  // namespace

std::vector<Index> nonzero_columns(ConstComplexView a) {
  std::vector<Index> columns;
  for (Index j = 0; j < a.cols(); ++j)
    if ((a.col(j).array() != Complex(0)).any()) columns.push_back(j);
  return columns;
}

Condensation::Condensation(Quadratic problem, bool balance) : face_(std::move(problem)) {
  while (true) {
    Stage stage{balance ? balancing_scale(face_) : RealVector::Ones(face_.order())};
    for (ComplexMatrix* a : {&face_.a0, &face_.a1})
      *a = stage.scale.asDiagonal() * *a * stage.scale.asDiagonal();
    stage.reversed = nonzero_columns(face_.a1.transpose()).size() < nonzero_columns(face_.a1).size();
    const ComplexMatrix a1 = stage.reversed ? ComplexMatrix(face_.sign * face_.star(face_.a1)) : face_.a1;
    // While only exact zeros were removed, a nearly singular A1 may carry true eigenvalues of a graded
    // problem.
    stage.split(a1, stages_.empty() || stages_.back().w.size() > 0);
    if (stages_.empty() && !stage.interior.empty()) require_regular(face_);
    const std::size_t trivial = stage.interior.size();
    std::optional<Quadratic> next = stage.eliminate(face_, a1);
    complete_ = complete_ && trivial == (next ? stage.interior.size() : 0);
    stages_.push_back(next ? std::move(stage) : Stage{stage.scale});
    if (!next) return;
    face_ = std::move(*next);
  }
}

void Condensation::Stage::split(const ComplexMatrix& a1, bool numerical_rank) {
  const std::vector<Index> nonzero = kept = nonzero_columns(a1);
  if (numerical_rank) w = drop_dependent(a1, kept, interior);
  for (Index j = 0; j < a1.cols(); ++j)
    if (!std::ranges::binary_search(nonzero, j)) interior.push_back(j);
}

std::optional<Quadratic> Condensation::Stage::eliminate(const Quadratic& problem, const ComplexMatrix& a1) {
  const double sign = problem.sign;
  if (sign < 0 && interior.size() % 2 == 1) {  // A skew matrix of odd order is singular.
    kept.push_back(interior.back());
    interior.pop_back();
  }
  if (interior.empty()) return {};
  Quadratic next{problem.a0(kept, kept), a1(kept, kept), sign, problem.hermitian};
  ComplexMatrix block = problem.a0(interior, interior);
  coupling = problem.a0(interior, kept);
  f = a1(interior, kept);
  if (w.size() > 0) {
    w.conservativeResizeLike(ComplexMatrix::Zero(std::ssize(kept), std::ssize(interior)));
    block += sign * problem.star(coupling * w);
    coupling += problem.star_times(w, next.a0);
    block += coupling * w;
    f += problem.star_times(w, next.a1);
  }
  // Below this, the Schur complement keeps too few digits for refinement to start from.
  constexpr double least_singular_value = 1e-13;
  const double size = frobenius_norm(block);
  if (lu.emplace(std::move(block)).reciprocal_condition() * size <=
      least_singular_value * frobenius_norm(problem.a0))
    return {};
  const ComplexMatrix carried = lu->solve(f);
  next.a0 -= sign * (problem.star_times(coupling, lu->solve(coupling)) + problem.star_times(f, carried));
  next.a1 -= sign * problem.star_times(coupling, carried);
  impose_structure(next.a0, problem.structure());
  if (reversed) next.a1 = sign * problem.star(next.a1);
  return next;
}

ComplexVector Condensation::Stage::lambdas(const ComplexVector& values) const {
  return reversed ? values.cwiseInverse() : values;
}

ComplexMatrix Condensation::expand(const Stage& stage, const ComplexMatrix& x, const ComplexVector& values,
                                   ComplexMatrix interior_load) const {
  if (!stage.lu) return stage.scale.asDiagonal() * x;
  if (interior_load.size() == 0) interior_load.setZero(std::ssize(stage.interior), x.cols());
  const ComplexMatrix divided = x * (face_.sign * stage.lambdas(values).cwiseInverse()).asDiagonal();
  const ComplexMatrix inside = stage.lu->solve(interior_load - stage.coupling * x - stage.f * divided);
  ComplexMatrix whole(stage.scale.size(), x.cols());
  whole(stage.interior, all) = inside;
  whole(stage.kept, all) = stage.w.size() > 0 ? ComplexMatrix(x + stage.w * inside) : x;
  return stage.scale.asDiagonal() * whole;
}

ComplexMatrix Condensation::expand(ComplexMatrix vectors, const ComplexVector& values) const {
  for (auto stage = stages_.rbegin(); stage != stages_.rend(); ++stage)
    vectors = expand(*stage, vectors, values, {});
  return vectors;
}

ComplexMatrix Condensation::solve(ComplexMatrix b, const ComplexVector& values,
                                  const std::function<void(ComplexMatrix&)>& solve_face) const {
  std::vector<ComplexMatrix> loads;
  for (const Stage& stage : stages_) {
    b = stage.scale.asDiagonal() * b;
    ComplexMatrix& load = loads.emplace_back(b(stage.interior, all));
    if (!stage.lu) continue;
    b = b(stage.kept, all).eval();
    if (stage.w.size() > 0) load += face_.star_times(stage.w, b);
    const ComplexMatrix inside = stage.lu->solve(load);
    b -= face_.sign * face_.star_times(stage.coupling, inside);
    b -= face_.star_times(stage.f, inside) * stage.lambdas(values).asDiagonal();
  }
  solve_face(b);
  for (std::size_t i = stages_.size(); i-- > 0;) b = expand(stages_[i], b, values, std::move(loads[i]));
  return b;
}

}  // namespace isotrope::palindromic
