/// The Krylov solvers on Eigen's sparse matrices, or on those that `read_sparse` gives.
#pragma once

#include <mpi.h>

#include "isotrope/krylov/palindromic.hpp"
#include "isotrope/sparse/input.hpp"
#include "isotrope/structured/palindromic.hpp"

namespace isotrope {

struct SparseOptions {
  /// The call is collective on it. With MPI_COMM_SELF, the caller need not start MPI.
  MPI_Comm comm = MPI_COMM_SELF;
  /// Return the vectors, which rank 0 then gets whole. The residuals are there in any case.
  bool vectors = true;
  /// For `palindromic_pairs`: this method finds all pairs in place of the Krylov method, and the best are
  /// kept. The other functions refuse it.
  std::optional<PalindromicMethod> dense = {};
  /// Scale rows and columns alike by powers of 2, so that their units do not matter.
  bool balance = true;
};

struct SparsePairs : ReciprocalSpectrum {
  /// Whether a dense method was used. SA_I is, unasked, if the Krylov space would be most of the whole space.
  bool dense = false;
  /// Otherwise, the method that gave the pairs. TSHIRA takes over, with a warning, where GTSHIRA loses
  /// digits.
  KrylovMethod method = KrylovMethod::gtshira;
};

/// For n × n matrices, with the results and errors of palindromic.hpp. All ranks get the same values, or
/// throw the same error. Takes one sparse factorisation as a rule, and some 12·pairs vectors.
SparsePairs palindromic_pairs(SparseInput a0, SparseInput a1, const PairsOptions& options = {},
                              const SparseOptions& sparse = {});

/// A cross-check of that by Anasazi's Krylov–Schur method, which ignores the structure. Each eigenvalue is
/// computed by itself, so the pairs are reciprocal only as far as they are accurate. It ignores
/// `refine` and `max_restarts`.
Spectrum unstructured_pairs(SparseInput a0, SparseInput a1, const PairsOptions& options = {},
                            const SparseOptions& sparse = {});

/// As in tpetra.hpp: the pairs (λ, −λ) of the real (λ²M + λG + K)x = 0 that are nearest in λ² to
/// `options.near`, or to 0.
Spectrum gyroscopic_pairs(SparseInput m, SparseInput g, SparseInput k, const PairsOptions& options = {},
                          const SparseOptions& sparse = {});

/// The same for the real Hx = λx with H Hamiltonian, and for Hx = λSx with S skew-Hamiltonian, which may be
/// singular. A residual is ‖Hx − λSx‖ / (‖H‖ + |λ|‖S‖) with Frobenius norms, and with S = I for the first.
Spectrum hamiltonian_pairs(SparseInput h, const PairsOptions& options = {}, const SparseOptions& sparse = {});
Spectrum shh_pairs(SparseInput s, SparseInput h, const PairsOptions& options = {},
                   const SparseOptions& sparse = {});

}  // namespace isotrope
