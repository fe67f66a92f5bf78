/// The choice of sparse factorisation.
#pragma once

namespace isotrope {

enum class SparseSolver {
  /// Isotrope's own Cholesky factorisation for a definite matrix, and UMFPACK for an LU factorisation on one
  /// rank. MUMPS for all others.
  automatic,
  /// One rank only, and not in a build without it.
  umfpack,
  mumps
};

}  // namespace isotrope
