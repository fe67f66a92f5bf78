#include "kernels/inverse_iteration.hpp"

#include <algorithm>

#include <cblas.h>

#include "core/blocks.hpp"
#include "core/lapack_call.hpp"
#include "core/random.hpp"
#include "isotrope/core/errors.hpp"
#include "kernels/periodic_schur.hpp"

namespace isotrope {
namespace {

/// A solution is scaled down when an entry passes this, as each tiny pivot multiplies it by 1/ε.
constexpr double huge_entry = 1e100;

/// Step j of y ← R⁻¹y, up to a factor.
void eliminate(const Complex* column, Index j, ComplexVector& y) {
  y(j) /= column[j];
  if (magnitude(y(j)) > huge_entry) y *= 1 / huge_entry;
  const Complex factor = -y(j);
  cblas_zaxpy(static_cast<int>(j), &factor, column, 1, y.data(), 1);
}

/// y ← R⁻ᴴy, up to a factor.
void solve_adjoint(const ComplexMatrix& r, ComplexVector& y) {
  for (Index j = 0; j < y.size(); ++j) {
    Complex sum;
    cblas_zdotc_sub(static_cast<int>(j), &r(0, j), 1, y.data(), 1, &sum);
    y(j) = (y(j) - sum) / std::conj(r(j, j));
    if (magnitude(y(j)) > huge_entry) y *= 1 / huge_entry;
  }
}

/// Rotates the columns of a Hessenberg matrix to an upper triangular R, and returns R⁻¹ times a random unit
/// vector. `load(k, to)` supplies column k. Unless `keep` is set, R only passes through two columns of `c`,
/// which stay in the cache.
ComplexVector first_solve(ComplexMatrix& c, bool keep, const auto& load, std::uint64_t seed,
                          Rotations<Complex>& chain) {
  const Index n = c.rows();
  // A rounding error of a matrix of norm 1 stands in for a smaller pivot.
  const double least_pivot = epsilon / std::sqrt(static_cast<double>(n));
  const auto column = [&](Index j) { return &c(0, keep ? j : j % 2); };
  ComplexVector y = random_vector(n, seed).normalized();
  chain.clear();
  load(n - 1, column(n - 1));
  for (Index j = n - 1; j >= 0; --j) {
    Complex* const last = column(j);
    if (j > 0) {
      load(j - 1, column(j - 1));
      const auto g = zeroing_first(column(j - 1)[j], last[j]);
      rotate(column(j - 1), last, j + 1, 1, g);
      chain.push_back({j - 1, g.conjugated()});
    }
    if (magnitude(last[j]) < least_pivot) last[j] = least_pivot;
    eliminate(last, j, y);
  }
  return y;
}

/// The smallest right singular vector of a Hessenberg matrix of norm at most 1. `c` is work space.
ComplexVector null_vector(ComplexMatrix& c, const auto& load, std::uint64_t seed) {
  Rotations<Complex> chain;
  ComplexVector y = first_solve(c, false, load, seed, chain);
  // One solve keeps the vectors of a multiple eigenvalue furthest apart. If the start was poor, go on.
  if (constexpr double good_residual = 8 * epsilon; y.norm() * good_residual < 1) {
    y = first_solve(c, true, load, seed, chain);
    solve_adjoint(c, y);
    for (Index j = y.size() - 1; j >= 0; --j) eliminate(&c(0, j), j, y);
  }
  for (auto placed = chain.rbegin(); placed != chain.rend(); ++placed)
    placed->rotation.adjoint().apply(y(placed->position), y(placed->position + 1));
  return y.normalized();
}

/// Column k of the Hessenberg matrix αA − βE.
template <class Scalar>
void set_shifted(Complex* to, Index k, const Product<Scalar>& pencil, double alpha, Complex beta) {
  const Index rows = std::min(k + 2, pencil.order());
  const Scalar* const a = &pencil.factors[0].matrix(0, k);
  if (pencil.factors.size() == 2) {
    const Scalar* const e = &pencil.factors[1].matrix(0, k);
    for (Index i = 0; i < rows; ++i) to[i] = alpha * a[i] - beta * e[i];
  } else {
    for (Index i = 0; i < rows; ++i) to[i] = alpha * a[i];
    to[k] -= beta;
  }
}

/// A single matrix can be reduced by blocked reflectors, several times as fast as by rotations.
template <class Scalar>
void reduce_by_reflectors(Product<Scalar>& product) {
  Matrix<Scalar>& a = product.factors[0].matrix;
  Matrix<Scalar>& q = product.bases[0];
  const Index n = a.rows();
  Vector<Scalar> tau(n);
  lapack<Scalar>(LAPACKE_dgehrd, LAPACKE_zgehrd, n, 1, n, a.data(), n, tau.data());
  q = a;
  lapack<Scalar>(LAPACKE_dorghr, LAPACKE_zunghr, n, 1, n, q.data(), n, tau.data());
}

}  // namespace

template <class Scalar>
ComplexMatrix pencil_eigenvectors(Matrix<Scalar> a, Matrix<Scalar> e, const std::vector<Complex>& values) {
  const Index n = a.rows();
  if (values.empty()) return ComplexMatrix(n, 0);
  const double a_norm = a.norm();
  const bool standard = e.size() == 0;
  const double e_norm = standard ? 1 : e.norm();
  Product<Scalar> pencil{{{std::move(a), +1}}};
  if (!standard) pencil.factors.push_back({std::move(e), -1});
  pencil.accumulate(pencil.factors.size() - 1);
  standard ? reduce_by_reflectors(pencil) : reduce_to_hessenberg_triangular(pencil);
  ComplexMatrix vectors(n, std::ssize(values));
  ComplexMatrix shifted(n, n);
  std::vector<bool> mirrored(values.size());
  for (Index j = 0; j < vectors.cols(); ++j) {
    Index partner = is_complex<Scalar> || values[j].imag() == 0 ? j : 0;
    while (partner < j && (mirrored[partner] || values[partner] != std::conj(values[j]))) ++partner;
    if (partner < j) {
      vectors.col(j) = vectors.col(partner).conjugate();
      mirrored[partner] = mirrored[j] = true;
      continue;
    }
    const double size = a_norm + std::abs(values[j]) * e_norm;
    const double scale = size > 0 ? 1 / size : 0;
    const auto load = [&](Index k, Complex* to) { set_shifted(to, k, pencil, scale, scale * values[j]); };
    vectors.col(j) = null_vector(shifted, load, j);
  }
  const Matrix<Scalar>& basis = pencil.bases.back();
  if constexpr (is_complex<Scalar>) {
    vectors = basis * vectors;
  } else {
    vectors = real_times(basis, vectors);
  }
  return vectors;
}

template ComplexMatrix pencil_eigenvectors(RealMatrix, RealMatrix, const std::vector<Complex>&);
template ComplexMatrix pencil_eigenvectors(ComplexMatrix, ComplexMatrix, const std::vector<Complex>&);

}  // namespace isotrope
