/// The steps of a solve with a Cholesky factor L for a block of right-hand sides. The values that one row of
/// L has for all of them lie together, and fill whole registers. So L is read where it is, and no row is
/// gathered, where BLAS would copy both for each supernode.
#pragma once

#include <span>

#include "isotrope/core/types.hpp"

namespace isotrope {

/// The right-hand sides are a multiple of this, if need be with zeros.
inline constexpr Index side_multiple = 8;

/// Consecutive columns of L, with their own rows on top, and the right-hand sides of the rows that count.
struct PanelSolve {
  const double* l;
  Index width, stride;
  std::span<double* const> rows;
  Index sides;

  [[nodiscard]] Index below() const { return std::ssize(rows) - width; }

  /// Forwards, the own rows are solved for, and then taken from some of those below them.
  void solve_forward() const;
  void update_below(Index first, Index count) const;
  /// Backwards, some of the own rows first take in all those below.
  void update_own(Index first, Index count) const;
  void solve_backward() const;
};

}  // namespace isotrope
