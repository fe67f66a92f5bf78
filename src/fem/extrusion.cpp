/// From a cross-section in triangles to a bay in tetrahedra.
#include <algorithm>
#include <numbers>

#include "fem/edge_nodes.hpp"

namespace isotrope {
namespace {

/// Cuts the prism over a simplex into simplices. Each side's diagonal starts at the corner that comes first
/// in one order of all nodes, so neighbours agree on it.
class Extruder {
 public:
  Extruder(const Mesh& section, int order)
      : section_(section),
        order_(order),
        edges_(section.triangles(), 2),
        middle_(bounding_box(section.nodes).middle(0)) {}

  /// Slice by slice, with `dimension + 1` elements for each of the section's.
  [[nodiscard]] Elements sweep(int dimension, int slices) const {
    const Elements& base = section_.elements[dimension];
    Elements result{simplex_nodes(dimension + 1, order_), {}};
    for (int slice = 0; slice < slices; ++slice) {
      // Every other slice is a mirror image, so that the diagonals favour neither direction.
      const int near = order_ * (slice + slice % 2);
      const int far = order_ * (slice + 1 - slice % 2);
      for (Row e = 0; e < base.size(); ++e) cut_prism(base[e].first(dimension + 1), near, far, result);
    }
    return result;
  }

 private:
  struct Corner {
    Row node;
    int layer;
  };

  /// The same for a node and its mirror image. The irrational slope keeps neighbours from tying.
  [[nodiscard]] std::pair<double, Row> rank(Row node) const {
    if (node < 0) return {0, node};
    const Point& point = section_.nodes[node];
    return {std::abs(point[0] - middle_) + point[1] / std::numbers::phi, node};
  }

  [[nodiscard]] Row node_between(Corner a, Corner b) const {
    const Row node = a.node == b.node ? a.node : edges_.between(a.node, b.node);
    return node < 0 ? -1 : (a.layer + b.layer) / 2 * static_cast<Row>(section_.nodes.size()) + node;
  }

  void cut_prism(std::span<const Row> base, int near, int far, Elements& out) const {
    std::vector<Row> sorted(base.begin(), base.end());
    std::ranges::sort(sorted, {}, [&](Row node) { return rank(node); });
    const int count = static_cast<int>(sorted.size());
    for (int pivot = 0; pivot < count; ++pivot) {
      std::array<Corner, 4> corners{};
      for (int k = 0; k <= count; ++k) {
        corners[k] = k <= pivot ? Corner{sorted[k], near} : Corner{sorted[k - 1], far};
        out.nodes.push_back(node_between(corners[k], corners[k]));
      }
      for (int k = 0; k < out.nodes_each - count - 1; ++k) {
        out.nodes.push_back(node_between(corners[simplex_edges[k][0]], corners[simplex_edges[k][1]]));
      }
    }
  }

  const Mesh& section_;
  int order_;
  EdgeNodes edges_;
  double middle_;
};

Group swept_group(const Group& group, Row base_elements, int slices) {
  Group result{group.dimension + 1, group.tag, group.name, {}};
  for (int slice = 0; slice < slices; ++slice) {
    for (const Row element : group.elements) {
      for (int k = 0; k < result.dimension; ++k) {
        result.elements.push_back((slice * base_elements + element) * result.dimension + k);
      }
    }
  }
  return result;
}

}  // namespace

Mesh extruded(const Mesh& section, double length, int slices) {
  const int order = section.triangles().nodes_each == 3 ? 1 : 2;
  Mesh bay{section.name};
  for (int layer = 0; layer <= order * slices; ++layer) {
    const double z = length * (static_cast<double>(layer) / (order * slices));
    for (const Point& point : section.nodes) bay.nodes.push_back({point[0], point[1], z});
    bay.labels.insert(bay.labels.end(), section.labels.begin(), section.labels.end());
  }
  const Extruder extruder(section, order);
  for (const int dimension : {1, 2}) bay.elements[dimension + 1] = extruder.sweep(dimension, slices);
  for (const Group& group : section.groups) {
    if (group.dimension != 1 && group.dimension != 2) continue;
    bay.groups.push_back(swept_group(group, section.elements[group.dimension].size(), slices));
  }
  return bay;
}

}  // namespace isotrope
