/// A fit of an Analysis: from keys and files to a problem of least squares, and back.
#include <sstream>

#include <fmt/format.h>

#include "core/failure.hpp"
#include "io/cases/case_values.hpp"
#include "io/tables/measured_verdicts.hpp"
#include "sparse/layout.hpp"
#include "study/analysis_state.hpp"
#include "study/case_places.hpp"
#include "study/checkpoint.hpp"
#include "track/fitting.hpp"

namespace isotrope {
namespace {

/// Where a key names several numbers, they start from their geometric mean.
std::vector<FittedValue> starting_values(const Cell& cell, const std::vector<std::string>& keys) {
  const CellSource& source = CellSource::of(cell);
  const std::string& path = source.description.path;
  if (source.matrices) throw InputError("a fit needs a case: a cell of matrices has no keys");
  if (keys.empty()) throw InputError("a fit needs at least one free key, such as support.stiffness.y");
  std::vector<FittedValue> values;
  for (const std::string& key : keys) {
    const auto refuse = [&](std::string_view cause) {
      fail_at(path, fmt::format("cannot fit {}: {}", key, cause));
    };
    const std::vector<double> own = values_at(source.text, path, source.overrides, key);
    if (key.starts_with("sweep") || key.starts_with("response") || key.starts_with("train"))
      refuse("it is no property of the track");
    if (own.empty() || std::ranges::min(own) <= 0)
      refuse("the case must give it a positive number to start from");
    for (const FittedValue& earlier : values) {
      std::vector<Override> struck = source.overrides;
      struck.push_back({earlier.key, -1});
      if (earlier.key == key) refuse("it is repeated");
      if (std::ranges::min(values_at(source.text, path, struck, key)) < 0)
        refuse(fmt::format("it is repeated, as {} names the same number", earlier.key));
    }
    double mean = 0;
    for (const double value : own) mean += std::log(value / own[0]) / static_cast<double>(own.size());
    values.push_back({{key}, own[0] * std::exp(mean)});
  }
  return values;
}

Cell fitted_cell(Cell cell, const std::vector<FittedValue>& values, const RealVector& x) {
  for (Index p = 0; const FittedValue& value : values)
    cell = cell.with({value.key, value.start * std::exp(x(p++))});
  return cell;
}

/// One basis serves only while the matrices stay as they are.
void require_weights_alone(const DistributedCell& distributed, const std::vector<FittedValue>& values) {
  const Model& model = distributed.model();
  const auto keeps_matrices = [&](const std::vector<FittedValue>& own) {
    constexpr double nudge = -1e-3;
    const Cell moved = fitted_cell(distributed.cell(), own, RealVector::Constant(std::ssize(own), nudge));
    Digest ignored;
    return &Model(CellSource::of(moved).load(distributed.groups(), ignored), model.comm(), &model).bloch() ==
               &model.bloch() &&
           CellSource::of(moved).description.cell.value_or(CellFiles{.period = model.period()}).period ==
               model.period();
  };
  if (keeps_matrices(values)) return;
  for (const FittedValue& value : values) {
    if (keeps_matrices({value})) continue;
    fail_at(
        distributed.description().path,
        fmt::format("cannot fit {}: it changes the mesh or the matrices, and only stiffnesses, masses and "
                    "damping can be fitted. Vary it instead",
                    value.key));
  }
}

std::vector<MeasuredCurve> curves_in(const std::vector<std::filesystem::path>& files, const Comm& world) {
  if (files.empty()) throw InputError("a fit needs a file of measured values");
  std::vector<MeasuredCurve> curves;
  world.agree([&] {
    for (const auto& file : files) {
      std::vector<MeasuredCurve> own = read_measured(file);
      std::erase_if(own, [](const MeasuredCurve& curve) {
        return curve.quantity == MeasuredCurve::Quantity::wavenumber;
      });
      if (own.empty())
        fail_at(file.string(), "a fit takes decay rates and receptances, and the file has neither");
      for (MeasuredCurve& curve : own) {
        for (const auto& [hz, value] : curve.values) {
          if (value > 0) continue;
          fail_at(file.string(),
                  fmt::format("\"{}\" is 0 at {:g} Hz, which has no level in dB: leave the cell empty",
                              curve.label, hz));
        }
        curves.push_back(std::move(curve));
      }
    }
  });
  return curves;
}

/// A curve that names no direction has that of the case's force. Rates at nothing but the centres of third
/// octaves are those of the bands.
Measurement measurement_of(const MeasuredCurve& curve, const UnitCell& cell, Row force) {
  const bool placed = !cell.geometry.nodes.empty() && cell.geometry.node[force] >= 0;
  Measurement measurement{.force = force};
  for (const auto& [hz, value] : curve.values) {
    measurement.hz.push_back(hz);
    measurement.values.push_back(value);
  }
  if (const auto direction = direction_named(curve.label); direction && placed)
    measurement.force = row_beside(cell, force, static_cast<int>(*direction));
  if (measurement.force < 0)
    throw InputError(fmt::format("cannot fit \"{}\": the force's node does not move that way", curve.label));
  if (curve.quantity != MeasuredCurve::Quantity::decay_rate) return measurement;
  if (!placed)
    throw InputError(fmt::format("cannot fit \"{}\": a decay rate needs nodes in [cell]", curve.label));
  measurement.kind = is_in_third_octaves(curve) ? Measurement::Kind::rate_in_bands : Measurement::Kind::rate;
  return measurement;
}

FittedCurve fitted_curve(std::string label, const Measurement& own, const UnitCell& cell,
                         const RealVector& misfits) {
  const std::array directions = {"lateral ", "vertical ", "longitudinal "};
  const std::array kinds = {"receptance", "decay rate", "decay rate in third octaves"};
  const int direction = cell.geometry.direction.empty() ? -1 : cell.geometry.direction[own.force];
  FittedCurve curve{std::move(label), direction >= 0 && direction < 3 ? directions.at(direction) : "", own.hz,
                    own.values};
  curve.quantity += kinds.at(static_cast<std::size_t>(own.kind));
  for (Index k = 0; const double value : own.values)
    curve.model.push_back(value * std::pow(10, misfits(k++) / own.decibels_per_decade()));
  curve.misfit_db = root_mean_square(misfits);
  return curve;
}

/// The root's store of the best point so far, and its reports of progress. Calls are collective.
class FitLog {
 public:
  FitLog(const FitOptions& options, const Digest& problem, const Comm& world)
      : options_(options), world_(world) {
    world.agree([&] {
      if (world.is_root() && !options.checkpoint.empty())
        checkpoint_.emplace(options.checkpoint, "fit", problem, Digest());
    });
  }

  [[nodiscard]] RealVector start() const {
    RealVector x = RealVector::Zero(std::ssize(options_.free));
    world_.agree([&] {
      if (!checkpoint_) return;
      if (options_.resume && checkpoint_->knows_kind() && !checkpoint_->knows_problem()) {
        fail_at(options_.checkpoint.string(),
                "cannot resume, as the model, the keys or the measured values have "
                "changed. Leave out --resume to start anew");
      }
      checkpoint_->set_unfinished_starts(0);
      if (const auto record = checkpoint_->load(0); record && options_.resume) {
        std::istringstream numbers(*record);
        for (double& own : x) numbers >> own;
      }
    });
    broadcast(world_, x);
    return x;
  }

  void report(int evaluations, const RealVector& best) {
    try {
      if (checkpoint_) checkpoint_->store(0, fmt::format("{}", fmt::join(best.begin(), best.end(), " ")));
    } catch (const Error& error) {
      warnings = {fmt::format("the values so far could not be stored: {}", error.what())};
    }
    std::exception_ptr thrown;
    try {
      if (world_.is_root() && options_.run.progress)
        options_.run.progress(evaluations, std::max(evaluations, most_evaluations));
    } catch (...) {
      thrown = std::current_exception();
    }
    throw_if_cancelled(thrown, world_);
  }

  std::vector<std::string> warnings;

 private:
  const FitOptions& options_;
  Comm world_;
  std::optional<Checkpoint> checkpoint_;
};

}  // namespace

Fit Analysis::fit(const FitOptions& options) {
  State& state = *state_;
  require_port_tolerance(options.tolerance);
  std::vector<FittedValue> values = starting_values(cell(), options.free);
  const std::vector<MeasuredCurve> curves = curves_in(options.measured, state.world);
  const Effort begun = state.begin(cell().hz(), {options.run.solver, state.world.size()}, true);
  const Model& model = state.cell.model();
  const Case& description = state.cell.description();
  const Row force = force_row(description, model.cell());
  const Measuring measuring = measuring_of(description, model.cell(), force);
  require_weights_alone(state.cell, values);

  Digest asked = description.response_settings;
  std::vector<Measurement> measurements;
  std::size_t count = 0;
  for (const MeasuredCurve& curve : curves) {
    const Measurement& own = measurements.emplace_back(measurement_of(curve, model.cell(), force));
    asked.add(static_cast<int>(own.kind)).add(own.force).add(own.hz).add(own.values);
    count += own.hz.size();
  }
  if (count < values.size())
    throw InputError(fmt::format("{} measured values cannot determine {} free ones", count, values.size()));
  for (const std::string& key : options.free) asked.add(key);

  FitLog log(options, state.problem(asked), state.world);
  const auto weights = [&](const RealVector& x) {
    Digest ignored;
    std::vector<Weight> all;
    for (CellTerm& term :
         CellSource::of(fitted_cell(cell(), values, x)).load(state.cell.groups(), ignored).terms)
      all.push_back(std::move(term.weight));
    return all;
  };
  FitSolution solution;
  int factorizations = 0;
  state.solving(nullptr, [&] {
    FitModel fit_model(model, measurements, measuring, options.run.solver, options.tolerance);
    solution =
        least_squares(fit_model, model, {weights, log.start(), std::bind_front(&FitLog::report, &log)});
    factorizations = fit_model.factorizations();
  });
  log.report(std::max(solution.evaluations, most_evaluations), solution.x);

  Fit result{solution, begun, values, root_mean_square(solution.misfits), solution.start_misfit};
  result.factorizations = factorizations;
  result.evaluations = solution.evaluations;
  std::ranges::copy(log.warnings, std::back_inserter(result.warnings));
  for (Index p = 0; FittedValue & value : result.values) {
    value.value = value.start * std::exp(solution.x(p));
    value.uncertainty = solution.deviations(p);
    value.determined = solution.determined[p++];
    if (!value.determined)
      result.warnings.push_back(fmt::format("the measured values do not determine {}", value.key));
  }
  for (Index first = 0; const Measurement& own : measurements) {
    result.curves.push_back(fitted_curve(curves[result.curves.size()].label, own, model.cell(),
                                         solution.misfits.segment(first, std::ssize(own.hz))));
    first += std::ssize(own.hz);
  }
  return result;
}

}  // namespace isotrope
