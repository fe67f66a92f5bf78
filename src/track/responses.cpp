#include "track/responses.hpp"

#include <algorithm>
#include <set>

#include <fmt/core.h>

#include "isotrope/core/errors.hpp"
#include "track/decay_rate.hpp"
#include "waves/greens_function.hpp"

namespace isotrope {
namespace {

/// The residual force that a bay may keep, relative to the force and to how much the bay moves. The error of
/// the receptance is of the order of its square.
constexpr double force_aim = 1e-4;
constexpr double accepted_force = 1e-3;
/// Bays that move less than this part of the loaded one are judged as if they moved so much.
constexpr double quiet = 1e-3;
/// The bays whose residual is taken with the full matrices are those from here up to 1, after the first.
constexpr std::int64_t first_certified = -2;
constexpr Index certified_count = 4;

/// A trace of loss makes the waves of an undamped model go outwards.
constexpr double trace_of_loss = 1e-9;

ComplexVector weights_with_loss(const Model& model, double hz, double loss) {
  return model.weights(hz) + Complex(0, loss) * model.stiffness_weights(hz);
}

/// At a band edge an undamped wave stands still, and the response grows without bound as the loss goes to 0.
bool depends_on_loss(GreensFunction& green, const Basis& basis, const Model& model, double hz) {
  constexpr int undamped_doublings = 16;
  constexpr double tolerance = 1e-3;
  if (green.doublings() < undamped_doublings) return false;
  const ReducedCell cell(basis, weights_with_loss(model, hz, 2 * trace_of_loss));
  return !GreensFunction(cell.stiffness(), cell.loads()).face(0).isApprox(green.face(0), tolerance);
}

/// `motion` is that of each column's bay beside the loaded one's, and `before` the column of the bay before
/// it.
void set_tolerances(Trial& trial, const RealVector& motion, const std::vector<Index>& before) {
  trial.interior_tolerance = trial.face_tolerance = force_aim * motion.cwiseMax(quiet).cwiseMin(1);
  for (Index j = 0; j < motion.size(); ++j) {
    if (before[j] == j) trial.face_tolerance(j) = infinity;
    // What is left on a face within its shapes comes from the interiors on both sides of it.
    const double excess = trial.face_in_basis(j) / trial.face_tolerance(j);
    const double inside = trial.interior_sketch.col(before[j]).norm();
    double& tolerance = trial.interior_tolerance(before[j]);
    if (excess > 1 && inside > 0) tolerance = std::min(tolerance, inside / excess);
  }
}

}  // namespace

std::vector<Responses::Load> Responses::loads_at(const UnitCell& cell, Row row) {
  if (cell.geometry.nodes.empty() || cell.geometry.node[row] < 0) return {{row, {{{row}}}}};
  std::vector<Load> loads;
  for (const Row own : {row, row_beside(cell, row, 1), row_beside(cell, row, 0)}) {
    if (own < 0 || (own == row && !loads.empty())) continue;
    loads.push_back({own, {{{own}}}});
    for (const double bays : std::span(decay_positions).subspan(1))
      loads.back().gauges.push_back(interpolant_along(cell, own, bays));
  }
  return loads;
}

RealMatrix Responses::forces(const Model& model) const {
  const BlochOperator& bloch = model.bloch();
  RealMatrix result = RealMatrix::Zero(bloch.layout().size(), std::ssize(loads_));
  for (Index j = 0; j < result.cols(); ++j) {
    const Row row = bloch.number()[loads_[j].row] - (loaded_bay_ == 1 ? bloch.face().order() : 0);
    if (const Row local = bloch.layout().local(row); local >= 0) result(local, j) = 1;
  }
  return result;
}

Responses::Responses(const Model& model, Row row, const std::vector<DofLocation>& transfer,
                     SparseSolver solver, double highest_hz)
    : bloch_(model.bloch()),
      loads_(loads_at(model.cell(), row)),
      loaded_bay_(bloch_.number()[row] >= bloch_.folded().order() ? 1 : 0),
      reduced_(model, highest_hz, solver, forces(model), 8),
      z_(bloch_.terms().make_sum(true)) {
  for (const DofLocation& spot : transfer) transfer_.push_back({spot});
  std::set<std::int64_t> bays = {first_certified, -1, 0, 1, 2, 3, 7, 8, 29, 30};
  const auto add = [&](const std::vector<Interpolant>& gauges) {
    for (const Interpolant& gauge : gauges) {
      for (const DofLocation& spot : gauge) bays.insert({spot.bay - loaded_bay_ - 1, spot.bay - loaded_bay_});
    }
  };
  for (const Load& load : loads_) add(load.gauges);
  add(transfer_);
  bays_.assign(bays.begin(), bays.end());
}

Index Responses::column_of(std::int64_t bay) const {
  return (std::ranges::lower_bound(bays_, bay) - bays_.begin()) * std::ssize(loads_);
}

Trial Responses::attempt(const Model& model, double hz, Candidate& candidate) const {
  Trial trial{weights_with_loss(model, hz, trace_of_loss)};
  const ReducedCell cell(reduced_.basis(), trial.weights);
  GreensFunction green(cell.stiffness(), cell.loads());
  const Index count = std::ssize(loads_);
  ComplexMatrix left(cell.stiffness().rows() / 2, std::ssize(bays_) * count);
  ComplexMatrix right(left.rows(), left.cols());
  trial.amounts.setZero(count, left.cols());
  trial.amounts.middleCols(column_of(0), count).setIdentity();
  // A bay whose predecessor is not in the list stands in for it, and its face is not judged.
  std::vector<Index> before;
  for (const std::int64_t bay : bays_) {
    left.middleCols(column_of(bay), count) = green.face(bay);
    right.middleCols(column_of(bay), count) = green.face(bay + 1);
    for (Index j = 0; j < count; ++j) before.push_back(column_of(bay - 1) + j);
  }
  candidate = {cell.complete(left, right, trial.amounts), reduced_.basis().size()};
  trial.here = candidate.coordinates;
  trial.before = trial.here(Eigen::all, before);
  reduced_.measure(trial);
  const RealVector motion = (left.colwise().norm() + right.colwise().norm()).transpose();
  const RealVector loaded = motion.segment(column_of(0), count).replicate(std::ssize(bays_), 1);
  set_tolerances(trial, (loaded.array() > 0).select(motion.cwiseQuotient(loaded), 1), before);
  if (trial.passes() && depends_on_loss(green, reduced_.basis(), model, hz)) {
    candidate.trouble =
        "this is a band edge of an undamped model, where the response has no finite value. Add "
        "damping, or move the frequency";
  }
  return trial;
}

double Responses::residual(const ComplexMatrix& fields, const ComplexVector& weights) {
  const Index count = std::ssize(loads_);
  bloch_.terms().add_up(weights, z_);
  ComplexMatrix forces = z_.times<Complex>(fields);
  forces.middleCols(-first_certified * count, count) -= reduced_.basis().loads();
  const Index columns = forces.cols() - count;
  bloch_.left_of(forces).rightCols(columns) += bloch_.right_of(forces).leftCols(columns);
  return column_norms(bloch_.comm(), forces.topRightCorner(bloch_.folded().size(), columns))
      .maxCoeff<Eigen::PropagateNaN>();
}

ComplexVector Responses::read(const std::vector<Interpolant>& gauges, Index load,
                              const ComplexMatrix& coordinates) const {
  ComplexVector values = ComplexVector::Zero(std::ssize(gauges));
  for (Index i = 0; i < values.size(); ++i) {
    for (const auto& [row, bay, weight] : gauges[i]) {
      const Row local = bloch_.layout().local(bloch_.number()[row]);
      if (local < 0) continue;
      const RealVector shape = reduced_.basis().some_rows({local}).transpose();
      values(i) += weight * coordinates.col(column_of(bay - loaded_bay_) + load).cwiseProduct(shape).sum();
    }
  }
  return summed<Complex>(bloch_.comm(), values);
}

void Responses::fill(ResponsePoint& point, const Model& model, const ComplexMatrix& coordinates) const {
  const ComplexVector transfer = read(transfer_, 0, coordinates);
  point.transfer.assign(transfer.begin(), transfer.end());
  for (Index j = 0; j < std::ssize(loads_); ++j) {
    const ComplexVector values = read(loads_[j].gauges, j, coordinates);
    if (j == 0) point.receptance = values(0);
    if (values.size() == 1) continue;
    const double rate = decay_rate(values, model.period());
    if (j == 0) point.decay_rate_db_per_m = rate;
    const int direction = model.cell().geometry.direction[loads_[j].row];
    if (direction == 1)
      std::tie(point.vertical_receptance, point.vertical_decay_rate_db_per_m) = std::pair(values(0), rate);
    if (direction == 0)
      std::tie(point.lateral_receptance, point.lateral_decay_rate_db_per_m) = std::pair(values(0), rate);
  }
}

std::vector<ResponsePoint> Responses::solve(const Model& model, std::span<const double> hz) {
  std::vector<Candidate> candidates(hz.size());
  const std::vector<bool> passed = reduced_.train(std::ssize(hz), [&](Index i) {
    candidates[i] = {.trouble = "the track has no finite response here. Add damping, or move the frequency"};
    return attempt(model, hz[i], candidates[i]);
  });
  std::vector<ResponsePoint> points(hz.size());
  for (std::size_t i = 0; i < hz.size(); ++i) {
    auto& [coordinates, size, trouble] = candidates[i];
    ResponsePoint& point = points[i];
    const int owner = static_cast<int>(i) % bloch_.comm().size();
    reduced_.basis().share(coordinates, size, owner);
    bloch_.comm().broadcast(trouble, owner);
    point.hz = hz[i];
    if (coordinates.cols() > 0) {
      const auto near =
          coordinates.middleCols(column_of(first_certified), certified_count * std::ssize(loads_));
      point.residual = residual(complex_columns(reduced_.basis().times(real_columns(near))),
                                weights_with_loss(model, hz[i], trace_of_loss));
      fill(point, model, coordinates);
    }
    if (trouble.empty() && !(passed[i] && point.residual <= accepted_force)) {
      trouble = fmt::format(
          "the response did not converge; its residual is {:.1e} of the force. In a model with no "
          "damping, this may be a band edge",
          point.residual);
    }
    point.converged = trouble.empty();
    if (!point.converged) point.warnings.push_back(trouble);
  }
  return points;
}

}  // namespace isotrope
