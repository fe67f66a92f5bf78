/// What a sweep will need, before anything is factorised.
#pragma once

#include <algorithm>
#include <cmath>

namespace isotrope {

/// The peak bytes of a default sweep on one rank, for a cell with so many unknowns, so many of them on one
/// face, and so many entries in both triangles of its stiffness matrix. docs/clusters.md has the fit.
inline double sweep_memory_estimate(double unknowns, double face, double nonzeros) {
  constexpr double program = 250e6;      // With the projected problems.
  constexpr double per_entry = 110;      // The terms, their sum and the solver's copy.
  constexpr double per_unknown = 12000;  // The basis, its sketches and the columns being added.
  constexpr double per_factor_entry = 9;
  // Nested dissection of a bar: the fill of a row grows a little more slowly than the section.
  const double factor_entries = unknowns * std::min(unknowns / 2, 3.5 * std::pow(face, 0.72));
  return program + per_entry * nonzeros + per_unknown * unknowns + per_factor_entry * factor_entries;
}

}  // namespace isotrope
