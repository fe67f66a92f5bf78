/// The symbolic Cholesky factorisation of a matrix on one rank. Liu, The role of elimination trees in sparse
/// factorization (1990), and Ashcraft and Grimes (1989) for the relaxed supernodes.
#pragma once

#include <span>

#include "core/entries.hpp"

namespace isotrope {

/// Groups of columns of L with the same rows below them, in a postorder of the elimination tree.
class Supernodes {
 public:
  struct Node {
    Row first = 0;
    int width = 0;
    int height = 0;
    /// Where its rows start in the list of all.
    std::size_t start = 0;
    /// Its subtree is the nodes from this one up to itself.
    std::size_t first_descendant = 0;
  };

  /// `lower` has the entries on and below the diagonal of the first `pivots` columns. The other rows are
  /// kept.
  Supernodes(const Entries& lower, Row pivots);

  /// The last is the root of all. It has no columns, and the kept rows.
  [[nodiscard]] const std::vector<Node>& nodes() const { return nodes_; }
  /// Ascending, with the node's own on top.
  [[nodiscard]] std::span<const Row> rows(const Node& node) const {
    return std::span(rows_).subspan(node.start, node.height);
  }
  /// From the matrix's numbers to those of L. Kept rows stay as they are.
  [[nodiscard]] const std::vector<Row>& place() const { return place_; }
  /// The entries of the matrix in a column of L, by their positions in `lower`.
  [[nodiscard]] std::span<const std::uint32_t> entries(Row column) const {
    return {entries_.data() + offsets_[column], entries_.data() + offsets_[column + 1]};
  }
  void forget_entries() {
    entries_ = std::vector<std::uint32_t>();
    offsets_ = std::vector<std::uint32_t>();
  }

  void for_each_child(std::size_t parent, const auto& visit) const {
    for (std::size_t end = parent; end > nodes_[parent].first_descendant;
         end = nodes_[end - 1].first_descendant)
      visit(end - 1);
  }

  /// Subtrees that threads can take apart, and the nodes above them.
  struct Schedule {
    /// Their roots, the one with the most work first.
    std::vector<std::size_t> subtrees;
    /// Ascending.
    std::vector<std::size_t> top;
  };
  /// The work of a node is width·height^`power`.
  [[nodiscard]] Schedule schedule(int threads, int power) const;

 private:
  void close(Node node, const std::vector<Row>& below, std::vector<double>& zeros);

  std::vector<Node> nodes_;
  std::vector<Row> rows_, place_;
  std::vector<std::uint32_t> offsets_, entries_;
};

}  // namespace isotrope
