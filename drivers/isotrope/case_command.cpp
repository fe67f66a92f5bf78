#include "case_command.hpp"

namespace isotrope::program {
namespace {

std::vector<Run> runs_of(const Cell& cell, const std::string& vary) {
  if (vary.empty()) return {{cell, {}}};
  const auto equals = vary.find('=');
  if (equals == std::string::npos)
    throw InputError("--vary takes KEY=V1,V2,…, as in support.stiffness.y=60e6,120e6");
  std::vector<Run> runs;
  for (const double value : numbers(vary.substr(equals + 1), "--vary")) {
    const Parameter parameter{vary.substr(0, equals), value};
    runs.push_back({cell.with(parameter), parameter});
  }
  return runs;
}

}  // namespace

std::string in_words(const Parameter& parameter) {
  return fmt::format("{} = {:g}", parameter.key, parameter.value);
}

std::vector<Argument> CaseCommand::with_shared(const std::vector<Argument>& own) {
  std::vector<Argument> all = {{"CASE", &case_, "The case file"},
                               output_argument(Output::folder, "-o,--output DIR", folder_name_,
                                               "A folder for the tables and the report"),
                               {"--resume", &resume_, "Take up the interrupted run in the output folder"}};
  all.insert(all.end(), own.begin(), own.end());
  all.insert(all.end(),
             {{"--vary KEY=V1,V2,...", &vary_,
               "Run for each value of a number in the case, such as support.stiffness.y"},
              {"--measured FILE", &measured_files_,
               fits_ ? "A file of measured decay rates or receptances. May be repeated"
                     : "A CSV file of measured values to lay over the report's plots"},
              {"--tolerance T", &tolerance_,
               "The relative error that λ or a receptance may have. A larger one is quicker"},
              solver_.argument(),
              {"--group-size N", &group_size_,
               fits_ ? "Not used: all ranks share a fit's model"
                     : "The ranks that share one copy of the model. By default chosen by its size"}});
  return all;
}

void CaseCommand::open(Context& context) {
  if (group_size_.value_or(1) < 1) throw InputError("--group-size must be 1 or more");
  if (!measured_files_.empty() && folder_name_.empty() && !fits_)
    throw InputError("--measured needs -o DIR, for the report");
  if (resume_ && folder_name_.empty()) throw InputError("--resume needs -o DIR");
  const Cell cell = context.reading([&] { return Cell::read(case_, context.comm); });
  runs_ = runs_of(cell, vary_);
  if (check_mesh_) refined_.emplace(cell.refined(), context.comm);
  context.on_root([&] {
    if (folder_name_.empty()) return;
    folder_.emplace(folder_name_, cell,
                    ReportOptions{.measured = {measured_files_.begin(), measured_files_.end()}});
    for (std::size_t k = 0; k < runs_.size(); ++k) runs_[k].checkpoint = folder_->checkpoint(k);
  });
  analysis_.emplace(cell, context.comm);
}

void CaseCommand::for_each_run(Context& context, const std::string& label,
                               const std::function<Effort(const Run&)>& solve) {
  for (const Run& run : runs_) {
    analysis_->set_cell(run.cell);
    progress_.begin(run.parameter ? label + ", " + in_words(*run.parameter) : label);
    timed(context, [&] { return solve(run); });
  }
}

void CaseCommand::add_check(Outcome& outcome, const Run& run,
                            const std::function<MeshCheck(Analysis&, const Run&)>& compare) {
  if (!refined_) return;
  progress_.begin("refined mesh");
  MeshCheck check = guarded_check([&] {
    Run again{run.cell.refined(), run.parameter, run.checkpoint};
    if (!again.checkpoint.empty()) again.checkpoint += "-refined";
    refined_->set_cell(again.cell);
    return compare(*refined_, again);
  });
  check.parameter = run.parameter;
  add_mesh_check(outcome, results_.mesh_checks.emplace_back(std::move(check)));
}

void CaseCommand::write_results(Context& context, Outcome& outcome) {
  if (!folder_) return;
  context.writing([&] {
    const WrittenFiles written = folder_->write(*analysis_, std::move(results_));
    for (const auto& file : written.files) outcome.text += fmt::format("Writing {}\n", file.string());
    outcome.converged = outcome.converged && written.converged;
    outcome.warnings.insert(outcome.warnings.end(), written.warnings.begin(), written.warnings.end());
  });
}

void timed(Context& context, const std::function<Effort()>& solve) {
  const double reading = context.solving(solve).read_seconds;
  context.read_seconds += reading;
  context.solve_seconds -= reading;
}

void add_run(Outcome& outcome, const Status& status, const Effort& effort,
             const std::optional<Parameter>& parameter) {
  outcome.converged = outcome.converged && status.converged;
  for (const std::string& warning : status.warnings) {
    outcome.warnings.push_back(parameter ? in_words(*parameter) + ": " + warning : warning);
  }
  outcome.json["unknowns"] = effort.unknowns;
  outcome.json["ranks"] = effort.ranks;
  outcome.json["factorizations"] = outcome.json.value("factorizations", 0) + effort.factorizations;
  if (parameter) outcome.text += in_words(*parameter) + "\n";
  outcome.text += fmt::format("{} unknowns on {} rank{}, {} factorisations of full size\n", effort.unknowns,
                              effort.ranks, effort.ranks == 1 ? "" : "s", effort.factorizations);
}

Json& add_item(Outcome& outcome, const char* list, Json fields, const std::optional<Parameter>& parameter) {
  if (parameter) fields["parameter"] = {{"key", parameter->key}, {"value", parameter->value}};
  outcome.json[list].push_back(std::move(fields));
  return outcome.json[list].back();
}

void add_findings(Outcome& outcome, const Status& status, Json fields,
                  const std::optional<Parameter>& parameter) {
  if (parameter)
    add_item(outcome, "runs", std::move(fields), parameter)["converged"] = status.converged;
  else
    outcome.json.update(fields);
}

Json& add_point(Outcome& outcome, const Status& status, double hz,
                const std::optional<Parameter>& parameter) {
  Json& point = add_item(outcome, "points", {{"hz", hz}, {"converged", status.converged}}, parameter);
  if (!status.warnings.empty()) point["warnings"] = status.warnings;
  return point;
}

std::vector<std::size_t> some_of(std::size_t count) {
  const std::size_t shown = std::min<std::size_t>(count, 12);
  std::vector<std::size_t> positions;
  for (std::size_t k = 0; k < shown; ++k)
    positions.push_back(k * (count - 1) / std::max<std::size_t>(shown - 1, 1));
  return positions;
}

}  // namespace isotrope::program
