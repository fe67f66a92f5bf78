/// The choice of sparse factorisation.
#pragma once

namespace isotrope {

enum class SparseSolver {
  /// UMFPACK for an LU factorisation on one rank. MUMPS across ranks, and for the symmetric factorisations
  /// with which a large problem is condensed or projected, since UMFPACK has none.
  automatic,
  /// One rank only, and not in a build without it.
  umfpack,
  mumps
};

}  // namespace isotrope
