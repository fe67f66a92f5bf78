#include "case_command.hpp"

#include "io/tables/wave_tables.hpp"
#include "io/text/output_file.hpp"

namespace isotrope::program {
namespace {

std::vector<Parameter> parameters_from(const std::string& text) {
  std::vector<Parameter> parameters;
  if (text.empty()) return parameters;
  const auto equals = text.find('=');
  if (equals == std::string::npos)
    throw InputError("--vary takes KEY=V1,V2,…, as in support.stiffness.y=60e6,120e6");
  for (const double value : numbers(text.substr(equals + 1), "--vary"))
    parameters.push_back({text.substr(0, equals), value});
  return parameters;
}

}  // namespace

std::vector<Argument> CaseCommand::with_shared(const std::vector<Argument>& own) {
  std::vector<Argument> all = {
      {"CASE", &case_, "The case file"},
      output_argument(Output::folder, "-o,--output DIR", folder_, "A folder for the tables and the report")};
  all.insert(all.end(), own.begin(), own.end());
  all.insert(all.end(), {{"--vary KEY=V1,V2,...", &vary_,
                          "Run for each value of a number in the case, such as support.stiffness.y"},
                         {"--measured FILE", &measured_files_,
                          "A CSV file of measured values to lay over the report's plots"},
                         solver_.argument(),
                         {"--group-size N", &group_size_,
                          "The ranks that share one copy of the model. By default chosen by its size"}});
  return all;
}

void CaseCommand::open(Context& context, bool shared) {
  if (group_size_.value_or(1) < 1) throw InputError("--group-size must be 1 or more");
  if (!measured_files_.empty() && folder_.empty())
    throw InputError("--measured needs -o DIR, for the report");
  const RunOptions options{solver_.value(), group_size_.value_or(0),
                           [this](Index done, Index total) { progress_.update(done, total); }};
  context.reading(
      [&] { study_.emplace(case_, parameters_from(vary_), Comm(context.comm), options, shared); });
  context.on_root([&] {
    for (const std::string& file : measured_files_)
      std::ranges::move(read_measured(file), std::back_inserter(measured_));
    if (!folder_.empty()) make_folder(folder_);
  });
}

void CaseCommand::for_each_run(Context& context, const std::string& label,
                               const std::function<void(std::size_t)>& solve) {
  for (std::size_t run = 0; run < study_->runs(); ++run) {
    context.reading([&] { study_->load(run); });
    progress_.begin(with_parameter(label, study_->parameter()));
    context.solving([&] { solve(run); });
  }
}

void CaseCommand::add_sweep(std::size_t run, SweepOptions options) {
  if (!folder_.empty())
    options.checkpoint = std::filesystem::path(folder_) / "checkpoint" / std::to_string(run + 1);
  sweeps_.push_back({study_->sweep(options), study_->parameter()});
}

void CaseCommand::write_results(const Context& context, Outcome& outcome, const std::string& force) {
  if (folder_.empty() || !context.is_root()) return;
  const std::filesystem::path folder = folder_;
  const auto named = [&](const char* name) {
    outcome.text += fmt::format("Writing {}\n", (folder / name).string());
    return folder / name;
  };
  try {
    if (!sweeps_.empty()) write_waves_csv(named("waves.csv"), sweeps_);
    if (!responses_.empty()) write_response_csv(named("response.csv"), responses_);
    if (!responses_.empty() && !responses_.front().third_octaves.empty()) {
      write_third_octaves_csv(named("third-octaves.csv"), responses_);
    }
    write_report(named("report.html"), {.title = std::filesystem::path(case_).stem(),
                                        .model = describe_model(study_->description()),
                                        .cell = &study_->model().cell(),
                                        .sweeps = sweeps_,
                                        .responses = responses_,
                                        .force = force,
                                        .measured = measured_});
  } catch (const Error& error) {
    outcome.converged = false;
    outcome.warnings.emplace_back(error.what());
  }
}

void add_run(Outcome& outcome, const Status& status, const Effort& effort,
             const std::optional<Parameter>& parameter) {
  outcome.converged = outcome.converged && status.converged;
  for (const std::string& warning : status.warnings) {
    outcome.warnings.push_back(parameter ? with_parameter("", parameter) + ": " + warning : warning);
  }
  outcome.json["unknowns"] = effort.unknowns;
  outcome.json["ranks"] = effort.ranks;
  outcome.json["factorizations"] = outcome.json.value("factorizations", 0) + effort.factorizations;
  if (parameter) outcome.text += with_parameter("", parameter) + "\n";
  outcome.text += fmt::format("{} unknowns on {} rank{}, {} factorisations of full size\n", effort.unknowns,
                              effort.ranks, effort.ranks == 1 ? "" : "s", effort.factorizations);
}

Json& add_point(Outcome& outcome, const Status& status, double hz,
                const std::optional<Parameter>& parameter) {
  Json point = {{"hz", hz}, {"converged", status.converged}};
  if (parameter) point["parameter"] = {{"key", parameter->key}, {"value", parameter->value}};
  if (!status.warnings.empty()) point["warnings"] = status.warnings;
  outcome.json["points"].push_back(point);
  return outcome.json["points"].back();
}

std::vector<std::size_t> some_of(std::size_t count) {
  const std::size_t shown = std::min<std::size_t>(count, 12);
  std::vector<std::size_t> positions;
  for (std::size_t k = 0; k < shown; ++k)
    positions.push_back(k * (count - 1) / std::max<std::size_t>(shown - 1, 1));
  return positions;
}

}  // namespace isotrope::program
