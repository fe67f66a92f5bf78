/// Benner, Byers, Mehrmann and Xu (1999). A complex pencil is embedded in a real one of twice the order, in
/// which both matrices are skew-symmetric. For a real pencil that embedding is [0 −K; K 0] beside diag(M, M),
/// and a URV decomposition of K reduces it without the doubling.
#include "structured/even_pencil.hpp"

#include <new>

#include "core/lapack.hpp"
#include "core/structure.hpp"
#include "core/views.hpp"
#include "kernels/sensitivity.hpp"
#include "kernels/staircase.hpp"
#include "kernels/symplectic_balance.hpp"
#include "structured/opposite.hpp"
#include "structured/skew_reduction.hpp"

namespace isotrope {
namespace {

template <class Scalar>
Index infinite_count(const EvenPencil<Scalar>& pencil) {
  if (pencil.infinite || pencil.part == SkewPart::unit) return pencil.infinite.value_or(0);
  if (pencil.part == SkewPart::plain) return count_infinite<Scalar>({{pencil.k, +1}, {pencil.m, -1}});
  return count_infinite<Scalar>({{pencil.k, +1}, {pencil.m, -1}, {j_times(pencil.m).adjoint(), -1}});
}

/// Condenses M, and takes `other` to the same basis.
SkewForm<double> condense(SkewPart part, RealMatrix m, RealMatrix& other, bool accumulate) {
  if (part == SkewPart::unit) return {};
  auto form = part == SkewPart::plain ? SkewForm<double>(std::move(m))
                                      : SkewForm<double>(std::vector<Factor<double>>{{std::move(m), +1}});
  const RealMatrix half = other * form.basis();
  other.noalias() = form.basis().transpose() * half;
  if (!accumulate) form.drop_bases();
  return form;
}

Product<double> condensed(const EvenPencil<double>& pencil, bool accumulate) {
  RealMatrix k = pencil.k;
  const auto form = condense(pencil.part, pencil.m, k, accumulate);
  return reduce_urv(form, std::move(k), form);
}

/// [Re A, −Im A; Im A, Re A].
void embed(RealView to, ConstComplexView a) {
  to.topLeftCorner(a.rows(), a.cols()) = to.bottomRightCorner(a.rows(), a.cols()) = a.real();
  to.bottomLeftCorner(a.rows(), a.cols()) = a.imag();
  to.topRightCorner(a.rows(), a.cols()) = -a.imag();
}

/// M = V·iT·Vᴴ for a skew-Hermitian M, with T real, symmetric and tridiagonal.
class HermitianTridiagonal {
 public:
  explicit HermitianTridiagonal(const ComplexMatrix& m)
      : t(RealMatrix::Zero(m.rows(), m.rows())), packed_(Complex(0, -1) * m), tau_(m.rows()) {
    RealMatrix entries(order_, 2);
    check(LAPACKE_zhetrd(LAPACK_COL_MAJOR, 'L', order_, packed_.data(), order_, &entries(0, 0),
                         &entries(0, 1), tau_.data()));
    t.diagonal() = entries.col(0);
    t.diagonal(1) = t.diagonal(-1) = entries.col(1).head(order_ - 1);
  }

  /// A ← A·V for 'R' and 'N', and A ← Vᴴ·A for 'L' and 'C'.
  void multiply(char side, char operation, ComplexMatrix& a) const {
    check(LAPACKE_zunmtr(LAPACK_COL_MAJOR, side, 'L', operation, order_, order_, packed_.data(), order_,
                         tau_.data(), a.data(), order_));
  }

  RealMatrix t;

 private:
  static void check(lapack_int info) {
    if (info != 0) throw std::bad_alloc();
  }

  ComplexMatrix packed_;
  ComplexVector tau_;
  lapack_int order_ = static_cast<lapack_int>(packed_.rows());
};

/// Step 1 of Algorithm 5 is done before the embedding, at a third of the cost. With the real parts as the top
/// half, iT embeds as [0 −T; T 0], and one chain of rotations on the bottom half makes T triangular.
Product<double> condensed_before_embedding(const EvenPencil<Complex>& pencil, bool accumulate) {
  const Index order = pencil.k.rows();
  HermitianTridiagonal reduced(pencil.m);
  Rotations<double> chain;
  for (Index i = 0; i + 1 < order; ++i) {
    chain.push_back({i, zeroing_second(reduced.t(i, i), reduced.t(i + 1, i))});
    rotate_rows(reduced.t.middleCols(i, std::min<Index>(3, order - i)), i, i + 1, chain.back().rotation);
    reduced.t(i + 1, i) = 0;
  }
  ComplexMatrix work = Complex(0, 1) * pencil.k;
  reduced.multiply('R', 'N', work);
  reduced.multiply('L', 'C', work);
  RealMatrix n(2 * order, 2 * order);
  embed(n, work);
  rotate_rows<double>(n.bottomRows(order), chain);
  rotate_columns<double>(n.rightCols(order), chain);
  RealMatrix basis;
  if (accumulate) {
    reduced.multiply('R', 'N', work.setIdentity());
    basis.resizeLike(n);
    embed(basis.topRows(order), work.topRows(order / 2));
    embed(basis.bottomRows(order), work.bottomRows(order / 2));
    rotate_columns<double>(basis.rightCols(order), chain);
  }
  return reduce_skew_pencil({std::move(reduced.t), std::move(basis)}, n);
}

Product<double> condensed(const EvenPencil<Complex>& pencil, bool accumulate) {
  if (pencil.part == SkewPart::plain) return condensed_before_embedding(pencil, accumulate);
  return condensed_skew_pencil(pencil.part, real_embedding(pencil.m),
                               real_embedding(Complex(0, 1) * pencil.k), accumulate);
}

/// From the eigenvalues of the condensed product, which are λ² for a real pencil and iλ for a complex one.
template <class Scalar>
std::vector<Complex> original_eigenvalues(ProductEigenvalues found, Index infinite, int exponent,
                                          std::vector<Factor<double>> condensed, bool* sensitive) {
  declare_infinite(found, is_complex<Scalar> ? infinite : infinite / 2, true);
  if (sensitive != nullptr) *sensitive = is_sensitive(std::move(condensed), found);
  if constexpr (!is_complex<Scalar>) return opposite_roots(found, exponent);
  std::vector<Complex> values;
  for (const auto& [kind, scaled] : found) {
    const Complex mu = (scaled * Scaled(1, exponent)).value();
    values.push_back(kind == ProductEigenvalue::Kind::infinite ? infinity
                                                               : Complex(mu.imag() + 0.0, 0.0 - mu.real()));
  }
  return values;
}

/// The extended form of a real pencil from its URV decomposition. The right transformation serves the real
/// parts and the left one the imaginary parts, and the two take turns down the diagonal.
Product<double> interleaved(const Product<double>& urv) {
  const Index n = urv.order();
  const std::size_t count = urv.factors.size() / 2;
  const auto even = Eigen::seqN(0, n, 2);
  const auto odd = Eigen::seqN(1, n, 2);
  Product<double> result;
  for (std::size_t i = 0; i < count; ++i) {
    RealMatrix factor = RealMatrix::Zero(2 * n, 2 * n);
    factor(i == 0 ? odd : even, even) = urv.factors[count + i].matrix;
    factor(i == 0 ? even : odd, odd) = (i == 0 ? -1.0 : 1.0) * urv.factors[i].matrix;
    result.factors.push_back({std::move(factor), urv.factors[i].exponent});
    RealMatrix basis = RealMatrix::Zero(4 * n, 2 * n);
    for (const Index half : {Index(0), n}) {
      basis.middleRows(2 * half, n)(Eigen::all, even) = urv.bases[i == 0 ? 0 : count + i].middleRows(half, n);
      basis.middleRows(2 * half + n, n)(Eigen::all, odd) = urv.bases[i == 0 ? count : i].middleRows(half, n);
    }
    result.bases.push_back(std::move(basis));
  }
  return result;
}

}  // namespace

template <class Scalar>
EvenPencil<Scalar>::EvenPencil(SkewPart skew_part, const Matrix<Scalar>& first, const Matrix<Scalar>& h)
    : part(skew_part), k(-j_times(h)), exponent(normalize(k)) {
  if (part == SkewPart::unit) return;
  m = part == SkewPart::plain ? Matrix<Scalar>(-j_times(first)) : first;
  exponent -= (part == SkewPart::plain ? 1 : 2) * normalize(m);
}

RealMatrix real_embedding(const ComplexMatrix& a) {
  const Index n = a.rows() / 2;
  RealMatrix result(4 * n, 4 * n);
  for (const Index i : {Index(0), n})
    for (const Index j : {Index(0), n}) embed(result.block(2 * i, 2 * j, 2 * n, 2 * n), a.block(i, j, n, n));
  return result;
}

Product<double> condensed_skew_pencil(SkewPart part, RealMatrix m, RealMatrix n, bool accumulate) {
  auto form = condense(part, std::move(m), n, accumulate);
  return reduce_skew_pencil(std::move(form), n);
}

template <class Scalar>
std::vector<Complex> even_eigenvalues(const EvenPencil<Scalar>& pencil, bool* sensitive) {
  if (pencil.k.size() == 0) return {};
  const Index infinite = infinite_count(pencil);
  Product<double> product = condensed(pencil, false);
  auto copy = sensitive != nullptr ? product.factors : std::vector<Factor<double>>();
  return original_eigenvalues<Scalar>(periodic_eigenvalues(std::move(product)), infinite, pencil.exponent,
                                      std::move(copy), sensitive);
}

template <class Scalar>
ExtendedForm extended_form(const EvenPencil<Scalar>& pencil, bool* sensitive) {
  const Index infinite = infinite_count(pencil);
  Product<double> product = condensed(pencil, true);
  auto copy = sensitive != nullptr ? product.factors : std::vector<Factor<double>>();
  auto values = original_eigenvalues<Scalar>(periodic_schur(product), infinite, pencil.exponent,
                                             std::move(copy), sensitive);
  return {is_complex<Scalar> ? std::move(product) : interleaved(product), std::move(values)};
}

template struct EvenPencil<double>;
template struct EvenPencil<Complex>;
template std::vector<Complex> even_eigenvalues(const EvenPencil<double>&, bool*);
template std::vector<Complex> even_eigenvalues(const EvenPencil<Complex>&, bool*);
template ExtendedForm extended_form(const EvenPencil<double>&, bool*);
template ExtendedForm extended_form(const EvenPencil<Complex>&, bool*);

}  // namespace isotrope
