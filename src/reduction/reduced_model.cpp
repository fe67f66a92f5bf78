#include "reduction/reduced_model.hpp"

#include <algorithm>

#include "isotrope/core/errors.hpp"

namespace isotrope {
namespace {

constexpr Index sketch_rows = Basis::sketch_rows;
/// The part inside the face shapes is only measured, for which a few rows do.
constexpr Index norm_rows = 16;
constexpr std::uint64_t face_seed = 103;

/// K + σM. A little mass holds a structure that has no supports, and hardly changes the static shapes.
RealVector definite_weights(const Model& model, double highest_hz) {
  const RealVector stiffness = model.stiffness_weights(highest_hz / 2);
  const RealVector mass = model.mass_weights();
  const auto trace = [&](const RealVector& weights) {
    return model.comm().sum(model.diagonal(weights).sum());
  };
  const double mass_trace = trace(mass);
  const double above_rounding = mass_trace > 0 ? 1e-10 * trace(stiffness) / mass_trace : 0;
  return stiffness + std::max(std::pow(omega_of(highest_hz / 10), 2), above_rounding) * mass;
}

/// Σ weights(k)·term(k), a column at a time so that it stays in the cache. With `lower`, only that triangle.
ComplexMatrix weighted_sum(const ComplexVector& weights, const auto& term, bool lower = false) {
  ComplexMatrix sum = ComplexMatrix::Zero(term(0).rows(), term(0).cols());
  for (Index j = 0; j < sum.cols(); ++j) {
    const Index length = lower ? sum.rows() - j : sum.rows();
    auto column = sum.col(j).tail(length);

    for (Index k = 0; k < weights.size(); ++k) column += weights(k) * term(k).col(j).tail(length);
  }
  return sum;
}

/// Real combinations of the trials' residuals, as coordinates for each term and amounts of the loads.
struct Combination {
  std::vector<RealMatrix> here, before;
  RealMatrix amounts;
};

/// A residual has a say in the next directions from this part of its tolerance on.
constexpr double nearly_failing = 0.5;

/// The leading left singular vectors of a matrix over their values, from this rank's part of its Gram matrix.
RealMatrix leading_directions(const Comm& comm, const RealMatrix& gram) {
  // Fewer would take more rounds, and more would outrun what the sketches can resolve.
  constexpr Index most_at_once = 48;
  RealMatrix directions = summed<double>(comm, gram);
  if (comm.is_root()) {
    const Svd<double> svd(directions);
    const double least = std::max(nearly_failing / 2, 1e-3 * svd.values(0));
    const Index count = std::min<Index>(most_at_once, (svd.values.array() > least).count());
    directions = svd.u.leftCols(count) * svd.values.head(count).cwiseSqrt().cwiseInverse().asDiagonal();
  }
  broadcast(comm, directions);
  return directions;
}

/// The few combinations that hold most of what exceeds the tolerances: the leading singular vectors of the
/// sketches. Residuals of many waves and frequencies have much in common.
Combination leading(const std::vector<Trial>& trials, ComplexMatrix Trial::*sketch,
                    RealVector (Trial::*excess)() const, const Basis& basis) {
  const Comm& comm = basis.bloch().comm();
  std::vector<RealVector> scales;
  RealMatrix gram = RealMatrix::Zero(sketch_rows, sketch_rows);
  for (const Trial& trial : trials) {
    // Far from the answer, one wave's excess says little beside another's.
    const RealVector sizes = (trial.*sketch).colwise().norm();
    const RealVector over = (trial.*excess)();
    const RealVector pull = over.cwiseSqrt();
    scales.emplace_back(
        (over.array() > nearly_failing && sizes.array() > 0).select(pull.cwiseQuotient(sizes), 0));
    const RealMatrix scaled = real_columns(trial.*sketch * scales.back().asDiagonal());
    gram += scaled * scaled.transpose();
  }
  const RealMatrix directions = leading_directions(comm, gram);

  const RealMatrix zero = RealMatrix::Zero(basis.size().total(), directions.cols());
  const auto terms = static_cast<std::size_t>(basis.bloch().terms().count());
  Combination sum{{terms, zero}, {terms, zero}, RealMatrix::Zero(basis.loads().cols(), zero.cols())};
  for (std::size_t i = 0; i < trials.size(); ++i) {
    const Trial& trial = trials[i];
    const ComplexMatrix mix =
        scales[i].cwiseAbs2().asDiagonal() * real_times(directions.transpose(), trial.*sketch).adjoint();
    const ComplexMatrix here = trial.here * mix;
    const ComplexMatrix before = trial.before * mix;
    for (std::size_t k = 0; k < terms; ++k) {
      sum.here[k] += (trial.weights(static_cast<Index>(k)) * here).real();
      sum.before[k] += (trial.weights(static_cast<Index>(k)) * before).real();
    }
    sum.amounts += (trial.amounts * mix).real();
  }
  for (auto* parts : {&sum.here, &sum.before}) {
    for (RealMatrix& part : *parts) part = summed<double>(comm, part);
  }
  sum.amounts = summed<double>(comm, sum.amounts);
  return sum;
}

/// The excess may rise at first, as the basis begins to carry a force along, so only recent rounds count.
bool stalled(const std::vector<double>& excess) {
  constexpr Index window = 6;
  return std::ssize(excess) > window &&
         excess.back() > 0.9 * *std::max_element(excess.end() - 1 - window, excess.end());
}

}  // namespace

ReducedCell::ReducedCell(const Basis& basis, const ComplexVector& weights) {
  const Index faces = 2 * basis.size().face;
  const Index inner = basis.size().interior;
  ComplexMatrix z = weighted_sum(
      weights, [&](Index k) -> const RealMatrix& { return basis.projected(k); }, true);
  const auto coupling = z.bottomLeftCorner(inner, faces);
  const Lu<Complex> interior(mirrored<Complex>(z.bottomRightCorner(inner, inner)));
  interior_by_faces_ = interior.solve(-coupling);
  interior_by_loads_ = interior.solve(basis.projected_loads().bottomRows(inner));
  loads_ = basis.projected_loads().topRows(faces) - coupling.transpose() * interior_by_loads_;
  // The Schur complement is symmetric, so each panel starts at the diagonal.
  constexpr Index panel = 96;
  for (Index j = 0; j < faces; j += panel) {
    const Index width = std::min(panel, faces - j);
    z.block(j, j, faces - j, width).noalias() +=
        coupling.rightCols(faces - j).transpose() * interior_by_faces_.middleCols(j, width);
  }
  stiffness_ = mirrored<Complex>(z.topLeftCorner(faces, faces));
}

ComplexMatrix ReducedCell::complete(const ComplexMatrix& left, const ComplexMatrix& right,
                                    const ComplexMatrix& amounts) const {
  const Index inner = interior_by_faces_.rows();
  ComplexMatrix c(2 * left.rows() + inner, left.cols());
  c.topRows(left.rows()) = left;
  c.middleRows(left.rows(), left.rows()) = right;
  c.bottomRows(inner) = interior_by_faces_ * c.topRows(2 * left.rows());
  if (amounts.size() > 0) c.bottomRows(inner) += interior_by_loads_ * amounts;
  return c;
}

RealVector Trial::interior_excess() const {
  const RealVector own = interior_sketch.colwise().norm().transpose().cwiseQuotient(interior_tolerance);
  return own.cwiseMax(face_in_basis.cwiseQuotient(face_tolerance));
}

RealVector Trial::face_excess() const {
  return face_sketch.colwise().norm().transpose().cwiseQuotient(face_tolerance);
}

bool Trial::passes() const {
  return (interior_excess().array() <= 1).all() && (face_excess().array() <= 1).all();
}

ReducedModel::ReducedModel(const Model& model, double highest_hz, SparseSolver solver, RealMatrix loads,
                           Index seeds)
    : basis_(model.bloch(), definite_weights(model, highest_hz), solver, std::move(loads)),
      face_sketcher_(Layout(Comm(), {model.bloch().face().order()}).random<double>(sketch_rows, face_seed)) {
  basis_.seed(seeds);
  sketch_faces();
}

void ReducedModel::sketch_faces() {
  const BlochOperator& bloch = basis_.bloch();
  const RealMatrix& shapes = basis_.face_shapes();
  const RealMatrix inside = shapes * (shapes.transpose() * face_sketcher_);
  RealMatrix both(shapes.rows(), sketch_rows + norm_rows);
  both << (face_sketcher_ - inside) / std::sqrt(1.0 * sketch_rows),
      inside.leftCols(norm_rows) / std::sqrt(1.0 * norm_rows);
  const RealMatrix local = both(bloch.face().rows(), Eigen::all);
  const auto sketch = [&](ConstRealView forces) {
    return summed<double>(bloch.comm(), local.transpose() * forces);
  };
  left_sketches_.clear();
  right_sketches_.clear();
  for (Index k = 0; k < bloch.terms().count(); ++k) {
    left_sketches_.push_back(sketch(basis_.face_forces(k).topRows(local.rows())));
    right_sketches_.push_back(sketch(basis_.face_forces(k).bottomRows(local.rows())));
  }
  load_sketch_ = sketch(bloch.left_of(basis_.loads()));
}

void ReducedModel::measure(Trial& trial) const {
  const auto sum = [&](const auto& term) { return weighted_sum(trial.weights, term); };
  trial.interior_sketch =
      sum([&](Index k) -> const RealMatrix& { return basis_.interior_sketch(k); }) * trial.here -
      real_times(basis_.load_sketch(), trial.amounts);
  const ComplexMatrix face =
      sum([&](Index k) -> const RealMatrix& { return left_sketches_[k]; }) * trial.here +
      sum([&](Index k) -> const RealMatrix& { return right_sketches_[k]; }) * trial.before -
      real_times(load_sketch_, trial.amounts);
  trial.face_sketch = face.topRows(sketch_rows);
  trial.face_in_basis = face.bottomRows(norm_rows).colwise().norm();
}

RealMatrix ReducedModel::worst_face_forces(const std::vector<Trial>& trials) const {
  const BlochOperator& bloch = basis_.bloch();
  const Combination mix = leading(trials, &Trial::face_sketch, &Trial::face_excess, basis_);
  RealMatrix forces = -bloch.left_of(basis_.loads()) * mix.amounts;
  for (Index k = 0; k < bloch.terms().count(); ++k) {
    forces += basis_.face_forces(k).topRows(forces.rows()) * mix.here[k];
    forces += basis_.face_forces(k).bottomRows(forces.rows()) * mix.before[k];
  }
  forces = whole(bloch.face(), forces);
  return forces - basis_.face_shapes() * (basis_.face_shapes().transpose() * forces);
}

RealMatrix ReducedModel::worst_interior_forces(const std::vector<Trial>& trials) const {
  const Terms& terms = basis_.bloch().terms();
  const Combination mix = leading(trials, &Trial::interior_sketch, &Trial::interior_excess, basis_);
  RealMatrix forces = -basis_.loads() * mix.amounts;
  for (Index k = 0; k < terms.count(); ++k) {
    if (mix.here[k].isZero(0)) continue;
    if (terms.small(k)) {
      const std::vector<Row> rows = terms.term(k).pattern().occupied();
      RealMatrix u = RealMatrix::Zero(forces.rows(), forces.cols());
      u(rows, Eigen::all) = basis_.some_rows(rows) * mix.here[k];
      forces(rows, Eigen::all) += terms.term(k).times<double>(u, rows);
    } else {
      forces += terms.term(k).times<double>(basis_.times(mix.here[k]));
    }
  }
  return forces;
}

bool ReducedModel::enrich(const std::vector<Trial>& trials) {
  const RealMatrix on_face = worst_face_forces(trials);
  if (!basis_.answer(on_face, worst_interior_forces(trials))) return false;
  sketch_faces();
  return true;
}

std::vector<bool> ReducedModel::train(Index count, const std::function<Trial(Index)>& attempt) {
  // Beyond these, the projection has stopped being cheaper than the full problem, or has met rounding.
  constexpr Index largest_basis = 2500;
  constexpr std::size_t most_rounds = 100;
  const Comm& comm = basis_.bloch().comm();
  std::vector<double> passed(count);
  std::vector<double> history;
  while (history.size() < most_rounds) {
    std::vector<Trial> failing;
    double excess = 0;
    comm.agree([&] {
      for (Index task = comm.rank(); task < count; task += comm.size()) {
        if (passed[task] > 0) continue;
        Trial trial;
        try {
          trial = attempt(task);
        } catch (const SolveError&) {
          continue;
        }
        passed[task] = trial.passes() ? 1 : 0;
        const RealVector over = trial.interior_excess().cwiseMax(trial.face_excess());
        if (passed[task] > 0 || !over.allFinite()) continue;
        excess += (over.array() - 1).max(0).log1p().sum();
        failing.push_back(std::move(trial));
      }
    });
    history.push_back(comm.sum(excess));
    if (history.back() == 0 || stalled(history) || basis_.size().total() > largest_basis || !enrich(failing))
      break;
  }
  comm.sum_all(passed);
  return {passed.begin(), passed.end()};
}

void ReducedModel::absorb(const ComplexMatrix& displacements) {
  basis_.absorb(displacements);
  sketch_faces();
}

}  // namespace isotrope
