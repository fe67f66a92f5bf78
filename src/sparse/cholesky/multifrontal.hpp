/// The numerical Cholesky factorisation on one rank, by the multifrontal method of Duff and Reid (1983). The
/// threads take subtrees of the elimination tree, and share each front above them.
#pragma once

#include <optional>

#include "sparse/cholesky/supernodes.hpp"
#include "sparse/cholesky/trapezoid.hpp"
#include "sparse/row_blocks.hpp"

namespace isotrope {

/// The columns of L, as a Trapezoid for each supernode.
struct FactorValues {
  std::vector<Index> starts;
  /// One of the two is empty.
  RealVector exact;
  Eigen::VectorXf rounded;

  /// Makes no room yet.
  explicit FactorValues(const Supernodes& tree);
  [[nodiscard]] Index size() const { return starts.back(); }
};

/// Fills the vector of `values` that has room for them. Returns the Schur complement on the kept rows,
/// without the matrix's own entries there, or nothing if the matrix is not definite. All arithmetic is in
/// double precision.
std::optional<RowBlocks<double>> factorize_by_fronts(const Supernodes& tree, const Entries& lower,
                                                     FactorValues& values);

}  // namespace isotrope
