#include "kernels/factorizations.hpp"

#include <algorithm>
#include <numeric>

#include <cblas.h>
#include <fmt/core.h>

#include "core/lapack_call.hpp"
#include "isotrope/core/errors.hpp"

namespace isotrope {

double frobenius_norm(ConstRealView a) {
  constexpr double safe = 1e140;
  const double plain = a.norm();
  if (a.size() == 0 || (plain > 1 / safe && plain < safe)) return plain;
  return LAPACKE_dlange_work(LAPACK_COL_MAJOR, 'F', a.rows(), a.cols(), a.data(), a.outerStride(), nullptr);
}

double frobenius_norm(ConstComplexView a) {
  const auto* parts = reinterpret_cast<const double*>(a.data());
  return frobenius_norm(Eigen::Map<const RealMatrix, 0, Eigen::OuterStride<>>(parts, 2 * a.rows(), a.cols(),
                                                                              2 * a.outerStride()));
}

template <class Scalar>
Reflector<Scalar>::Reflector(Vector<Scalar> x) : v(std::move(x)) {
  if (v.size() == 0) return;
  if constexpr (is_complex<Scalar>)
    LAPACKE_zlarfg_work(v.size(), v.data(), v.data() + 1, 1, &tau);
  else
    LAPACKE_dlarfg_work(v.size(), v.data(), v.data() + 1, 1, &tau);
  tau = Eigen::numext::conj(tau);  // LAPACK's reflector is the adjoint of this one.
  beta = std::real(v(0));
  v(0) = 1;
}

template <class Scalar>
Qr<Scalar>::Qr(Matrix<Scalar> a, Pivoting pivoting)
    : packed_(std::move(a)), tau_(std::min(packed_.rows(), packed_.cols())), permutation_(packed_.cols()) {
  std::iota(permutation_.begin(), permutation_.end(), 0);
  const Index m = packed_.rows();
  const Index n = packed_.cols();
  if (packed_.size() == 0) return;
  if (pivoting == Pivoting::none) {
    lapack<Scalar>(LAPACKE_dgeqrf, LAPACKE_zgeqrf, m, n, packed_.data(), m, tau_.data());
    return;
  }
  std::vector<int> pivots(n);
  lapack<Scalar>(LAPACKE_dgeqp3, LAPACKE_zgeqp3, m, n, packed_.data(), m, pivots.data(), tau_.data());
  std::ranges::transform(pivots, permutation_.begin(), [](int pivot) { return pivot - 1; });
}

template <class Scalar>
Matrix<Scalar> Qr<Scalar>::r() const {
  return packed_.topRows(tau_.size()).template triangularView<Eigen::Upper>();
}

template <class Scalar>
Matrix<Scalar> Qr<Scalar>::q(Index columns) const {
  const Index m = packed_.rows();
  const Index reflectors = std::min(columns, tau_.size());
  Matrix<Scalar> result = Matrix<Scalar>::Identity(m, columns);
  if (reflectors == 0) return result;
  result.leftCols(reflectors) = packed_.leftCols(reflectors);
  lapack<Scalar>(LAPACKE_dorgqr, LAPACKE_zungqr, m, columns, reflectors, result.data(), m, tau_.data());
  return result;
}

template <class Scalar>
Index Qr<Scalar>::rank(double threshold) const {
  Index count = 0;
  while (count < tau_.size() && std::abs(packed_(count, count)) > threshold) ++count;
  return count;
}

template <class Scalar>
void Qr<Scalar>::multiply(char side, char operation, View<Scalar>& b) const {
  if (b.size() == 0 || tau_.size() == 0) return;
  lapack<Scalar>(LAPACKE_dormqr, LAPACKE_zunmqr, side, operation, b.rows(), b.cols(), tau_.size(),
                 packed_.data(), packed_.rows(), tau_.data(), b.data(), b.outerStride());
}

template <class Scalar>
Matrix<Scalar> triangularize_from_right(Matrix<Scalar>& a) {
  // With F the flip, F·Aᴴ·F = Q·R gives A·(F·Q·F) = F·Rᴴ·F.
  const Qr<Scalar> qr(a.adjoint().reverse());
  a = qr.r().adjoint().reverse();
  return qr.q(a.rows()).reverse();
}

template <class Scalar>
Lu<Scalar>::Lu(Matrix<Scalar> a) : packed_(std::move(a)), pivots_(packed_.rows()) {
  const Index n = packed_.rows();
  if (n == 0) return;
  // |Re| + |Im| is within √2 of the modulus, which at a small order would cost as much as the factors.
  const Eigen::Map<const RealMatrix> parts(reinterpret_cast<const double*>(packed_.data()),
                                           is_complex<Scalar> ? 2 * n : n, n);
  norm_ = parts.cwiseAbs().colwise().sum().maxCoeff();
  singular_ =
      lapack<Scalar>(LAPACKE_dgetrf_work, LAPACKE_zgetrf_work, n, n, packed_.data(), n, pivots_.data()) > 0;
}

template <class Scalar>
double Lu<Scalar>::reciprocal_condition() const {
  const Index n = packed_.rows();
  if (n == 0) return 1;
  if (singular_ || !packed_.allFinite()) return 0;
  double result = 0;
  lapack<Scalar>(LAPACKE_dgecon, LAPACKE_zgecon, '1', n, packed_.data(), n, norm_, &result);
  return result;
}

template <class Scalar>
void Lu<Scalar>::replace_zero_pivots(double value) {
  for (Index i = 0; i < packed_.rows(); ++i)
    if (packed_(i, i) == Scalar(0)) packed_(i, i) = value;
}

template <class Scalar>
Matrix<Scalar> Lu<Scalar>::solved(char operation, Matrix<Scalar> b) const {
  const Index n = packed_.rows();
  if constexpr (is_complex<Scalar>) {
    // OpenBLAS's zgetrs would repack both triangles for one column.
    if (b.cols() == 1 && n > 0 && operation != 'C') {
      const auto swap = [&](Index i) { std::swap(b(i), b(pivots_[i] - 1)); };
      const auto triangle = [&](CBLAS_UPLO part) {
        cblas_ztrsv(CblasColMajor, part, operation == 'N' ? CblasNoTrans : CblasTrans,
                    part == CblasLower ? CblasUnit : CblasNonUnit, static_cast<int>(n), packed_.data(),
                    static_cast<int>(n), b.data(), 1);
      };
      for (Index i = 0; i < n && operation == 'N'; ++i) swap(i);
      triangle(operation == 'N' ? CblasLower : CblasUpper);
      triangle(operation == 'N' ? CblasUpper : CblasLower);
      for (Index i = n - 1; i >= 0 && operation == 'T'; --i) swap(i);
      return b;
    }
  }
  if (b.size() > 0)
    lapack<Scalar>(LAPACKE_dgetrs_work, LAPACKE_zgetrs_work, operation, n, b.cols(), packed_.data(), n,
                   pivots_.data(), b.data(), n);
  return b;
}

template <class Scalar>
bool is_positive_definite(Matrix<Scalar> a) {
  const Index n = a.rows();
  return n == 0 ||
         (a.allFinite() && lapack<Scalar>(LAPACKE_dpotrf, LAPACKE_zpotrf, 'L', n, a.data(), n) == 0);
}

template <class Scalar>
Svd<Scalar>::Svd(Matrix<Scalar> a, SingularVectors vectors) : values(std::min(a.rows(), a.cols())) {
  const Index m = a.rows();
  const Index n = a.cols();
  const bool full = vectors == SingularVectors::full;
  // LAPACK passes rows of A and Vᴴ to zgemv, so each gets a spare column: see core/padded_gemv.cpp.
  a.conservativeResize(m, n + 1);
  Matrix<Scalar> vh(0, n + 1);
  if (vectors != SingularVectors::none) {
    u.setIdentity(m, full ? m : values.size());
    vh.setIdentity(full ? n : values.size(), n + 1);
  }
  const char job = vectors == SingularVectors::none ? 'N' : (full ? 'A' : 'S');
  if (values.size() > 0 &&
      lapack<Scalar>(LAPACKE_dgesdd, LAPACKE_zgesdd, job, m, n, a.data(), m, values.data(), u.data(), m,
                     vh.data(), std::max<Index>(vh.rows(), 1)) > 0)
    throw SolveError(fmt::format("the singular values of a {} × {} matrix did not converge", m, n));
  if (vectors != SingularVectors::none) v = vh.leftCols(n).adjoint();
}

template struct Reflector<double>;
template struct Reflector<Complex>;
template class Qr<double>;
template class Qr<Complex>;
template class Lu<double>;
template class Lu<Complex>;
template struct Svd<double>;
template struct Svd<Complex>;
template RealMatrix triangularize_from_right(RealMatrix&);
template ComplexMatrix triangularize_from_right(ComplexMatrix&);

template bool is_positive_definite(RealMatrix);
template bool is_positive_definite(ComplexMatrix);

}  // namespace isotrope
