#include "waves/wave_trial.hpp"

#include <bit>
#include <numbers>

#include "core/blocks.hpp"
#include "core/counting.hpp"
#include "core/random.hpp"
#include "isotrope/core/errors.hpp"
#include "reduction/reduced_model.hpp"
#include "sparse/threads.hpp"
#include "waves/rounding.hpp"

namespace isotrope {
namespace {

/// A residual is the ratio of two sketches of 32 rows, which falls short by more than this factor with a
/// probability below 10⁻⁶.
constexpr double sketch_margin = 2.5;
/// The error in λ is estimated with the static compliance of what the basis lacks, and from few rows.
constexpr double error_margin = 10;
/// No residual is formed more accurately than this, relative to the scaled length of its displacement.
constexpr double finest_residual = 20 * epsilon;
/// The probes are solved at so many points of the inner circle.
constexpr Index inner_nodes = 2;

/// Bays with these shapes on their faces, each of which follows a multiple of itself.
Fields bloch_fields(const ReducedCell& cell, const ComplexMatrix& left, const ComplexMatrix& right,
                    ComplexVector left_factor, ComplexVector right_factor, const ComplexMatrix& amounts) {
  return {cell.complete(stacked<Complex>(left, right), amounts), amounts, std::move(left_factor),
          std::move(right_factor), counting<Index>(left.cols())};
}

Fields fields_of(const ReducedCell& cell, const std::vector<CheckedPair>& pairs) {
  const Index count = std::ssize(pairs);
  ComplexMatrix shapes(cell.size().face, 2 * count);
  ComplexVector on_left = ComplexVector::Ones(2 * count);
  ComplexVector on_right = on_left;
  for (Index j = 0; j < count; ++j) {
    shapes.col(j) = pairs[j].vector;
    shapes.col(count + j) = pairs[j].reciprocal_vector;
    on_right(j) = on_left(count + j) = pairs[j].value;
  }
  // The bay before has the displacements of this one times left/right.
  return bloch_fields(cell, shapes * on_left.asDiagonal(), shapes * on_right.asDiagonal(), on_right, on_left,
                      ComplexMatrix::Zero(cell.loads().cols(), 2 * count));
}

/// The responses to the probes under the Floquet condition u_R = z·u_L, for each of the `nodes` z.
Fields probe_fields(const ReducedCell& cell, const DenseQuadratic& problem,
                    const std::vector<Complex>& nodes) {
  const Index face = cell.size().face;
  ComplexMatrix left(face, probe_count * std::ssize(nodes));
  ComplexVector ratios(left.cols());
  parallel_for(std::ssize(nodes), [&](Index k) {
    const Complex z = nodes[k];
    const Lu<Complex> lu(problem.at(z));
    if (lu.singular()) throw SolveError("the projected problem is singular");
    left.middleCols(k * probe_count, probe_count) = lu.solve(
        z * cell.loads().topLeftCorner(face, probe_count) + cell.loads().bottomLeftCorner(face, probe_count));
    ratios.segment(k * probe_count, probe_count).setConstant(z);
  });
  return bloch_fields(cell, left, left * ratios.asDiagonal(), ratios, ComplexVector::Ones(ratios.size()),
                      ComplexMatrix::Identity(probe_count, probe_count).replicate(1, std::ssize(nodes)));
}

/// Adds the errors of the projection and of rounding to a pair's, and gives the excess of the wave and of its
/// partner.
///
/// The first is of second order: the work of one's residual on the static response to the other's, over the
/// slope. The wave's own residual is often far smaller than that needs, and the partner, which is not
/// reported, makes use of what it has to spare.
std::pair<Excess, Excess> estimate_errors(CheckedPair& pair, const Residual& own, const Residual& other,
                                          const WaveTask& task) {
  const double ratio = std::abs(pair.value);
  const double scale = task.norms.at(pair.value) * own.length / sketch_margin;
  pair.residual = std::hypot(ratio * own.interior.plain, own.face.plain) / scale;
  // The interior and the face may each have what the other leaves, and at least half of the square.
  const double square = std::pow(task.tolerance.residual() * scale, 2);
  const auto beside = [&](double used) { return std::sqrt(std::max(square - used * used, square / 2)); };
  const double in_interior = beside(own.face.plain) / ratio;
  const double on_face = beside(ratio * own.interior.plain);

  const double allowed_error = task.tolerance.error_at(pair.value);
  const double face_weight = 1 / std::max(ratio, allowed_error);
  const double margin = error_margin * task.softening;
  const double slope = std::abs(pair.slope);
  pair.error +=
      margin *
          (own.interior.energy * other.interior.energy + face_weight * own.face.energy * other.face.energy) /
          slope +
      rounding_error(pair, own.scaled_length, other.scaled_length);
  // A quarter of the error each for the interior and the face.
  const double budget = allowed_error / 4 * slope / margin;
  const auto limits = [&](double work, double reached) {
    constexpr double most_slack = 10;
    const double each = std::sqrt(work);
    const double slack = std::clamp(each / reached, 1.0, most_slack);
    return std::pair(std::max(each / slack, finest_residual * own.scaled_length),
                     std::max(each * slack, finest_residual * other.scaled_length));
  };
  const Excess by_residual(own, {in_interior, infinity, infinity}, {on_face, infinity, infinity});
  const auto [own_interior, other_interior] =
      limits(budget, own.interior.energy / std::max(1.0, by_residual.plain));
  const auto [own_face, other_face] =
      limits(budget / face_weight, own.face.energy / std::max(1.0, by_residual.face));
  return {Excess(own, {in_interior, infinity, own_interior}, {on_face, infinity, own_face}),
          Excess(other, {infinity, infinity, other_interior}, {infinity, infinity, other_face})};
}

/// The points on the two circles that bound the ring in which a better wave would lie: evenly spaced on the
/// inner one, from a random angle.
std::vector<Complex> probe_nodes(double radius, std::uint64_t seed) {
  const double start = std::numbers::pi * random_at(seed, 0) / std::numbers::sqrt3;
  std::vector<Complex> nodes;
  for (Index k = 0; k < inner_nodes; ++k)
    nodes.push_back(std::polar(radius, start + 2 * std::numbers::pi * k / inner_nodes));
  nodes.push_back(std::polar(std::min(2.0, 1 / radius), start + 1));
  return nodes;
}

/// Adds the probes for the ring outside `weakest` to the trial. Returns false if they have not shown that no
/// wave is missing there.
bool add_probes(Trial& trial, const ReducedCell& cell, const DenseQuadratic& problem, double weakest,
                const WaveTask& task) {
  // A wave below this is 0 to the accuracy that is asked for. The responses grow as the circle shrinks, so
  // rounding may need a larger one.
  const double tolerance = task.tolerance.error;
  constexpr double widening = 10;
  for (double radius = std::max(weakest, tolerance * std::sqrt(tolerance));;
       radius = std::min(widening * radius, tolerance)) {
    // New points for each basis, so that it cannot have been fitted to them.
    std::vector<Complex> nodes =
        probe_nodes(radius, std::bit_cast<std::uint64_t>(task.hz) + cell.size().total());
    // One is enough to grow a basis that is still far off.
    constexpr double far_off = 100;
    if (trial.worst_excess() > far_off) nodes.resize(1);
    const Fields fields = probe_fields(cell, problem, nodes);
    const std::vector<Residual> residuals = cell.residuals(fields);
    // Values on a circle bound those beside it only up to the first factor. The interior and the face share
    // the rest.
    const double allowed =
        std::sqrt(std::max(1 - radius * radius, 0.01)) * probe_residual / std::numbers::sqrt2;
    const double finest =
        finest_residual * std::ranges::max(residuals, {}, &Residual::scaled_length).scaled_length;
    if (finest > allowed / widening && radius < tolerance) continue;

    trial.fields.append(fields);
    const ResidualNorms limits{infinity, std::max(allowed, finest), infinity};
    for (const Residual& residual : residuals) trial.excess.emplace_back(residual, limits, limits);
    return std::ranges::all_of(residuals, [&](const Residual& residual) {
      return residual.interior.scaled <= allowed && residual.face.scaled <= allowed;
    });
  }
}

/// A wave as it travels between ranks.
struct WaveRecord {
  Complex lambda, wavenumber;
  double decay, residual, error;
  std::optional<double> group_velocity, energy_velocity;
};

void keep_waves(Trial& trial, const ReducedCell& cell, const std::vector<CheckedPair>& pairs,
                const WaveTask& task) {
  const auto term_products = [&](const ComplexMatrix& c) {
    std::vector<ComplexMatrix> products(task.change.cols(), ComplexMatrix::Zero(c.rows(), c.cols()));
    const RealMatrix parts = real_columns(c);
    std::vector<ComplexMatrix> split(task.change.rows());
    parallel_for(std::ssize(split),
                 [&](Index k) { split[k] = complex_columns(cell.projection().terms.times(k, parts)); });
    for (Index k = 0; k < task.change.rows(); ++k) {
      for (Index j = 0; j < task.change.cols(); ++j) products[j] += task.change(k, j) * split[k];
    }
    return products;
  };
  const Index count = std::ssize(pairs);
  const Index face = cell.size().face;
  const ComplexMatrix& coordinates = trial.fields.coordinates;
  Bay bay{Comm(),       coordinates.leftCols(count), coordinates.middleCols(count, count), face, face,
          term_products};
  for (Index j = 0; j < count; ++j) bay.backward.col(j) *= pairs[j].reciprocal;
  std::vector<Wave> waves = waves_of(pairs, bay, task.model, task.hz);
  trial.kept = bay.forward(Eigen::all, sort_waves(waves));
  std::vector<WaveRecord> records;
  for (const Wave& w : waves) {
    records.push_back(
        {w.lambda, w.wavenumber, w.decay_db_per_m, w.residual, w.error, w.group_velocity, w.energy_velocity});
  }
  trial.set_record(records);
}

}  // namespace

Trial wave_trial(const ReducedCell& cell, const WaveTask& task) {
  if (!cell.stiffness().allFinite()) throw SolveError("the projected interior resonates");
  auto problem = DenseQuadratic::between_faces(cell.stiffness());
  ComplexVector start;
  Pairs pairs = find_pairs(problem, task.request, start);
  turn_forward(problem, pairs.list);
  const Index count = std::ssize(pairs.list);
  bool trusted = count == task.request.pairs && pairs.complete;

  Trial trial{.fields = fields_of(cell, pairs.list)};
  const std::vector<Residual> residuals = cell.residuals(trial.fields);
  trial.excess.resize(2 * count);
  for (Index j = 0; CheckedPair & pair : pairs.list) {
    std::tie(trial.excess[j], trial.excess[count + j]) =
        estimate_errors(pair, residuals[j], residuals[count + j], task);
    trusted = trusted && pair.error <= task.tolerance.error_at(pair.value);
    ++j;
  }
  const double weakest = count < task.request.pairs ? 0 : std::min(1.0, std::abs(pairs.list.back().value));
  trusted = add_probes(trial, cell, problem, weakest, task) && trusted;
  if (trusted && trial.worst_excess() <= 1) keep_waves(trial, cell, pairs.list, task);
  return trial;
}

std::optional<SweepPoint> point_of(const Trial& trial, double hz) {
  if (trial.record.empty()) return {};
  SweepPoint point{{}, hz};
  for (const WaveRecord& w : trial.get_record<WaveRecord>()) {
    point.waves.push_back(
        {w.lambda, w.wavenumber, w.decay, w.residual, w.error, w.group_velocity, w.energy_velocity});
  }
  return point;
}

}  // namespace isotrope
