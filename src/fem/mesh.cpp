#include "fem/mesh.hpp"

#include <algorithm>

#include "core/counting.hpp"
#include "fem/edge_nodes.hpp"

namespace isotrope {
namespace {

/// Puts a node in the middle of each edge of the linear `elements`.
EdgeNodes split_edges(const Elements& elements, int dimension, Mesh& mesh) {
  EdgeNodes edges;
  for (Row e = 0; e < elements.size(); ++e) {
    for (int k = 0; k < simplex_nodes(dimension, 2) - dimension - 1; ++k) {
      const Row a = elements[e][simplex_edges[k][0]];
      const Row b = elements[e][simplex_edges[k][1]];
      if (edges.between(a, b) >= 0) continue;
      edges.add(a, b, static_cast<Row>(mesh.nodes.size()));
      const Point p = mesh.nodes[a];
      const Point q = mesh.nodes[b];
      mesh.nodes.push_back({(p[0] + q[0]) / 2, (p[1] + q[1]) / 2, (p[2] + q[2]) / 2});
    }
  }
  return edges;
}

Elements of_order(const Elements& elements, int dimension, int order, const EdgeNodes& edges) {
  Elements result{simplex_nodes(dimension, order), {}};
  for (Row e = 0; e < elements.size(); ++e) {
    const auto corners = elements[e].first(dimension + 1);
    result.nodes.insert(result.nodes.end(), corners.begin(), corners.end());
    for (int k = 0; k < result.nodes_each - dimension - 1; ++k) {
      result.nodes.push_back(edges.between(corners[simplex_edges[k][0]], corners[simplex_edges[k][1]]));
    }
  }
  return result;
}

void drop_unused_nodes(Mesh& mesh, int dimension) {
  std::vector<Row> place(mesh.nodes.size(), -1);
  for (const Row node : mesh.elements[dimension].nodes) place[node] = 0;
  mesh.labels.resize(mesh.nodes.size());
  Row kept = 0;
  for (std::size_t node = 0; node < place.size(); ++node) {
    if (place[node] < 0) continue;
    mesh.nodes[kept] = mesh.nodes[node];
    mesh.labels[kept] = mesh.labels[node];
    place[node] = kept++;
  }
  mesh.nodes.resize(kept);
  mesh.labels.resize(kept);
  for (auto& elements : mesh.elements) {
    for (Row& node : elements.nodes) node = node < 0 ? -1 : place[node];
  }
}

}  // namespace

Box bounding_box(std::span<const Point> points) {
  if (points.empty()) return {};
  Box box{points[0], points[0]};
  for (const Point& point : points) {
    for (int axis = 0; axis < 3; ++axis) {
      box.low[axis] = std::min(box.low[axis], point[axis]);
      box.high[axis] = std::max(box.high[axis], point[axis]);
    }
  }
  return box;
}

const Group* find_group(const Mesh& mesh, int dimension, const std::string& name) {
  const Group* by_tag = nullptr;
  for (const Group& group : mesh.groups) {
    if (group.dimension != dimension) continue;
    if (group.name == name) return &group;
    if (std::to_string(group.tag) == name) by_tag = &group;
  }
  return by_tag;
}

void merge_repeated_elements(Mesh& mesh, int dimension) {
  Elements& elements = mesh.elements[dimension];
  std::vector<std::pair<std::array<Row, 4>, Row>> sorted;
  for (Row e = 0; e < elements.size(); ++e) {
    std::array<Row, 4> corners{};
    std::ranges::copy(elements[e].first(dimension + 1), corners.begin());
    std::ranges::sort(corners);
    sorted.emplace_back(corners, e);
  }
  std::ranges::sort(sorted);
  // First an element's earliest copy, then its place among those kept.
  std::vector<Row> place(sorted.size());
  for (std::size_t k = 0; k < sorted.size(); ++k) {
    const bool repeated = k > 0 && sorted[k].first == sorted[k - 1].first;
    place[sorted[k].second] = repeated ? place[sorted[k - 1].second] : sorted[k].second;
  }
  Elements kept{elements.nodes_each, {}};
  for (Row e = 0; e < elements.size(); ++e) {
    const bool earliest = place[e] == e;
    place[e] = earliest ? kept.size() : place[place[e]];
    if (earliest) kept.nodes.insert(kept.nodes.end(), elements[e].begin(), elements[e].end());
  }
  elements = std::move(kept);
  for (Group& group : mesh.groups) {
    if (group.dimension != dimension) continue;
    for (Row& element : group.elements) element = place[element];
    std::ranges::sort(group.elements);
    group.elements.erase(std::unique(group.elements.begin(), group.elements.end()), group.elements.end());
  }
}

Mesh body_of_order(const Mesh& mesh, int dimension, int order) {
  Mesh body{mesh.name, mesh.nodes, mesh.labels, {}, mesh.groups};
  const Elements& top = mesh.elements[dimension];
  EdgeNodes edges;
  if (order == 2) {
    edges = top.nodes_each == dimension + 1 ? split_edges(top, dimension, body) : EdgeNodes(top, dimension);
  }
  for (int d = 1; d <= dimension; ++d) body.elements[d] = of_order(mesh.elements[d], d, order, edges);
  drop_unused_nodes(body, dimension);
  return body;
}

Elements boundary_triangles(const Elements& tetrahedra) {
  constexpr std::array<std::array<int, 6>, 4> sides{
      {{0, 1, 2, 4, 5, 6}, {0, 1, 3, 4, 9, 7}, {0, 2, 3, 6, 8, 7}, {1, 2, 3, 5, 8, 9}}};
  struct Side {
    std::array<Row, 3> corners;
    Row element;
    int side;
  };
  std::vector<Side> all;
  for (Row e = 0; e < tetrahedra.size(); ++e) {
    for (int s = 0; s < 4; ++s) {
      const auto nodes = tetrahedra[e];
      all.push_back({{nodes[sides[s][0]], nodes[sides[s][1]], nodes[sides[s][2]]}, e, s});
      std::ranges::sort(all.back().corners);
    }
  }
  std::ranges::sort(all, {}, &Side::corners);
  Elements boundary{tetrahedra.nodes_each == 4 ? 3 : 6, {}};
  for (std::size_t i = 0; i < all.size(); ++i) {
    if (i > 0 && all[i - 1].corners == all[i].corners) continue;
    if (i + 1 < all.size() && all[i + 1].corners == all[i].corners) continue;
    for (int k = 0; k < boundary.nodes_each; ++k) {
      boundary.nodes.push_back(tetrahedra[all[i].element][sides[all[i].side][k]]);
    }
  }
  return boundary;
}

int count_pieces(const Elements& elements, Row nodes) {
  std::vector<Row> parent = counting<Row>(nodes);
  const auto root = [&](Row node) {
    while (parent[node] != node) node = parent[node] = parent[parent[node]];
    return node;
  };
  int pieces = nodes;
  for (Row e = 0; e < elements.size(); ++e) {
    const Row first = root(elements[e][0]);
    for (const Row node : elements[e]) {
      const Row other = root(node);
      if (other == first) continue;
      parent[other] = first;
      --pieces;
    }
  }
  return pieces;
}

}  // namespace isotrope
