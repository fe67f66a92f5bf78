#include "kernels/periodic/shifts.hpp"

namespace isotrope {
namespace periodic {
namespace {

/// The direction of a vector of scaled numbers.
template <class Scalar>
std::array<Scalar, 3> direction(const std::array<Scaled, 3>& x) {
  int common = std::numeric_limits<int>::min();
  for (const Scaled& entry : x)
    if (!entry.is_zero()) common = std::max(common, entry.exponent());
  std::array<Scalar, 3> result{};
  for (std::size_t i = 0; i < x.size(); ++i) {
    if (x[i].is_zero()) continue;
    const Complex value = times_power_of_two(x[i].mantissa(), x[i].exponent() - common);
    if constexpr (is_complex<Scalar>)
      result[i] = value;
    else
      result[i] = value.real();
  }
  return result;
}

/// A zero that must be divided by stands for a number far below any double.
Scaled divisor(const Scaled& z) { return z.is_zero() ? Scaled(1, -2200) : z; }

template <class Scalar>
ProductEigenvalue diagonal_eigenvalue(const Product<Scalar>& form, Index p) {
  using Kind = ProductEigenvalue::Kind;
  Scaled numerator = 1;
  Scaled denominator = 1;
  for (const auto& [matrix, exponent] : form.factors) {
    Scaled& part = exponent > 0 ? numerator : denominator;
    part = part * matrix(p, p);
  }
  if (denominator.is_zero()) return {numerator.is_zero() ? Kind::singular : Kind::infinite, {}};
  return {numerator.is_zero() ? Kind::zero : Kind::finite, numerator / denominator};
}

}  // namespace

// Each sweep takes some fifty operations on scaled numbers. As calls, they would cost as much as a short
// sweep.
template <class Scalar>
[[gnu::flatten]] Corner::Corner(const Product<Scalar>& product, Index p) : t22(1) {
  const auto& factors = product.factors;
  const int sign = factors[0].exponent;
  Scaled t11 = 1;
  Scaled t12 = 0;
  for (std::size_t i = 1; i < factors.size(); ++i) {
    const auto& [t, exponent] = factors[sign > 0 ? i : factors.size() - i];
    if (exponent == sign) {
      t12 = t11 * t(p, p + 1) + t12 * t(p + 1, p + 1);
      t11 = t11 * t(p, p);
      t22 = t22 * t(p + 1, p + 1);
    } else {
      t11 = t11 / divisor(t(p, p));
      t12 = (t12 - t11 * t(p, p + 1)) / divisor(t(p + 1, p + 1));
      t22 = t22 / divisor(t(p + 1, p + 1));
    }
  }
  const auto h = [&](Index i, Index j) { return Scaled(factors[0].matrix(p + i, p + j)); };
  m11 = h(0, 0) * t11;
  m21 = h(1, 0) * t11;
  m12 = h(0, 0) * t12 + h(0, 1) * t22;
  last = h(1, 1) * t22;
  m22 = h(1, 0) * t12 + last;
  determinant = (h(0, 0) * h(1, 1) - h(0, 1) * h(1, 0)) * t11 * t22;
  m12_terms = std::max((h(0, 0) * t12).log2(), (h(0, 1) * t22).log2());
}

[[gnu::flatten]] std::array<Scaled, 2> Corner::eigenvalues(bool real) const {
  const Scaled mean = (m11 + m22) * 0.5;
  const Scaled gap = (m11 - m22) * 0.5;
  // Of the two formulas for the discriminant, the one with the smaller terms cancels less.
  const bool from_entries =
      std::max(2 * gap.log2(), m21.log2() + m12_terms) < std::max(2 * mean.log2(), determinant.log2());
  const Scaled discriminant = from_entries ? gap * gap + m12 * m21 : mean * mean - determinant;
  if (real && discriminant.mantissa().real() < 0) {
    const Scaled root = (-discriminant).sqrt();
    const Scaled upper = mean + Scaled(Complex(0, root.mantissa().real()), root.exponent());
    return {upper, upper.conjugated()};
  }
  const Scaled root = discriminant.sqrt();
  const bool aligned = (std::conj(mean.mantissa()) * root.mantissa()).real() >= 0;
  const Scaled large = aligned ? mean + root : mean - root;
  return {large, large.is_zero() ? large : determinant / large};
}

template <class Scalar>
[[gnu::flatten]] std::array<Rotation<Scalar>, 2> opening_rotations(const Product<Scalar>& product, Index p,
                                                                   const Bulge& bulge) {
  const Corner m(product, p);
  // The first column of P − σ1·I, or of (P − σ1·I)(P − σ2·I), for the Hessenberg product P.
  std::array<Scaled, 3> column = {m.m11 - bulge.first, m.m21, 0};
  if (bulge.shifts == 2) {
    column = {column[0] * (m.m11 - bulge.second) + m.m12 * m.m21,
              m.m21 * (column[0] + (m.m22 - bulge.second)),
              p + 2 < product.order() ? m.m21 * m.t22 * product.factors[0].matrix(p + 2, p + 1) : 0};
  }
  auto x = direction<Scalar>(column);
  const auto lower = zeroing_second(x[1], x[2]);
  lower.apply(x[1], x[2]);
  return {zeroing_second(x[0], x[1]), lower};
}

template Corner::Corner(const Product<double>&, Index);
template Corner::Corner(const Product<Complex>&, Index);
template std::array<Rotation<double>, 2> opening_rotations(const Product<double>&, Index, const Bulge&);
template std::array<Rotation<Complex>, 2> opening_rotations(const Product<Complex>&, Index, const Bulge&);

}  // namespace periodic

template <class Scalar>
ProductEigenvalues schur_eigenvalues(const Product<Scalar>& form) {
  const auto& [h, sign] = form.factors[0];
  ProductEigenvalues result;
  for (Index p = 0; p < h.rows(); p = std::ssize(result)) {
    if (p + 1 == h.rows() || h(p + 1, p) == Scalar(0)) {
      result.push_back(periodic::diagonal_eigenvalue(form, p));
      continue;
    }
    // The reciprocal of the conjugate keeps the upper member of a pair first.
    for (const Scaled& value : periodic::Corner(form, p).eigenvalues(!is_complex<Scalar>))
      result.push_back({.scaled = sign > 0 ? value : 1 / periodic::divisor(value.conjugated())});
  }
  return result;
}

template ProductEigenvalues schur_eigenvalues(const Product<double>&);
template ProductEigenvalues schur_eigenvalues(const Product<Complex>&);

}  // namespace isotrope
