#include "sparse/ordering.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <utility>

#include "core/random.hpp"
#include "sparse/deal.hpp"
#include "sparse/graph.hpp"
#include "sparse/local_columns.hpp"

namespace isotrope {
namespace {

/// Damping has the stiffness's entries as a rule.
bool repeats_earlier(const std::vector<Entries>& matrices, std::size_t m) {
  return std::ranges::any_of(std::span(matrices).first(m), [&](const Entries& other) {
    return other.row == matrices[m].row && other.column == matrices[m].column;
  });
}

/// The neighbours of this rank's vertices, with repeats.
RowLists neighbours_of(const std::vector<Entries>& matrices, const std::vector<Row>& vertex,
                       const Layout& layout) {
  std::vector<const Entries*> distinct;
  for (std::size_t m = 0; m < matrices.size(); ++m) {
    if (!repeats_earlier(matrices, m)) distinct.push_back(&matrices[m]);
  }
  const auto each_edge = [&](const auto& take) {
    for (const Entries* matrix : distinct) {
      for (std::size_t k = 0; k < matrix->row.size(); ++k) {
        const Row i = vertex[matrix->row[k]];
        const Row j = vertex[matrix->column[k]];
        if (i < 0 || j < 0 || i == j) continue;
        take(i, j);
        take(j, i);
      }
    }
  };
  using Edge = std::array<Row, 2>;
  const auto arrived = deal<Edge>(layout.comm(), [&](const auto& send) {
    if (layout.comm().size() == 1) return;
    each_edge([&](Row i, Row j) {
      if (layout.local(i) < 0) send(layout.owner(i), Edge{i, j});
    });
  });
  const auto each_own = [&](const auto& take) {
    each_edge([&](Row i, Row j) {
      if (const Row local = layout.local(i); local >= 0) take(local, j);
    });
    for (const auto& [i, j] : arrived) take(layout.local(i), j);
  };
  RowLists lists;
  layout.comm().agree([&] {
    lists.offsets.resize(layout.size() + 2);
    each_own([&](Row i, Row) { ++lists.offsets[i + 2]; });
    std::partial_sum(lists.offsets.begin(), lists.offsets.end(), lists.offsets.begin());
    lists.columns.resize(lists.offsets.back());
    each_own([&](Row i, Row j) { lists.columns[lists.offsets[i + 1]++] = j; });
  });
  return lists;
}

/// The unknowns of a node have the same neighbours, themselves included, and can be ordered as one. A sum of
/// random numbers tells. Returns the first of each such group, and sets `group` for each own vertex.
std::vector<Row> find_groups(const RowLists& lists, const std::vector<Row>& global, std::vector<Row>& group) {
  std::vector<std::uint64_t> tags(global.size());
  std::ranges::transform(global, tags.begin(),
                         [](Row i) { return std::bit_cast<std::uint64_t>(random_at(0, i)); });
  std::vector<std::uint64_t> sums(group.size());
  std::vector<Row> firsts;
  for (Row i = 0; i < std::ssize(group); ++i) {
    const std::span own(lists.columns.data() + lists.offsets[i], lists.columns.data() + lists.offsets[i + 1]);
    sums[i] = tags[i];
    for (const Row j : own) sums[i] += tags[j];
    const auto twin = std::ranges::find_if(own, [&](Row j) { return j < i && sums[j] == sums[i]; });
    group[i] = twin != own.end() ? group[*twin] : static_cast<Row>(firsts.size());
    if (twin == own.end()) firsts.push_back(i);
  }
  return firsts;
}

/// This rank's part of the graph of the groups. `group` is set for all vertices.
Graph compressed_graph(const std::vector<Entries>& matrices, const std::vector<Row>& vertex,
                       const Layout& layout, std::vector<Row>& group) {
  const Comm& comm = layout.comm();
  LocalColumns columns(layout);
  RowLists lists = neighbours_of(matrices, vertex, layout);
  std::vector<Row> firsts;
  comm.agree([&] {
    lists = merged({&lists}, layout.size(), columns);
    group.resize(layout.size());
    firsts = find_groups(lists, columns.global(), group);
  });
  std::vector<Row> weights(firsts.size());
  const std::vector<Row> counts = comm.gather_all(std::vector{static_cast<Row>(firsts.size())});
  const Row before = std::accumulate(counts.begin(), counts.begin() + comm.rank(), 0);
  for (Row& own : group) ++weights[std::exchange(own, own + before)];
  group = comm.gather_all(std::move(group));

  Graph graph;
  std::vector<Row> own;
  for (Row g = 0; const Row i : firsts) {
    own.clear();
    for (auto k = lists.offsets[i]; k < lists.offsets[i + 1]; ++k) {
      const Row other = group[columns.global()[lists.columns[k]]];
      if (other != before + g && (own.empty() || other != own.back())) own.push_back(other);
    }
    std::ranges::sort(own);
    graph.neighbours.insert(graph.neighbours.end(), own.begin(), std::unique(own.begin(), own.end()));
    graph.close(weights[g++]);
  }
  comm.require_countable(graph.neighbours.size());
  return graph;
}

/// METIS takes about a second and 100 MB on the root for the first separator of so many edges.
bool pt_scotch_pays(const Graph& own, const Comm& comm) {
  constexpr double many_edges = 1e7;
  constexpr int many_ranks = 16;
  return comm.size() >= many_ranks && comm.sum(static_cast<double>(own.neighbours.size())) >= many_edges;
}

}  // namespace

std::vector<Row> nested_dissection(const std::vector<Entries>& matrices, const std::vector<Row>& vertex,
                                   Row vertices, const Comm& comm, Orderer orderer) {
  std::vector<Row> group;
  Graph graph = compressed_graph(matrices, vertex, Layout(comm, {vertices}), group);
  const bool distributed =
      orderer == Orderer::automatic ? pt_scotch_pays(graph, comm) : orderer != Orderer::metis;
  std::vector<Row> order =
      distributed ? dissect_by_pt_scotch(graph, comm) : dissect_by_metis(std::move(graph), comm);
  comm.broadcast(order);
  // For each group its size, and then the position of its next vertex.
  std::vector<Row> next(order.size());
  for (const Row g : group) ++next[g];
  for (Row start = 0; const Row g : order) start += std::exchange(next[g], start);
  for (Row& own : group) own = next[own]++;
  return group;
}

}  // namespace isotrope
