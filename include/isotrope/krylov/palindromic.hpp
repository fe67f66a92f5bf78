/// A few eigenvalue pairs (λ, 1/λ) of (λ²A1ᵀ + λA0 + A1)x = 0, where A0 = A0ᵀ, by isotropic Arnoldi methods.
/// sparse.hpp and tpetra.hpp have the same for sparse matrices, and operator.hpp for a problem without
/// matrices.
#pragma once

#include <functional>
#include <optional>

#include "isotrope/core/errors.hpp"
#include "isotrope/core/options.hpp"
#include "isotrope/core/results.hpp"
#include "isotrope/sparse/solver.hpp"

namespace isotrope {

/// The two methods of Huang, Lin and Qian (2008). GTSHIRA takes no solve to recover a vector.
enum class KrylovMethod { gtshira, tshira };

/// How far the Arnoldi process has come.
struct PairsProgress {
  /// The applications of the operator, and the implicit restarts, at the present shift.
  int steps = 0;
  int restarts = 0;
  /// The Ritz values that have converged, wanted or not.
  Index converged = 0;
};

struct PairsOptions {
  int pairs = 10;
  /// Empty: the pairs nearest the unit circle, wherever on it they lie. Otherwise those nearest this shift,
  /// measured in λ + 1/λ.
  std::optional<Complex> near = {};
  KrylovMethod method = KrylovMethod::gtshira;
  /// For sparse matrices.
  SparseSolver solver = SparseSolver::automatic;
  /// Refine each pair whose residual or estimated error asks for it, at the cost of a factorisation.
  bool refine = true;
  int max_restarts = 200;

  double structure_tolerance = default_structure_tolerance;

  /// A pair counts as converged up to this residual, which is from 1e-15 to 1e-4. A palindromic one also
  /// needs an estimated relative error up to its square root.
  double tolerance = 1e-12;
  /// Empty, or a guess at the sum of the wanted eigenvectors. It changes the work and not the result. Beside
  /// matrices, rank 0 passes it whole. Beside functions, each rank passes its rows.
  ComplexVector start = {};
  /// Called on rank 0 whenever the Ritz values have been computed. On several ranks it must not throw.
  std::function<void(const PairsProgress&)> monitor = {};
};

/// For n × n matrices. Returns the pairs with their vectors and residuals: fewer than `pairs`, with a
/// warning, if the problem has no more. `converged` says that each is accurate and that no better one is
/// missing.
///
/// Throws InputError for wrong shapes, entries that are not finite, a wrong symmetry or a wrong option, and
/// SolveError if the determinant vanishes for every λ. Takes one LU factorisation as a rule, and two solves
/// for each of some 3·pairs steps. It does not need MPI to be running.
ReciprocalSpectrum palindromic_pairs(ConstComplexView a0, ConstComplexView a1,
                                     const PairsOptions& options = {});

}  // namespace isotrope
