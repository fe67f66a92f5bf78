/// The first columns of a dense lower triangle. They are stored in panels that each start at the diagonal, so
/// BLAS can work on them and little room goes to the upper triangle.
#pragma once

#include <algorithm>

#include "isotrope/core/types.hpp"

namespace isotrope {

struct Trapezoid {
  static constexpr int panel_width = 192;

  int height = 0;
  int width = 0;
  double* data = nullptr;

  [[nodiscard]] int panels() const { return (width + panel_width - 1) / panel_width; }
  [[nodiscard]] int height_of(Index panel) const { return height - static_cast<int>(panel) * panel_width; }
  [[nodiscard]] int width_of(Index panel) const {
    return std::min(panel_width, width - static_cast<int>(panel) * panel_width);
  }
  [[nodiscard]] Index start_of(Index panel) const {
    return panel_width * (panel * height - panel_width * panel * (panel - 1) / 2);
  }
  [[nodiscard]] Index size() const {
    const int full = width / panel_width;
    return start_of(full) + Index{height_of(full)} * width_of(full);
  }

  /// Entry i of this is that in row i, for the rows from the top of the column's panel on.
  [[nodiscard]] double* column(int j) const {
    const Index panel = j / panel_width;
    return data + start_of(panel) + (j - panel * panel_width) * height_of(panel) - panel * panel_width;
  }
};

}  // namespace isotrope
