/// The Cholesky factor of a matrix on one rank whose last rows are kept, and its solves. Nothing here
/// communicates.
#pragma once

#include "core/views.hpp"
#include "sparse/cholesky/block_solve.hpp"
#include "sparse/cholesky/multifrontal.hpp"

namespace isotrope {

class SupernodalFactor {
 public:
  /// The analysis. The arguments are those of Supernodes.
  SupernodalFactor(const Entries& lower, Row pivots) : tree_(lower, pivots), values_(tree_) {}

  /// The numbers that L has room for.
  [[nodiscard]] Index size() const { return values_.size(); }
  [[nodiscard]] const std::vector<Row>& place() const { return tree_.place(); }

  /// Once, with the same matrix. Returns what `factorize_by_fronts` does. With `rounded`, L is stored in
  /// single precision.
  [[nodiscard]] std::optional<RowBlocks<double>> factorize(const Entries& lower, bool rounded);

  /// X ← X·L⁻ᵀ and X ← X·L⁻¹, with a row of X for each right-hand side and its columns in the order of
  /// `place`. The first adds to the kept columns the forces that reach them, and the second reads their
  /// displacements. Both leave out the columns from `end` on, as if they were 0. The rows are a multiple of
  /// `side_multiple`.
  void forward(RealView x, Row end) const;
  void backward(RealView x, Row end) const;
  /// Both for one vector, if L is not rounded and no row is kept.
  void solve(RealVector& x) const;

 private:
  /// Consecutive columns of L, as one dense block with its own rows on top.
  struct Panel {
    int width, height;
    const Row* rows;
    Index start;
  };
  /// A thread's room.
  struct Scratch {
    std::vector<double*> rows;
    RealVector values;
  };

  [[nodiscard]] std::span<const Panel> panels_of(std::size_t first_node, std::size_t last_node) const {
    return {panels_.data() + first_panel_[first_node], panels_.data() + first_panel_[last_node + 1]};
  }
  /// The solve with the panel's rows that lie before `end`. `column(row)` has the right-hand sides of one.
  [[nodiscard]] PanelSolve prepare(const Panel& panel, Row end, Index sides, Scratch& scratch,
                                   const auto& column) const;

  Supernodes tree_;
  FactorValues values_;
  std::vector<Panel> panels_;
  std::vector<std::size_t> first_panel_;
};

}  // namespace isotrope
