/// The nodes of each element of a mesh.
#pragma once

#include <span>
#include <vector>

#include "core/entries.hpp"

namespace isotrope {

/// Elements of one dimension, each with its nodes in Gmsh's order. They may be of several kinds, which the
/// number of nodes tells apart (fem/element_kinds.hpp).
struct Elements {
  /// One element after the other.
  std::vector<Row> nodes;
  /// Where in `nodes` each element ends.
  std::vector<std::size_t> ends;

  [[nodiscard]] Row size() const { return static_cast<Row>(ends.size()); }
  [[nodiscard]] bool empty() const { return ends.empty(); }
  [[nodiscard]] std::span<const Row> operator[](Row element) const {
    const std::size_t start = element == 0 ? 0 : ends[element - 1];
    return std::span(nodes).subspan(start, ends[element] - start);
  }

  void add(std::span<const Row> element) {
    nodes.insert(nodes.end(), element.begin(), element.end());
    close();
  }
  /// Makes an element of what was appended to `nodes` since the last one.
  void close() { ends.push_back(nodes.size()); }
};

}  // namespace isotrope
