/// The options of a run over frequency.
#pragma once

#include <array>
#include <filesystem>
#include <functional>
#include <optional>
#include <vector>

#include "isotrope/core/errors.hpp"
#include "isotrope/core/types.hpp"
#include "isotrope/sparse/solver.hpp"

namespace isotrope {

/// `RunOptions::progress` has thrown. The message is that exception's, and on rank 0 it is nested in this
/// one.
class Cancelled : public SolveError {
 public:
  using SolveError::SolveError;
};

struct RunOptions {
  SparseSolver solver = SparseSolver::automatic;
  /// The ranks that share one copy of the model, or 0 to choose by its size and the memory. Frequencies are
  /// dealt to these groups, without waiting if MPI was started with MPI_THREAD_MULTIPLE.
  int group_size = 0;
  /// Called on rank 0, perhaps on another thread, with the frequencies done and their total. To cancel,
  /// throw: the frequencies in progress are finished and stored, and all ranks throw Cancelled. What is no
  /// std::exception is thrown again as it is on rank 0.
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
  /// In place of the case's, or of 10. More than the cell has gives all of its waves.
  std::optional<int> pairs = {};
  /// A folder in which rank 0 stores each frequency as it is finished, or empty. Throws InputError if another
  /// run is using it.
  std::filesystem::path checkpoint = {};
  /// Take up what that folder holds of this very cell and these options. Throws InputError if it holds only
  /// runs of other cells, frequencies or pairs.
  bool resume = false;
  RunOptions run = {};
  /// The error that λ may have, relative to max(|λ|, 10⁻³): from 10⁻⁸ to 10⁻². A residual may be its square,
  /// or 10⁻¹² if that is more.
  double tolerance = 1e-6;
  /// For the automatic method: take each residual with the full matrices, instead of bounding it by a sketch.
  bool exact_residuals = false;
  /// If false, only rank 0 gets `Wave::shape`, which is most of a result's memory.
  bool shapes_on_all_ranks = true;
};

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
  /// The displacement in bay 0 that the unit force acts on, in place of the case's [response]. Its direction
  /// is y by default.
  std::optional<Receiver> force = {};
  /// As for a sweep. The two may share a folder.
  std::filesystem::path checkpoint = {};
  bool resume = false;
  /// The relative error that the reduced basis may leave in the receptance, in the same range.
  double tolerance = 1e-6;
  /// Each band takes eight frequencies of its own or more, which a caller who needs none can save.
  bool third_octaves = true;
  /// Find the peaks of the receptance, with a few more frequencies beside each.
  bool resonances = false;
};

}  // namespace isotrope
