/// How many vectors a reduced basis has in each of its three parts, and where their coordinates stand.
#pragma once

#include <vector>

#include "core/scalars.hpp"

namespace isotrope {

/// Coordinates are those of `face` left shapes, `face` right shapes and `interior` interior ones, in this
/// order.
struct BasisSize {
  static constexpr int parts = 3;

  Index face = 0;
  Index interior = 0;

  [[nodiscard]] Index total() const { return 2 * face + interior; }
  [[nodiscard]] Index start_of(int part) const { return part * face; }
  [[nodiscard]] Index count_of(int part) const { return part < 2 ? face : interior; }

  /// Where these coordinates stand among those of a later basis.
  [[nodiscard]] std::vector<Index> positions_in(const BasisSize& later) const;
  /// The other coordinates of that basis.
  [[nodiscard]] std::vector<Index> positions_after(const BasisSize& later) const;
  /// The same displacements in that basis.
  [[nodiscard]] ComplexMatrix padded(const ComplexMatrix& coordinates, const BasisSize& later) const;
};

}  // namespace isotrope
