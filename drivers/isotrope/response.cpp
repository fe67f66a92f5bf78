#include "case_command.hpp"
#include "study/case_places.hpp"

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

std::string force_in_words(const UnitCell& cell, Row row) {
  if (cell.geometry.nodes.empty() || cell.geometry.node[row] < 0) return fmt::format("on row {}", row + 1);
  const std::array names = {"lateral",          "vertical",         "longitudinal",
                            "a moment about x", "a moment about y", "a moment about z"};
  const auto& [x, y, z] = cell.geometry.nodes[cell.geometry.node[row]];
  return fmt::format("{}, at ({:.4g}, {:.4g}, {:.4g}) m", names.at(cell.geometry.direction[row]), x, y, z);
}

std::string summary(const Response& response) {
  const auto rate = [](const std::optional<double>& value) {
    return value ? fmt::format("{:.3g}", *value) : "-";
  };
  std::string text =
      fmt::format("{:>9} {:>17} {:>9} {:>18}\n", "Hz", "receptance (m/N)", "phase", "decay rate (dB/m)");
  for (const std::size_t i : some_of(response.points.size())) {
    const ResponsePoint& point = response.points[i];
    text += fmt::format("{:9.5g} {:17.4e} {:8.1f}° {:>18}{}\n", point.hz, std::abs(point.receptance),
                        std::arg(point.receptance) * 180 / std::numbers::pi, rate(point.decay_rate_db_per_m),
                        point.converged ? "" : "  (not converged)");
  }
  return text;
}

void add(Outcome& outcome, const ResponseRun& run) {
  add_run(outcome, run, run, run.parameter);
  outcome.text += summary(run);
  for (const ResponsePoint& point : run.points) {
    const Complex i_omega(0, omega_of(point.hz));
    Json& json = add_point(outcome, point, point.hz, run.parameter);
    json["receptance"] = to_json(point.receptance);
    json["mobility"] = to_json(i_omega * point.receptance);
    json["accelerance"] = to_json(i_omega * i_omega * point.receptance);
    for (const Complex value : point.transfer) json["transfer"].push_back(to_json(value));
    if (point.decay_rate_db_per_m) {
      json["decay_rate_db_per_m"] = *point.decay_rate_db_per_m;
      json["vertical_decay_rate_db_per_m"] = or_null(point.vertical_decay_rate_db_per_m);
      json["lateral_decay_rate_db_per_m"] = or_null(point.lateral_decay_rate_db_per_m);
    }
    json["residual"] = point.residual;
  }
  for (const ThirdOctave& band : run.third_octaves) {
    Json json = {{"hz", band.hz},
                 {"vertical_decay_rate_db_per_m", band.vertical_decay_rate_db_per_m},
                 {"lateral_decay_rate_db_per_m", band.lateral_decay_rate_db_per_m}};
    if (run.parameter) json["parameter"] = {{"key", run.parameter->key}, {"value", run.parameter->value}};
    outcome.json["third_octaves"].push_back(json);
  }
}

class ResponseCommand final : public CaseCommand {
 public:
  std::vector<Argument> arguments() override {
    return with_shared(
        {{"--at X,Y,Z[,x|y|z]", &at_, "Also the response there. Z may lie in any bay. May be repeated"},
         {"--row ROW[,BAY]", &rows_, "Also the response of this row of the cell. The force is in bay 0"},
         {"--no-waves", &without_waves_, "Leave the waves out of the output folder, which saves a sweep"}});
  }

  Outcome run(Context& context) override {
    std::vector<Receiver> receivers;
    std::ranges::transform(at_, std::back_inserter(receivers), receiver_at);
    std::ranges::transform(rows_, std::back_inserter(receivers), receiver_in_row);
    open(context, true);
    Outcome outcome;
    for_each_run(context, "response", [&](std::size_t) {
      responses_.push_back({study().response(receivers), study().parameter()});
      add(outcome, responses_.back());
    });
    const UnitCell& cell = study().model().cell();
    const std::string force = force_in_words(cell, force_row(study().description(), cell));
    outcome.json["force"] = force;
    outcome.text = "Force: " + force + "\n" + outcome.text;
    if (!folder().empty() && !without_waves_) add_waves(context, outcome);
    write_results(context, outcome, force);
    return outcome;
  }

 private:
  /// One report holds it all. The waves of an earlier sweep of this model in the folder are taken up.
  void add_waves(Context& context, Outcome& outcome) {
    for_each_run(context, "waves", [&](std::size_t run) {
      try {
        add_sweep(run, {.resume = true});
      } catch (const InputError&) {
        add_sweep(run, {});
      }
      outcome.converged = outcome.converged && sweeps_.back().converged;
      for (const auto& warning : sweeps_.back().warnings) outcome.warnings.push_back("waves at " + warning);
    });
  }

  std::vector<std::string> at_, rows_;
  bool without_waves_ = false;
};

const Registration<ResponseCommand> response_command("response",
                                                     "Receptance and decay rate of the endless track");

}  // namespace
}  // namespace isotrope::program
