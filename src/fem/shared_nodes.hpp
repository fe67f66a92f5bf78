/// The nodes that neighbouring elements share on their edges and faces.
#pragma once

#include <algorithm>
#include <map>

#include "fem/mesh.hpp"

namespace isotrope {

/// Some corners of a mesh, whatever their order and however often each is named. −1 fills the rest.
using CornerSet = std::array<Row, 8>;

inline CornerSet corner_set(std::span<const Row> element, std::span<const int> chosen) {
  std::vector<Row> corners;
  for (const int k : chosen) corners.push_back(element[k]);
  std::ranges::sort(corners);
  CornerSet set;
  std::fill(std::ranges::unique_copy(corners, set.begin()).out, set.end(), -1);
  return set;
}

/// Finds a node by the corners that it lies in the middle of.
class SharedNodes {
 public:
  SharedNodes(const Elements& elements, int dimension) {
    for (Row e = 0; e < elements.size(); ++e) {
      const ElementKind& kind = kind_of(dimension, elements[e]);
      for (int k = kind.corners; k < kind.nodes(); ++k)
        middle_.emplace(corner_set(elements[e], kind.parents[k]), elements[e][k]);
    }
  }

  /// −1 if there is none.
  [[nodiscard]] Row find(const CornerSet& corners) const {
    if (corners[0] < 0 || corners[1] < 0) return corners[0];
    const auto found = middle_.find(corners);
    return found == middle_.end() ? -1 : found->second;
  }

  /// If there is none, one is appended to `nodes`, at `place()`.
  Row find_or_add(const CornerSet& corners, std::vector<Point>& nodes, const auto& place) {
    if (const Row node = find(corners); node >= 0) return node;
    nodes.push_back(place());
    return middle_[corners] = static_cast<Row>(nodes.size() - 1);
  }

 private:
  std::map<CornerSet, Row> middle_;
};

}  // namespace isotrope
