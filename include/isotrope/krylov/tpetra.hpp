/// The Krylov solvers on the caller's own Tpetra matrices and communicator. The caller starts and ends MPI.
#pragma once

#include <Tpetra_CrsMatrix_fwd.hpp>

#include "isotrope/krylov/palindromic.hpp"
#include "isotrope/sparse/input.hpp"

namespace isotrope {

/// A real or complex matrix as one or two real ones, which are fill-complete. The indices of their range and
/// domain maps are consecutive from those maps' index bases. They are not kept after the call.
struct TpetraMatrix {
  const Tpetra::CrsMatrix<double>& real;
  const Tpetra::CrsMatrix<double>* imaginary = nullptr;
};

/// Collective. A copy that is shared among the same ranks, for a Cell.
SparseInput sparse_input(const TpetraMatrix& a);

/// For n × n matrices, with the results and errors of palindromic.hpp. Collective on the matrices'
/// communicator: all ranks get the same values, or throw the same error. A vector holds this rank's rows of
/// the row map of `a0.real`. Takes one sparse factorisation as a rule, a copy of the matrices, and some
/// 12·pairs vectors.
ReciprocalSpectrum palindromic_pairs(const TpetraMatrix& a0, const TpetraMatrix& a1,
                                     const PairsOptions& options = {});

/// The pairs (λ, −λ) of the real (λ²M + λG + K)x = 0, with M and K symmetric and G skew, that are nearest in
/// λ² to `options.near`, or to 0. By SHIRA, whatever `options.method` says; otherwise as above. The two
/// members of a pair stand side by side, and eigenvalues on an axis lie exactly on it.
Spectrum gyroscopic_pairs(const Tpetra::CrsMatrix<double>& m, const Tpetra::CrsMatrix<double>& g,
                          const Tpetra::CrsMatrix<double>& k, const PairsOptions& options = {});

}  // namespace isotrope
