/// The response of an Analysis to a point force.
#include <algorithm>

#include "study/analysis_state.hpp"
#include "study/case_places.hpp"
#include "study/model_limits.hpp"
#include "track/decay_rate.hpp"
#include "track/resonances.hpp"

namespace isotrope {
namespace {

/// What a response asks of its solver.
struct ResponseSettings {
  Row force = 0;
  std::vector<DofLocation> receivers;
  Measuring measuring;
  /// Of those, and of what else says where the response is read.
  Digest places;
  /// Of that, and of all else that the solver depends on. It keys both the kept solver and the store.
  Digest digest;
};

ResponseSettings response_settings(const ResponseOptions& options, const DistributedCell& distributed) {
  require_tolerance(options.tolerance);
  const UnitCell& cell = distributed.model().cell();
  const Case& description = distributed.description();
  ResponseSettings settings{options.force ? force_row(*options.force, cell) : force_row(description, cell)};
  settings.measuring = measuring_of(description, cell, settings.force);
  // The solver finds the sensor and the standard's positions along the track from the coordinates.
  settings.places.add(settings.force).add(description.response_settings);
  settings.places.add(distributed.content()).add(cell.period).add(cell.geometry.nodes);
  settings.places.add(sleeper_spacing_of(cell, settings.measuring));
  for (const Receiver& receiver : options.receivers) {
    const DofLocation& place = settings.receivers.emplace_back(location_of(receiver, cell, settings.force));
    settings.places.add(place.row).add(static_cast<double>(place.bay)).add(place.weight);
  }
  settings.digest.add(settings.places).add(static_cast<int>(options.run.solver)).add(options.tolerance);
  return settings;
}

/// The bands are of a vertical and a lateral force together.
bool has_both_directions(const UnitCell& cell, Row force) {
  return !cell.geometry.nodes.empty() && cell.geometry.node[force] >= 0 && row_beside(cell, force, 0) >= 0 &&
         row_beside(cell, force, 1) >= 0;
}

/// Solves the frequencies that bands and resonances need beyond the listed ones. Each round is stored as a
/// run of its own, and the count of the progress goes on through them.
class FurtherRounds {
 public:
  FurtherRounds(const FrequencyRun<ResponsePoint>& listed, const Groups& groups)
      : listed_(listed), groups_(groups) {}

  ResponseSolver solver(const char* kind) {
    return [this, kind](const std::vector<double>& hz) {
      FrequencyRun<ResponsePoint> round = listed_;
      round.kind = kind;
      round.hz = hz;
      // The listed frequencies have shown that the store is of this problem. An interrupted run may not have
      // begun this round, which is no reason to refuse it.
      round.older = [] { return OlderStore<ResponsePoint>{.points = Numbered<ResponsePoint>()}; };
      const Index before = std::ssize(listed_.hz) + std::ssize(solved);
      if (listed_.progress)
        round.progress = [&](Index done, Index total) { listed_.progress(before + done, before + total); };
      std::vector<ResponsePoint> points = run_over_frequency(round, groups_).points;
      solved.insert(solved.end(), points.begin(), points.end());
      return points;
    };
  }

  std::vector<ResponsePoint> solved;

 private:
  const FrequencyRun<ResponsePoint>& listed_;
  const Groups& groups_;
};

}  // namespace

Response Analysis::response(const std::vector<double>& hz, const ResponseOptions& options) {
  State& state = *state_;
  const Effort begun = state.begin(hz, options.run, true);
  const Model& model = state.cell.model();
  const ResponseSettings settings = response_settings(options, state.cell);

  const auto [lowest, highest] = std::ranges::minmax(hz);
  const std::vector<FrequencyBand> bands =
      options.third_octaves && has_both_directions(model.cell(), settings.force)
          ? bands_in_range(lowest, highest)
          : std::vector<FrequencyBand>();
  const double reach = bands.empty() ? highest : std::max(highest, bands.back().hz_at(1));

  const auto make = [&](auto& place, double top) {
    place.emplace(model, settings.force, settings.receivers, options.run.solver, top, options.tolerance,
                  Projecting::where_quicker, settings.measuring);
  };
  const auto solve = [&](std::span<const double> own, bool alone) {
    std::vector<ResponsePoint> points;
    state.solving(&state.responses, [&] {
      // A frequency alone gets a small basis of its own.
      const Digest digest = alone ? Digest(settings.digest).add(own.front()) : settings.digest;
      points = state.responses.get(digest, alone ? own.front() : reach, make).solve(model, own);
    });
    return points;
  };
  const FrequencyRun<ResponsePoint> run{"response",
                                        hz,
                                        state.problem(settings.places),
                                        settings.digest,
                                        true,
                                        solve,
                                        options.checkpoint,
                                        options.resume,
                                        options.run.progress};
  auto finished = run_over_frequency(run, state.cell.groups());
  const double spacing = sleeper_spacing_of(model.cell(), settings.measuring);
  FurtherRounds rounds(run, state.cell.groups());
  auto rates = third_octaves(bands, spacing, rounds.solver("third-octaves"), finished.warnings);
  std::optional<Resonances> resonances;
  if (options.resonances) {
    std::vector<ResponsePoint> known = finished.points;
    known.insert(known.end(), rounds.solved.begin(), rounds.solved.end());
    resonances = resolve_resonances(std::move(known), lowest, highest, rounds.solver("resonances"));
  }
  Response response{Status(finished), state.finish(begun), std::move(finished.points), std::move(rates),
                    force_in_words(model.cell(), settings.force)};
  response.resonances = std::move(resonances);
  warn_of_coarse_mesh(response, state.cell, hz);
  const Geometry& geometry = model.cell().geometry;
  if (!geometry.nodes.empty() && geometry.node[settings.force] >= 0 &&
      geometry.direction[settings.force] < 3) {
    const Point& at = geometry.nodes[geometry.node[settings.force]];
    response.force_at.emplace(at.begin(), at.end());
    response.force_direction = geometry.direction[settings.force];
  }
  if (const std::optional<Sensor> sensor = sensor_of(model.cell(), settings.force, settings.measuring)) {
    response.sensor.emplace(sensor->position().begin(), sensor->position().end());
    response.sleeper_spacing = spacing;
  }
  return response;
}

}  // namespace isotrope
