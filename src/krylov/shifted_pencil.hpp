/// The (S + S⁻¹)-transform of a palindromic problem, shifted and inverted: K̂ − θN̂ with θ = 1/(μ − μ0) and
/// μ = λ + 1/λ. Huang, Lin and Qian (2008), (4.2) to (4.5).
#pragma once

#include "isotrope/krylov/palindromic.hpp"
#include "krylov/arnoldi.hpp"
#include "krylov/quadratic.hpp"

namespace isotrope {

/// The linearisation sets A0 and A1 beside identity blocks, so it is built for D·P(λ)·D, with a diagonal D
/// that brings each row to size 1. One factorisation of P(λ0) serves all solves.
class ShiftedPencil {
 public:
  /// Throws SolveError if a row is 0.
  ShiftedPencil(Quadratic& problem, KrylovMethod method);

  /// Returns false if P(λ0) is singular to working precision.
  [[nodiscard]] bool shift_to(Complex lambda);

  /// (K̂, N̂) for GTSHIRA, and B = N1⁻¹K̂N2⁻¹ for TSHIRA. It refers to this object.
  [[nodiscard]] SkewHamiltonianPencil<Complex> pencil() const;

  /// A start vector of the Arnoldi process, from a guess x at eigenvectors of P.
  [[nodiscard]] ComplexVector start_from(const ComplexVector& x) const;

  /// Theorem 2.2: both eigenvectors of P, not normalised, from the pencil's eigenvector for `pair`.
  void extract(const ComplexMatrix& vector, ReciprocalPair& pair) const;

 private:
  [[nodiscard]] ComplexMatrix k_times(const ComplexMatrix& z) const;
  [[nodiscard]] ComplexMatrix n1_solve(const ComplexMatrix& b) const;
  [[nodiscard]] ComplexMatrix n2_solve(const ComplexMatrix& b) const;
  [[nodiscard]] ComplexMatrix scaled(ComplexMatrix (Quadratic::*times)(ConstComplexView) const,
                                     ConstComplexView x) const;
  [[nodiscard]] ComplexMatrix scaled_solve(ConstComplexView b, bool transposed) const;

  Quadratic& problem_;
  KrylovMethod method_;
  Index n_;
  RealVector d_;
  Complex shift_;
};

}  // namespace isotrope
