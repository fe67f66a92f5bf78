/// The displacements of waves in one bay, and the waves among them that share their λ.
#pragma once

#include <functional>

#include "bloch/model.hpp"
#include "krylov/refinement.hpp"

namespace isotrope {

/// In the cell's unknowns or in any other coordinates, with a column for each pair.
struct Bay {
  Comm comm;
  /// For `value` and for `reciprocal`. Their left faces are those of the pairs' vectors.
  ComplexMatrix forward, backward;
  /// The rows of the right face.
  Index right_start = 0;
  Index right_count = 0;
  /// The products with each term of the cell.
  std::function<std::vector<ComplexMatrix>(const ComplexMatrix&)> term_products;

  [[nodiscard]] auto right_of(const auto& u) const { return u.middleRows(right_start, right_count); }
  /// Lets the members of pair j change places.
  void turn(Index j, CheckedPair& pair) {
    pair.turn();
    forward.col(j).swap(backward.col(j));
  }
};

/// Collective. Where branches cross, any mixture of their waves is an eigenvector, and has a velocity that
/// none of them has. Replaces the listed waves that share a λ by those that continue along the branches, and
/// turns each forward. Returns the list without those that cannot be told apart.
std::vector<Index> separate_crossings(std::vector<Index> travelling, std::vector<CheckedPair>& pairs,
                                      Bay& bay, const Model& model, double hz);

}  // namespace isotrope
