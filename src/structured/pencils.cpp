/// Skew-Hamiltonian/Hamiltonian pencils and complex Hamiltonian matrices, by the method of Benner, Byers,
/// Mehrmann and Xu (1999) in even_pencil.hpp. This file checks, balances and estimates errors around it.
#include "isotrope/structured/pencils.hpp"

#include <algorithm>
#include <utility>

#include "core/structure.hpp"
#include "isotrope/core/errors.hpp"
#include "isotrope/structured/hamiltonian.hpp"
#include "structured/accuracy.hpp"
#include "structured/checked_pencil.hpp"
#include "structured/dense_spectrum.hpp"
#include "structured/opposite.hpp"

namespace isotrope {
namespace {

using enum SkewPart;

/// The checked input as a product, and its balanced units.
template <class Scalar>
struct EvenProblem {
  SkewPart part;
  Factors<Scalar> factors;
  Units units;

  EvenProblem(SkewPart skew_part, ConstView<Scalar> s, ConstView<Scalar> h, bool balance, double tolerance,
              double copies)
      : part(skew_part) {
    const CheckedPencil<Scalar> input(part, s, h, tolerance, copies);
    if (part == unit) factors = {{input.second}};
    if (part == plain) factors = {{-j_times(input.second)}, {-j_times(input.first), -1}};
    if (part == factored)
      factors = {{-j_times(input.second)}, {input.first, -1}, {j_times(input.first).adjoint(), -1}};
    units = balanced_units(part == unit    ? ProblemKind::hamiltonian
                           : part == plain ? ProblemKind::even
                                           : ProblemKind::even_factored,
                           factors, balance);
    if (!units.changed) return;
    // J exchanges the halves of the rows.
    const Index n = h.rows() / 2;
    Exponents rows = units.rows[0];
    if (part != unit) rows.head(n).swap(rows.tail(n));
    require_structure_in_units<Scalar>(h, input.second, rows, units.columns[0], "H is not Hamiltonian",
                                       tolerance);
    if (part == plain)
      require_structure_in_units<Scalar>(s, input.first, rows, units.columns[0], "S is not skew-Hamiltonian",
                                         tolerance);
  }
};

template <class Scalar>
EvenPencil<Scalar> pencil_of(SkewPart part, const Factors<Scalar>& f) {
  if (part == unit) return {part, {}, f[0].matrix};
  return {part, part == plain ? j_times(f[1].matrix) : f[1].matrix, j_times(f[0].matrix)};
}

template <class Scalar>
MethodResult by_embedding(SkewPart part, const ScaledProblem<Scalar>& problem) {
  MethodResult found;
  found.spectrum = finite_spectrum(even_eigenvalues(pencil_of(part, problem.factors), &found.sensitive));
  return found;
}

template <class Scalar>
Spectrum eigenvalues(SkewPart part, ConstView<Scalar> s, ConstView<Scalar> h,
                     const SpectrumOptions& options) {
  EvenProblem<Scalar> problem(part, s, h, options.balance, options.structure_tolerance,
                              options.vectors ? copies_for_subspaces : copies_for_eigenvalues);
  return dense_spectrum<Scalar>(
      std::move(problem.factors), problem.units, options,
      [part](const ScaledProblem<Scalar>& scaled) { return by_embedding(part, scaled); });
}

/// Adds the warnings of all eigenvalues, since one that seems imaginary or infinite may belong to the
/// subspace.
template <class Scalar>
void assess_subspace(SkewPart part, const ScaledProblem<Scalar>& problem, Status& status) {
  const Spectrum all = assessed(by_embedding(part, problem), problem, true);
  status.warnings.insert(status.warnings.end(), all.warnings.begin(), all.warnings.end());
  warn_of_doubtful_side(status, all.values, all.error_estimates);
}

template <class Scalar>
Subspace<Scalar> subspace(SkewPart part, ConstView<Scalar> s, ConstView<Scalar> h,
                          const SubspaceOptions& options) {
  if (options.limiting) throw InputError("--limiting needs a real Hamiltonian matrix");
  const EvenProblem<Scalar> given(part, s, h, options.balance, options.structure_tolerance,
                                  copies_for_subspaces);
  if (h.size() == 0) return {};
  const ScaledProblem<Scalar> balanced(given.factors, given.units);
  bool sensitive = false;
  Subspace<Scalar> result = stable_subspace(pencil_of(part, balanced.factors), &sensitive);
  if (sensitive || std::ranges::any_of(result.values, is_near_axis))
    assess_subspace(part, balanced, result);
  else
    warn_of_doubtful_infinity(result, balanced.factors, h.rows() - 2 * result.basis.cols());
  if (given.units.changed && !result.values.empty()) {
    RescaledBasis<Scalar> restored(given.units.columns[0], result.basis);
    warn_of_basis(result, restored.growth, result.values);
    result.basis = std::move(restored.basis);
    if (part == factored)
      result.companion = RescaledBasis<Scalar>(-given.units.rows[1], result.companion).basis;
    result.residual = subspace_residual(pencil_of(part, given.factors), result.basis);
  }
  Spectrum stable{{}, std::move(result.values)};
  scale_eigenvalues(stable, balanced.exponent);
  result.values = std::move(stable.values);
  return result;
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
