#include "waves/forced_response.hpp"

#include <set>

#include "bloch/equilibration.hpp"
#include "core/blocks.hpp"
#include "waves/response_trial.hpp"

namespace isotrope {

ForcedResponse::ForcedResponse(const Model& model, const std::vector<Row>& rows,
                               const std::vector<Interpolant>& receivers, SparseSolver solver,
                               double highest_hz, double tolerance, Projecting projecting)
    : bloch_(model.bloch()),
      solver_(solver),
      tolerance_(tolerance),
      forces_(RealMatrix::Zero(bloch_.layout().size(), std::ssize(rows))) {
  const auto local = [&](Row row) { return bloch_.layout().local(bloch_.number()[row]); };
  for (Index j = 0; const Row row : rows) {
    for (const auto& [master, factor] : model.constraints().masters_of(row)) {
      if (local(master) >= 0) forces_(local(master), j) = factor;
    }
    ++j;
  }
  std::set<Row> read;
  std::set<std::int64_t> bays = {-2, -1, 0, 1, 2, 3, 7, 8, 29, 30};
  for (const Interpolant& receiver : receivers) {
    Interpolant& own = receivers_.emplace_back();
    for (const auto& [row, bay, weight] : receiver) {
      bays.insert({bay - 1, bay});
      for (const auto& [master, factor] : model.constraints().masters_of(row)) {
        if (local(master) < 0) continue;
        own.push_back({local(master), bay, weight * factor});
        read.insert(local(master));
      }
    }
  }
  read_rows_.assign(read.begin(), read.end());
  bays_.numbers.assign(bays.begin(), bays.end());
  constexpr Index seeds = 8;
  // A force on an unknown that a constraint holds fixed moves nothing, and leaves nothing to measure against.
  if (worth_projecting(bloch_, projecting) && (column_norms(bloch_.comm(), forces_).array() > 0).all())
    reduced_ = ReducedModel::make(model, highest_hz, solver, forces_, seeds, factorizations_);
}

/// `unknowns` are the rows that are read.
ForcedPoint ForcedResponse::point_of(const BayMotion& motion, const ComplexMatrix& unknowns) const {
  ForcedPoint point{{}, ComplexMatrix::Zero(std::ssize(receivers_), forces_.cols()), motion.residual};
  if (motion.trouble != Trouble::none) static_cast<Status&>(point) = {false, {explanation(motion.trouble)}};
  if (motion.trouble == Trouble::unbounded) return point;
  for (Index i = 0; const Interpolant& receiver : receivers_) {
    for (const auto& [row, bay, weight] : receiver) {
      const Index place = std::ranges::lower_bound(read_rows_, row) - read_rows_.begin();
      point.values.row(i) +=
          weight * unknowns.row(place).segment(bays_.position(bay) * forces_.cols(), forces_.cols());
    }
    ++i;
  }
  point.values = summed<Complex>(bloch_.comm(), point.values);
  return point;
}

std::vector<ForcedPoint> ForcedResponse::solve(const Model& model, std::span<const double> hz) {
  std::vector<std::optional<Trial>> trials(hz.size());
  RealMatrix basis_rows;
  if (reduced_ && !hz.empty()) {
    const RealVector scale = reduced_->sizes().cwiseSqrt().cwiseInverse();
    const RealVector scaled_forces = column_norms(bloch_.comm(), scale.asDiagonal() * forces_);
    trials = reduced_->solve(model, hz, [&](Index i, const ReducedModel::CellAt& cell_at) {
      return response_trial(cell_at, model, hz[i], bays_,
                            {scaled_forces, tolerance_, reduced_->softening(model.weights(hz[i]))});
    });
    basis_rows = reduced_->basis().vectors().some_rows(read_rows_);
  }
  std::vector<ForcedPoint> points;
  for (std::size_t i = 0; i < hz.size(); ++i) {
    if (const std::optional<Trial>& trial = trials[i]) {
      points.push_back(point_of(trial->get_record<BayMotion>().front(), real_times(basis_rows, trial->kept)));
      continue;
    }
    if (!full_) full_.emplace(bloch_, solver_);
    ComplexMatrix u(forces_.rows(), 0);
    const BayMotion motion = full_->solve(model, hz[i], forces_, bays_, u);
    points.push_back(point_of(motion, u(read_rows_, Eigen::all)));
  }
  return points;
}

}  // namespace isotrope
