/// What an Analysis keeps, and what its kinds of run share. Each kind has a file of its own.
#pragma once

#include "isotrope/study/analysis.hpp"
#include "sparse/start.hpp"
#include "study/distributed_cell.hpp"
#include "study/frequency_run.hpp"
#include "study/kept_solver.hpp"
#include "track/moving_force.hpp"
#include "track/responses.hpp"
#include "track/rolling.hpp"
#include "waves/reduced_dispersion.hpp"

namespace isotrope {

struct Analysis::State {
  State(Cell given, MPI_Comm callers);
  /// In place of `delete`, at any time.
  static void destroy(State* state);

  /// Collective. Checks the frequencies and loads the cell. Returns the effort so far, which `finish`
  /// completes.
  Effort begin(const std::vector<double>& hz, const RunOptions& options, bool shared);
  /// Collective.
  [[nodiscard]] Effort finish(Effort begun) const;

  /// The loaded cell, and what is `asked` of it.
  [[nodiscard]] Digest problem(const Digest& asked) const;

  /// Runs `work` with the solver `kept` on this rank's group. The other solvers make room if memory is short,
  /// and none outlives a failure.
  void solving(const void* kept, const std::function<void()>& work);

  const OwnedComm world;
  DistributedCell cell;
  KeptSolver<ReducedDispersion> reduced;
  KeptSolver<FullDispersion> full;
  KeptSolver<Responses> responses;
  KeptSolver<MovingForce> moving;
  KeptSolver<RollingWheel> rolling;

 private:
  void drop_solvers(const void* except = nullptr);
  [[nodiscard]] int factorizations() const;
};

}  // namespace isotrope
