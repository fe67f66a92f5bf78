/// What the subcommands that run over frequency share: their options, the loop over the values of a study,
/// and the output folder.
#pragma once

#include "choices.hpp"
#include "isotrope/study/output_folder.hpp"
#include "mesh_output.hpp"
#include "progress.hpp"

namespace isotrope::program {

/// One run of a study, or the only one.
struct Run {
  Cell cell;
  std::optional<Parameter> parameter;
  /// On the root, with -o.
  std::filesystem::path checkpoint = {};
};

class CaseCommand : public Command {
 public:
  [[nodiscard]] bool distributed() const override { return true; }

 protected:
  /// `fits` says that measured values are of use without a report.
  explicit CaseCommand(double tolerance = SweepOptions().tolerance, bool fits = false)
      : tolerance_(tolerance), fits_(fits) {}

  /// `own` with the shared options around them.
  std::vector<Argument> with_shared(const std::vector<Argument>& own);

  /// Reads the case for each value and the measurements, and locks the folder, so that a fault shows before
  /// any work is done.
  void open(Context& context);
  /// Gives the analysis each run's cell in turn. `solve` returns the effort of its call.
  void for_each_run(Context& context, const std::string& label,
                    const std::function<Effort(const Run&)>& solve);
  /// Fills in the options that all kinds of run have.
  template <class Options>
  Options completed(Options options, const Run& run) {
    options.checkpoint = run.checkpoint;
    options.resume = resume_;
    options.tolerance = tolerance_;
    options.run = {solver_.value(), group_size_.value_or(0),
                   [this](Index done, Index total) { progress_.update(done, total); }};
    return options;
  }
  /// With --check-mesh: repeats a run on the refined mesh by `solve(analysis, run)`, and compares the two. A
  /// failure there does not cost the run's own result.
  void check_mesh(Outcome& outcome, const Run& run, const auto& result, const auto& solve) {
    add_check(outcome, run,
              [&](Analysis& finer, const Run& again) { return mesh_check(result, solve(finer, again)); });
  }
  /// Writes the tables and the report. A failure is a warning and a status of 1, so that the results are
  /// still printed.
  void write_results(Context& context, Outcome& outcome);

  [[nodiscard]] const std::vector<Run>& runs() const { return runs_; }
  [[nodiscard]] Analysis& analysis() { return *analysis_; }
  [[nodiscard]] const std::vector<std::string>& measured_files() const { return measured_files_; }
  /// Empty without -o.
  [[nodiscard]] const std::string& folder_name() const { return folder_name_; }
  /// On the root, with -o.
  [[nodiscard]] const OutputFolder& folder() const { return *folder_; }

  Results results_;
  /// For `check_mesh_argument`.
  bool check_mesh_ = false;

 private:
  void add_check(Outcome& outcome, const Run& run,
                 const std::function<MeshCheck(Analysis&, const Run&)>& compare);

  std::string case_, folder_name_, vary_;
  std::vector<std::string> measured_files_;
  bool resume_ = false;
  double tolerance_;
  bool fits_;
  std::optional<int> group_size_;
  SolverChoice solver_;
  Progress progress_;
  std::vector<Run> runs_;
  std::optional<OutputFolder> folder_;
  std::optional<Analysis> analysis_;
  std::optional<Analysis> refined_;
};

/// "support.stiffness.y = 6e+07".
std::string in_words(const Parameter& parameter);

/// Times a call of an Analysis. The part in which that reads the cell counts as reading, and not as solving.
void timed(Context& context, const std::function<Effort()>& solve);

/// Adds a run's status and effort to the outcome.
void add_run(Outcome& outcome, const Status& status, const Effort& effort,
             const std::optional<Parameter>& parameter);

/// Appends the fields, with the parameter if there is one, to a list in the outcome's JSON.
Json& add_item(Outcome& outcome, const char* list, Json fields, const std::optional<Parameter>& parameter);

/// Adds the fields that a run has once, and not for each frequency: at the top of the JSON, or in a study as
/// an item of its list "runs".
void add_findings(Outcome& outcome, const Status& status, Json fields,
                  const std::optional<Parameter>& parameter);

/// The same as `add_item`, for the fields that every point has.
Json& add_point(Outcome& outcome, const Status& status, double hz, const std::optional<Parameter>& parameter);

inline Json or_null(const std::optional<double>& value) { return value ? Json(*value) : Json(); }

/// At most a dozen of so many positions, evenly spread, for a summary.
std::vector<std::size_t> some_of(std::size_t count);

}  // namespace isotrope::program
