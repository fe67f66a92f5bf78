#include "waves/reduced_dispersion.hpp"

#include <algorithm>

#include "isotrope/core/errors.hpp"
#include "waves/motion.hpp"

namespace isotrope {
namespace {

/// A residual has three parts, and each is known from its sketch only to some ten per cent.
constexpr double residual_aim = 0.5 * accepted_residual;
/// The error in λ is an estimate, so it is held well below the promise.
constexpr double error_aim = 0.1 * accepted_error;
/// No sum is formed more accurately than this, relative to the norms.
constexpr double finest_residual = epsilon;
/// A smaller λ is 0 as far as the promise goes.
constexpr double negligible_ratio = accepted_error * wave_floor;

/// Two, so that a double wave cannot hide behind its twin.
constexpr Index probe_count = 2;
/// The residual that a probe may leave, relative to its force times the smallest λ that is reported.
constexpr double probe_aim = 0.03;
constexpr std::uint64_t probe_seed = 104;

/// Random forces of norm about 1 on the left face.
RealMatrix probes(const BlochOperator& bloch) {
  RealMatrix forces = RealMatrix::Zero(bloch.layout().size(), probe_count);
  bloch.left_of(forces) =
      bloch.face().random<double>(probe_count, probe_seed) / std::sqrt(bloch.face().order());
  return forces;
}

/// The columns are the waves, then their partners, then the probes at λ = −i and at λ = i. A partner is
/// scaled to size 1 on the right face, where it is largest.
Trial trial_of(const std::vector<CheckedPair>& pairs, const ReducedCell& cell, DenseQuadratic& problem,
               const ComplexVector& weights) {
  const Index count = std::ssize(pairs);
  const Index face = problem.layout().order();
  ComplexMatrix left(face, 2 * count + 2 * probe_count);
  ComplexVector ratios(left.cols());
  for (Index j = 0; j < count; ++j) {
    left.col(j) = pairs[j].vector;
    left.col(count + j) = pairs[j].value * pairs[j].reciprocal_vector;
    ratios(j) = pairs[j].value;
    ratios(count + j) = pairs[j].reciprocal;
  }
  // This is where the search has left its factorisation.
  const Complex shift(0, -1);
  if (!problem.factorize(shift)) throw SolveError("the projected problem is singular");
  const ComplexMatrix force = shift * cell.loads().topRows(face);
  left.rightCols(2 * probe_count) << problem.solve(force, false), problem.solve(force, true);
  ratios.tail(2 * probe_count) << ComplexVector::Constant(probe_count, shift),
      ComplexVector::Constant(probe_count, -shift);

  Trial trial{weights, cell.complete(left, left * ratios.asDiagonal())};
  trial.before = trial.here * ratios.cwiseInverse().asDiagonal();
  trial.amounts.setZero(probe_count, left.cols());
  trial.amounts.rightCols(2 * probe_count) =
      ComplexMatrix::Identity(probe_count, probe_count).replicate(1, 2);
  return trial;
}

/// Sets the tolerances of wave j and its partner, and adds the error of the projection to the pair's. That
/// error is of second order: the work of one's residual on the answer to the other's, over the slope.
void judge(Trial& trial, Index j, Index partner, CheckedPair& pair, double scale, Compliance compliance) {
  const double ratio = std::abs(pair.value);
  const double size = std::max(ratio, negligible_ratio);
  const auto interior = [&](Index column) { return trial.interior_sketch.col(column).norm(); };
  // Both as the force that is left over at the wave's quiet end.
  const double own = ratio * trial.face_sketch.col(j).norm() + interior(j);
  const double other = trial.face_sketch.col(partner).norm() + interior(partner);
  const double slope = std::abs(pair.slope);
  pair.error +=
      (compliance.interior * interior(j) * interior(partner) + compliance.face * own * other / size) / slope;

  const double budget =
      error_aim * std::max(ratio, wave_floor) * slope / (compliance.interior + 4 * compliance.face / size);
  const double for_error = std::max(std::sqrt(budget), finest_residual * scale);
  const double for_residual = residual_aim * scale;
  trial.face_tolerance(j) = std::min(for_error, for_residual) / ratio;
  trial.interior_tolerance(j) = std::min(for_error, for_residual / ratio);
  // The partner is not reported, so it can make use of what the wave has to spare.
  constexpr double most_slack = 10;
  const double slack = std::clamp(for_error / trial.interior_tolerance(j), 1.0, most_slack);
  trial.face_tolerance(partner) = trial.interior_tolerance(partner) = slack * for_error;
}

}  // namespace

ReducedDispersion::ReducedDispersion(const Model& model, const PairsRequest& request, double highest_hz)
    : bloch_(model.bloch()), request_(request), z_(bloch_.terms().make_sum(true)), norms_(bloch_) {
  try {
    constexpr Index extra_seeds = 4;
    const Index seeds = std::min<Index>(request.pairs + extra_seeds, bloch_.face().order());
    reduced_.emplace(model, highest_hz, request.solver, probes(bloch_), seeds);
  } catch (const SolveError&) {
    // Each frequency is then solved in full, and reports what goes wrong there.
  }
}

int ReducedDispersion::factorizations() const {
  return (reduced_ ? reduced_->basis().factorizations() : 0) + (full_ ? full_->factorizations() : 0);
}

Trial ReducedDispersion::attempt(const Model& model, double hz, const QuadraticNorms& norms,
                                 Candidate& candidate) const {
  const Basis& basis = reduced_->basis();
  const ReducedCell cell(basis, model.weights(hz));
  if (!cell.stiffness().allFinite()) throw SolveError("the projected interior resonates");
  auto problem = DenseQuadratic::between_faces(cell.stiffness());
  ComplexVector start;
  Pairs pairs = find_pairs(problem, request_, start);
  turn_forward(problem, pairs.list);
  const Index count = std::ssize(pairs.list);

  Trial trial = trial_of(pairs.list, cell, problem, model.weights(hz));
  reduced_->measure(trial);
  const double smallest = count < request_.pairs ? 0 : std::abs(pairs.list.back().value);
  trial.interior_tolerance.setConstant(trial.here.cols(), probe_aim * std::max(smallest, negligible_ratio));
  trial.face_tolerance = trial.interior_tolerance;
  const RealVector lengths =
      (real_times(basis.basis_sketch(), trial.here).colwise().squaredNorm().array() + 1).sqrt();
  for (Index j = 0; j < count; ++j) {
    judge(trial, j, count + j, pairs.list[j], norms.at(pairs.list[j].value) * lengths(j), basis.compliance());
  }

  Bay bay{Comm(),
          trial.here.leftCols(count),
          trial.here.middleCols(count, count),
          basis.size().face,
          basis.size().face,
          [&](Index k, const ComplexMatrix& c) { return real_times(basis.projected(k), c); }};
  for (Index j = 0; j < count; ++j) bay.backward.col(j) *= pairs.list[j].reciprocal;
  const bool all_there = count == std::min<Index>(request_.pairs, bloch_.face().order());
  candidate = {waves_of(pairs.list, bay, model, hz), bay.forward, basis.size(),
               all_there && verdict(pairs, request_).converged};
  return trial;
}

/// Gives every rank the candidate of one, in the coordinates of today's basis.
void ReducedDispersion::share(Candidate& candidate, int from) const {
  struct Numbers {
    Complex lambda, wavenumber;
    double decay, error;
    std::optional<double> group_velocity, energy_velocity;
  };
  const Comm& comm = bloch_.comm();
  std::vector<Numbers> numbers;
  for (const Wave& w : candidate.waves) {
    numbers.push_back(
        {w.lambda, w.wavenumber, w.decay_db_per_m, w.error, w.group_velocity, w.energy_velocity});
  }
  comm.broadcast(numbers, from);
  reduced_->basis().share(candidate.coordinates, candidate.size, from);
  comm.broadcast_bytes(&candidate.trusted, sizeof candidate.trusted, from);
  candidate.waves.clear();
  for (const Numbers& n : numbers) {
    candidate.waves.push_back(
        {n.lambda, n.wavenumber, n.decay, 0, n.error, n.group_velocity, n.energy_velocity});
  }
}

/// Sets the residuals from the full matrices, and says whether all are accepted.
bool ReducedDispersion::certify(std::vector<Wave>& waves, ConstComplexView fields,
                                const ComplexVector& weights, const QuadraticNorms& norms) {
  bloch_.terms().add_up(weights, z_);
  const ComplexMatrix forces = z_.times<Complex>(fields);
  RealMatrix squares(2, fields.cols());
  for (Index j = 0; j < fields.cols(); ++j) {
    const auto force = forces.col(j);
    const Complex lambda = waves[j].lambda;
    squares(0, j) = std::norm(lambda) * bloch_.interior_of(force).squaredNorm() +
                    (lambda * bloch_.left_of(force) + bloch_.right_of(force)).squaredNorm();
    squares(1, j) = fields.col(j).head(bloch_.folded().size()).squaredNorm();
  }
  squares = summed<double>(bloch_.comm(), squares);
  for (Index j = 0; j < fields.cols(); ++j)
    waves[j].residual = std::sqrt(squares(0, j) / squares(1, j)) / norms.at(waves[j].lambda);
  return std::ranges::all_of(waves, [](const Wave& wave) { return wave.residual <= accepted_residual; });
}

std::vector<std::optional<SweepPoint>> ReducedDispersion::solve_projected(const Model& model,
                                                                          const ShapeReader& shapes,
                                                                          std::span<const double> hz) {
  std::vector<std::optional<SweepPoint>> points(hz.size());
  if (!reduced_) return points;
  std::vector<Candidate> candidates(hz.size());
  const auto norms = [&](std::size_t i) { return norms_.at(model.weights(hz[i])); };
  const std::vector<bool> passed = reduced_->train(
      std::ssize(hz), [&](Index i) { return attempt(model, hz[i], norms(i), candidates[i]); });
  // A few frequencies at once read the basis once, and still take little memory.
  constexpr std::size_t together = 6;
  for (std::size_t start = 0; start < hz.size(); start += together) {
    std::vector<std::size_t> some;
    ComplexMatrix coordinates(reduced_->basis().size().total(), 0);
    for (std::size_t i = start; i < std::min(start + together, hz.size()); ++i) {
      if (passed[i]) share(candidates[i], static_cast<int>(i) % bloch_.comm().size());
      if (!passed[i] || !candidates[i].trusted) continue;
      some.push_back(i);
      coordinates.conservativeResize(Eigen::NoChange, coordinates.cols() + candidates[i].coordinates.cols());
      coordinates.rightCols(candidates[i].coordinates.cols()) = candidates[i].coordinates;
    }
    const ComplexMatrix fields = complex_columns(reduced_->basis().times(real_columns(coordinates)));
    for (Index column = 0; const std::size_t i : some) {
      std::vector<Wave>& waves = candidates[i].waves;
      const auto own = fields.middleCols(column, std::ssize(waves));
      column += own.cols();
      if (!certify(waves, own, model.weights(hz[i]), norms(i))) continue;
      shapes.read(waves, own, hz[i]);
      sort_waves(waves);
      points[i] = {{}, hz[i], std::move(waves)};
    }
  }
  return points;
}

std::vector<SweepPoint> ReducedDispersion::solve(const Model& model, const ShapeReader& shapes,
                                                 std::span<const double> hz) {
  auto projected = solve_projected(model, shapes, hz);
  std::vector<SweepPoint> points;
  for (std::size_t i = 0; i < hz.size(); ++i) {
    if (!projected[i]) {
      if (!full_) full_.emplace(bloch_, request_);
      const SolvedPoint solved = full_->solve(model, shapes, hz[i]);
      if (reduced_ && solved.converged && !solved.waves.empty()) {
        reduced_->absorb(solved.forward);
        reduced_->absorb(solved.backward);
      }
      projected[i] = solved;
    }
    points.push_back(*std::move(projected[i]));
  }
  return points;
}

}  // namespace isotrope
