#include "fem/mesh.hpp"

#include <algorithm>
#include <set>

#include <strings.h>

#include "core/counting.hpp"
#include "fem/shared_nodes.hpp"

namespace isotrope {
namespace {

CornerSet all_corners(std::span<const Row> element, int dimension) {
  return corner_set(element, counting<int>(kind_of(dimension, element).corners));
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
  const Group* in_other_case = nullptr;
  for (const Group& group : mesh.groups) {
    if (group.dimension != dimension) continue;
    if (group.name == name) return &group;
    if (std::to_string(group.tag) == name) by_tag = &group;
    if (strcasecmp(group.name.c_str(), name.c_str()) == 0) in_other_case = &group;
  }
  return by_tag != nullptr ? by_tag : in_other_case;
}

void merge_repeated_elements(Mesh& mesh, int dimension) {
  Elements& elements = mesh.elements[dimension];
  std::vector<std::pair<CornerSet, Row>> sorted;
  for (Row e = 0; e < elements.size(); ++e) sorted.emplace_back(all_corners(elements[e], dimension), e);
  std::ranges::sort(sorted);
  // First an element's earliest copy, then its place among those kept.
  std::vector<Row> place(sorted.size());
  for (std::size_t k = 0; k < sorted.size(); ++k) {
    const bool repeated = k > 0 && sorted[k].first == sorted[k - 1].first;
    place[sorted[k].second] = repeated ? place[sorted[k - 1].second] : sorted[k].second;
  }
  Elements kept;
  for (Row e = 0; e < elements.size(); ++e) {
    const bool earliest = place[e] == e;
    place[e] = earliest ? kept.size() : place[place[e]];
    if (earliest) kept.add(elements[e]);
  }
  elements = std::move(kept);
  for (Group& group : mesh.groups) {
    if (group.dimension != dimension) continue;
    for (Row& element : group.elements) element = place[element];
    std::ranges::sort(group.elements);
    group.elements.erase(std::unique(group.elements.begin(), group.elements.end()), group.elements.end());
  }
}

Interpolation interpolation_of(const Elements& elements, int dimension) {
  auto highest = Interpolation::linear;
  for (Row e = 0; e < elements.size(); ++e)
    highest = std::max(highest, kind_of(dimension, elements[e]).interpolation);
  return highest;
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

std::vector<ElementSide> boundary_sides(const Elements& elements, int dimension) {
  std::vector<std::pair<CornerSet, ElementSide>> all;
  for (Row e = 0; e < elements.size(); ++e) {
    for (int number = 0; const LocalNodes& side : kind_of(dimension, elements[e]).sides) {
      const int corners = kind_of(dimension - 1, side).corners;
      all.emplace_back(corner_set(elements[e], std::span(side).first(corners)), ElementSide{e, number++});
      // A brick that repeats nodes, to stand for a wedge, has a face without area.
      if (all.back().first[dimension - 1] < 0) all.pop_back();
    }
  }
  std::ranges::sort(all, {}, &std::pair<CornerSet, ElementSide>::first);
  std::vector<ElementSide> boundary;
  for (std::size_t i = 0; i < all.size(); ++i) {
    if (i > 0 && all[i - 1].first == all[i].first) continue;
    if (i + 1 < all.size() && all[i + 1].first == all[i].first) continue;
    boundary.push_back(all[i].second);
  }
  return boundary;
}

Elements side_elements(const Elements& elements, int dimension, std::span<const ElementSide> sides) {
  Elements result;
  for (const auto [element, number] : sides) {
    for (const int k : kind_of(dimension, elements[element]).sides[number])
      result.nodes.push_back(elements[element][k]);
    result.close();
  }
  return result;
}

Row find_mismatched_face(const Elements& solids) {
  const Elements boundary = boundary_faces(solids);
  std::set<CornerSet> faces;
  std::multimap<std::pair<Row, Row>, Row> third_corners;
  for (Row e = 0; e < boundary.size(); ++e) {
    const CornerSet corners = *faces.insert(all_corners(boundary[e], 2)).first;
    for (int k = 0; k < 3 && corners[3] < 0; ++k)
      third_corners.emplace(std::minmax(corners.at(k), corners.at((k + 1) % 3)), corners.at((k + 2) % 3));
  }
  const auto is_free = [&](Row a, Row b, Row c) {
    return faces.contains(corner_set(std::array{a, b, c}, std::array{0, 1, 2}));
  };
  for (Row e = 0; e < boundary.size(); ++e) {
    const auto q = boundary[e];
    if (all_corners(q, 2)[3] < 0) continue;
    for (int k = 0; k < 4; ++k) {
      if (is_free(q[k], q[(k + 1) % 4], q[(k + 2) % 4])) return q[k];
    }
    // Gmsh leaves its pyramids out of a deck, and with them holes of that shape.
    for (auto [at, end] = third_corners.equal_range(std::minmax(q[0], q[1])); at != end; ++at) {
      const Row apex = at->second;
      if (is_free(q[1], q[2], apex) && is_free(q[2], q[3], apex) && is_free(q[3], q[0], apex)) return q[0];
    }
  }
  return -1;
}

std::vector<std::array<Row, 3>> flat_triangles(std::span<const Row> face) {
  static const std::map<std::size_t, std::vector<std::array<Row, 3>>> by_nodes{
      {3, {{0, 1, 2}}},
      {6, {{0, 3, 5}, {3, 1, 4}, {5, 4, 2}, {3, 4, 5}}},
      {4, {{0, 1, 2}, {0, 2, 3}}},
      {8, {{0, 4, 7}, {1, 5, 4}, {2, 6, 5}, {3, 7, 6}, {4, 5, 6}, {4, 6, 7}}},
      {9, {{0, 4, 7}, {1, 5, 4}, {2, 6, 5}, {3, 7, 6}, {4, 5, 8}, {5, 6, 8}, {6, 7, 8}, {7, 4, 8}}}};
  auto triangles = by_nodes.at(face.size());
  for (auto& triangle : triangles) {
    for (Row& node : triangle) node = face[node];
  }
  return triangles;
}

/// Union-find with path halving. The root of each set is its lowest node.
std::vector<Row> connected_pieces(const Elements& elements, Row nodes) {
  std::vector<Row> parent = counting<Row>(nodes);
  const auto root = [&](Row node) {
    while (parent[node] != node) node = parent[node] = parent[parent[node]];
    return node;
  };
  for (Row e = 0; e < elements.size(); ++e) {
    for (const Row node : elements[e]) {
      const Row one = root(elements[e][0]);
      const Row other = root(node);
      parent[std::max(one, other)] = std::min(one, other);
    }
  }
  for (Row node = 0; node < nodes; ++node) parent[node] = root(node);
  return parent;
}

int count_pieces(const Elements& elements, Row nodes) {
  const std::vector<Row> lowest = connected_pieces(elements, nodes);
  int pieces = 0;
  for (Row node = 0; node < nodes; ++node) pieces += lowest[node] == node ? 1 : 0;
  return pieces;
}

}  // namespace isotrope
