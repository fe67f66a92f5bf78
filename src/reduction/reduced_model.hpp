/// A cell solved over frequency on a reduced basis that grows until the full cell's residuals are small. All
/// calls are collective. docs/theory.md has the method.
///
/// A few frequencies, the anchors, are solved in the whole basis, and their residuals enrich it. Those
/// between are tried in a window's small basis first, and become anchors only if that fails the same tests.
/// A trial is the Galerkin solution at one frequency. Its excess is its residual over the one that is
/// allowed, so it passes at 1 or less.
#pragma once

#include <functional>
#include <map>
#include <span>

#include "reduction/basis.hpp"
#include "reduction/reduced_cell.hpp"
#include "reduction/window.hpp"

namespace isotrope {

/// The last loads of every basis are so many Gaussian forces on the interior and the right face, with the
/// sizes of the unknowns as their variances. What the basis lacks near a frequency shows in their residuals.
inline constexpr Index probe_count = 3;
/// The residual that each may leave, in the scaled norm.
inline constexpr double probe_residual = 0.03;

enum class Projecting { where_quicker, always, never };

/// A smaller cell is solved in full sooner than projected.
inline constexpr Row least_projected_order = 300;
bool worth_projecting(const BlochOperator& bloch, Projecting projecting);

class ReducedModel {
 public:
  /// Gives the trial of a task, which is one of the frequencies, in any basis. It may throw SolveError, and
  /// may run on several threads at once. `cell_at` projects the cell for weights of its terms.
  using CellAt = std::function<ReducedCell(const ComplexVector&)>;
  using Solver = std::function<Trial(Index task, const CellAt& cell_at)>;

  /// For frequencies up to about `highest_hz`. `loads` are local forces. Null if K + σM is not positive
  /// definite, or the face is too large for dense matrices. Adds its factorisations to the count either way.
  static std::unique_ptr<ReducedModel> make(const Model& model, double highest_hz, SparseSolver solver,
                                            RealMatrix loads, Index seeds, int& factorizations);

  ReducedModel(Basis basis, RealVector sizes, RealVector stiffness)
      : basis_(std::move(basis)), sizes_(std::move(sizes)), stiffness_(std::move(stiffness)) {}

  [[nodiscard]] const Basis& basis() const { return basis_; }
  /// Of the local unknowns: the D of the scaled norms.
  [[nodiscard]] const RealVector& sizes() const { return sizes_; }
  /// How many times softer than the static matrix the cell is at most, for these weights of its terms.
  [[nodiscard]] double softening(const ComplexVector& weights) const;
  /// From weights of the cell's terms to those of the projection's.
  [[nodiscard]] ComplexVector split(const ComplexVector& weights) const;

  /// For each task what was kept of a trial whose excess is at most 1, in the present basis, or nothing if
  /// none was reached. Calls cost least if each has a band of frequencies, the lowest first, since those need
  /// only a part of the basis. `model` has the Bloch operator of the first one.
  std::vector<std::optional<Trial>> solve(const Model& model, std::span<const double> hz,
                                          const Solver& solver);

 private:
  struct Work;

  [[nodiscard]] std::vector<Index> first_anchors(const Work& work) const;
  [[nodiscard]] std::vector<std::vector<Index>> gaps(const Work& work) const;
  [[nodiscard]] Index tasks_at_once(Index open) const;
  void attempt(Work& work, const std::vector<Index>& tasks, const std::vector<int>& ranks,
               const std::vector<const Window*>& windows) const;
  /// Returns whether more anchors are likely to help those that fail.
  bool try_windows(Work& work, Compressed compressed) const;
  /// Enriches the basis until the excess of these tasks is below `aim`, or they all pass.
  void train(Work& work, std::vector<Index> open, double aim);
  /// Returns whether any of the tasks has become one. None of them stays open.
  bool add_anchors(Work& work, const std::vector<Index>& tasks);

  Basis basis_;
  RealVector sizes_;
  /// The weights of the stiffness in the static matrix.
  RealVector stiffness_;
  std::map<double, Trial> anchors_;
  /// What the last windows could compress.
  Compressed compressed_ = Compressed::all;
};

}  // namespace isotrope
