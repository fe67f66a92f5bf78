/// Isotropic invariant subspaces of a real Hamiltonian matrix W, and their tests: Section 6 of Mehrmann,
/// Schröder and Watkins (2009).
#pragma once

#include "core/scalars.hpp"

namespace isotrope {

/// What a subspace is held to. W is what remains of a matrix H of order 2n, whose rounding errors it bears.
struct SubspaceTests {
  /// The Frobenius norm of H.
  double norm = 0;
  /// For a block, which can be tried again in another way. It is (20 + 5√n)·ε, a tenth or so of the paper's
  /// bound, which lets residuals of up to 2e-12 through.
  double strict = 0;
  /// The paper's 100√n·ε, where the alternative is to leave eigenvalues unresolved.
  double lenient = 0;
  /// The share of those errors that falls on one eigenvalue.
  double noise = 0;

  explicit SubspaceTests(ConstRealView h);
};

/// A basis for k of the eigenvalues of the block W·span(e1, …, ek), which is invariant under W². If that
/// fails the tests and `shrink` is set, for at least half as many. Has no columns if all fails.
RealMatrix block_subspace(const RealMatrix& w, Index k, const SubspaceTests& tests, bool shrink);

struct StableSubspace {
  /// For those eigenvalues with Re λ < 0 that can be separated from their opposites.
  RealMatrix basis;
  /// How many eigenvalues of W are on the imaginary axis, to within rounding errors.
  Index imaginary = 0;
};

/// For the last block, whose space is all of W's.
StableSubspace stable_subspace(const RealMatrix& w, const SubspaceTests& tests);

/// A Lagrangian subspace for a W whose eigenvalues are on or near the axis, if one is the limit of stable
/// subspaces. Otherwise it has no columns.
RealMatrix limiting_subspace(const RealMatrix& w, const SubspaceTests& tests);

}  // namespace isotrope
