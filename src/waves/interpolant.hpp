/// Displacements of the infinite structure, in terms of the unknowns of its bays.
#pragma once

#include "core/entries.hpp"

namespace isotrope {

/// An unknown of the cell, in one bay. The force acts in bay 0.
struct DofLocation {
  Row row = 0;
  std::int64_t bay = 0;
  double weight = 1;
};

/// A displacement, as a weighted sum of unknowns.
using Interpolant = std::vector<DofLocation>;

}  // namespace isotrope
