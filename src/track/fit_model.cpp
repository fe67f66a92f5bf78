#include "track/fit_model.hpp"

#include <set>

#include "core/counting.hpp"
#include "track/decay_rate.hpp"
#include "waves/bay_motion.hpp"
#include "waves/standing_forces.hpp"

namespace isotrope {
namespace {

std::vector<Row> forces_of(const std::vector<Measurement>& measurements) {
  std::set<Row> rows;
  for (const Measurement& measurement : measurements) rows.insert(measurement.force);
  return {rows.begin(), rows.end()};
}

Index readings_for(const std::vector<Measurement>& measurements) {
  const auto is_rate = [](const Measurement& own) { return own.kind != Measurement::Kind::receptance; };
  return std::ranges::any_of(measurements, is_rate) ? 1 + std::ssize(decay_positions) : 1;
}

double highest_measured(const std::vector<Measurement>& measurements) {
  double highest = 0;
  for (const Measurement& own : measurements) highest = std::max(highest, std::ranges::max(own.hz));
  return highest;
}

/// In log f, so that df gives each node a weight in proportion to f. Constant factors cancel in a rate.
BandIntegral midpoint_rule(FrequencyBand band) {
  constexpr int nodes = 3;
  BandIntegral rule{band};
  for (int k = 0; k < nodes; ++k) rule.hz.push_back(band.hz_at((k + 0.5) / nodes));
  rule.weights = rule.hz;
  return rule;
}

}  // namespace

FitModel::FitModel(const Model& model, std::vector<Measurement> measurements, const Measuring& measuring,
                   SparseSolver solver, double tolerance)
    : measurements_(std::move(measurements)),
      forces_(forces_of(measurements_)),
      readings_(readings_for(measurements_)),
      sleeper_spacing_(sleeper_spacing_of(model.cell(), measuring)),
      basis_(model, ports(model.cell(), measuring), solver, highest_measured(measurements_), tolerance) {
  for (const Measurement& own : measurements_) {
    for (const double hz : own.hz) {
      const FrequencyBand band = FrequencyBand::holding(hz);
      if (own.kind == Measurement::Kind::rate_in_bands) rules_.emplace(band.number, midpoint_rule(band));
    }
  }
}

Index FitModel::size() const {
  Index count = 0;
  for (const Measurement& own : measurements_) count += std::ssize(own.hz);
  return count;
}

std::vector<Interpolant> FitModel::ports(const UnitCell& cell, const Measuring& measuring) const {
  std::vector<Interpolant> all;
  for (const Row row : forces_) all.push_back({{row}});
  for (const Row row : forces_) {
    const std::optional<Sensor> sensor = sensor_of(cell, row, measuring);
    all.push_back(sensor ? sensor->at(sensor->position()[2], cell.geometry.direction[row])
                         : Interpolant{{row}});
    for (Index n = 0; n + 1 < readings_; ++n) {
      const double z =
          cell.geometry.nodes[cell.geometry.node[row]][2] + decay_positions.at(n) * sleeper_spacing_;
      all.push_back(sensor.value().at(z, cell.geometry.direction[row]));
    }
  }
  return all;
}

/// The rows of `Squares` as a bilinear form: with `other` = 2·A′ it gives their derivatives.
RealVector FitModel::squares_of(const ComplexMatrix& transfers, const ComplexMatrix& other) const {
  const Index count = std::ssize(forces_);
  RealVector result = RealVector::Zero(3 * count);
  const RealMatrix products = transfers.conjugate().cwiseProduct(other).real();
  for (Index j = 0; j < count; ++j) {
    const auto own = products.col(j).segment(count + j * readings_, readings_);
    result.segment(3 * j, std::min<Index>(readings_, 2)) = own.head(std::min<Index>(readings_, 2));
    for (Index n = 1; n < readings_; ++n) result(3 * j + 2) += own(n) * decay_span(n - 1) * sleeper_spacing_;
  }
  return result;
}

FitModel::Squares FitModel::solve(const Model& model, const std::vector<double>& hz, const Slopes& slopes) {
  const auto trials = basis_.reduced().solve(model, hz, [&](Index i, const ReducedModel::CellAt& cell_at) {
    const ReducedCell cell = cell_at(weights_with_loss(model, hz[i]));
    const StandingForces forces(basis_, cell, counting<Index>(forces_.size()));
    Trial trial = forces.trial(model, hz[i]);
    if (trial.worst_excess() > 1) return trial;
    const ComplexMatrix transfers = forces.transfers();
    std::vector<double> record;
    std::ranges::copy(squares_of(transfers, transfers), std::back_inserter(record));
    for (const ComplexMatrix& own : forces.derivatives(slopes ? slopes(hz[i]) : std::vector<ComplexVector>()))
      std::ranges::copy(squares_of(transfers, 2 * own), std::back_inserter(record));
    trial.set_record(record);
    return trial;
  });
  Squares squares;
  const Index rows = 3 * std::ssize(forces_);
  for (std::size_t i = 0; i < hz.size(); ++i) {
    if (const std::optional<Trial>& trial = trials[i]) {
      const std::vector<double> record = trial->get_record<double>();
      squares[hz[i]] = Eigen::Map<const RealMatrix>(record.data(), rows, std::ssize(record) / rows);
    }
  }
  return squares;
}

std::optional<Misfits> FitModel::misfits(const Model& model, const Slopes& slopes) {
  std::set<double> hz;
  for (const auto& [number, rule] : rules_) hz.insert(rule.hz.begin(), rule.hz.end());
  for (const Measurement& own : measurements_) {
    if (own.kind != Measurement::Kind::rate_in_bands) hz.insert(own.hz.begin(), own.hz.end());
  }
  const Squares squares = solve(model, {hz.begin(), hz.end()}, slopes);
  if (squares.size() < hz.size()) return {};

  // A row has a level and then its derivatives: for s = |A|², 10·log₁₀ s and (10/ln 10)·s′/s. A decay rate is
  // (10/ln 10)·|A₀|² / Σ|Aₙ|²Δxₙ, with both squares taken as mobilities and summed by the rule of the band.
  RealMatrix levels(size(), squares.begin()->second.cols());
  const auto level = [](const RealVector& square) -> RealVector {
    RealVector result = square / square(0);
    result(0) = std::log(square(0));
    return 10 / std::numbers::ln10 * result;
  };
  for (Index row = 0; const Measurement& own : measurements_) {
    const Index first = 3 * (std::ranges::find(forces_, own.force) - forces_.begin());
    for (std::size_t k = 0; k < own.hz.size(); ++k, ++row) {
      const BandIntegral rule = own.kind == Measurement::Kind::rate_in_bands
                                    ? rules_.at(FrequencyBand::holding(own.hz[k]).number)
                                    : BandIntegral{.hz = {own.hz[k]}, .weights = {1}};
      RealMatrix mobilities = RealMatrix::Zero(levels.cols(), 3);
      for (std::size_t i = 0; i < rule.hz.size(); ++i)
        mobilities += rule.weights[i] * std::pow(rule.hz[i] / own.hz[k], 2) *
                      squares.at(rule.hz[i]).middleRows(first, 3).transpose();
      if (own.kind == Measurement::Kind::receptance)
        levels.row(row) = level(mobilities.col(0));
      else
        levels.row(row) = level(10 / std::numbers::ln10 * mobilities.col(1)) - level(mobilities.col(2));
      levels(row, 0) -= own.decibels_per_decade() * std::log10(own.values[k]);
    }
  }
  if (!levels.allFinite()) return {};
  return Misfits{levels.col(0), levels.rightCols(levels.cols() - 1)};
}

bool FitModel::resolve_bands(const Model& model) {
  std::vector<FrequencyBand> bands;
  for (const auto& [number, rule] : rules_) bands.push_back(rule.band);
  const auto mobilities = [&](const std::vector<double>& hz) {
    const Squares squares = solve(model, hz, {});
    std::vector<RealVector> values;
    for (const double own : hz)
      values.push_back(squares.contains(own) ? RealVector(own * own * squares.at(own).col(0)) : RealVector());
    return values;
  };
  bool all = true;
  for (BandIntegral& rule : integrate_over_bands(bands, mobilities)) {
    all = all && rule.converged;
    if (!rule.hz.empty()) rules_[rule.band.number] = std::move(rule);
  }
  return all;
}

}  // namespace isotrope
