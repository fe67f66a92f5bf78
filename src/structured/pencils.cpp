/// The eigenvalues, vectors and subspaces of pencils, and of complex Hamiltonian matrices.
#include "isotrope/structured/pencils.hpp"

#include <algorithm>
#include <utility>

#include "core/structure.hpp"
#include "isotrope/core/errors.hpp"
#include "isotrope/structured/hamiltonian.hpp"
#include "kernels/factorizations.hpp"
#include "kernels/inverse_iteration.hpp"
#include "structured/checked_pencil.hpp"
#include "structured/opposite.hpp"

namespace isotrope {
namespace {

using enum SkewPart;

/// With y = Zx as further unknowns, so that S is not formed.
template <class Scalar>
void add_factored_vectors(const EvenPencil<Scalar>& pencil, Spectrum& spectrum) {
  const Index order = pencil.k.rows();
  const Matrix<Scalar> adjoint_factor = j_times(pencil.m).adjoint();
  Matrix<Scalar> a = Matrix<Scalar>::Zero(2 * order, 2 * order);
  Matrix<Scalar> e = a;
  a.leftCols(order) << pencil.k, pencil.m;
  a.diagonal().tail(order).setConstant(-pencil.m.norm() / std::sqrt(static_cast<double>(order)));
  e.topRightCorner(order, order) = -a(order, order) * adjoint_factor;
  spectrum.vectors = pencil_eigenvectors(std::move(a), std::move(e), spectrum.values).topRows(order);
  spectrum.vectors.colwise().normalize();
  const ComplexMatrix y = ComplexMatrix(pencil.m) * spectrum.vectors;
  record_residuals(spectrum, ComplexMatrix(pencil.k) * spectrum.vectors, pencil.k.norm(),
                   ComplexMatrix(adjoint_factor) * y, pencil.m.squaredNorm());
}

template <class Scalar>
void add_vectors(const EvenPencil<Scalar>& pencil, Spectrum& spectrum) {
  if (pencil.part == factored) return add_factored_vectors(pencil, spectrum);
  const Matrix<Scalar> m = pencil.part == plain ? pencil.m : Matrix<Scalar>(-unit_j(pencil.k.rows() / 2));
  spectrum.vectors = pencil_eigenvectors(pencil.k, m, spectrum.values);
  record_residuals(spectrum, ComplexMatrix(pencil.k) * spectrum.vectors, pencil.k.norm(),
                   ComplexMatrix(m) * spectrum.vectors, m.norm());
}

template <class Scalar>
Spectrum eigenvalues(SkewPart part, ConstView<Scalar> s, ConstView<Scalar> h,
                     const SpectrumOptions& options) {
  const CheckedPencil<Scalar> input(part, s, h, options.structure_tolerance,
                                    options.vectors ? copies_for_subspaces : copies_for_eigenvalues);
  EvenPencil<Scalar> pencil(part, input.first, input.second);
  const int exponent = std::exchange(pencil.exponent, 0);
  Spectrum spectrum = finite_spectrum(even_eigenvalues(pencil));
  if (options.vectors && h.size() > 0) add_vectors(pencil, spectrum);
  scale_eigenvalues(spectrum, exponent);
  return spectrum;
}

template <class Scalar>
Subspace<Scalar> subspace(SkewPart part, ConstView<Scalar> s, ConstView<Scalar> h,
                          const SubspaceOptions& options) {
  if (options.limiting) throw InputError("--limiting needs a real Hamiltonian matrix");
  const CheckedPencil<Scalar> input(part, s, h, options.structure_tolerance, copies_for_subspaces);
  return stable_subspace(EvenPencil<Scalar>(part, input.first, input.second));
}

}  // namespace

Spectrum shh_eigenvalues(ConstRealView s, ConstRealView h, const SpectrumOptions& options) {
  return eigenvalues<double>(plain, s, h, options);
}
Spectrum shh_eigenvalues(ConstComplexView s, ConstComplexView h, const SpectrumOptions& options) {
  return eigenvalues<Complex>(plain, s, h, options);
}
Spectrum shh_factored_eigenvalues(ConstRealView z, ConstRealView h, const SpectrumOptions& options) {
  return eigenvalues<double>(factored, z, h, options);
}
Spectrum shh_factored_eigenvalues(ConstComplexView z, ConstComplexView h, const SpectrumOptions& options) {
  return eigenvalues<Complex>(factored, z, h, options);
}
Spectrum hamiltonian_eigenvalues(ConstComplexView h, const SpectrumOptions& options) {
  return eigenvalues<Complex>(unit, ComplexMatrix(), h, options);
}

Subspace<double> shh_subspace(ConstRealView s, ConstRealView h, const SubspaceOptions& options) {
  return subspace<double>(plain, s, h, options);
}
Subspace<Complex> shh_subspace(ConstComplexView s, ConstComplexView h, const SubspaceOptions& options) {
  return subspace<Complex>(plain, s, h, options);
}
Subspace<double> shh_factored_subspace(ConstRealView z, ConstRealView h, const SubspaceOptions& options) {
  return subspace<double>(factored, z, h, options);
}
Subspace<Complex> shh_factored_subspace(ConstComplexView z, ConstComplexView h,
                                        const SubspaceOptions& options) {
  return subspace<Complex>(factored, z, h, options);
}
Subspace<Complex> hamiltonian_subspace(ConstComplexView h, const SubspaceOptions& options) {
  return subspace<Complex>(plain, ComplexMatrix::Identity(h.rows(), h.cols()), h, options);
}

}  // namespace isotrope
