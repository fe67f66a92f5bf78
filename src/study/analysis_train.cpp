/// The train studies of an Analysis. Each has two runs over frequency, of which the store keeps both.
#include <algorithm>

#include "core/failure.hpp"
#include "io/tables/roughness_table.hpp"
#include "study/analysis_state.hpp"
#include "study/case_places.hpp"
#include "track/moving_load.hpp"
#include "track/third_octaves.hpp"

namespace isotrope {
namespace {

const Train& train_of(const Case& description, const TrainOptions& options) {
  require_port_tolerance(options.tolerance);
  if (!description.train)
    fail_at(description.path, "this study needs a [train] table, with at least speed and wheel_load");
  if (!description.force)
    fail_at(description.path, "the [train] runs along the line of the force, so it needs a [response] table");
  return *description.train;
}

/// What a train study asks of its solver.
struct TrainSettings {
  WheelPath path;
  /// Of the path and the options. A basis serves every speed: the first one only sets the mass in its static
  /// matrix, and each solution is tested.
  Digest solver;
  /// Of the path and the train.
  Digest asked;
};

TrainSettings train_settings(const DistributedCell& distributed, const Train& train,
                             const TrainOptions& options) {
  const UnitCell& cell = distributed.model().cell();
  const Case& description = distributed.description();
  const Row force = force_row(description, cell);
  TrainSettings settings{WheelPath(cell, force, measuring_of(description, cell, force), train.origin)};
  settings.asked.add(force).add(description.response_settings).add(distributed.content());
  settings.asked.add(cell.period).add(cell.geometry.nodes).add(settings.path.sleeper_bays());
  settings.solver.add(settings.asked).add(static_cast<int>(options.run.solver)).add(options.tolerance);
  const Wheel wheel = train.wheel.value_or(Wheel());
  settings.asked.add(train.speed).add(train.wheel_load).add(train.axles);
  settings.asked.add(wheel.unsprung_mass).add(wheel.contact_stiffness);
  return settings;
}

/// A second run of a study, which an interrupted one may not have begun. `before` of all tasks are done.
template <class Point>
FinishedRun<Point> run_next(FrequencyRun<Point> run, Index before, const Groups& groups) {
  run.older = [] { return OlderStore<Point>{.points = Numbered<Point>()}; };
  if (run.progress) {
    run.progress = [before, progress = run.progress](Index done, Index total) {
      progress(before + done, before + total);
    };
  }
  return run_over_frequency(run, groups);
}

std::function<void(Index, Index)> with_more(const std::function<void(Index, Index)>& progress, Index more) {
  if (!progress) return {};
  return [=](Index done, Index total) { progress(done, total + more); };
}

Status joined(Status first, const Status& second) {
  first.converged = first.converged && second.converged;
  first.warnings.insert(first.warnings.end(), second.warnings.begin(), second.warnings.end());
  return first;
}

Roughness roughness_of(const Train& train, const Comm& world) {
  if (train.roughness.empty()) return Roughness::limit_of_iso3095();
  Roughness roughness;
  world.agree([&] {
    if (world.is_root()) roughness = read_roughness(train.roughness);
  });
  world.broadcast(roughness.name);
  world.broadcast(roughness.levels);
  return roughness;
}

std::string in_words(const Roughness& roughness, double speed) {
  return fmt::format("{}, which covers {:.4g} to {:.5g} Hz at {:g} m/s", roughness.name,
                     speed / roughness.levels.back().first, speed / roughness.levels.front().first, speed);
}

/// The nominal centres. The standard sets no limit for long waves, so their bands are left out, but a
/// measured spectrum must serve all.
std::vector<double> rolling_bands(const Train& train, const Roughness& roughness,
                                  const std::vector<double>& hz) {
  const auto [lowest, highest] = std::ranges::minmax(hz);
  const std::vector<FrequencyBand> wanted = bands_in_range(lowest, highest);
  const auto wavelength = [&](const FrequencyBand& band) { return train.speed / band.hz_at(0.5); };
  std::vector<double> covered;
  for (const FrequencyBand& band : wanted) {
    if (roughness.covers(wavelength(band))) covered.push_back(band.nominal_hz());
  }
  if (covered.size() < wanted.size() && (covered.empty() || !train.roughness.empty())) {
    fail_at(train.origin,
            fmt::format(
                "the bands from {:g} to {:g} Hz need the roughness at wavelengths from {:.3g} to {:.3g} mm. "
                "It is {}: extend the spectrum, or change the range in [sweep]",
                wanted.front().nominal_hz(), wanted.back().nominal_hz(), 1e3 * wavelength(wanted.front()),
                1e3 * wavelength(wanted.back()), in_words(roughness, train.speed)));
  }
  return covered;
}

}  // namespace

MovingLoad Analysis::moving_load(const std::vector<double>& hz, const TrainOptions& options) {
  State& state = *state_;
  const Train& train = train_of(state.cell.description(), options);
  const Effort begun = state.begin(hz, options.run, true);
  const Model& model = state.cell.model();
  const TrainSettings settings = train_settings(state.cell, train, options);

  const auto with_force = [&](const std::function<void(MovingForce&)>& work) {
    state.solving(&state.moving, [&] {
      work(state.moving.get(settings.solver, std::ranges::max(hz), [&](auto& place, double top) {
        place.emplace(model, settings.path, options.run.solver, top, train.speed, options.tolerance);
      }));
    });
  };
  const auto solve_steady = [&](std::span<const double> /*hz*/, bool /*alone*/) {
    std::vector<SteadyPoint> points;
    with_force([&](MovingForce& force) { points = {steady_state(force, model, settings.path, train)}; });
    return points;
  };
  const auto solve = [&](std::span<const double> own, bool /*alone*/) {
    std::vector<MovingPoint> points;
    with_force([&](MovingForce& force) { points = moving_receptances(force, model, train.speed, own); });
    return points;
  };
  const Digest problem = state.problem(settings.asked);
  const auto steady = run_over_frequency<SteadyPoint>({"steady-state",
                                                       {train.speed / model.period()},
                                                       problem,
                                                       settings.solver,
                                                       false,
                                                       solve_steady,
                                                       options.checkpoint,
                                                       options.resume,
                                                       with_more(options.run.progress, std::ssize(hz))},
                                                      state.cell.groups());
  const auto harmonic = run_next<MovingPoint>({"moving-load", hz, problem, settings.solver, true, solve,
                                               options.checkpoint, options.resume, options.run.progress},
                                              1, state.cell.groups());
  return {joined(steady.points.front(), harmonic), state.finish(begun), steady.points.front(),
          harmonic.points};
}

Rolling Analysis::rolling(const std::vector<double>& hz, const TrainOptions& options) {
  State& state = *state_;
  const Train& train = train_of(state.cell.description(), options);
  if (!train.wheel)
    fail_at(train.origin,
            "rolling needs a wheel: give [train] unsprung_mass, and contact_stiffness or wheel_radius");
  const Effort begun = state.begin(hz, options.run, true);
  const Roughness roughness = roughness_of(train, state.world);
  const std::vector<double> centres = rolling_bands(train, roughness, hz);
  const Model& model = state.cell.model();
  const TrainSettings settings = train_settings(state.cell, train, options);

  const auto with_wheel = [&](const std::function<void(RollingWheel&)>& work) {
    state.solving(&state.rolling, [&] {
      work(state.rolling.get(settings.solver, std::ranges::max(hz), [&](auto& place, double top) {
        place.emplace(model, settings.path, options.run.solver, top, options.tolerance);
      }));
    });
  };
  const auto solve = [&](std::span<const double> own, bool /*alone*/) {
    std::vector<RollingPoint> points;
    with_wheel([&](RollingWheel& wheel) { points = wheel.points(model, *train.wheel, own); });
    return points;
  };
  const auto solve_bands = [&](std::span<const double> own, bool /*alone*/) {
    std::vector<RollingBand> bands;
    with_wheel([&](RollingWheel& wheel) { bands = wheel.bands(model, train, roughness, own); });
    return bands;
  };
  Digest problem = state.problem(settings.asked);
  const auto listed = run_over_frequency<RollingPoint>(
      {"rolling", hz, problem, settings.solver, true, solve, options.checkpoint, options.resume,
       with_more(options.run.progress, std::ssize(centres))},
      state.cell.groups());
  for (const auto& [wavelength, level] : roughness.levels) problem.add(wavelength).add(level);
  FinishedRun<RollingBand> bands;
  if (!centres.empty()) {
    bands = run_next<RollingBand>({"third-octave-rolling", centres, problem, settings.solver, true,
                                   solve_bands, options.checkpoint, options.resume, options.run.progress},
                                  std::ssize(hz), state.cell.groups());
  }
  return {joined(listed, bands),
          state.finish(begun),
          train.speed,
          train.wheel->contact_stiffness,
          in_words(roughness, train.speed),
          listed.points,
          bands.points};
}

}  // namespace isotrope
