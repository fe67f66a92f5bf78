/// isotrope rolling.
#include "case_command.hpp"

namespace isotrope::program {
namespace {

constexpr const char* radiates_alike =
    "That is the change in the rail's noise if both designs radiate alike. Wheels and sleepers are not in it";

void add(Outcome& outcome, const RollingRun& run, const RollingRun& first) {
  add_run(outcome, run, run, run.parameter);
  Json findings = {
      {"speed", run.speed}, {"contact_stiffness", run.contact_stiffness}, {"roughness", run.roughness}};
  outcome.text += fmt::format("The roughness is {}\n{:>9} {:>22} {:>17} {:>30}\n", run.roughness, "Hz",
                              "roughness (dB re µm)", "force (dB re N)", "vibration (dB re nm/s·√m)");
  if (!outcome.json.contains("third_octaves")) outcome.json["third_octaves"] = Json::array();
  for (const RollingBand& band : run.third_octaves) {
    outcome.text += fmt::format("{:9g} {:22.1f} {:17.1f} {:30.1f}{}\n", band.hz, band.roughness_db,
                                band.force_db, band.vibration_db, band.converged ? "" : "  (not converged)");
    add_item(outcome, "third_octaves",
             {{"hz", band.hz},
              {"converged", band.converged},
              {"roughness_db", band.roughness_db},
              {"force_db", band.converged ? Json(band.force_db) : Json()},
              {"vibration_db", band.converged ? Json(band.vibration_db) : Json()}},
             run.parameter);
  }
  for (const RollingPoint& point : run.points) {
    add_point(outcome, point, point.hz, run.parameter)
        .update(
            {{"force_per_roughness", point.force_per_roughness},
             {"vibration_per_roughness", point.converged ? Json(point.vibration_per_roughness) : Json()}});
  }
  if (run.parameter) {
    const std::optional<double> change = a_weighted_change(run, first);
    findings["a_weighted_change_db"] = or_null(change);
    outcome.json["assumption"] = radiates_alike;
    if (change && &run != &first)
      outcome.text += fmt::format("Against the first design: {:+.1f} dB(A). {}\n", *change, radiates_alike);
  }
  add_findings(outcome, run, std::move(findings), run.parameter);
}

class RollingCommand final : public CaseCommand {
 public:
  RollingCommand() : CaseCommand(TrainOptions().tolerance) {}

  std::vector<Argument> arguments() override { return with_shared({check_mesh_argument(check_mesh_)}); }

  Outcome run(Context& context) override {
    open(context);
    Outcome outcome;
    for_each_run(context, "rolling", [&](const Run& run) -> Effort {
      results_.rollings.push_back(
          {analysis().rolling(run.cell.hz(), completed(TrainOptions(), run)), run.parameter});
      add(outcome, results_.rollings.back(), results_.rollings.front());
      check_mesh(outcome, run, results_.rollings.back(), [&](Analysis& finer, const Run& again) {
        return finer.rolling(again.cell.hz(), completed(TrainOptions(), again));
      });
      return results_.rollings.back();
    });
    write_results(context, outcome);
    return outcome;
  }
};

const Registration<RollingCommand> rolling_command(
    "rolling", "A wheel on a rough rail: contact force and rail vibration");

}  // namespace
}  // namespace isotrope::program
