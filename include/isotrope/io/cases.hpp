/// The waves, the response and the band edges of the structure in a case file (docs/case-file.md).
///
/// Each function is collective on `comm`, which the caller has started MPI for. All ranks get the same
/// result, or throw the same error: InputError for a fault in the case, its files or the options. A frequency
/// that fails is marked in the result, and does not cost the others. SolveError ends a run that
/// cannot go on at all, as when a factorisation does not fit in memory.
#pragma once

#include <array>
#include <filesystem>
#include <functional>
#include <optional>
#include <vector>

#include <mpi.h>

#include "isotrope/core/errors.hpp"
#include "isotrope/sparse/solver.hpp"
#include "isotrope/waves/results.hpp"

namespace isotrope {

struct RunOptions {
  SparseSolver solver = SparseSolver::automatic;
  /// The ranks that share one copy of the model, or 0 to choose by its size and the memory. Frequencies are
  /// dealt to these groups, without waiting if MPI was started with MPI_THREAD_MULTIPLE.
  int group_size = 0;
  /// Called on rank 0, perhaps on another thread, with the frequencies done and their total.
  std::function<void(Index, Index)> progress = {};
};

enum class SweepMethod {
  /// Projects the cell onto a basis that all frequencies share, and certifies each wave on the full problem.
  automatic,
  /// The others solve the full problem at each frequency.
  gtshira,
  tshira,
  sa1,
  sa2,
  /// A cross-check by Anasazi, without the structure.
  krylov_schur
};

struct SweepOptions {
  SweepMethod method = SweepMethod::automatic;
  /// In place of the case's. More than the cell has gives all of its waves.
  std::optional<int> pairs = {};
  /// A folder in which each frequency is stored as it is finished, or empty.
  std::filesystem::path checkpoint = {};
  /// Take up what that folder holds. Throws InputError if it is of another model.
  bool resume = false;
  RunOptions run = {};
};

/// The least attenuated waves at each of the case's frequencies. Takes two real sparse factorisations by
/// default, and one complex one for each frequency otherwise. docs/clusters.md gives the memory.
Sweep sweep(const std::filesystem::path& case_file, MPI_Comm comm, const SweepOptions& options = {});

enum class Direction { x, y, z };

/// A displacement of the endless structure.
struct Receiver {
  /// In metres; z may lie in any bay. The nearest node is taken.
  std::array<double, 3> at = {};
  /// By default that of the force.
  std::optional<Direction> direction = {};
  /// If set, this row of the cell, from 0, in bay `bay` instead. The force acts in bay 0.
  std::optional<Index> row = {};
  Index bay = 0;
};

struct ResponseOptions {
  /// The places of `ResponsePoint::transfer`.
  std::vector<Receiver> receivers = {};
  RunOptions run = {};
};

/// For the force of the case's [response]. Takes two real sparse factorisations.
Response response(const std::filesystem::path& case_file, MPI_Comm comm, const ResponseOptions& options = {});

/// Between the case's lowest and highest frequency. Takes four real sparse factorisations as a rule.
BandEdges band_edges(const std::filesystem::path& case_file, MPI_Comm comm);

}  // namespace isotrope
