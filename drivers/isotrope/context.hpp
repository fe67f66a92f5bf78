/// What a subcommand runs in: its ranks, its clocks, and the log.
#pragma once

#include <chrono>
#include <cstdio>
#include <functional>
#include <string>
#include <vector>

#include <mpi.h>

namespace isotrope::program {

/// To standard error. A log that cannot be written must not end the run.
inline void log_text(const std::string& text) { std::fputs(text.c_str(), stderr); }

/// Adds the time from its construction to its destruction to a total.
class Stopwatch {
 public:
  explicit Stopwatch(double& total) : total_(total) {}
  Stopwatch(const Stopwatch&) = delete;
  Stopwatch& operator=(const Stopwatch&) = delete;
  ~Stopwatch() { total_ += std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count(); }

 private:
  double& total_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

struct Context {
  MPI_Comm comm = MPI_COMM_SELF;
  double read_seconds = 0;
  double solve_seconds = 0;
  /// Why files could not be written. Each becomes a warning, and the exit status 1.
  std::vector<std::string> unwritten = {};

  [[nodiscard]] bool is_root() const;
  /// Collective. The root's value.
  [[nodiscard]] int from_root(int value) const;
  /// Collective. Runs `work` on the root. If it throws, all ranks throw an InputError or all a SolveError.
  void on_root(const std::function<void()>& work) const;

  auto reading(const auto& work) {
    const Stopwatch stopwatch(read_seconds);
    return work();
  }
  auto solving(const auto& work) {
    const Stopwatch stopwatch(solve_seconds);
    return work();
  }
  /// Runs `work` on the root. A file that cannot be written does not cost the results that are to be printed.
  void writing(const std::function<void()>& work);
};

}  // namespace isotrope::program
