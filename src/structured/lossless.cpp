/// Lyu (2022): B = Q̄·TJTᵀ·Qᴴ makes BAE⁻¹ similar to the T-Hamiltonian matrix J·TᵀÃẼ⁻¹·T. The URV
/// decomposition of that product gives λ² as the eigenvalues of a product of eight factors of order n.
///
/// Steps 2 and 3 of the paper make Ã and Ẽ block triangular by rotations. That form is a permuted triangle,
/// so here they are one blocked QR and one blocked RQ factorisation.
#include "isotrope/structured/lossless.hpp"

#include "core/limits.hpp"
#include "core/structure.hpp"
#include "core/structure_advice.hpp"
#include "kernels/sensitivity.hpp"
#include "kernels/staircase.hpp"
#include "structured/dense_spectrum.hpp"
#include "structured/opposite.hpp"
#include "structured/skew_reduction.hpp"

namespace isotrope {
namespace {

/// The worst entry of AᵀE − EᵀA. It is rounded in proportion to the two columns that make it.
template <class Scalar>
Defect asymmetry(Matrix<Scalar> a, Matrix<Scalar> e, const Units& units) {
  const int exponent =
      equilibrate(units.rows[1], a, units.columns[1]) + equilibrate(units.rows[2], e, units.columns[2]);
  const Matrix<Scalar> product = a.transpose() * e;
  const double scale = a.colwise().norm().maxCoeff() * e.colwise().norm().maxCoeff();
  Defect defect = largest_defect(Matrix<Scalar>(product - product.transpose()), scale);
  // The message gives the defect in the caller's units, if a double can hold it.
  const double unit =
      std::ldexp(1.0, exponent - units.columns[1](defect.row) - units.columns[1](defect.column));
  if (std::isnormal(unit * defect.size) && std::isnormal(unit * scale))
    defect.size *= unit, defect.scale *= unit;
  return defect;
}

/// The eight factors of (9), in Hessenberg-triangular form.
template <class Scalar>
Product<Scalar> eight_factors(const Matrix<Scalar>& b, const Matrix<Scalar>& a, const Matrix<Scalar>& e) {
  const Index n = b.rows() / 2;
  const SkewTridiagonal<Scalar> skew(b);
  Matrix<Scalar> q(2 * n, 2 * n);
  q << skew.odd, skew.even;
  Matrix<Scalar> t = Matrix<Scalar>::Identity(2 * n, 2 * n);
  t.topLeftCorner(n, n) = skew.bidiagonal;
  // TᵀÃẼ⁻¹ = Y⁻ᵀ for Y = T⁻¹·Ã⁻ᵀ·Ẽᵀ, with Ã = QᴴA and Ẽ = QᵀE.
  SkewForm<Scalar> left(
      std::vector<Factor<Scalar>>{{e.transpose() * q, +1}, {(q.adjoint() * a).transpose(), -1}, {t, -1}});
  Matrix<Scalar> k = left.basis().transpose();
  k.leftCols(n) = k.leftCols(n) * skew.bidiagonal;
  left.drop_bases();
  return reduce_urv(std::move(left), std::move(k), {});
}

template <class Scalar>
MethodResult by_eight_factors(const ScaledProblem<Scalar>& problem) {
  const Factors<Scalar>& f = problem.factors;
  const Index infinite = count_infinite(f);
  Product<Scalar> product = eight_factors(f[0].matrix, f[1].matrix, f[2].matrix);
  ProductEigenvalues squares = periodic_eigenvalues(product);
  declare_infinite(squares, infinite / 2, !is_complex<Scalar>);
  return {finite_spectrum(opposite_roots(squares)), is_sensitive(std::move(product.factors), squares)};
}

template <class Scalar>
Spectrum eigenvalues(ConstView<Scalar> b, ConstView<Scalar> a, ConstView<Scalar> e,
                     const SpectrumOptions& options) {
  constexpr double copies = 26;
  const double tolerance = options.structure_tolerance;
  require_even_order(b, "B");
  require_same_size(b, "B", a, "A");
  require_same_size(b, "B", e, "E");
  require_memory(copies * sizeof(Scalar) * static_cast<double>(b.size()), "this lossless problem");
  require_finite(a, "A");
  require_finite(e, "E");
  Factors<Scalar> factors = {{require_structure(b, Structure::skew_symmetric, "B", tolerance)}, {a}, {e, -1}};
  if (b.size() == 0) return {};
  constexpr std::string_view complaint = "AᵀE is not symmetric";
  require_small(asymmetry<Scalar>(a, e, balanced_units(ProblemKind::lossless, factors, false)), complaint,
                tolerance);
  const Units units = balanced_units(ProblemKind::lossless, factors, options.balance);
  if (units.changed) {
    require_structure_in_units<Scalar>(b, factors[0].matrix, units.rows[0], units.columns[0],
                                       "B is not skew-symmetric", tolerance);
    require_locally_small(asymmetry<Scalar>(a, e, units), complaint, tolerance);
  }
  return dense_spectrum<Scalar>(std::move(factors), units, options, by_eight_factors<Scalar>);
}

}  // namespace

Spectrum lossless_eigenvalues(ConstRealView b, ConstRealView a, ConstRealView e,
                              const SpectrumOptions& options) {
  return eigenvalues<double>(b, a, e, options);
}

Spectrum lossless_eigenvalues(ConstComplexView b, ConstComplexView a, ConstComplexView e,
                              const SpectrumOptions& options) {
  return eigenvalues<Complex>(b, a, e, options);
}

}  // namespace isotrope
