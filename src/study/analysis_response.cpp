/// The response of an Analysis to a point force.
#include <algorithm>

#include "study/analysis_state.hpp"
#include "study/case_places.hpp"
#include "track/decay_rate.hpp"

namespace isotrope {
namespace {

/// What a response asks of its solver.
struct ResponseSettings {
  Row force = 0;
  std::vector<DofLocation> receivers;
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
  // The solver finds the standard's positions along the track from the coordinates and the period.
  settings.places.add(settings.force).add(description.response_settings);
  settings.places.add(distributed.content()).add(cell.period).add(cell.geometry.nodes);
  for (const Receiver& receiver : options.receivers) {
    const DofLocation& place = settings.receivers.emplace_back(location_of(receiver, cell, settings.force));
    settings.places.add(place.row).add(static_cast<double>(place.bay)).add(place.weight);
  }
  settings.digest.add(settings.places).add(static_cast<int>(options.run.solver)).add(options.tolerance);
  return settings;
}

}  // namespace

Response Analysis::response(const std::vector<double>& hz, const ResponseOptions& options) {
  State& state = *state_;
  const Effort begun = state.begin(hz, options.run, true);
  const Model& model = state.cell.model();
  const ResponseSettings settings = response_settings(options, state.cell);

  const auto make = [&](auto& place, double top) {
    place.emplace(model, settings.force, settings.receivers, options.run.solver, top, options.tolerance);
  };
  const auto solve = [&](std::span<const double> own, bool alone) {
    std::vector<ResponsePoint> points;
    state.solving(&state.responses, [&] {
      // A frequency alone gets a small basis of its own.
      const Digest digest = alone ? Digest(settings.digest).add(own.front()) : settings.digest;
      points =
          state.responses.get(digest, alone ? own.front() : std::ranges::max(hz), make).solve(model, own);
    });
    return points;
  };
  auto finished = run_over_frequency<ResponsePoint>(
      {"response", hz, state.problem(settings.places), settings.digest, true, solve, options.checkpoint,
       options.resume, options.run.progress},
      state.cell.groups());
  return {Status(finished), state.finish(begun), finished.points, third_octaves(finished.points),
          force_in_words(model.cell(), settings.force)};
}

}  // namespace isotrope
