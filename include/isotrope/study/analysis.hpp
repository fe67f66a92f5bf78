/// The waves, responses and band edges of a Cell.
#pragma once

#include "isotrope/study/cell.hpp"
#include "isotrope/track/results.hpp"

namespace isotrope {

struct ModeShapes : SweepPoint {
  /// On rank 0, a column for each wave, in the cell's rows. The next bay moves by λ times as much.
  ComplexMatrix displacements;
};

struct ReportOptions {
  /// By default the case's title, or else its name.
  std::string title = {};
  /// Tables of measured values to lay over the plots (docs/results.md).
  std::vector<std::filesystem::path> measured = {};
};

/// Keeps the distributed cell, its factorisations and its reduced bases from call to call. A basis is built
/// anew for other options or places, or for a higher frequency than it was made for.
///
/// Calls that are not const are collective, with the same arguments on all ranks. All ranks get the same
/// result, or throw the same Error, after which the object can still be used: InputError for a fault in the
/// cell, its files or the arguments, and SolveError where a run cannot go on at all, as when a factorisation
/// does not fit in memory. A frequency that fails is marked in the result, and does not cost the others.
/// Another exception, which means that memory ran out, is thrown on one rank alone: end the rest by
/// MPI_Abort.
class Analysis {
 public:
  /// Works on a duplicate of `comm`. With MPI_COMM_SELF, it starts MPI unless the caller has.
  explicit Analysis(Cell cell, MPI_Comm comm = MPI_COMM_SELF);
  Analysis(Analysis&&) noexcept;
  Analysis& operator=(Analysis&&) noexcept;
  /// Not collective, and it may come after MPI_Finalize.
  ~Analysis();

  [[nodiscard]] const Cell& cell() const;
  /// For a parameter study. The factorisations and bases are kept if the cell differs only in what multiplies
  /// its matrices: a case's moduli, densities, springs, masses and damping.
  void set_cell(Cell cell);

  /// The least attenuated waves at each frequency. Takes one real sparse factorisation by default, and one
  /// complex one for each frequency otherwise. docs/clusters.md gives the memory.
  Sweep sweep(const std::vector<double>& hz, const SweepOptions& options = {});
  /// To a unit force on the endless structure. Takes one real sparse factorisation.
  Response response(const std::vector<double>& hz, const ResponseOptions& options = {});
  /// All of them in the range. Takes four real sparse factorisations as a rule.
  BandEdges band_edges(double low_hz, double high_hz);
  /// The waves of a sweep at one frequency, with their displacements. It solves the full problem, and uses
  /// neither the checkpoint nor the progress.
  ModeShapes mode_shapes(double hz, const SweepOptions& options = {});

  /// The cell's [train] on the track. Each takes one real sparse factorisation, and needs coordinates.
  MovingLoad moving_load(const std::vector<double>& hz, const TrainOptions& options = {});
  Rolling rolling(const std::vector<double>& hz, const TrainOptions& options = {});
  /// By least squares, with one real sparse factorisation. The cell stays as it is.
  Fit fit(const FitOptions& options);

  /// On rank 0: a wave of `mode_shapes` over so many bays, as a VTU file for ParaView. The cell needs
  /// coordinates.
  void write_mode_shape(const std::filesystem::path& path, const ModeShapes& shapes, Index wave,
                        int bays = 3) const;
  /// One HTML page with plots of results for this cell. It needs no network.
  [[nodiscard]] std::string report(const Results& results, const ReportOptions& options = {}) const;

 private:
  friend class OutputFolder;
  struct State;
  std::unique_ptr<State, void (*)(State*)> state_;
};

}  // namespace isotrope
