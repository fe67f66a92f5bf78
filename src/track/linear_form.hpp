/// The stretch of a spring in terms of the unknowns, and the matrix of its energy.
#pragma once

#include <utility>
#include <vector>

#include "core/entries.hpp"

namespace isotrope {

/// Σ factor·u(row), with no row twice. A row of −1 stands for an unknown that is held.
using LinearForm = std::vector<std::pair<Row, double>>;

/// Adds `factor` times the form's square to the lower triangle of a symmetric matrix.
inline void add_square(Entries& matrix, const LinearForm& form, double factor) {
  for (const auto& [i, a] : form) {
    for (const auto& [j, b] : form) {
      if (j >= 0 && i >= j) matrix.add(i, j, factor * a * b);
    }
  }
}

}  // namespace isotrope
