#include "structured/skew_form.hpp"

#include <algorithm>
#include <new>

#include "core/lapack_call.hpp"
#include "kernels/factorizations.hpp"

namespace isotrope {
namespace {

/// Reduces `width` columns from `first` on. With H = I − τvvᴴ and w = τMv̄, HMHᵀ = M + vwᵀ − wvᵀ, and these
/// updates of the rest are made together. Leaves each v̄ below the subdiagonal, where LAPACK looks for it.
template <class Scalar>
void reduce_panel(Matrix<Scalar>& m, Vector<Scalar>& tau, Index first, Index width) {
  const Index order = m.rows();
  // The update so far is left·rightᵀ, with the columns v, w, … and w, −v, ….
  Matrix<Scalar> left = Matrix<Scalar>::Zero(order, 2 * width);
  Matrix<Scalar> right = left;
  for (Index j = 0; j < width; ++j) {
    const Index k = first + j;
    const Index below = order - k - 1;
    const auto pending = left.bottomLeftCorner(below, 2 * j);
    Vector<Scalar> weights = right.row(k).head(2 * j).transpose();
    m.col(k).tail(below).noalias() += pending * weights;
    const Reflector<Scalar> reflector(m.col(k).tail(below));
    const Vector<Scalar> conjugate_v = reflector.v.conjugate();
    weights.noalias() = right.bottomLeftCorner(below, 2 * j).transpose() * conjugate_v;
    Vector<Scalar> w = m.bottomRightCorner(below, below) * conjugate_v;
    w.noalias() += pending * weights;
    w *= reflector.tau;
    left.col(2 * j).tail(below) = reflector.v;
    left.col(2 * j + 1).tail(below) = right.col(2 * j).tail(below) = w;
    right.col(2 * j + 1).tail(below) = -reflector.v;
    m.col(k).tail(below) = conjugate_v;
    m(k + 1, k) = reflector.beta;
    tau(k) = reflector.tau;
  }
  const Index rest = order - first - width;
  m.bottomRightCorner(rest, rest).noalias() += left.bottomRows(rest) * right.bottomRows(rest).transpose();
}

/// Reverses the bottom half of the rows and of the columns: block triangular form becomes upper triangular.
template <class Scalar>
void flip_bottom(Matrix<Scalar>& a) {
  a.bottomRows(a.rows() / 2).colwise().reverseInPlace();
  a.rightCols(a.cols() / 2).rowwise().reverseInPlace();
}

/// Makes a factor upper triangular, given the basis on its left in Y, and returns the basis on its right. An
/// empty basis stands for the identity.
template <class Scalar>
Matrix<Scalar> triangularize(Factor<Scalar>& factor, const Matrix<Scalar>& basis) {
  Matrix<Scalar>& a = factor.matrix;
  if (basis.size() == 0 && a.isUpperTriangular(0)) return {};
  if (factor.exponent > 0) {
    if (basis.size() > 0) a = basis.adjoint() * a;
    return triangularize_from_right(a);
  }
  if (basis.size() > 0) a = a * basis;
  const Qr<Scalar> qr(a);
  a = qr.r();
  return qr.q(a.rows());
}

}  // namespace

template <class Scalar>
SkewTridiagonal<Scalar>::SkewTridiagonal(Matrix<Scalar> m) {
  constexpr Index panel = 24;
  const Index order = m.rows();
  const Index n = order / 2;
  Vector<Scalar> tau = Vector<Scalar>::Zero(order);
  for (Index k = 0; k + 1 < order; k += panel) reduce_panel(m, tau, k, std::min(panel, order - 1 - k));
  bidiagonal.setZero(n, n);
  for (Index i = 0; i < n; ++i) {
    bidiagonal(i, i) = m(2 * i + 1, 2 * i);
    if (i + 1 < n) bidiagonal(i, i + 1) = -m(2 * i + 2, 2 * i + 1);
  }
  if (order > 0) lapack<Scalar>(LAPACKE_dorghr, LAPACKE_zunghr, order, 1, order, m.data(), order, tau.data());
  even = m(Eigen::all, Eigen::seqN(0, n, 2));
  odd = m(Eigen::all, Eigen::seqN(1, n, 2));
}

template <class Scalar>
SkewForm<Scalar>::SkewForm(Matrix<Scalar> m) {
  SkewTridiagonal<Scalar> reduced(std::move(m));
  Matrix<Scalar> basis(reduced.even.rows(), reduced.even.rows());
  basis << reduced.even, reduced.odd;
  *this = SkewForm(std::move(reduced.bidiagonal), std::move(basis));
}

template <class Scalar>
SkewForm<Scalar>::SkewForm(Matrix<Scalar> x, Matrix<Scalar> basis)
    : skew_(Matrix<Scalar>::Zero(x.rows(), x.rows())), q_(std::move(basis)) {
  diagonal_.push_back({std::move(x), +1});
}

template <class Scalar>
SkewForm<Scalar>::SkewForm(std::vector<Factor<Scalar>> factors)
    : diagonal_(2 * factors.size()), couplings_(factors.size()) {
  const Index n = factors.front().matrix.rows() / 2;
  for (std::size_t i = factors.size(); i-- > 0;) {
    auto& [f, exponent] = factors[i];
    flip_bottom(f);
    q_ = triangularize(factors[i], q_);
    flip_bottom(f);
    diagonal_[i] = {f.topLeftCorner(n, n), exponent};
    diagonal_[diagonal_.size() - 1 - i] = {f.bottomRightCorner(n, n).transpose(), exponent};
    couplings_[i] = f.topRightCorner(n, n);
  }
  u_.setIdentity(2 * n, 2 * n);
  if (q_.size() == 0) q_ = u_;
  flip_bottom(q_);
}

template <class Scalar>
Rotations<Scalar> SkewForm<Scalar>::rotate_top(const Rotations<Scalar>& chain) {
  std::vector<Rotations<Scalar>> chains = {chain};
  for (auto& [t, exponent] : diagonal_)
    chains.push_back(exponent > 0 ? pass_from_right(t, chains.back()) : pass_from_left(t, chains.back()));
  follow(chains);
  return conjugated(chains.back());
}

template <class Scalar>
Rotations<Scalar> SkewForm<Scalar>::rotate_bottom(const Rotations<Scalar>& chain) {
  std::vector<Rotations<Scalar>> chains(diagonal_.size() + 1);
  chains.back() = conjugated(chain);
  for (std::size_t i = diagonal_.size(); i-- > 0;) {
    auto& [t, exponent] = diagonal_[i];
    chains[i] = exponent > 0 ? pass_from_left(t, chains[i + 1]) : pass_from_right(t, chains[i + 1]);
  }
  follow(chains);
  return chains.front();
}

/// `chains` are those between the factors of X. Read from the front they rotate the top halves of the spaces
/// between the factors of Y, and read from the back and conjugated, the bottom halves.
template <class Scalar>
void SkewForm<Scalar>::follow(const std::vector<Rotations<Scalar>>& chains) {
  const auto bottom = [&](std::size_t space) { return conjugated(chains[chains.size() - 1 - space]); };
  for (std::size_t i = 0; i < couplings_.size(); ++i) {
    const bool direct = diagonal_[i].exponent > 0;
    rotate_rows_by_chain<Scalar>(couplings_[i], chains[direct ? i + 1 : i]);
    rotate_columns<Scalar>(couplings_[i], bottom(direct ? i : i + 1));
  }
  if (skew_.size() > 0) rotate_skew(skew_, chains.back());
  const auto accumulate = [&](Matrix<Scalar>& basis, std::size_t space) {
    rotate_columns<Scalar>(basis.leftCols(basis.cols() / 2), chains[space]);
    rotate_columns<Scalar>(basis.rightCols(basis.cols() / 2), bottom(space));
  };
  accumulate(q_, 0);
  accumulate(u_, couplings_.size());
}

template <class Scalar>
void SkewForm<Scalar>::rotate_across(Rotation<Scalar> g) {
  rotate_columns(q_, q_.cols() / 2 - 1, q_.cols() - 1, g);
  if (const Index last = skew_.rows() - 1; last > 0)
    rotate(&diagonal_[0].matrix(0, last), &skew_(0, last), last, 1, g.conjugated());
  for (std::size_t i = 0; i < couplings_.size(); ++i) g = pass_across(i, g);
  rotate_columns(u_, u_.cols() / 2 - 1, u_.cols() - 1, g);
}

template <class Scalar>
Rotation<Scalar> SkewForm<Scalar>::pass_across(std::size_t factor, Rotation<Scalar> g) {
  Matrix<Scalar>& f11 = diagonal_[factor].matrix;
  Matrix<Scalar>& f12 = couplings_[factor];
  Matrix<Scalar>& f22_transposed = diagonal_[diagonal_.size() - 1 - factor].matrix;
  const Index last = f11.rows() - 1;
  Scalar fill = 0;
  const auto columns = [&](Rotation<Scalar> h) {
    rotate(&f11(0, last), &f12(0, last), last + 1, 1, h.conjugated());
    h.conjugated().apply(fill, f22_transposed(last, last));
    return h;
  };
  const auto rows = [&](Rotation<Scalar> h) {
    h.apply(f11(last, last), fill);
    for (Index j = 0; j <= last; ++j) h.apply(f12(last, j), f22_transposed(j, last));
    return h;
  };
  if (diagonal_[factor].exponent > 0) {
    columns(g);
    return rows(zeroing_second(f11(last, last), fill));
  }
  rows(g);
  return columns(zeroing_first(fill, f22_transposed(last, last)).conjugated());
}

template <class Scalar>
Matrix<Scalar> SkewForm<Scalar>::append_inverse(Product<Scalar>& product) && {
  const std::size_t first = product.factors.size();
  for (auto& [t, exponent] : diagonal_) product.factors.push_back({std::move(t), -exponent});
  if (q_.size() == 0) return {};
  product.bases.resize(product.factors.size());
  product.bases[first] = q_.leftCols(q_.cols() / 2);
  if (u_.size() > 0) product.bases[first + couplings_.size()] = u_.leftCols(u_.cols() / 2);
  return q_.rightCols(q_.cols() / 2);
}

template struct SkewTridiagonal<double>;
template struct SkewTridiagonal<Complex>;
template class SkewForm<double>;
template class SkewForm<Complex>;

}  // namespace isotrope
