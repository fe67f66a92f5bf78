/// The waves of an Analysis: sweeps and mode shapes.
#include <algorithm>
#include <sstream>

#include "study/analysis_state.hpp"
#include "study/checkpoint_version1.hpp"
#include "study/model_limits.hpp"
#include "waves/branches.hpp"
#include "waves/motion.hpp"
#include "waves/stop_bands.hpp"

namespace isotrope {
namespace {

/// What a sweep asks of its solver.
struct WaveSettings {
  PairsRequest request;
  WaveTolerance tolerance;
  /// Of every option that `request` or the solver depends on. It keys both the kept solver and the store.
  Digest digest;
};

WaveSettings wave_settings(const SweepOptions& options, const DistributedCell& cell) {
  const bool dense = options.method == SweepMethod::sa1 || options.method == SweepMethod::sa2;
  const int by_default = dense ? std::numeric_limits<int>::max() : PairsOptions().pairs;
  PairsRequest request{{.pairs = options.pairs.value_or(cell.description().pairs.value_or(by_default)),
                        .solver = options.run.solver},
                       wave_accuracy};
  require_valid(request);
  require_tolerance(options.tolerance);
  request.pairs = std::min(request.pairs, cell.model().bloch().face().order());
  if (options.method == SweepMethod::tshira) request.method = KrylovMethod::tshira;
  if (options.method == SweepMethod::sa1) request.dense = PalindromicMethod::sa1;
  if (options.method == SweepMethod::sa2) request.dense = PalindromicMethod::sa2;
  return {request,
          {options.tolerance, options.exact_residuals},
          Digest()
              .add(options.tolerance)
              .add(static_cast<int>(options.exact_residuals))
              .add(request.pairs)
              .add(static_cast<int>(options.method))
              .add(static_cast<int>(request.solver))};
}

/// Version 1 does not say which method made its results, so they are no cross-check. They have the default
/// tolerance.
OlderStore<SweepPoint> older_sweep(const SweepOptions& options, const Model& model,
                                   const std::vector<double>& hz, int pairs) {
  if (!holds_version1(options.checkpoint)) return {};
  auto points = read_version1(options.checkpoint, model, hz, pairs);
  if (points && (options.method == SweepMethod::krylov_schur || options.tolerance < accepted_error))
    points->clear();
  return {true, std::move(points)};
}

SweepPoint without_shapes(SweepPoint point) {
  for (Wave& wave : point.waves) wave.shape.resize(0);
  return point;
}

/// The root has found them from the shapes, and with them some more names.
void share_branches(std::vector<SweepPoint>& points, const Comm& world) {
  if (world.size() == 1) return;
  std::vector<int> branches;
  std::string names;
  for (const SweepPoint& point : points) {
    for (const Wave& wave : point.waves) {
      branches.push_back(wave.branch);
      names += wave.name + '\n';
    }
  }
  world.broadcast(branches);
  world.broadcast(names);
  std::istringstream lines(names);
  for (auto next = branches.begin(); SweepPoint & point : points) {
    for (Wave& wave : point.waves) {
      wave.branch = *next++;
      std::getline(lines, wave.name);
    }
  }
}

}  // namespace

Sweep Analysis::sweep(const std::vector<double>& hz, const SweepOptions& options) {
  State& state = *state_;
  const bool shared = options.method == SweepMethod::automatic;
  const Effort begun = state.begin(hz, options.run, shared);
  const Model& model = state.cell.model();
  const WaveSettings settings = wave_settings(options, state.cell);
  const ShapeReader shapes(model);

  const auto make_full = [&](auto& place, double) {
    place.emplace(model.bloch(), settings.request, options.method == SweepMethod::krylov_schur,
                  settings.tolerance);
  };
  const auto make_reduced = [&](auto& place, double top) {
    place.emplace(model, settings.request, top, settings.tolerance);
  };
  const auto solve = [&](std::span<const double> own, bool alone) {
    std::vector<SweepPoint> points;
    if (alone) {
      state.solving(&state.full, [&] {
        points = {state.full.get(settings.digest, 0, make_full).solve(model, shapes, own.front())};
      });
    } else {
      state.solving(&state.reduced, [&] {
        points =
            state.reduced.get(settings.digest, std::ranges::max(hz), make_reduced).solve(model, shapes, own);
      });
    }
    return points;
  };
  auto finished = run_over_frequency<SweepPoint>(
      {"sweep", hz, state.problem(Digest().add(settings.request.pairs)), settings.digest, shared, solve,
       options.checkpoint, options.resume, options.run.progress,
       [&] { return older_sweep(options, model, hz, settings.request.pairs); },
       options.shapes_on_all_ranks ? nullptr : without_shapes},
      state.cell.groups());

  Sweep result{Status(finished), state.finish(begun), model.period(), std::move(finished.points)};
  if (state.world.is_root()) number_branches(result.points);
  share_branches(result.points, state.world);
  result.stop_bands = stop_bands(result);
  warn_of_coarse_mesh(result, state.cell, hz);
  warn_of_unlisted_waves(result, model);
  return result;
}

ModeShapes Analysis::mode_shapes(double hz, const SweepOptions& options) {
  State& state = *state_;
  state.begin({hz}, options.run, options.method == SweepMethod::automatic);
  const Model& model = state.cell.model();
  const WaveSettings settings = wave_settings(options, state.cell);
  const bool root = state.world.is_root();
  ModeShapes shapes;
  state.world.agree_on_errors([&] {
    if (!state.cell.groups().own().any(root)) return;
    state.solving(nullptr, [&] {
      const BlochOperator& bloch = model.bloch();
      const SolvedPoint point = FullDispersion(bloch, settings.request, false, settings.tolerance)
                                    .solve(model, ShapeReader(model), hz);
      shapes = {
          point,
          Transfer(bloch.layout(), root ? bloch.number() : std::vector<Row>()).pull<Complex>(point.forward)};
      if (shapes.displacements.size() > 0) model.constraints().fill(shapes.displacements);
    });
  });
  std::string record = encode<SweepPoint>({{0, shapes}});
  state.world.broadcast(record);
  return {decode<SweepPoint>(record).at(0).second, root ? std::move(shapes.displacements) : ComplexMatrix()};
}

}  // namespace isotrope
