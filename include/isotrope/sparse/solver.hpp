/// The choice of sparse factorisation.
#pragma once

namespace isotrope {

enum class SparseSolver {
  /// UMFPACK for an LU factorisation on one rank. CHOLMOD there for the factorisation with which a cell is
  /// projected. MUMPS across ranks, and for the one with which a large problem is condensed.
  automatic,
  /// One rank only, and not in a build without it.
  umfpack,
  mumps
};

}  // namespace isotrope
