/// The graph of a sparse matrix, and the two libraries that dissect it.
#pragma once

#include <span>

#include "core/entries.hpp"
#include "sparse/comm.hpp"

namespace isotrope {

/// Consecutive vertices of an undirected graph, with the neighbours of each.
struct Graph {
  std::vector<Row> weights;
  std::vector<Row> offsets = {0};
  std::vector<Row> neighbours = {};

  [[nodiscard]] Row size() const { return static_cast<Row>(weights.size()); }
  [[nodiscard]] std::span<const Row> of(Row vertex) const {
    return {neighbours.data() + offsets[vertex], neighbours.data() + offsets[vertex + 1]};
  }
  /// Makes a vertex of what was appended to `neighbours` since the last one.
  void close(Row weight) {
    weights.push_back(weight);
    offsets.push_back(static_cast<Row>(neighbours.size()));
  }
};

/// Collective, with each rank's vertices after those of the rank before. Both return on the root all vertices
/// in the order of elimination.
std::vector<Row> dissect_by_metis(Graph own, const Comm& comm);
std::vector<Row> dissect_by_pt_scotch(const Graph& own, const Comm& comm);

}  // namespace isotrope
