/// isotrope response.
#include <numbers>

#include <fmt/format.h>

#include "case_command.hpp"
#include "isotrope/krylov/palindromic.hpp"
#include "isotrope/study/info.hpp"

namespace isotrope::program {
namespace {

/// X,Y,Z with an optional direction after them.
Receiver receiver_at(std::string text) {
  Receiver receiver;
  if (text.size() > 2 && text[text.size() - 2] == ',' &&
      std::isalpha(static_cast<unsigned char>(text.back())) != 0) {
    const auto direction = std::string_view("xyz").find(text.back());
    if (direction == std::string_view::npos)
      throw InputError(fmt::format("--at: the direction '{}' is not x, y or z", text.back()));
    receiver.direction = static_cast<Direction>(direction);
    text.resize(text.size() - 2);
  }
  const auto parts = numbers(text, "--at");
  if (parts.size() != 3)
    throw InputError("--at takes X,Y,Z in metres, with a direction after them or not, as in 0,0.172,3,y");
  std::ranges::copy(parts, receiver.at.begin());
  return receiver;
}

Receiver receiver_in_row(const std::string& text) {
  const auto parts = numbers(text, "--row");
  const auto whole_number = [](double value) { return value == std::round(value) && std::abs(value) < 1e9; };
  if (parts.size() > 2 || !std::ranges::all_of(parts, whole_number))
    throw InputError("--row takes ROW or ROW,BAY in whole numbers");
  return {.row = std::lround(parts[0]) - 1, .bay = parts.size() == 2 ? std::lround(parts[1]) : 0};
}

std::string summary(const Response& response) {
  const auto rate = [](const std::optional<double>& value) {
    return value ? fmt::format("{:.3g}", *value) : "-";
  };
  std::string text;
  if (response.sensor && response.sleeper_spacing) {
    text = fmt::format("Sensor at ({:.4g}) m, sleeper spacing {:.4g} m\n", fmt::join(*response.sensor, ", "),
                       *response.sleeper_spacing);
  }
  text += fmt::format("{:>9} {:>17} {:>9} {:>17} {:>18}\n", "Hz", "receptance (m/N)", "phase",
                      "at the sensor", "decay rate (dB/m)");
  for (const std::size_t i : some_of(response.points.size())) {
    const ResponsePoint& point = response.points[i];
    text +=
        fmt::format("{:9.5g} {:17.4e} {:8.1f}° {:>17} {:>18}{}\n", point.hz, std::abs(point.receptance),
                    std::arg(point.receptance) * 180 / std::numbers::pi,
                    point.sensor_receptance ? fmt::format("{:.4e}", std::abs(*point.sensor_receptance)) : "-",
                    rate(point.decay_rate_db_per_m), point.converged ? "" : "  (not converged)");
  }
  return text;
}

/// Adds the fields of one direction, and returns its cells of the table for people.
std::string add_direction(Json& band, const std::string& name, double rate, std::optional<double> limit,
                          std::optional<Verdict> verdict) {
  band[name + "_decay_rate_db_per_m"] = rate;
  band[name + "_limit_db_per_m"] = or_null(limit);
  band[name + "_passes"] = limit ? Json(verdict == Verdict::passes) : Json();
  band[name + "_verdict"] = verdict ? Json(name_of(*verdict)) : Json();
  return fmt::format(" {:#15.3g} {:>6} {:<10}", rate, limit ? fmt::format("{:g}", *limit) : "-",
                     verdict ? name_of(*verdict) : "");
}

void add_bands(Outcome& outcome, const ResponseRun& run) {
  if (run.third_octaves.empty()) return;
  outcome.text += fmt::format("Third octaves, against ISO 3095:2013\n{:>9} {:>15} {:>6} {:10} {:>15} {:>6}\n",
                              "Hz", "vertical (dB/m)", "limit", "", "lateral (dB/m)", "limit");
  for (const ThirdOctave& band : run.third_octaves) {
    Json& json = add_item(outcome, "third_octaves", {{"hz", band.hz}}, run.parameter);
    std::string line = fmt::format("{:9g}", band.hz);
    line += add_direction(json, "vertical", band.vertical_decay_rate_db_per_m, band.vertical_limit_db_per_m,
                          band.vertical_verdict);
    line += add_direction(json, "lateral", band.lateral_decay_rate_db_per_m, band.lateral_limit_db_per_m,
                          band.lateral_verdict);
    outcome.text += line.substr(0, line.find_last_not_of(' ') + 1) + "\n";
  }
}

void add_resonances(Outcome& outcome, const ResponseRun& run) {
  if (!run.resonances) return;
  outcome.json.emplace("resonances", Json::array());
  if (!run.resonances->peaks.empty())
    outcome.text += fmt::format("Resonances\n{:>9} {:>17}\n", "Hz", "receptance (m/N)");
  for (const auto& [hz, direction, receptance, resolved] : run.resonances->peaks) {
    add_item(outcome, "resonances",
             {{"hz", hz},
              {"direction", direction.empty() ? Json() : Json(direction)},
              {"receptance", receptance},
              {"resolved", resolved}},
             run.parameter);
    outcome.text += fmt::format("{:9.1f} {:17.3e}  {}{}\n", hz, receptance, direction,
                                resolved ? "" : " (too sharp to resolve)");
  }
}

void add(Outcome& outcome, const ResponseRun& run) {
  add_run(outcome, run, run, run.parameter);
  outcome.text += summary(run);
  for (const ResponsePoint& point : run.points) {
    const Complex i_omega(0, 2 * std::numbers::pi * point.hz);
    Json& json = add_point(outcome, point, point.hz, run.parameter);
    json["receptance"] = to_json(point.receptance);
    json["mobility"] = to_json(i_omega * point.receptance);
    json["accelerance"] = to_json(i_omega * i_omega * point.receptance);
    for (const Complex value : point.transfer) json["transfer"].push_back(to_json(value));
    if (point.sensor_receptance) json["sensor_receptance"] = to_json(*point.sensor_receptance);
    if (point.decay_rate_db_per_m) {
      json["decay_rate_db_per_m"] = *point.decay_rate_db_per_m;
      json["vertical_decay_rate_db_per_m"] = or_null(point.vertical_decay_rate_db_per_m);
      json["lateral_decay_rate_db_per_m"] = or_null(point.lateral_decay_rate_db_per_m);
    }
    json["residual"] = point.residual;
  }
  if (run.sensor && run.sleeper_spacing) {
    outcome.json["sensor"] = *run.sensor;
    outcome.json["sleeper_spacing"] = *run.sleeper_spacing;
    outcome.json.emplace("third_octaves", Json::array());
  }
  if (run.parameter) {
    add_findings(outcome, run,
                 {{"force", run.force},
                  {"sensor", run.sensor ? Json(*run.sensor) : Json()},
                  {"sleeper_spacing", or_null(run.sleeper_spacing)},
                  {"unknowns", run.unknowns}},
                 run.parameter);
  }
  add_bands(outcome, run);
  add_resonances(outcome, run);
}

/// The curves of a file that have verdicts, as `isotrope info` gives them.
void add_measured(Outcome& outcome, const std::string& file) {
  const Json curves = Json::parse(file_info(file).json).value("curves", Json::array());
  for (const Json& curve : curves) {
    if (!curve.contains("third_octaves")) continue;
    outcome.json["measured"].push_back(
        {{"label", curve["label"]}, {"third_octaves", curve["third_octaves"]}});
    outcome.text += fmt::format("Measured, against ISO 3095:2013: {}\n", curve["label"].get<std::string>());
    for (const Verdict verdict : {Verdict::passes, Verdict::fails, Verdict::unsuitable}) {
      std::vector<double> hz;
      for (const Json& band : curve["third_octaves"]) {
        if (band["verdict"] == name_of(verdict)) hz.push_back(band["hz"]);
      }
      if (!hz.empty())
        outcome.text += fmt::format("  {} at {:g} Hz\n", name_of(verdict), fmt::join(hz, ", "));
    }
  }
}

/// Whether the sweep has all the waves that the run's case asks for, if not more.
bool covers(const SweepRun& sweep, const Run& run) {
  const auto complete = [&](const SweepPoint& point) {
    return std::ssize(point.waves) >= run.cell.pairs().value_or(PairsOptions().pairs);
  };
  return sweep.converged && sweep.parameter == run.parameter && std::ranges::all_of(sweep.points, complete) &&
         std::ranges::equal(sweep.points, run.cell.hz(), {}, &SweepPoint::hz);
}

class ResponseCommand final : public CaseCommand {
 public:
  std::vector<Argument> arguments() override {
    return with_shared(
        {{"--at X,Y,Z[,x|y|z]", &at_, "Also the response there. Z may lie in any bay. May be repeated"},
         {"--row ROW[,BAY]", &rows_, "Also the response of this row of the cell. The force is in bay 0"},
         {"--no-waves", &without_waves_, "Leave the waves out of the output folder, which saves a sweep"},
         {"--no-third-octaves", &without_bands_,
          "Leave out the third-octave bands, which take frequencies of their own"},
         {"--resonances", &resonances_, "Find the peaks of the receptance, as -o does for the report"},
         check_mesh_argument(check_mesh_)});
  }

  Outcome run(Context& context) override {
    std::vector<Receiver> receivers;
    std::ranges::transform(at_, std::back_inserter(receivers), receiver_at);
    std::ranges::transform(rows_, std::back_inserter(receivers), receiver_in_row);
    open(context);
    Outcome outcome;
    for_each_run(context, "response", [&](const Run& run) -> Effort {
      const ResponseOptions asked{.receivers = receivers, .third_octaves = !without_bands_};
      ResponseOptions options = completed(asked, run);
      options.resonances = resonances_ || !folder_name().empty();
      results_.responses.push_back({analysis().response(run.cell.hz(), options), run.parameter});
      add(outcome, results_.responses.back());
      check_mesh(outcome, run, results_.responses.back(), [&](Analysis& finer, const Run& again) {
        return finer.response(again.cell.hz(), completed(asked, again));
      });
      return results_.responses.back();
    });
    const std::string force = results_.responses.back().force;
    outcome.json["force"] = force;
    outcome.text = "Force: " + force + "\n" + outcome.text;
    context.on_root([&] {
      for (const std::string& file : measured_files()) {
        // A pipe has been read for the report, and has nothing left.
        if (std::error_code ignored; std::filesystem::is_regular_file(file, ignored))
          add_measured(outcome, file);
      }
    });
    if (!folder_name().empty() && !without_waves_ && !folder_has_waves(context)) add_waves(context, outcome);
    write_results(context, outcome);
    return outcome;
  }

 private:
  bool folder_has_waves(const Context& context) {
    bool found = false;
    context.on_root([&] { found = std::ranges::equal(folder().earlier(analysis()).sweeps, runs(), covers); });
    return context.from_root(found ? 1 : 0) == 1;
  }

  /// One report holds it all. If the waves cannot be had, the response is still written.
  void add_waves(Context& context, Outcome& outcome) try {
    for_each_run(context, "waves", [&](const Run& run) -> Effort {
      const SweepRun& sweep = results_.sweeps.emplace_back(SweepRun{stored_or_new_waves(run), run.parameter});
      outcome.converged = outcome.converged && sweep.converged;
      for (const auto& warning : sweep.warnings) {
        // One about the mesh has come with the response.
        const auto said = [&](const std::string& earlier) { return earlier.ends_with(warning); };
        if (std::ranges::none_of(outcome.warnings, said)) outcome.warnings.push_back("waves: " + warning);
      }
      return sweep;
    });
  } catch (const SolveError& error) {
    outcome.converged = false;
    outcome.warnings.push_back(fmt::format("waves: {}", error.what()));
  }

  /// Resumes the stored sweep, or starts anew if that is refused as one of another case.
  Sweep stored_or_new_waves(const Run& run) {
    SweepOptions options = completed(SweepOptions{.shapes_on_all_ranks = false}, run);
    try {
      options.resume = true;
      return analysis().sweep(run.cell.hz(), options);
    } catch (const InputError&) {
      options.resume = false;
      return analysis().sweep(run.cell.hz(), options);
    }
  }

  std::vector<std::string> at_, rows_;
  bool without_waves_ = false;
  bool without_bands_ = false;
  bool resonances_ = false;
};

const Registration<ResponseCommand> response_command("response",
                                                     "Receptance and decay rate of the endless track");

}  // namespace
}  // namespace isotrope::program
