/// A mesh of simplices, with its physical groups.
#pragma once

#include <array>
#include <cmath>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "core/entries.hpp"

namespace isotrope {

using Point = std::array<double, 3>;

struct Box {
  Point low{};
  Point high{};

  [[nodiscard]] double extent(int axis) const { return high[axis] - low[axis]; }
  [[nodiscard]] double middle(int axis) const { return (low[axis] + high[axis]) / 2; }
  [[nodiscard]] double diagonal() const { return std::hypot(extent(0), extent(1), extent(2)); }
};

Box bounding_box(std::span<const Point> points);

/// Elements of one kind. Each lists its corners and then, if it is quadratic, its edges' nodes in Gmsh's
/// order.
struct Elements {
  int nodes_each = 0;
  std::vector<Row> nodes;

  [[nodiscard]] Row size() const { return nodes_each == 0 ? 0 : static_cast<Row>(nodes.size() / nodes_each); }
  [[nodiscard]] std::span<const Row> operator[](Row element) const {
    return std::span(nodes).subspan(static_cast<std::size_t>(element) * nodes_each, nodes_each);
  }
};

/// The corners at the ends of each edge. A line has the first edge, and a triangle the first three.
inline constexpr std::array<std::array<int, 2>, 6> simplex_edges{
    {{0, 1}, {1, 2}, {2, 0}, {3, 0}, {3, 2}, {3, 1}}};

constexpr int simplex_nodes(int dimension, int order) {
  return order == 1 ? dimension + 1 : (dimension + 1) * (dimension + 2) / 2;
}

/// A physical curve, surface or volume.
struct Group {
  int dimension = 0;
  int tag = 0;
  /// Empty if the group has only its tag.
  std::string name;
  /// Among the mesh's elements of that dimension.
  std::vector<Row> elements;
};

struct Mesh {
  /// What messages call the mesh: its file, as a rule.
  std::string name;
  std::vector<Point> nodes;
  /// What messages call each node: its tag in the file, or 0 if we added it. May be empty.
  std::vector<std::int64_t> labels;
  /// By dimension: none, lines, triangles, tetrahedra. No element is listed twice.
  std::array<Elements, 4> elements;
  std::vector<Group> groups;

  [[nodiscard]] const Elements& triangles() const { return elements[2]; }
  [[nodiscard]] const Elements& tetrahedra() const { return elements[3]; }
};

/// The group of that dimension with that name or tag, or null.
const Group* find_group(const Mesh& mesh, int dimension, const std::string& name);

/// Keeps the first of the elements that have the same corners, and gives it the groups of all.
void merge_repeated_elements(Mesh& mesh, int dimension);

/// The body that the elements of the given dimension form, with elements of order 1 or 2 and no other nodes.
/// The nodes that remain keep their sequence. An element of lower dimension has −1 for each node off the
/// body.
Mesh body_of_order(const Mesh& mesh, int dimension, int order);

/// The faces that belong to one tetrahedron only.
Elements boundary_triangles(const Elements& tetrahedra);

/// Into how many pieces that share no node the elements fall.
int count_pieces(const Elements& elements, Row nodes);

/// Sweeps a section, as `body_of_order` returns it, from z = 0 to `length`. Triangles become tetrahedra,
/// lines become triangles, and groups follow. The mesh is symmetric about each plane between two slices, and
/// about the vertical plane if the section is and no edge crosses that plane.
Mesh extruded(const Mesh& section, double length, int slices);

}  // namespace isotrope
