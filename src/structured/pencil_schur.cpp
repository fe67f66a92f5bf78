/// Assembles the structured Schur forms from the products that the pencil solvers work on.
#include "isotrope/structured/pencil_schur.hpp"

#include "kernels/factorizations.hpp"
#include "structured/checked_pencil.hpp"
#include "structured/pencil_reordering.hpp"

namespace isotrope {
namespace {

/// Makes the zeros of the form exact. `pattern` is nonzero on the subdiagonal where a 2 × 2 block stands.
/// Returns the relative size of what was there.
template <class Scalar>
double clear_below(Matrix<Scalar>& a, const Matrix<Scalar>& pattern) {
  const Matrix<Scalar> before = a;
  const Index n = a.rows() / 2;
  a.bottomLeftCorner(n, n).setZero();
  for (Index j = 0; j < n; ++j)
    for (Index i = j + 1; i < n; ++i)
      if (pattern(i, j) == Scalar(0)) a(i, j) = a(n + j, n + i) = 0;
  return before == a ? 0 : frobenius_norm(Matrix<Scalar>(before - a)) / frobenius_norm(before);
}

template <class Scalar>
PencilSchur<Scalar> assembled(const Product<Scalar>& product, const Matrix<Scalar>& first,
                              const Matrix<Scalar>& second) {
  PencilSchur<Scalar> form;
  form.q.resize(first.rows(), first.rows());
  form.q << product.bases[1], product.bases[0];
  const Matrix<Scalar> left = -times_j(j_times(form.q.adjoint()));
  const Matrix<Scalar>& triangle = product.factors[1].matrix;
  if (product.factors.size() == 3) {
    form.u.resizeLike(form.q);
    form.u << product.bases[2], -j_times(product.bases[2]);
    form.z = form.u.adjoint() * Matrix<Scalar>(first * form.q);
    form.residual = clear_below(form.z, triangle);
  } else {
    form.s = left * Matrix<Scalar>(first * form.q);
    impose_structure(form.s, Structure::skew_hamiltonian);
    form.residual = clear_below(form.s, triangle);
  }
  form.h = left * Matrix<Scalar>(second * form.q);
  impose_structure(form.h, is_complex<Scalar> ? Structure::hamiltonian : Structure::skew_hamiltonian);
  form.residual = std::max(form.residual, clear_below(form.h, product.factors[0].matrix));
  return form;
}

PencilSchur<Complex> extended_schur(SkewPart part, ConstComplexView s, ConstComplexView h,
                                    const PencilSchurOptions& options) {
  const CheckedPencil<Complex> input(part, s, h, options.structure_tolerance, 2 * copies_for_subspaces);
  if (h.size() == 0) return {};
  const OrderedForm ordered = ordered_extended_form(EvenPencil<Complex>(part, input.first, input.second));
  const Complex i(0, 1);
  auto form =
      assembled<Complex>(ordered.product, real_embedding(input.first), -i * real_embedding(i * input.second));
  static_cast<Status&>(form) = ordered;
  form.stable = 2 * std::ssize(ordered.stable);
  return form;
}

PencilSchur<double> skew_schur(SkewPart part, ConstRealView s, ConstRealView n,
                               const PencilSchurOptions& options) {
  const CheckedPencil<double> input(part, s, n, options.structure_tolerance, copies_for_eigenvalues,
                                    Structure::skew_hamiltonian);
  if (n.size() == 0) return {};
  const EvenPencil<double> scaled(part, input.first, input.second);
  Product<double> product = condensed_skew_pencil(part, scaled.m, scaled.k, true);
  periodic_schur(product);
  return assembled(product, input.first, input.second);
}

}  // namespace

PencilSchur<Complex> shh_extended_schur(ConstComplexView s, ConstComplexView h,
                                        const PencilSchurOptions& options) {
  return extended_schur(SkewPart::plain, s, h, options);
}
PencilSchur<Complex> shh_factored_extended_schur(ConstComplexView z, ConstComplexView h,
                                                 const PencilSchurOptions& options) {
  return extended_schur(SkewPart::factored, z, h, options);
}
PencilSchur<double> skew_pencil_schur(ConstRealView s, ConstRealView n, const PencilSchurOptions& options) {
  return skew_schur(SkewPart::plain, s, n, options);
}
PencilSchur<double> skew_pencil_factored_schur(ConstRealView z, ConstRealView n,
                                               const PencilSchurOptions& options) {
  return skew_schur(SkewPart::factored, z, n, options);
}

}  // namespace isotrope
