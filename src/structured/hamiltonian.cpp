/// Algorithms 1 and 2 of Benner, Mehrmann and Xu (1998). The squares λ² are the eigenvalues of a product that
/// is never formed, so small eigenvalues keep their digits.
#include "isotrope/structured/hamiltonian.hpp"

#include <algorithm>

#include "core/limits.hpp"
#include "core/structure.hpp"
#include "isotrope/core/errors.hpp"
#include "kernels/factorizations.hpp"
#include "kernels/inverse_iteration.hpp"
#include "kernels/staircase.hpp"
#include "kernels/symplectic_balance.hpp"
#include "kernels/symplectic_urv.hpp"
#include "structured/hamiltonian_form.hpp"
#include "structured/opposite.hpp"

namespace isotrope {
namespace {

struct Pencil {
  RealMatrix a;
  /// Empty for the identity.
  RealMatrix e;
};

void require_workspace(ConstRealView a, double copies, const SpectrumOptions& options) {
  constexpr double for_vectors = 12;
  require_memory(
      (copies + (options.vectors ? for_vectors : 0)) * sizeof(double) * static_cast<double>(a.size()),
      "the Hamiltonian eigenvalue problem");
}

/// Returns the factors of the columns.
RealVector balance(Pencil& pencil, const SpectrumOptions& options) {
  if (!options.balance) return RealVector::Ones(pencil.a.rows());
  return pencil.e.size() == 0 ? balance_hamiltonian(pencil.a) : balance_pencil(pencil.a, pencil.e);
}

/// The values with vectors and residuals. `balanced` is the pencil with its columns multiplied by `scales`.
Spectrum with_vectors(Spectrum spectrum, const Pencil& pencil, Pencil balanced, const RealVector& scales) {
  ComplexMatrix& x = spectrum.vectors;
  x = pencil_eigenvectors(std::move(balanced.a), std::move(balanced.e), spectrum.values);
  x.array().colwise() *= scales.array().cast<Complex>();
  x.colwise().normalize();
  record_residuals(spectrum, real_times(pencil.a, x), pencil.a.norm(),
                   pencil.e.size() == 0 ? x : real_times(pencil.e, x), pencil.e.norm());
  return spectrum;
}

void add_vectors(Spectrum& spectrum, Pencil pencil, const SpectrumOptions& options) {
  const Index order = pencil.a.rows();
  if (spectrum.values.empty()) return spectrum.vectors.resize(order, 0);
  const int exponent = normalize(pencil.a) - normalize(pencil.e);
  Spectrum scaled = spectrum;
  for (Complex& value : scaled.values) value = times_power_of_two(value, -exponent);
  Pencil balanced = pencil;
  const RealVector scales = balance(balanced, options);
  Spectrum best = with_vectors(scaled, pencil, std::move(balanced), scales);

  // Undoing a scaling can magnify the residual (Watkins 2006). Then the pencil as it came does better.
  const double worst = std::ranges::max(best.residuals);
  if (options.balance && worst > 10 * static_cast<double>(order) * epsilon) {
    Spectrum plain = with_vectors(scaled, pencil, pencil, RealVector::Ones(order));
    if (std::ranges::max(plain.residuals) < worst) best = std::move(plain);
  }
  best.values = std::move(spectrum.values);
  spectrum = std::move(best);
}

Pencil checked_sizes(ConstRealView a, ConstRealView e, const SpectrumOptions& options) {
  require_even_order(a, "A");
  require_same_size(a, "A", e, "E");
  require_finite(a, "A");
  require_finite(e, "E");
  require_workspace(a, 8, options);
  return {a, e};
}

/// `form(A, E)` is the matrix that the structure makes zero. Each of its entries is measured against the two
/// rows that make it up, since scaling a row changes neither the structure nor the eigenvalues.
void require_vanishing(Pencil pencil, const auto& form, double unit, std::string_view complaint,
                       double tolerance) {
  const RealVector factors = balance_rows(pencil.a, pencil.e);
  const RealVector norms = (pencil.a.rowwise().squaredNorm() + pencil.e.rowwise().squaredNorm()).cwiseSqrt();
  const RealVector weights = (norms.array() > 0).select(norms.cwiseInverse(), 0);
  const RealMatrix relative = weights.asDiagonal() * form(pencil.a, pencil.e) * weights.asDiagonal();
  Defect defect = largest_defect(relative, 1);
  if (defect.size > 0) {
    const auto size_of = [&](Index row) { return norms(row) / factors(row); };
    const double scale = unit * size_of(defect.row) * size_of(defect.column);
    if (std::isnormal(scale * defect.size)) defect = {scale * defect.size, scale, defect.row, defect.column};
  }
  require_small(defect, complaint, tolerance);
}

/// The λ² of a Hamiltonian pencil.
ProductEigenvalues squares(Pencil pencil) {
  return periodic_eigenvalues(generalized_symplectic_urv(std::move(pencil.a), std::move(pencil.e)));
}

/// Removes zero eigenvalues from a symplectic pencil with as many infinite ones, and returns that number.
/// The Cayley transform would turn them into small numbers, of size ε^(1/k) for a Jordan block of order k.
///
/// If YᵀA = 0, then X = EᵀY is isotropic and EJX = 0. So the pencil stays symplectic without the rows Y and
/// AJX and the columns X and JX.
Index deflate_zeros(Pencil& pencil, double negligible) {
  const Index order = pencil.a.rows();
  const Qr<double> range(pencil.a, Pivoting::columns);
  const Index rank = range.rank(negligible);
  const Index k = order - rank;
  if (k == 0) return 0;
  range.adjoint_times(pencil.a);
  range.adjoint_times(pencil.e);
  const Qr<Complex> isotropic(folded(pencil.e.bottomRows(k).transpose()), Pivoting::columns);
  if (isotropic.rank(negligible) < k) refuse_singular("pencil");
  const RealMatrix x = unfolded(isotropic.q(order / 2));
  const Qr<double> rows(pencil.a.topRows(rank) * j_times(x.leftCols(k)), Pivoting::columns);
  if (rows.rank(negligible) < k) refuse_singular("pencil");
  const RealMatrix rest = completed(x.rightCols(order / 2 - k));
  for (RealMatrix* m : {&pencil.a, &pencil.e}) {
    rows.adjoint_times(m->topRows(rank));
    *m = m->middleRows(k, rank - k) * rest;
  }
  return k;
}

/// The eigenvalue in the unit disc that the Cayley transform sends to ν, for ν² as given. The paper's (31)
/// has the wrong sign.
Complex inverse_cayley(const ProductEigenvalue& square) {
  if (square.kind == ProductEigenvalue::Kind::singular) refuse_singular("pencil");
  if (square.kind == ProductEigenvalue::Kind::infinite) return 1;
  const Complex nu = square.scaled.sqrt().value();
  return (nu - 1.0) / (nu + 1.0);
}

}  // namespace

Spectrum hamiltonian_eigenvalues(ConstRealView h, const SpectrumOptions& options) {
  require_workspace(h, 2, options);
  RealMatrix work = require_structure(h, Structure::hamiltonian, "H", options.structure_tolerance);
  Pencil original = options.vectors ? Pencil{work} : Pencil{};
  const std::vector<double> isolated = options.balance ? isolate_eigenvalues(work) : std::vector<double>();
  int exponent = normalize(work);
  if (options.balance && !balance_hamiltonian(work).isOnes(0)) exponent += normalize(work);
  Spectrum spectrum{{}, opposite_roots(periodic_eigenvalues(symplectic_urv(std::move(work), false).squares))};
  scale_eigenvalues(spectrum, exponent);
  for (const double value : isolated)
    spectrum.values.insert(spectrum.values.end(), {0 - std::abs(value), std::abs(value)});
  if (options.vectors) add_vectors(spectrum, std::move(original), options);
  return spectrum;
}

Spectrum hamiltonian_pencil_eigenvalues(ConstRealView a, ConstRealView e, const SpectrumOptions& options) {
  Pencil pencil = checked_sizes(a, e, options);
  const int a_exponent = normalize(pencil.a);
  const int e_exponent = normalize(pencil.e);
  const auto form = [](const RealMatrix& x, const RealMatrix& y) {
    const RealMatrix half = times_j(y) * x.transpose();
    return RealMatrix(half - half.transpose());
  };
  require_vanishing(pencil, form, std::ldexp(1.0, a_exponent + e_exponent),
                    "the pencil is not Hamiltonian, as E·J·Aᵀ + A·J·Eᵀ is not zero",
                    options.structure_tolerance);
  balance(pencil, options);

  ProductEigenvalues values = squares(pencil);
  declare_infinite(values, (count_infinite<double>({{pencil.a, 1}, {pencil.e, -1}}) + 1) / 2, true);
  Spectrum spectrum = finite_spectrum(opposite_roots(values));
  scale_eigenvalues(spectrum, a_exponent - e_exponent);
  if (options.vectors) add_vectors(spectrum, {a, e}, options);
  return spectrum;
}

Spectrum symplectic_eigenvalues(ConstRealView a, ConstRealView e, const SpectrumOptions& options) {
  Pencil pencil = checked_sizes(a, e, options);
  const auto form = [](const RealMatrix& x, const RealMatrix& y) {
    return RealMatrix(times_j(y) * y.transpose() - times_j(x) * x.transpose());
  };
  require_vanishing(pencil, form, 1, "the pencil is not symplectic, as E·J·Eᵀ − A·J·Aᵀ is not zero",
                    options.structure_tolerance);
  balance(pencil, options);

  Spectrum spectrum;
  const double negligible = 4 * epsilon * std::hypot(pencil.a.stableNorm(), pencil.e.stableNorm());
  for (Index step = 1, count = 1; count > 0; ++step) {
    count = deflate_zeros(pencil, static_cast<double>(step) * negligible);
    spectrum.infinite += count;
  }
  // The paper's other pole, λ1 = −1, would only exchange these two matrices.
  Pencil cayley{pencil.e + pencil.a, pencil.e - pencil.a};
  count_infinite<double>({{cayley.a, 1}, {cayley.e, -1}});  // Throws if the pencil is singular.
  for (const auto& square : squares(std::move(cayley))) {
    if (const Complex value = inverse_cayley(square); value == 0.0)
      ++spectrum.infinite;
    else
      spectrum.values.insert(spectrum.values.end(), {value, 1.0 / value});
  }
  if (options.vectors) add_vectors(spectrum, {a, e}, options);
  return spectrum;
}

}  // namespace isotrope
