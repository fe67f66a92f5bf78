/// What `sweep` and `response` share: their options, the loop over the values of a study, and the output
/// folder.
#pragma once

#include <filesystem>

#include "choices.hpp"
#include "progress.hpp"
#include "report/report.hpp"
#include "study/study.hpp"

namespace isotrope::program {

class CaseCommand : public Command {
 public:
  [[nodiscard]] bool distributed() const override { return true; }

 protected:
  /// `own` with the shared options around them.
  std::vector<Argument> with_shared(const std::vector<Argument>& own);

  /// Reads the case and the measurements, and makes the folder, so that a fault shows before any work is
  /// done.
  void open(Context& context, bool shared);
  /// Loads each run's model in turn, and calls `solve(run)`.
  void for_each_run(Context& context, const std::string& label,
                    const std::function<void(std::size_t)>& solve);
  /// Adds the waves of the loaded run to `sweeps_`. With a folder, they are stored there as they are
  /// finished.
  void add_sweep(std::size_t run, SweepOptions options);
  /// Writes the tables and the report. A failure is a warning and a status of 1, so that the results are
  /// still printed.
  void write_results(const Context& context, Outcome& outcome, const std::string& force = "");

  [[nodiscard]] Study& study() { return *study_; }
  [[nodiscard]] const std::string& folder() const { return folder_; }

  std::vector<SweepRun> sweeps_;
  std::vector<ResponseRun> responses_;

 private:
  std::string case_, folder_, vary_;
  std::vector<std::string> measured_files_;
  std::optional<int> group_size_;
  SolverChoice solver_;
  Progress progress_;
  std::vector<MeasuredCurve> measured_;
  std::optional<Study> study_;
};

/// Adds a run's status and effort to the outcome.
void add_run(Outcome& outcome, const Status& status, const Effort& effort,
             const std::optional<Parameter>& parameter);

/// The fields that every point has. It is appended to the outcome's list.
Json& add_point(Outcome& outcome, const Status& status, double hz, const std::optional<Parameter>& parameter);

inline Json or_null(const std::optional<double>& value) { return value ? Json(*value) : Json(); }

/// At most a dozen of so many positions, evenly spread, for a summary.
std::vector<std::size_t> some_of(std::size_t count);

}  // namespace isotrope::program
