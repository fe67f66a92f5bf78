/// isotrope moving-load.
#include "case_command.hpp"

namespace isotrope::program {
namespace {

std::string steady_summary(const MovingLoad& run) {
  std::string text = fmt::format("At {:g} m/s the deflection under the load is {:.4g} mm ± {:.1g}\n",
                                 run.speed, 1e3 * run.deflection, 1e3 * run.deflection_error);
  if (const std::vector<double>& pad = run.history.pad_force; !pad.empty())
    text += fmt::format("The pad carries up to {:.4g} kN\n", std::ranges::max(pad) / 1e3);
  text += fmt::format("{:>9} {:>16} {:>20}\n", "Hz", "deflection (µm)", "contact force (kN)");
  for (std::size_t k = 0; k < run.deflection_harmonics.size(); ++k) {
    text += fmt::format(
        "{:9.5g} {:16.3g} {:>20}\n", static_cast<double>(k + 1) * run.passing_hz,
        1e6 * run.deflection_harmonics[k],
        k < run.force_harmonics.size() ? fmt::format("{:.3g}", run.force_harmonics[k] / 1e3) : "-");
  }
  if (run.resonance_speed)
    text +=
        fmt::format("The wheel resonates with the sleepers' passing at {:.3g} m/s\n", *run.resonance_speed);
  text += run.critical_speed ? fmt::format("The critical speed is {:.4g} m/s", *run.critical_speed)
                             : "The track has no critical speed of its own";
  return text + ". The soil, which usually sets a far lower one, is not in the model\n";
}

void add(Outcome& outcome, const MovingLoadRun& run) {
  add_run(outcome, run, run, run.parameter);
  Json steady = {{"speed", run.speed},
                 {"passing_hz", run.passing_hz},
                 {"deflection", run.deflection},
                 {"deflection_error", run.deflection_error},
                 {"deflection_harmonics", run.deflection_harmonics},
                 {"critical_speed", or_null(run.critical_speed)},
                 {"history",
                  {{"time", run.history.time},
                   {"displacement", run.history.displacement},
                   {"pad_force", run.history.pad_force},
                   {"error", run.history.error}}}};
  if (!run.force_harmonics.empty()) {
    steady["force_harmonics"] = run.force_harmonics;
    steady["resonance_speed"] = or_null(run.resonance_speed);
  }
  add_findings(outcome, run, std::move(steady), run.parameter);
  outcome.text +=
      steady_summary(run) + fmt::format("{:>9} {:>17} {:>9}\n", "Hz", "receptance (m/N)", "phase");
  for (const std::size_t i : some_of(run.points.size())) {
    const MovingPoint& point = run.points[i];
    outcome.text += fmt::format("{:9.5g} {:17.4e} {:8.1f}°{}\n", point.hz, std::abs(point.receptance),
                                std::arg(point.receptance) * 180 / std::numbers::pi,
                                point.converged ? "" : "  (not converged)");
  }
  for (const MovingPoint& point : run.points) {
    add_point(outcome, point, point.hz, run.parameter)
        .update({{"receptance", to_json(point.receptance)}, {"error", point.error}});
  }
}

class MovingLoadCommand final : public CaseCommand {
 public:
  MovingLoadCommand() : CaseCommand(TrainOptions().tolerance) {}

  std::vector<Argument> arguments() override { return with_shared({check_mesh_argument(check_mesh_)}); }

  Outcome run(Context& context) override {
    open(context);
    Outcome outcome;
    for_each_run(context, "moving load", [&](const Run& run) -> Effort {
      results_.moving_loads.push_back(
          {analysis().moving_load(run.cell.hz(), completed(TrainOptions(), run)), run.parameter});
      add(outcome, results_.moving_loads.back());
      check_mesh(outcome, run, results_.moving_loads.back(), [&](Analysis& finer, const Run& again) {
        return finer.moving_load(again.cell.hz(), completed(TrainOptions(), again));
      });
      return results_.moving_loads.back();
    });
    write_results(context, outcome);
    return outcome;
  }
};

const Registration<MovingLoadCommand> moving_load_command(
    "moving-load", "The track under a train: deflection, sleeper passing and critical speed");

}  // namespace
}  // namespace isotrope::program
