/// Reflectors and dense factorisations: thin wrappers of LAPACK, for double and Complex. Empty matrices are
/// allowed everywhere. To pass an expression, name the scalar: `Qr<double> qr(a * b)`.
#pragma once

#include <vector>

#include "core/scalars.hpp"
#include "core/views.hpp"

namespace isotrope {

/// ‖A‖_F, also where the squares of the entries leave the range of a double.
double frobenius_norm(ConstRealView a);
double frobenius_norm(ConstComplexView a);

/// H = I − τvvᴴ with v(0) = 1.
template <class Scalar>
struct Reflector {
  Vector<Scalar> v;
  Scalar tau = 0;
  /// H·x = β·e1.
  double beta = 0;

  /// For a row, xᵀ·Hᴴ = β·e1ᵀ, pass conj(x).
  explicit Reflector(Vector<Scalar> x);
};

enum class Pivoting { none, columns };

/// A·P = Q·R for an m × n matrix.
template <class Scalar>
class Qr {
 public:
  explicit Qr(Matrix<Scalar> a, Pivoting pivoting = Pivoting::none);

  /// min(m, n) × n.
  [[nodiscard]] Matrix<Scalar> r() const;
  /// The first `columns` ≤ m columns of Q.
  [[nodiscard]] Matrix<Scalar> q(Index columns) const;
  /// Column j of A·P is column `permutation()[j]` of A.
  [[nodiscard]] const std::vector<Index>& permutation() const { return permutation_; }
  /// With pivoting: the number of leading |r_jj| above `threshold`, which is absolute.
  [[nodiscard]] Index rank(double threshold) const;
  /// B ← Qᴴ·B.
  void adjoint_times(View<Scalar> b) const { multiply('L', is_complex<Scalar> ? 'C' : 'T', b); }
  /// B ← Q·B.
  void times(View<Scalar> b) const { multiply('L', 'N', b); }
  /// B ← B·Q.
  void from_right(View<Scalar> b) const { multiply('R', 'N', b); }

 private:
  void multiply(char side, char operation, View<Scalar>& b) const;

  Matrix<Scalar> packed_;
  Vector<Scalar> tau_;
  std::vector<Index> permutation_;
};

/// Overwrites the square A with the upper triangular A·Z, and returns the unitary Z.
template <class Scalar>
Matrix<Scalar> triangularize_from_right(Matrix<Scalar>& a);

/// P·A = L·U for a square matrix, with partial pivoting.
template <class Scalar>
class Lu {
 public:
  explicit Lu(Matrix<Scalar> a);

  /// Whether a pivot is exactly 0. The solves then divide by it.
  [[nodiscard]] bool singular() const { return singular_; }
  /// An estimate of 1 / (‖A‖₁‖A⁻¹‖₁).
  [[nodiscard]] double reciprocal_condition() const;
  /// For inverse iteration: replaces each pivot that is exactly 0.
  void replace_zero_pivots(double value);
  /// A⁻¹·B.
  [[nodiscard]] Matrix<Scalar> solve(Matrix<Scalar> b) const { return solved('N', std::move(b)); }
  /// A⁻ᵀ·B, with the plain transpose.
  [[nodiscard]] Matrix<Scalar> solve_transposed(Matrix<Scalar> b) const { return solved('T', std::move(b)); }
  /// A⁻ᴴ·B.
  [[nodiscard]] Matrix<Scalar> solve_adjoint(Matrix<Scalar> b) const { return solved('C', std::move(b)); }

 private:
  [[nodiscard]] Matrix<Scalar> solved(char operation, Matrix<Scalar> b) const;

  Matrix<Scalar> packed_;
  std::vector<int> pivots_;
  double norm_ = 0;
  bool singular_ = false;
};

/// By Cholesky's factorisation of a Hermitian matrix.
template <class Scalar>
bool is_positive_definite(Matrix<Scalar> a);

enum class SingularVectors { none, thin, full };

/// A = U·diag(values)·Vᴴ, with the values descending.
template <class Scalar>
struct Svd {
  RealVector values;
  Matrix<Scalar> u;
  Matrix<Scalar> v;

  /// Throws SolveError if LAPACK does not converge.
  explicit Svd(Matrix<Scalar> a, SingularVectors vectors = SingularVectors::thin);
};

}  // namespace isotrope
