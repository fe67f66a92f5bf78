/// isotrope fit.
#include "case_command.hpp"

namespace isotrope::program {
namespace {

std::vector<std::string> keys_in(const std::vector<std::string>& lists) {
  std::vector<std::string> keys;
  for (const std::string& list : lists) {
    keys.emplace_back();
    for (const char c : list) {
      if (c == ',') keys.emplace_back();
      if (c != ',' && c != ' ') keys.back() += c;
    }
  }
  if (std::ranges::count(keys, "") > 0)
    throw InputError("--free takes KEY,KEY,…, as in support.stiffness.y,support.loss_factor");
  return keys;
}

void add(Outcome& outcome, const FitRun& run) {
  add_run(outcome, run, run, run.parameter);
  Json findings = {{"misfit_db", run.misfit_db},
                   {"start_misfit_db", run.start_misfit_db},
                   {"evaluations", run.evaluations},
                   {"undetermined", Json::array()}};
  outcome.text += fmt::format("{:<36} {:>11} {:>11}  uncertainty\n", "key", "start", "fitted");
  for (const FittedValue& value : run.values) {
    findings["values"][value.key] = value.value;
    findings["uncertainties"][value.key] = value.uncertainty;
    if (!value.determined) findings["undetermined"].push_back(value.key);
    outcome.text +=
        fmt::format("{:<36} {:11.4g} {:11.4g}  {}\n", value.key, value.start, value.value,
                    value.determined ? fmt::format("{:.2g} %", 100 * value.uncertainty) : "not determined");
  }
  for (const FittedCurve& curve : run.curves) {
    findings["curves"].push_back({{"label", curve.label},
                                  {"quantity", curve.quantity},
                                  {"misfit_db", curve.misfit_db},
                                  {"hz", curve.hz},
                                  {"measured", curve.measured},
                                  {"model", curve.model}});
    outcome.text += fmt::format("\"{}\", as a {}: {:.2f} dB\n", curve.label, curve.quantity, curve.misfit_db);
  }
  outcome.text +=
      fmt::format("The misfit is {:.2f} dB, from {:.2f} dB at the start. A fit is no prediction\n",
                  run.misfit_db, run.start_misfit_db);
  add_findings(outcome, run, std::move(findings), run.parameter);
}

class FitCommand final : public CaseCommand {
 public:
  FitCommand() : CaseCommand(FitOptions().tolerance, true) {}

  std::vector<Argument> arguments() override {
    return with_shared({{.name = "--free KEY,KEY,...",
                         .target = &free_,
                         .help = "The numbers of the case to find, with the keys of --vary",
                         .required = true}});
  }

  Outcome run(Context& context) override {
    if (measured_files().empty()) throw InputError("a fit needs --measured FILE");
    const FitOptions options{{measured_files().begin(), measured_files().end()}, keys_in(free_)};
    open(context);
    Outcome outcome;
    for_each_run(context, "fit", [&](const Run& run) -> Effort {
      if (run.parameter && std::ranges::count(options.free, run.parameter->key) > 0)
        throw InputError(fmt::format("{} is repeated: it is both varied and free", run.parameter->key));
      results_.fits.push_back({analysis().fit(completed(options, run)), run.parameter});
      add(outcome, results_.fits.back());
      if (!folder_name().empty()) context.writing([&] { write_case(run, outcome); });
      return results_.fits.back();
    });
    write_results(context, outcome);
    return outcome;
  }

 private:
  void write_case(const Run& run, Outcome& outcome) const {
    Cell cell = run.cell;
    for (const FittedValue& value : results_.fits.back().values) cell = cell.with(value);
    const auto file = std::filesystem::path(folder_name()) /
                      (run.parameter ? fmt::format("fitted-{}.toml", results_.fits.size()) : "fitted.toml");
    cell.write(file);
    outcome.text += fmt::format("Writing {}\n", file.string());
  }

  std::vector<std::string> free_;
};

const Registration<FitCommand> fit_command("fit", "Find pad, ballast and damper values from measurements");

}  // namespace
}  // namespace isotrope::program
