/// isotrope sweep.
#include <map>

#include "case_command.hpp"
#include "isotrope/io/files.hpp"

namespace isotrope::program {
namespace {

const std::map<std::string, SweepMethod> methods = {
    {"auto", SweepMethod::automatic}, {"gtshira", SweepMethod::gtshira},
    {"tshira", SweepMethod::tshira},  {"sa1", SweepMethod::sa1},
    {"sa2", SweepMethod::sa2},        {"krylov-schur", SweepMethod::krylov_schur}};

Json wave_json(const Wave& wave) {
  return {{"lambda", to_json(wave.lambda)},
          {"wavenumber", to_json(wave.wavenumber)},
          {"decay_db_per_m", wave.decay_db_per_m},
          {"residual", wave.residual},
          {"error", wave.error},
          {"branch", wave.branch},
          {"name", wave.name.empty() ? Json() : Json(wave.name)},
          {"group_velocity", or_null(wave.group_velocity)},
          {"energy_velocity", or_null(wave.energy_velocity)},
          {"unfolded_wavenumber", or_null(wave.unfolded_wavenumber)},
          {"phase_velocity", or_null(wave.phase_velocity)}};
}

std::string summary(const Sweep& sweep) {
  std::string text = fmt::format("{:>9} {:>11}   the least attenuated wave\n{:>23}{:>9} {:>10}\n", "Hz",
                                 "travelling", "", "dB/m", "k (rad/m)");
  for (const std::size_t i : some_of(sweep.points.size())) {
    const SweepPoint& point = sweep.points[i];
    const auto travelling =
        std::ranges::count_if(point.waves, [](const Wave& wave) { return wave.group_velocity.has_value(); });
    text += fmt::format("{:9.5g} {:11}", point.hz, travelling);
    if (!point.waves.empty()) {
      const Wave& wave = point.waves.front();
      text += fmt::format("  {:9.3f} {:10.3f}  {}", wave.decay_db_per_m,
                          wave.unfolded_wavenumber.value_or(wave.wavenumber.real()), wave.name);
    }
    text += point.converged ? "\n" : "  (not converged)\n";
  }
  double worst = 0;
  for (const SweepPoint& point : sweep.points) {
    for (const Wave& wave : point.waves) worst = std::max(worst, wave.residual);
  }
  return text + fmt::format(
                    "The solver converged at {} of {} frequencies, with residuals up to {:.1e}. That is no "
                    "test of the mesh.\n",
                    std::ranges::count(sweep.points, true, &SweepPoint::converged), sweep.points.size(),
                    worst);
}

class SweepCommand final : public CaseCommand {
 public:
  std::vector<Argument> arguments() override {
    return with_shared({{"--method",
                         &method_,
                         "auto shares work between frequencies; the others solve each in full",
                         {"auto", "gtshira", "tshira", "sa1", "sa2", "krylov-schur"}},
                        {"--pairs N", &pairs_, "The number of waves, in place of the case's, or 'all'"},
                        {"--exact-residuals", &options_.exact_residuals,
                         "Take each residual with the full matrices, instead of bounding it by a sketch"},
                        {"--shapes HZ,HZ,...", &shapes_,
                         "Also write the waves at these frequencies as VTU files for ParaView"},
                        {"--bays N", &bays_, "The number of bays in those files"},
                        check_mesh_argument(check_mesh_)});
  }

  Outcome run(Context& context) override {
    check_options();
    const std::vector<double> shape_hz =
        shapes_.empty() ? std::vector<double>() : numbers(shapes_, "--shapes");
    if (std::ranges::any_of(shape_hz, [](double hz) { return hz <= 0; }))
      throw InputError("--shapes takes positive frequencies");
    open(context);
    if (!shape_hz.empty() && !runs().front().cell.has_coordinates())
      throw InputError("--shapes needs the coordinates of the nodes: give `nodes` in the [cell]");
    Outcome outcome;
    outcome.json = {{"method", method_}, {"stop_bands", Json::array()}};
    for_each_run(context, "waves", [&](const Run& run) -> Effort {
      results_.sweeps.push_back({analysis().sweep(run.cell.hz(), completed(options_, run)), run.parameter});
      add(outcome, results_.sweeps.back());
      check_mesh(outcome, run, results_.sweeps.back(), [&](Analysis& finer, const Run& again) {
        return finer.sweep(again.cell.hz(), completed(options_, again));
      });
      for (const double hz : shape_hz) write_shapes(context, hz, run, outcome);
      return results_.sweeps.back();
    });
    write_results(context, outcome);
    return outcome;
  }

 private:
  void check_options() {
    options_.method = methods.at(method_);
    if (folder_name().empty() && !shapes_.empty()) throw InputError("--shapes needs -o DIR");
    if (bays_ < 1) throw InputError("--bays must be 1 or more");
    if (pairs_ == "all") {
      if (method_ != "sa1" && method_ != "sa2") throw InputError("--pairs all needs --method sa1 or sa2");
      options_.pairs = std::numeric_limits<int>::max();
    } else if (!pairs_.empty()) {
      const auto [rest, error] =
          std::from_chars(pairs_.data(), pairs_.data() + pairs_.size(), options_.pairs.emplace());
      if (error != std::errc() || *rest != '\0') throw InputError("--pairs takes a whole number, or 'all'");
    }
  }

  static void add(Outcome& outcome, const SweepRun& sweep) {
    add_run(outcome, sweep, sweep, sweep.parameter);
    outcome.text += summary(sweep);
    for (const SweepPoint& point : sweep.points) {
      Json& waves = add_point(outcome, point, point.hz, sweep.parameter)["waves"] = Json::array();
      for (const Wave& wave : point.waves) waves.push_back(wave_json(wave));
    }
    for (const auto& [name, low, high] : sweep.stop_bands) {
      add_item(outcome, "stop_bands",
               {{"name", name.empty() ? Json() : Json(name)}, {"low_hz", low}, {"high_hz", high}},
               sweep.parameter);
    }
  }

  void write_shapes(Context& context, double hz, const Run& run, Outcome& outcome) {
    const ModeShapes point = analysis().mode_shapes(hz, completed(options_, run));
    const auto shapes = std::filesystem::path(folder_name()) / "shapes";
    const std::string stem = runs().size() > 1 ? fmt::format("run{}-{:g}Hz", results_.sweeps.size(), hz)
                                               : fmt::format("{:g}Hz", hz);
    context.writing([&] {
      make_folder(shapes);
      for (Index j = 0; j < std::ssize(point.waves); ++j)
        analysis().write_mode_shape(shapes / fmt::format("{}-wave{}.vtu", stem, j + 1), point, j, bays_);
      outcome.text += fmt::format("Writing {}-wave*.vtu\n", (shapes / stem).string());
    });
    outcome.converged = outcome.converged && point.converged;
    for (const auto& warning : point.warnings)
      outcome.warnings.push_back(fmt::format("shapes at {:g} Hz: {}", hz, warning));
  }

  std::string method_ = "auto";
  std::string pairs_, shapes_;
  int bays_ = 3;
  SweepOptions options_{.shapes_on_all_ranks = false};
};

const Registration<SweepCommand> sweep_command("sweep", "The waves of a periodic structure over frequency");

}  // namespace
}  // namespace isotrope::program
