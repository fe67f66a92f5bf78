/// Distributed sparse matrices, and the exchange of rows between ranks. Tpetra's maps, graphs, matrices and
/// importers stand behind them. Its headers are slow to compile, so they stay in matrix.cpp.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "sparse/local_columns.hpp"

namespace isotrope {

/// Moves vectors between a layout and any list of distinct rows on each rank. All calls are collective.
class Transfer {
 public:
  Transfer(const Layout& layout, std::vector<Row> rows);

  /// The listed rows of the distributed `x`.
  template <class Scalar>
  [[nodiscard]] Matrix<Scalar> pull(ConstView<Scalar> x) const;
  /// The distributed vectors that have `listed` in the listed rows, and 0 in those that no rank lists.
  template <class Scalar>
  [[nodiscard]] Matrix<Scalar> push(ConstView<Scalar> listed) const;

 private:
  struct Importer;
  Index size_;
  /// The local rows that some rank lists.
  std::vector<Row> rows_;
  Index listed_;
  /// Null on one rank.
  std::shared_ptr<const Importer> importer_;
};

/// The places of the entries of a square matrix, in compressed rows.
class Pattern {
 public:
  /// Collective. The union of the lists.
  Pattern(const Layout& layout, const std::vector<const RowLists*>& lists);
  Pattern(const Pattern&) = delete;
  Pattern& operator=(const Pattern&) = delete;

  [[nodiscard]] const Layout& layout() const { return layout_; }
  [[nodiscard]] std::size_t size() const { return columns_.size(); }
  /// The position of each listed entry, which the pattern must hold.
  [[nodiscard]] std::vector<std::size_t> locate(const RowLists& lists) const;

  /// Calls `visit(position, global row, global column)` for the entries from local row `first` on, in order.
  void for_each(const auto& visit, std::size_t first = 0) const {
    const std::vector<Row>& global = local_.global();
    for_each_local([&](std::size_t k, Row i, Row j) { visit(k, global[i], global[j]); }, first);
  }
  /// The same with local rows and columns.
  void for_each_local(const auto& visit, std::size_t first = 0) const {
    for (std::size_t i = first; i + 1 < offsets_.size(); ++i) {
      for (auto k = offsets_[i]; k < offsets_[i + 1]; ++k) visit(k, static_cast<Row>(i), columns_[k]);
    }
  }
  [[nodiscard]] const LocalColumns& columns() const { return local_; }

 private:
  friend class SparseMatrix;
  struct Graph;

  Layout layout_;
  std::shared_ptr<const Graph> graph_;
  /// Views of the graph. Local columns count this rank's rows first, and then the halo.
  std::span<const std::size_t> offsets_;
  std::span<const Row> columns_;
  LocalColumns local_;
  std::unique_ptr<const Transfer> halo_;
};

/// Debian's Tpetra is real only, so a complex matrix is two real ones on one graph. Copies share the values.
class SparseMatrix {
 public:
  /// Collective. All entries are 0.
  SparseMatrix(std::shared_ptr<const Pattern> pattern, bool complex);

  [[nodiscard]] const Pattern& pattern() const { return *pattern_; }
  /// The entries, by their positions in the pattern. A real matrix has no imaginary ones.
  [[nodiscard]] std::span<double> real() const { return real_; }
  [[nodiscard]] std::span<double> imaginary() const { return imaginary_; }
  [[nodiscard]] Complex at(std::size_t position) const {
    return {real_[position], imaginary_.empty() ? 0 : imaginary_[position]};
  }

  /// The real part of the diagonal, in the local rows.
  [[nodiscard]] RealVector diagonal() const;

  /// Collective. A·x. A real `x` takes the real part of A.
  template <class Scalar>
  [[nodiscard]] Matrix<Scalar> times(ConstView<Scalar> x) const;
  /// The same in the listed local rows alone.
  template <class Scalar>
  [[nodiscard]] Matrix<Scalar> times(ConstView<Scalar> x, std::span<const Row> rows) const;

 private:
  struct Parts;
  std::shared_ptr<const Pattern> pattern_;
  std::shared_ptr<const Parts> parts_;
  std::span<double> real_;
  std::span<double> imaginary_;
};

}  // namespace isotrope
