/// A mesh, with its physical groups.
#pragma once

#include <array>
#include <cmath>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "core/element_list.hpp"
#include "fem/element_kinds.hpp"

namespace isotrope {

struct Box {
  Point low{};
  Point high{};

  [[nodiscard]] double extent(int axis) const { return high[axis] - low[axis]; }
  [[nodiscard]] double middle(int axis) const { return (low[axis] + high[axis]) / 2; }
  [[nodiscard]] double diagonal() const { return std::hypot(extent(0), extent(1), extent(2)); }
};

Box bounding_box(std::span<const Point> points);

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
  /// By dimension: none, lines, faces, solids. No element is listed twice.
  std::array<Elements, 4> elements;
  std::vector<Group> groups;

  [[nodiscard]] const Elements& faces() const { return elements[2]; }
  [[nodiscard]] const Elements& solids() const { return elements[3]; }
};

/// The group of that dimension with that name or tag, or null. Failing those, capitals do not count,
/// as in Abaqus.
const Group* find_group(const Mesh& mesh, int dimension, const std::string& name);

/// Keeps the first of the elements that have the same corners, and gives it the groups of all.
void merge_repeated_elements(Mesh& mesh, int dimension);

/// The highest that any of the elements has.
Interpolation interpolation_of(const Elements& elements, int dimension);

/// Drops the nodes that no element of that dimension has. The others keep their sequence. An element of lower
/// dimension gets −1 for each node that went.
void drop_unused_nodes(Mesh& mesh, int dimension);

/// The body that the elements of the given dimension form, with elements of order 1 or 2 and no other nodes.
/// At order 2, quadrilaterals and bricks have nodes in their middles only if some of the mesh's do.
Mesh body_of_order(const Mesh& mesh, int dimension, int order);

/// Halves each edge of a body, as `body_of_order` returns it. The shape stays that of the given elements.
Mesh refined(const Mesh& body, int dimension);

/// A face of a solid or an edge of a face.
struct ElementSide {
  Row element = 0;
  /// In `ElementKind::sides`.
  int number = 0;
};

/// Those that belong to one element only.
std::vector<ElementSide> boundary_sides(const Elements& elements, int dimension);

/// The sides as elements of one dimension less.
Elements side_elements(const Elements& elements, int dimension, std::span<const ElementSide> sides);

/// The faces that belong to one solid only.
inline Elements boundary_faces(const Elements& solids) {
  return side_elements(solids, 3, boundary_sides(solids, 3));
}

/// A node at which a quadrilateral of one solid lies against triangles of others, which cannot follow its
/// motion. −1 if there is none.
Row find_mismatched_face(const Elements& solids);

/// Flat triangles through all nodes of a face, for drawing and for approximate areas and volumes.
std::vector<std::array<Row, 3>> flat_triangles(std::span<const Row> face);

/// For each node, the lowest one that a chain of elements joins it to.
std::vector<Row> connected_pieces(const Elements& elements, Row nodes);

/// Into how many pieces that share no node the elements fall.
int count_pieces(const Elements& elements, Row nodes);

/// Sweeps a section, as `body_of_order` returns it, from z = 0 to `length`. Lines become faces, and groups
/// follow. A section of triangles alone becomes tetrahedra, and any other bricks and wedges. The mesh is
/// symmetric about each plane between two slices, and about the vertical plane if the section is and no
/// triangle's edge crosses that plane.
Mesh extruded(const Mesh& section, double length, int slices);

}  // namespace isotrope
