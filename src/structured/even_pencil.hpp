/// A skew-Hamiltonian/Hamiltonian pencil times Jᵀ: Kx = λMx with K Hermitian and M skew-Hermitian. In this
/// form the transformations that keep the structure are plain congruences.
#pragma once

#include <optional>

#include "isotrope/structured/pencils.hpp"
#include "kernels/periodic_schur.hpp"

namespace isotrope {

/// How M is given.
enum class SkewPart {
  unit,     ///< M = Jᵀ, for a Hamiltonian matrix.
  plain,    ///< As a matrix.
  factored  ///< M = ZᴴJᵀZ.
};

template <class Scalar>
struct EvenPencil {
  SkewPart part;
  /// M, or Z. This and K are scaled by powers of 2, and λ is 2^exponent times the scaled pencil's eigenvalue.
  Matrix<Scalar> m;
  Matrix<Scalar> k;
  int exponent = 0;
  /// How many eigenvalues are infinite at least, if that is known. Otherwise rank decisions tell.
  std::optional<Index> infinite;

  /// `first` is S or Z, and is ignored for a unit M. Checks nothing.
  EvenPencil(SkewPart skew_part, const Matrix<Scalar>& first, const Matrix<Scalar>& h);
};

/// The eigenvalues, each infinite one as +∞. `sensitive`, if given, gets the answer of `is_sensitive`.
template <class Scalar>
std::vector<Complex> even_eigenvalues(const EvenPencil<Scalar>& pencil, bool* sensitive = nullptr);

/// The (2,1) blocks of the extended pencil's Schur form, as the product N21·X⁻¹ with μ = iλ. Its spaces have
/// the bases 0: the bottom half of Q, 1: the top half of Q, 2: the top half of U if M is factored.
struct ExtendedForm {
  /// Block upper triangular, with Hessenberg diagonal blocks of order 1, 2 or 4.
  Product<double> product;
  /// The eigenvalues λ of the original pencil, block by block.
  std::vector<Complex> values;
};

template <class Scalar>
ExtendedForm extended_form(const EvenPencil<Scalar>& pencil, bool* sensitive);

/// N21·X⁻¹ for a real skew-symmetric N, in Hessenberg-triangular form and with the bases of `ExtendedForm`.
Product<double> condensed_skew_pencil(SkewPart part, RealMatrix m, RealMatrix n, bool accumulate);

/// Replaces each of the four blocks A by [Re A, −Im A; Im A, Re A]: (30) and (34) of the paper.
RealMatrix real_embedding(const ComplexMatrix& a);

/// Algorithms 1 and 2, for a plain or a factored M.
template <class Scalar>
Subspace<Scalar> stable_subspace(const EvenPencil<Scalar>& pencil, bool* sensitive = nullptr);

/// How far [KX MX] is from rank p, for X with p > 0 orthonormal columns.
template <class Scalar>
double subspace_residual(const EvenPencil<Scalar>& pencil, const Matrix<Scalar>& x);

}  // namespace isotrope
