/// More nodes for a mesh: by a higher order, or by smaller elements. The body's elements make them, where
/// their own shape functions put them, and the elements of lower dimension look them up.
#include <utility>

#include "fem/shared_nodes.hpp"

namespace isotrope {
namespace {

/// Adds elements to a mesh that is being made from another.
class Remesher {
 public:
  Remesher(const Mesh& source, int dimension, Interpolation interpolation)
      : source_(source),
        dimension_(dimension),
        interpolation_(interpolation),
        shared_(source.elements[dimension], dimension),
        result_{source.name, source.nodes, source.labels, {}, source.groups} {}

  /// Adds the part of one of the source's elements that has these corners on its reference element.
  void add_part(int dimension, std::span<const Row> whole, std::span<const Point> corners) {
    const ElementKind& kind = kind_of(dimension, whole);
    const auto node = [&](const CornerSet& between, const auto& reference) {
      if (dimension < dimension_) return shared_.find(between);
      return shared_.find_or_add(between, result_.nodes,
                                 [&] { return kind.position(source_.nodes, whole, reference()); });
    };
    const ElementKind& complete = element_kind(kind.shape, Interpolation::lagrange);
    std::vector<Row> part;
    for (const Point& at : corners)
      part.push_back(node(corner_set(whole, complete.parents[complete.node_at(at)]), [&] { return at; }));
    const ElementKind& linear = kind_of(dimension, part);
    const ElementKind& wanted = element_kind(linear.shape, interpolation_);
    for (int k = wanted.corners; k < wanted.nodes(); ++k) {
      part.push_back(node(corner_set(part, wanted.parents[k]),
                          [&] { return linear.position(corners, every_corner, wanted.reference[k]); }));
    }
    result_.elements[dimension].add(part);
  }

  Mesh finish() && {
    drop_unused_nodes(result_, dimension_);
    return std::move(result_);
  }

 private:
  static constexpr std::array every_corner{0, 1, 2, 3, 4, 5, 6, 7};

  const Mesh& source_;
  int dimension_;
  Interpolation interpolation_;
  SharedNodes shared_;
  Mesh result_;
};

}  // namespace

Mesh body_of_order(const Mesh& mesh, int dimension, int order) {
  const Interpolation own = interpolation_of(mesh.elements[dimension], dimension);
  Remesher remesher(mesh, dimension,
                    order == 1 ? Interpolation::linear : std::max(own, Interpolation::serendipity));
  for (int d = dimension; d >= 1; --d) {
    for (Row e = 0; e < mesh.elements[d].size(); ++e) {
      const ElementKind& kind = kind_of(d, mesh.elements[d][e]);
      remesher.add_part(d, mesh.elements[d][e], std::span(kind.reference).first(kind.corners));
    }
  }
  return std::move(remesher).finish();
}

Mesh refined(const Mesh& body, int dimension) {
  Remesher remesher(body, dimension, interpolation_of(body.elements[dimension], dimension));
  std::array<std::vector<Row>, 4> first_child;
  for (int d = dimension; d >= 1; --d) {
    first_child[d] = {0};
    for (Row e = 0; e < body.elements[d].size(); ++e) {
      const auto& children = kind_of(d, body.elements[d][e]).children;
      for (const auto& corners : children) remesher.add_part(d, body.elements[d][e], corners);
      first_child[d].push_back(first_child[d].back() + static_cast<Row>(children.size()));
    }
  }
  Mesh result = std::move(remesher).finish();
  for (Group& group : result.groups) {
    if (group.dimension > dimension) continue;
    const std::vector<Row>& first = first_child[group.dimension];
    for (const Row parent : std::exchange(group.elements, {})) {
      for (Row child = first[parent]; child < first[parent + 1]; ++child) group.elements.push_back(child);
    }
  }
  return result;
}

}  // namespace isotrope
