/// Algorithms 4 and 6 of Benner, Byers, Mehrmann and Xu (1999), with two departures. Eigenvalues are
/// classified once, on the real form where the axis is exact, and not by the signs of updated diagonals. And
/// the swaps within a half are the periodic Schur kernel's, which tests what it discards: the closed formulas
/// of Subroutines 1 and 3 are not backward stable.
#include "structured/pencil_reordering.hpp"

#include <algorithm>
#include <optional>

#include <fmt/core.h>

#include "core/blocks.hpp"
#include "core/counting.hpp"
#include "core/structure.hpp"
#include "isotrope/core/errors.hpp"
#include "kernels/complex_form.hpp"
#include "kernels/factorizations.hpp"
#include "structured/accuracy.hpp"
#include "structured/real_subspace.hpp"

namespace isotrope {
namespace {

enum class HalfPlane { left, neither, right };

/// Rounding can push a multiple imaginary eigenvalue off the axis, as a pair of about this relative width.
constexpr double axis_width = 100 * epsilon;

bool is_stable(Complex value) { return -value.real() > axis_width * std::abs(value); }

/// The spaces of the product.
constexpr std::size_t bottom_space = 0;
constexpr std::size_t top_space = 1;
constexpr std::size_t symplectic_space = 2;

/// A block of the real form lies on the axis or at infinity, or else half of it lies on each side.
std::vector<HalfPlane> sides_of(const ExtendedForm& real, const Product<Complex>& triangular) {
  const ProductEigenvalues diagonal = schur_eigenvalues(triangular);
  const RealMatrix& blocks = real.product.factors[0].matrix;
  std::vector<HalfPlane> sides(real.values.size(), HalfPlane::neither);
  for (Index start = 0, end = 1; start < blocks.rows(); start = end++) {
    while (end < blocks.rows() && blocks(end, end - 1) != 0) ++end;
    if (std::none_of(real.values.begin() + start, real.values.begin() + end, is_stable)) continue;
    std::vector<Index> order = counting<Index>(end - start, start);
    std::ranges::sort(order, {}, [&](Index i) { return diagonal[i].scaled.value().real(); });
    for (std::size_t i = 0; i < order.size(); ++i)
      sides[order[i]] = 2 * i < order.size() ? HalfPlane::left : HalfPlane::right;
  }
  return sides;
}

/// Moves all eigenvalues that are `wanted` to the front, with their labels.
bool move_up(Product<Complex>& product, std::vector<HalfPlane>& sides, const auto& wanted) {
  std::vector<bool> selected(sides.size());
  std::transform(sides.begin(), sides.end(), selected.begin(), wanted);
  std::stable_partition(sides.begin(), sides.end(), wanted);
  return reorder(product, selected);
}

Complex phase(Complex z) { return z == 0.0 ? 1.0 : z / std::abs(z); }

/// The real embedding of a complex matrix, as an operator that stores no block twice and none that is zero.
class Embedded {
 public:
  explicit Embedded(const ComplexMatrix& a) : real_(a.real()), imaginary_(a.imag()) {
    for (RealMatrix* part : {&real_, &imaginary_})
      if (part->isZero(0)) part->resize(0, 0);
  }

  ComplexMatrix operator*(const ComplexMatrix& x) const {
    // Each column becomes four: the real and imaginary parts of its rows for Re, and of its rows for Im.
    const Index n = x.rows() / 4;
    const auto for_each_entry = [&](const auto& visit) {
      for (Index j = 0; j < x.cols(); ++j)
        for (Index quarter = 0; quarter < 4; ++quarter)
          for (Index i = 0; i < n; ++i)
            visit(quarter * n + i, j, quarter / 2 * n + i, 4 * j + 2 * (quarter % 2));
    };
    RealMatrix parts(2 * n, 4 * x.cols());
    for_each_entry([&](Index i, Index j, Index row, Index column) {
      parts(row, column) = x(i, j).real();
      parts(row, column + 1) = x(i, j).imag();
    });
    const auto times = [&](const RealMatrix& a) {
      return a.size() > 0 ? RealMatrix(a * parts) : RealMatrix(0 * parts);
    };
    const RealMatrix same = times(real_);
    const RealMatrix other = times(imaginary_);
    ComplexMatrix y(x.rows(), x.cols());
    for_each_entry([&](Index i, Index j, Index row, Index column) {
      const Complex crossed(other(row, column ^ 2), other(row, (column ^ 2) + 1));
      y(i, j) = Complex(same(row, column), same(row, column + 1)) + (column % 4 == 0 ? -crossed : crossed);
    });
    return y;
  }

 private:
  RealMatrix real_;
  RealMatrix imaginary_;
};

/// Subroutines 2 and 4: exchanges the last eigenvalue λ of the top half with −λ̄ in the bottom half. Only one
/// column of the blocks that couple the halves is needed, so it is taken from the extended pencil itself.
class SwapAcross {
 public:
  template <class Scalar>
  explicit SwapAcross(const EvenPencil<Scalar>& pencil)
      : factored_(pencil.part == SkewPart::factored),
        m_(pencil.m),
        m_adjoint_(factored_ ? ComplexMatrix(pencil.m.adjoint()) : ComplexMatrix()),
        n_(Complex(0, 1) * pencil.k) {}

  void operator()(Product<Complex>& form) const {
    const Index last = form.order() - 1;
    const Complex x1 = form.factors[1].matrix(last, last);
    const Complex x2 = factored_ ? form.factors[2].matrix(last, last) : 1.0;
    // Phases that make X's entries real. The 2 × 2 pencil is then [0 k̄; k d] − λ[0 −x; x iω].
    ComplexMatrix plane(2 * form.order(), 2);
    plane << form.bases[top_space].col(last) * std::conj(phase(x1)),
        form.bases[bottom_space].col(last) * phase(x2);
    const Complex k = form.factors[0].matrix(last, last) * std::conj(phase(x1) * phase(x2));
    const double x = std::abs(x1) * std::abs(x2);
    const ComplexMatrix k_plane = Complex(0, -1) * (n_ * plane);
    const ComplexMatrix m_plane = m_ * plane;
    const double d = plane.col(1).dot(k_plane.col(1)).real();
    const Complex z12 = factored_ ? form.bases[symplectic_space].col(last).dot(m_plane.col(1)) : 0.0;
    const double omega = factored_ ? 2 * std::abs(x2) * z12.imag() : plane.col(1).dot(m_plane.col(1)).imag();
    // The eigenvector of −λ̄. In these real terms each rounding error is a relative change of one datum, which
    // makes the swap backward stable however near λ is to the axis.
    ComplexVector q(2);
    q << Complex(d * x + k.imag() * omega, k.real() * omega), -2 * k.real() * x;
    if (q(1) == 0.0) return;
    q /= std::hypot(std::abs(q(0)), std::abs(q(1)));
    form.bases[top_space].col(last) = plane * q;
    form.bases[bottom_space].col(last) = std::conj(q(0)) * plane.col(1) - q(1) * plane.col(0);
    form.factors[0].matrix.col(last) = form.bases[bottom_space].adjoint() * ComplexVector(k_plane * q);
    if (factored_)
      rotate_symplectic(form, (std::abs(x1) * q(0) + z12 * q(1)).real(), std::abs(x2) * q(1).real());
    form.factors[1].matrix.col(last) =
        form.bases[factored_ ? symplectic_space : bottom_space].adjoint() * ComplexVector(m_plane * q);
  }

 private:
  /// Z maps the new vector to the real combination (c, s) of U's last two columns, so U stays symplectic.
  void rotate_symplectic(Product<Complex>& form, double c, double s) const {
    auto u = form.bases[symplectic_space].rightCols(1);
    if (s != 0) u = (c * u - s * j_times(u)) / std::hypot(c, s);
    form.factors[2].matrix.rightCols(1) =
        form.bases[bottom_space].adjoint() * (m_adjoint_ * ComplexMatrix(-j_times(u)));
  }

  bool factored_;
  Embedded m_;
  Embedded m_adjoint_;
  Embedded n_;
};

/// Step 3 of Algorithms 1 and 2. The first 2p columns of a basis, taken back from the embedding, have p
/// singular values 1 and the rest 0; plain QR could pick the wrong ones.
template <class Scalar>
Matrix<Scalar> original_basis(const ComplexMatrix& extended, Index p) {
  const Index n = extended.rows() / 4;
  ComplexMatrix v(2 * n, 2 * p);
  for (const Index half : {Index(0), n})
    v.middleRows(half, n) =
        extended.block(2 * half, 0, n, 2 * p) + Complex(0, 1) * extended.block(2 * half + n, 0, n, 2 * p);
  if constexpr (is_complex<Scalar>) {
    return Qr<Complex>(std::move(v), Pivoting::columns).q(p);
  } else {
    return Qr<double>(real_columns(v), Pivoting::columns).q(p);
  }
}

template <class Scalar>
OrderedForm ordered_by_swaps(const EvenPencil<Scalar>& pencil, const ExtendedForm& real) {
  OrderedForm form{{}, complex_schur_form(real.product)};
  form.product.factors[0].matrix *= Complex(0, -1);  // K21 = −i·N21.
  std::ranges::copy_if(real.values, std::back_inserter(form.stable), is_stable);
  std::vector<HalfPlane> sides = sides_of(real, form.product);
  const auto is_left = [](HalfPlane side) { return side == HalfPlane::left; };
  bool ordered = move_up(form.product, sides, is_left) &&
                 move_up(form.product, sides, [](HalfPlane side) { return side != HalfPlane::right; });
  const SwapAcross swap_across(pencil);
  while (ordered && sides.back() == HalfPlane::right) {
    swap_across(form.product);
    sides.back() = HalfPlane::left;
    ordered = move_up(form.product, sides, is_left);
  }
  form.converged = ordered;
  if (!ordered) form.warnings.emplace_back("two eigenvalues are too close to be reordered stably");
  return form;
}

/// The subspace by real_subspace.hpp, where that applies and is as accurate as the swaps.
std::optional<Subspace<double>> subspace_without_swaps(const EvenPencil<double>& pencil,
                                                       const ExtendedForm& real) try {
  constexpr Index large = 100;  // Below this order the swaps take no time.
  const Index order = pencil.k.rows();
  Subspace<double> result;
  std::ranges::copy_if(real.values, std::back_inserter(result.values), is_stable);
  if (pencil.part != SkewPart::plain || order < large || 2 * std::ssize(result.values) != order) return {};
  result.basis = real_stable_basis(pencil, real);
  if (result.basis.size() == 0) return {};
  result.residual = subspace_residual(pencil, result.basis);
  if (!(result.residual <= 10 * epsilon * std::sqrt(static_cast<double>(order)))) return {};
  return result;
} catch (const SolveError&) {
  return {};
}

}  // namespace

template <class Scalar>
double subspace_residual(const EvenPencil<Scalar>& pencil, const Matrix<Scalar>& x) {
  const Index p = x.cols();
  const double norm = pencil.m.norm();
  Matrix<Scalar> images(x.rows(), 2 * p);
  images << pencil.k * x / pencil.k.norm(), pencil.m * x / norm;
  if (pencil.part == SkewPart::factored)
    images.rightCols(p) = pencil.m.adjoint() * j_times(images.rightCols(p)) / norm;
  return Svd<Scalar>(std::move(images), SingularVectors::none).values.tail(p).norm();
}

template <class Scalar>
OrderedForm ordered_extended_form(const EvenPencil<Scalar>& pencil) {
  return ordered_by_swaps(pencil, extended_form(pencil, nullptr));
}

template <class Scalar>
Subspace<Scalar> stable_subspace(const EvenPencil<Scalar>& pencil, bool* sensitive) {
  if (pencil.k.size() == 0) return {};
  const ExtendedForm real = extended_form(pencil, sensitive);
  if constexpr (!is_complex<Scalar>) {
    if (auto found = subspace_without_swaps(pencil, real)) return *std::move(found);
  }
  const OrderedForm form = ordered_by_swaps(pencil, real);
  const Index p = std::ssize(form.stable);
  Subspace<Scalar> result{Status(form), original_basis<Scalar>(form.product.bases[top_space], p)};
  if (pencil.part == SkewPart::factored)
    result.companion = original_basis<Scalar>(form.product.bases[symplectic_space], p);
  result.values = form.stable;
  result.residual = p == 0 ? 0 : subspace_residual(pencil, result.basis);
  if (!(result.residual <= trusted_dense_residual)) {
    result.converged = false;
    result.warnings.push_back(
        fmt::format("the subspace has the residual {:.1e}: some eigenvalues are too near the imaginary axis "
                    "to tell their side",
                    result.residual));
  }
  return result;
}

template OrderedForm ordered_extended_form(const EvenPencil<Complex>&);
template Subspace<double> stable_subspace(const EvenPencil<double>&, bool*);
template Subspace<Complex> stable_subspace(const EvenPencil<Complex>&, bool*);
template double subspace_residual(const EvenPencil<double>&, const RealMatrix&);
template double subspace_residual(const EvenPencil<Complex>&, const ComplexMatrix&);

}  // namespace isotrope
