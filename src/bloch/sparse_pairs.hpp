/// The eigenvalue pairs of a sparse palindromic problem that is given as A0 and A1.
#pragma once

#include "bloch/bloch_operator.hpp"
#include "krylov/pairs.hpp"
#include "sparse/sparse_units.hpp"

namespace isotrope {

/// A0 and A1, checked, balanced and in the form of a Bloch operator, whose weights are `parts_weights()`. All
/// calls are collective.
class SparsePalindromic {
  SparseUnits units_;

 public:
  SparsePalindromic(Entries a0, Entries a1, const Comm& comm, double structure_tolerance,
                    bool balance = true);

  /// Takes an eigenvector of the operator's `problem`, and its residual, to the caller's units.
  void restore(const Quadratic& problem, Complex lambda, ComplexVector& x, double& residual) const;
  /// The request with its start vector in the operator's rows and units.
  [[nodiscard]] PairsRequest localized(PairsRequest request) const;
  /// From the operator's folded vectors to these rows of A0.
  [[nodiscard]] Transfer to_rows(std::vector<Row> rows) const;

  const BlochOperator bloch;
};

/// The weights of a real and an imaginary part.
inline ComplexVector parts_weights() { return ComplexVector{{1.0, Complex(0, 1)}}; }

/// Collective. Each rank gets the vectors' entries in its `rows`. `used` is as in `estimated_spectrum`.
ReciprocalSpectrum palindromic_pairs(Entries a0, Entries a1, const std::vector<Row>& rows, const Comm& comm,
                                     const PairsRequest& request, KrylovMethod* used = nullptr);

/// The same by Krylov–Schur, without the structure.
Spectrum unstructured_pairs(Entries a0, Entries a1, const std::vector<Row>& rows, const Comm& comm,
                            const PairsRequest& request);

}  // namespace isotrope
