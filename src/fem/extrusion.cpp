/// Extrudes the mesh of a cross-section along z into a bay of prisms. Those over a section of triangles alone
/// are cut into three tetrahedra each.
#include <algorithm>
#include <numbers>
#include <utility>

#include "fem/shared_nodes.hpp"

namespace isotrope {
namespace {

/// Makes the prisms over a section's elements. Each plane of nodes has a place for all of the section's.
class Extruder {
 public:
  explicit Extruder(const Mesh& section)
      : section_(section),
        interpolation_(interpolation_of(section.faces(), 2)),
        edges_(section.faces(), 2),
        middle_(bounding_box(section.nodes).middle(0)) {
    for (Row e = 0; e < section.faces().size(); ++e)
      simplices_ = simplices_ && kind_of(2, section.faces()[e]).shape == ElementShape::triangle;
  }

  [[nodiscard]] int order() const { return interpolation_ == Interpolation::linear ? 1 : 2; }
  /// How many elements each prism over one of that dimension makes.
  [[nodiscard]] int pieces(int dimension) const { return simplices_ ? dimension + 1 : 1; }

  /// Slice by slice.
  [[nodiscard]] Elements sweep(int dimension, int slices) const {
    const Elements& base = section_.elements[dimension];
    Elements result;
    for (int slice = 0; slice < slices; ++slice) {
      // Every other slice is a mirror image, so that the diagonals favour neither direction.
      const int near = order() * (slice + slice % 2);
      const int far = order() * (slice + 1 - slice % 2);
      for (Row e = 0; e < base.size(); ++e) {
        simplices_ ? cut_prism(base[e].first(dimension + 1), near, far, result)
                   : add_prism(dimension, base[e], order() * slice, result);
      }
    }
    return result;
  }

 private:
  struct Corner {
    Row node;
    int layer;
  };

  [[nodiscard]] Row in_layer(Row node, int layer) const {
    return node < 0 ? -1 : layer * static_cast<Row>(section_.nodes.size()) + node;
  }

  /// The prism's reference element is the base's, with one more axis from −1 to 1.
  void add_prism(int dimension, std::span<const Row> base, int first_layer, Elements& out) const {
    const ElementKind& kind = kind_of(dimension, base);
    const ElementShape shape = dimension == 1                         ? ElementShape::quadrilateral
                               : kind.shape == ElementShape::triangle ? ElementShape::wedge
                                                                      : ElementShape::brick;
    for (Point at : element_kind(shape, interpolation_).reference) {
      const int layer = first_layer + static_cast<int>(std::exchange(at[dimension], 0) + 1) * order() / 2;
      out.nodes.push_back(in_layer(base[kind.node_at(at)], layer));
    }
    out.close();
  }

  /// The key of the order of nodes in `cut_prism`. It goes by the distance from the vertical middle plane, so
  /// that a symmetric section is cut symmetrically. The irrational slope keeps neighbours from tying.
  [[nodiscard]] std::pair<double, Row> sort_key(Row node) const {
    if (node < 0) return {0, node};
    const Point& point = section_.nodes[node];
    return {std::abs(point[0] - middle_) + point[1] / std::numbers::phi, node};
  }

  /// Into simplices. Each side's diagonal starts at the corner that comes first in one order of all nodes, so
  /// neighbours agree on it.
  void cut_prism(std::span<const Row> base, int near, int far, Elements& out) const {
    std::vector<Row> sorted(base.begin(), base.end());
    std::ranges::sort(sorted, {}, [&](Row node) { return sort_key(node); });
    const int count = static_cast<int>(sorted.size());
    const ElementKind& kind =
        element_kind(count == 2 ? ElementShape::triangle : ElementShape::tetrahedron, interpolation_);
    for (int pivot = 0; pivot < count; ++pivot) {
      const auto corner = [&](int k) {
        return k <= pivot ? Corner{sorted[k], near} : Corner{sorted[k - 1], far};
      };
      for (const LocalNodes& parents : kind.parents) {
        const Corner a = corner(parents.front());
        const Corner b = corner(parents.back());
        const Row node = edges_.find(corner_set(std::array{a.node, b.node}, std::array{0, 1}));
        out.nodes.push_back(in_layer(node, (a.layer + b.layer) / 2));
      }
      out.close();
    }
  }

  const Mesh& section_;
  Interpolation interpolation_;
  SharedNodes edges_;
  double middle_;
  bool simplices_ = true;
};

Group swept_group(const Group& group, Row base_elements, int pieces, int slices) {
  Group result{group.dimension + 1, group.tag, group.name, {}};
  for (int slice = 0; slice < slices; ++slice) {
    for (const Row element : group.elements) {
      for (int k = 0; k < pieces; ++k)
        result.elements.push_back((slice * base_elements + element) * pieces + k);
    }
  }
  return result;
}

}  // namespace

Mesh extruded(const Mesh& section, double length, int slices) {
  const Extruder extruder(section);
  const int layers = extruder.order() * slices;
  Mesh bay{section.name};
  for (int layer = 0; layer <= layers; ++layer) {
    const double z = length * (static_cast<double>(layer) / layers);
    for (const Point& point : section.nodes) bay.nodes.push_back({point[0], point[1], z});
    bay.labels.insert(bay.labels.end(), section.labels.begin(), section.labels.end());
  }
  for (const int dimension : {1, 2}) bay.elements[dimension + 1] = extruder.sweep(dimension, slices);
  for (const Group& group : section.groups) {
    if (group.dimension != 1 && group.dimension != 2) continue;
    bay.groups.push_back(swept_group(group, section.elements[group.dimension].size(),
                                     extruder.pieces(group.dimension), slices));
  }
  // Between two slices, serendipity elements have nodes only over the section's corners.
  drop_unused_nodes(bay, 3);
  return bay;
}

}  // namespace isotrope
