/// The isotropic Arnoldi process, with implicit restarts and locking.
/// Huang, Lin and Qian (2008), (4.11) and Algorithms 5.1 and 5.2; Mehrmann and Watkins (2001).
#pragma once

#include <functional>
#include <vector>

#include "kernels/periodic_schur.hpp"
#include "sparse/layout.hpp"

namespace isotrope {

/// K − θN, where KJ and NJ are skew-symmetric, so that every eigenvalue is double. A local vector is this
/// rank's rows of the upper half, followed by the same rows of the lower half.
template <class Scalar>
struct SkewHamiltonianPencil {
  /// Of one half.
  Layout layout;
  /// z ↦ Kz.
  std::function<Matrix<Scalar>(const Matrix<Scalar>&)> times;
  /// y ↦ N⁻¹y. Empty for N = I, which needs only one basis.
  std::function<Matrix<Scalar>(const Matrix<Scalar>&)> solve = {};
};

struct RitzValue {
  Complex value;
  bool converged = false;
};

/// K·Z = Y·H + β·y·eᵀ and N·Z = Y·R, where Y and Z are orthonormal and YᵀJZ = 0. The isotropy keeps the
/// second copy of each eigenvalue out. The first columns are locked: they span a deflating subspace, in Schur
/// form. The others are active, and come from one start vector. All ranks hold the same H and R.
template <class Scalar>
class IsotropicArnoldi {
 public:
  /// It has room for so many `columns` at first.
  explicit IsotropicArnoldi(SkewHamiltonianPencil<Scalar> pencil, Index columns = 32);

  [[nodiscard]] Index active() const { return size_ - locked_; }
  [[nodiscard]] const std::vector<Complex>& locked() const { return locked_values_; }

  /// Drops the active columns and starts from a random vector in the range of K, which keeps most of the
  /// eigenvalue 0 out. Returns false if the locked columns leave nothing of that range.
  [[nodiscard]] bool start_at_random(std::uint64_t seed);
  /// The same from a given vector.
  [[nodiscard]] bool start_from(Vector<Scalar> y);

  /// Adds a column. Returns false at a breakdown: the columns then span a deflating subspace.
  [[nodiscard]] bool step();

  /// Solves the active projected problem. `lock` refers to this order. A Ritz pair has converged when its
  /// residual is up to `tolerance` times its own value.
  std::vector<RitzValue> ritz_values(double tolerance = 1e-14);
  /// log ‖p(KN⁻¹)·y₁‖ for the monic polynomial p whose roots are the Ritz values, and the first active y₁.
  [[nodiscard]] double log_residual() const;

  /// Removes one column for each shift, by implicit QZ sweeps. A real process needs conjugates side by side.
  void restart(const std::vector<Complex>& shifts);
  /// Locks the converged ones of the last `ritz_values`, and drops the other active columns.
  /// Returns how many were locked.
  Index lock(const std::vector<RitzValue>& ritz);

  /// The eigenvectors z of the locked values at these positions. They take the memory of the active columns,
  /// so the process ends here.
  [[nodiscard]] ComplexMatrix take_eigenvectors(const std::vector<Index>& positions);
  /// A start vector for a similar pencil: the sum of the locked columns.
  [[nodiscard]] Vector<Scalar> locked_sum() const { return y_.leftCols(locked_).rowwise().sum(); }

 private:
  [[nodiscard]] bool generalized() const { return static_cast<bool>(pencil_.solve); }
  [[nodiscard]] const Matrix<Scalar>& z() const { return generalized() ? z_ : y_; }
  [[nodiscard]] double norm(const Vector<Scalar>& v) const {
    return column_norms(pencil_.layout.comm(), v)(0);
  }
  [[nodiscard]] Product<Scalar> projected(Index first, Index count) const;
  void reserve(Index columns);
  void extend_z();
  Vector<Scalar> orthogonalize(Vector<Scalar>& w, ConstView<Scalar> own, ConstView<Scalar> other) const;
  /// Replaces the active part by the first `kept` columns of its transformed form.
  void adopt(const Product<Scalar>& form, Index kept);

  SkewHamiltonianPencil<Scalar> pencil_;
  Matrix<Scalar> y_, z_, h_, r_;
  Index locked_ = 0;
  Index size_ = 0;
  std::vector<Complex> locked_values_;
  /// The Schur form behind the last `ritz_values`.
  Product<Scalar> schur_;
};

}  // namespace isotrope
