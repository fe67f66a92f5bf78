#include "sparse/ordering.hpp"

#include <algorithm>
#include <array>
#include <limits>
#include <utility>

#include <metis.h>

#include "core/counting.hpp"
#include "isotrope/core/errors.hpp"

namespace isotrope {
namespace {

struct Graph {
  std::vector<idx_t> offsets;
  std::vector<idx_t> neighbours;
};

/// From the edges that `produce(take)` passes to `take(from, to)`, with repeats.
Graph without_repeats(Row vertices, const auto& produce) {
  std::vector<std::size_t> next(vertices + 1);
  produce([&](Row i, Row) { ++next[i + 1]; });
  std::partial_sum(next.begin(), next.end(), next.begin());
  Graph graph{{0}, std::vector<idx_t>(next.back())};
  produce([&](Row i, Row j) { graph.neighbours[next[i]++] = j; });
  std::vector<Row> last_seen(vertices, -1);
  std::size_t kept = 0;
  std::size_t k = 0;
  for (Row i = 0; i < vertices; ++i) {
    for (; k < next[i]; ++k) {
      if (std::exchange(last_seen[graph.neighbours[k]], i) != i)
        graph.neighbours[kept++] = graph.neighbours[k];
    }
    if (kept > std::numeric_limits<idx_t>::max())
      throw SolveError("the matrix has more entries than METIS can count");
    graph.offsets.push_back(static_cast<idx_t>(kept));
  }
  graph.neighbours.resize(kept);
  return graph;
}

using Edge = std::array<Row, 2>;

std::vector<Edge> own_edges(const std::vector<Entries>& matrices, const std::vector<Row>& vertex,
                            Row vertices) {
  const Graph lower = without_repeats(vertices, [&](const auto& take) {
    for (const Entries& matrix : matrices) {
      for (std::size_t k = 0; k < matrix.row.size(); ++k) {
        const auto [j, i] = std::minmax(vertex[matrix.row[k]], vertex[matrix.column[k]]);
        if (j >= 0 && i != j) take(i, j);
      }
    }
  });
  std::vector<Edge> edges;
  edges.reserve(lower.neighbours.size());
  for (Row i = 0; i < vertices; ++i) {
    for (idx_t k = lower.offsets[i]; k < lower.offsets[i + 1]; ++k) edges.push_back({i, lower.neighbours[k]});
  }
  return edges;
}

std::vector<Row> dissect(Graph graph, idx_t vertices) {
  std::vector<idx_t> order(vertices);
  std::vector<idx_t> position = counting<idx_t>(vertices);
  if (!graph.neighbours.empty()) {
    // Sorted lists make the result independent of how the entries were shared among the ranks.
    for (idx_t i = 0; i < vertices; ++i) {
      std::sort(graph.neighbours.begin() + graph.offsets[i], graph.neighbours.begin() + graph.offsets[i + 1]);
    }
    if (METIS_NodeND(&vertices, graph.offsets.data(), graph.neighbours.data(), nullptr, nullptr, order.data(),
                     position.data()) != METIS_OK) {
      throw SolveError("METIS could not order the matrix");
    }
  }
  return {position.begin(), position.end()};
}

}  // namespace

std::vector<Row> nested_dissection(const std::vector<Entries>& matrices, const std::vector<Row>& vertex,
                                   Row vertices, const Comm& comm) {
  std::vector<Edge> edges;
  comm.agree([&] { edges = own_edges(matrices, vertex, vertices); });
  edges = comm.gather(std::move(edges));
  std::vector<Row> position;
  comm.agree([&] {
    if (!comm.is_root()) return;
    Graph graph = without_repeats(vertices, [&](const auto& take) {
      for (const auto& [i, j] : edges) {
        take(i, j);
        take(j, i);
      }
    });
    edges = std::vector<Edge>();
    position = dissect(std::move(graph), vertices);
  });
  comm.broadcast(position);
  return position;
}

}  // namespace isotrope
