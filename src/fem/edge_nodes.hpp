/// The nodes in the middle of the edges of quadratic elements.
#pragma once

#include <algorithm>
#include <unordered_map>

#include "fem/mesh.hpp"

namespace isotrope {

class EdgeNodes {
 public:
  EdgeNodes() = default;
  EdgeNodes(const Elements& elements, int dimension) {
    for (Row e = 0; e < elements.size(); ++e) {
      const auto nodes = elements[e];
      for (int k = dimension + 1; k < elements.nodes_each; ++k) {
        const auto [a, b] = simplex_edges[k - dimension - 1];
        add(nodes[a], nodes[b], nodes[k]);
      }
    }
  }

  void add(Row a, Row b, Row middle) { middle_.emplace(key(a, b), middle); }
  /// −1 if there is no such edge.
  [[nodiscard]] Row between(Row a, Row b) const {
    const auto found = middle_.find(key(a, b));
    return found == middle_.end() ? -1 : found->second;
  }

 private:
  static std::int64_t key(Row a, Row b) { return (std::int64_t{std::max(a, b)} << 32) + std::min(a, b); }

  std::unordered_map<std::int64_t, Row> middle_;
};

}  // namespace isotrope
