/// A matrix for each term of a cell, with a column for each vector of a basis that grows. Once it is large,
/// the columns stay in the panels that they came in, so growth moves nothing. Nothing here communicates.
#pragma once

#include "core/views.hpp"
#include "reduction/basis_size.hpp"

namespace isotrope {

class ProjectedTerms {
 public:
  /// A symmetric matrix has a row for each vector too. Its panels end with the rows that there were at their
  /// time, and the later panels hold the rest, transposed.
  enum class Shape { rectangular, symmetric };

  /// Consecutive rows or columns: where they start in their panel, and in the part that was asked for.
  struct Run {
    Index own, place, count;
  };
  /// A part of the matrices that lies in one panel.
  struct Block {
    const std::vector<RealMatrix>& panel;
    Run rows, columns;
    bool transposed;

    /// sum = Σ weights(k)·(term k).
    void weigh(const ComplexVector& weights, ComplexView sum) const;
  };

  explicit ProjectedTerms(Shape shape) : shape_(shape) {}

  /// The basis grows to this size. `columns` has each term's new ones, in the order of their coordinates.
  void append(const BasisSize& size, std::vector<RealMatrix> columns);

  [[nodiscard]] Index count() const { return std::ssize(panels_.back().terms); }
  [[nodiscard]] Index rows() const { return panels_.back().terms[0].rows(); }
  [[nodiscard]] Index cols() const { return panels_.back().after.total(); }

  /// Those that make up the part of this size which starts at (`row`, `column`).
  [[nodiscard]] std::vector<Block> blocks_in(Index row, Index column, Index height, Index width) const;

  /// Σ weights(k)·(term k), in the part that has the size of `sum` and starts at (`row`, `column`). With
  /// `lower`, entries above the terms' diagonal may be set to 0 instead.
  void weigh(const ComplexVector& weights, Index row, Index column, ComplexView sum,
             bool lower = false) const;
  [[nodiscard]] ComplexMatrix weighted(const ComplexVector& weights) const;

  /// The columns of term k from `first` on, times x.
  [[nodiscard]] RealMatrix times(Index k, ConstRealView x, Index first = 0) const;
  /// Fills `target` with them.
  void copy(Index k, Index first, RealView target) const;

 private:
  struct Panel {
    BasisSize before, after;
    std::vector<RealMatrix> terms;
  };

  Shape shape_;
  std::vector<Panel> panels_;
};

}  // namespace isotrope
