/// A dense symmetric matrix that some ranks share by blocks of rows, and the Cholesky factorisation of its
/// first columns. All calls are collective.
#pragma once

#include "core/entries.hpp"
#include "core/views.hpp"
#include "sparse/comm.hpp"
#include "sparse/row_blocks.hpp"

namespace isotrope {

class SharedFront {
 public:
  /// All entries are 0. The first `pivots` rows will be eliminated.
  SharedFront(const Comm& comm, Index order, Index pivots);

  [[nodiscard]] Index order() const { return cuts_.back(); }
  [[nodiscard]] Index pivots() const { return cuts_[pivot_blocks_]; }

  /// Adds a matrix whose row `from` + i is row `to[i]` here. `to` ascends. Each rank may bring a matrix of
  /// its own, or its rows of one.
  void add(const RowBlocks<double>& other, const std::vector<Row>& to, Index from = 0);
  /// Adds entries of the lower triangle, which any rank may hold.
  void add(const Entries& lower);

  /// Returns false if the first rows are not definite.
  [[nodiscard]] bool factorize();
  /// Hands over this rank's rows of the Schur complement.
  [[nodiscard]] RowBlocks<double> take_schur_complement();

  /// X ← X·L⁻ᵀ, with a row of X for each right-hand side. X is the sum of what the ranks pass. Afterwards
  /// each has all of the pivots' columns, and the others are still to be summed. Those from `end` on are left
  /// out.
  void forward(RealView x, Index end) const;
  /// X ← X·L⁻¹, where X is the same on all ranks. The columns from `end` on count as 0.
  void backward(RealView x, Index end) const;

 private:
  /// Some rows of the lower triangle, each as a column: in the pivots' columns, and in the others.
  struct Block {
    Index number, first, count;
    RealMatrix factor, update;
  };

  [[nodiscard]] int owner(Index block) const;
  [[nodiscard]] Index block_of(Index row) const;
  [[nodiscard]] Index length(Index block) const { return cuts_[block + 1] - cuts_[block]; }
  /// Of this rank.
  [[nodiscard]] Block& block(Index number) { return blocks_[number / comm_.size()]; }
  /// This rank's blocks after that one.
  [[nodiscard]] Index first_after(Index number) const;
  [[nodiscard]] double& entry(Block& block, Index row, Index column) const;
  /// The transpose of all of L below a diagonal block.
  [[nodiscard]] RealMatrix gathered_panel(Index k) const;
  /// On one rank, the threads share the right-hand sides.
  void for_each_share(RealView x, const std::function<void(RealView)>& work) const;

  Comm comm_;
  /// Where each block of rows starts.
  std::vector<Index> cuts_ = {0};
  Index pivot_blocks_ = 0;
  std::vector<Block> blocks_;
  /// The transposes of the diagonal blocks of L. Every rank has them all.
  std::vector<RealMatrix> diagonal_;
};

}  // namespace isotrope
