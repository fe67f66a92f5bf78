/// The Krylov solvers on problems that are given by functions: P(λ) = λ²A1ᵀ + λA0 + A1, or H − λS.
#pragma once

#include <functional>

#include <mpi.h>

#include "isotrope/krylov/palindromic.hpp"

namespace isotrope {

/// Each function takes this rank's rows of a block of vectors, `rows` × k, and returns as many. All ranks of
/// `comm` call it together. An exception passes through, so it must be thrown on all of them or on none.
struct PalindromicOperator {
  using Times = std::function<ComplexMatrix(ConstComplexView x)>;
  /// P(λ)⁻¹B or, if `transposed`, P(λ)⁻ᵀB with the plain transpose.
  using Solve = std::function<ComplexMatrix(ConstComplexView b, bool transposed)>;

  /// How many rows this rank holds. They may be any, and need not be as many as another rank's.
  Index rows = 0;
  Times a0;
  Times a1;
  /// A1ᵀx, not conjugated.
  Times a1_transposed;
  /// Prepares the solves with P(λ), for some λ ≠ 0. If P(λ) is singular, it returns an empty function, or one
  /// whose results are not finite. An iterative solver must reach a backward error of 1e-10.
  std::function<Solve(Complex lambda)> factorize;
  /// With MPI_COMM_SELF, MPI need not be running.
  MPI_Comm comm = MPI_COMM_SELF;
};

/// With the results and the cost of palindromic.hpp, and collective on `comm`. The norms in a residual are
/// estimated from 16 random vectors, which also test the functions: InputError is thrown if a result has the
/// wrong shape or is not finite, A0 is not symmetric, `a1_transposed` is not the transpose of `a1`, or a
/// solve does not solve. SolveError is thrown if P(λ) is singular at every shift.
ReciprocalSpectrum palindromic_pairs(const PalindromicOperator& problem, const PairsOptions& options = {});

/// A real pencil of order 2n, with H Hamiltonian and S skew-Hamiltonian. The functions are called as above,
/// on blocks of 2·`rows` × k: this rank's rows of the upper half, and then the same rows of the lower half.
struct HamiltonianOperator {
  using Times = PalindromicOperator::Times;
  /// (H − λS)⁻¹B or, if `transposed`, (H − λS)⁻ᵀB with the plain transpose.
  using Solve = PalindromicOperator::Solve;

  /// How many of the n rows of each half this rank holds.
  Index rows = 0;
  Times h;
  /// Empty for the identity.
  Times s = {};
  /// Prepares the solves with H − λS, as above. λ may be 0.
  std::function<Solve(Complex lambda)> factorize;
  MPI_Comm comm = MPI_COMM_SELF;
};

/// With the results of `shh_pairs` in sparse.hpp, and the tests of the functions as above.
Spectrum hamiltonian_pairs(const HamiltonianOperator& problem, const PairsOptions& options = {});

}  // namespace isotrope
