/// Lyu (2022): B = Q̄·TJTᵀ·Qᴴ makes BAE⁻¹ similar to the T-Hamiltonian matrix J·TᵀÃẼ⁻¹·T. The URV
/// decomposition of that product gives λ² as the eigenvalues of a product of eight factors of order n.
///
/// Steps 2 and 3 of the paper make Ã and Ẽ block triangular by rotations. That form is a permuted triangle,
/// so here they are one blocked QR and one blocked RQ factorisation.
#include "isotrope/structured/lossless.hpp"

#include "core/limits.hpp"
#include "core/structure.hpp"
#include "kernels/inverse_iteration.hpp"
#include "kernels/staircase.hpp"
#include "kernels/symplectic_balance.hpp"
#include "structured/opposite.hpp"
#include "structured/skew_reduction.hpp"

namespace isotrope {
namespace {

/// The matrices, each scaled by a power of 2. λ is 2^exponent times their eigenvalue.
template <class Scalar>
struct Lossless {
  Matrix<Scalar> b;
  Matrix<Scalar> a;
  Matrix<Scalar> e;
  int a_exponent = normalize(a);
  int e_exponent = normalize(e);
  int exponent = normalize(b) + a_exponent - e_exponent;
};

template <class Scalar>
Lossless<Scalar> checked(ConstView<Scalar> b, ConstView<Scalar> a, ConstView<Scalar> e, double tolerance) {
  constexpr double copies = 20;
  require_even_order(b, "B");
  require_same_size(b, "B", a, "A");
  require_same_size(b, "B", e, "E");
  require_memory(copies * sizeof(Scalar) * static_cast<double>(b.size()), "this lossless problem");
  require_finite(a, "A");
  require_finite(e, "E");
  Lossless<Scalar> problem{require_structure(b, Structure::skew_symmetric, "B", tolerance), a, e};
  if (b.size() == 0) return problem;
  // An entry of AᵀE is rounded in proportion to the two columns that make it.
  const Matrix<Scalar> product = problem.a.transpose() * problem.e;
  const double scale = problem.a.colwise().norm().maxCoeff() * problem.e.colwise().norm().maxCoeff();
  Defect defect = largest_defect(Matrix<Scalar>(product - product.transpose()), scale);
  // The message gives the defect in the caller's units, if a double can hold it.
  const double unit = std::ldexp(1.0, problem.a_exponent + problem.e_exponent);
  if (std::isnormal(unit * defect.size) && std::isnormal(unit * scale))
    defect.size *= unit, defect.scale *= unit;
  require_small(defect, "AᵀE is not symmetric", tolerance);
  return problem;
}

/// The eight factors of (9), in Hessenberg-triangular form.
template <class Scalar>
Product<Scalar> eight_factors(const Lossless<Scalar>& problem) {
  const Index n = problem.b.rows() / 2;
  const SkewTridiagonal<Scalar> skew(problem.b);
  Matrix<Scalar> q(2 * n, 2 * n);
  q << skew.odd, skew.even;
  Matrix<Scalar> t = Matrix<Scalar>::Identity(2 * n, 2 * n);
  t.topLeftCorner(n, n) = skew.bidiagonal;
  // TᵀÃẼ⁻¹ = Y⁻ᵀ for Y = T⁻¹·Ã⁻ᵀ·Ẽᵀ, with Ã = QᴴA and Ẽ = QᵀE.
  SkewForm<Scalar> left(std::vector<Factor<Scalar>>{
      {problem.e.transpose() * q, +1}, {(q.adjoint() * problem.a).transpose(), -1}, {t, -1}});
  Matrix<Scalar> k = left.basis().transpose();
  k.leftCols(n) = k.leftCols(n) * skew.bidiagonal;
  left.drop_bases();
  return reduce_urv(std::move(left), std::move(k), {});
}

/// As in the paper, by inverse iteration on (BA, E).
template <class Scalar>
void add_vectors(const Lossless<Scalar>& problem, Spectrum& spectrum) {
  const Matrix<Scalar> product = problem.b * problem.a;
  spectrum.vectors = pencil_eigenvectors(product, problem.e, spectrum.values);
  record_residuals(spectrum, ComplexMatrix(product) * spectrum.vectors, problem.b.norm() * problem.a.norm(),
                   ComplexMatrix(problem.e) * spectrum.vectors, problem.e.norm());
}

template <class Scalar>
Spectrum eigenvalues(ConstView<Scalar> b, ConstView<Scalar> a, ConstView<Scalar> e,
                     const SpectrumOptions& options) {
  const auto problem = checked<Scalar>(b, a, e, options.structure_tolerance);
  if (b.size() == 0) return {};
  const Index infinite = count_infinite<Scalar>({{problem.b, +1}, {problem.a, +1}, {problem.e, -1}});
  ProductEigenvalues squares = periodic_eigenvalues(eight_factors(problem));
  declare_infinite(squares, infinite / 2, !is_complex<Scalar>);
  Spectrum spectrum = finite_spectrum(opposite_roots(squares));
  if (options.vectors) add_vectors(problem, spectrum);
  scale_eigenvalues(spectrum, problem.exponent);
  return spectrum;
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
