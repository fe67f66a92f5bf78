/// Algorithms 1 and 2 of Benner, Mehrmann and Xu (1998). The squares λ² are the eigenvalues of a product that
/// is never formed, so small eigenvalues keep their digits.
#include "isotrope/structured/hamiltonian.hpp"

#include <algorithm>

#include "core/counting.hpp"
#include "core/huge_pages.hpp"
#include "core/limits.hpp"
#include "core/structure.hpp"
#include "core/structure_advice.hpp"
#include "isotrope/core/errors.hpp"
#include "kernels/factorizations.hpp"
#include "kernels/sensitivity.hpp"
#include "kernels/staircase.hpp"
#include "kernels/symplectic_balance.hpp"
#include "kernels/symplectic_urv.hpp"
#include "structured/dense_spectrum.hpp"
#include "structured/hamiltonian_form.hpp"
#include "structured/hamiltonian_methods.hpp"
#include "structured/opposite.hpp"

namespace isotrope {
namespace {

struct Pencil {
  RealMatrix a;
  RealMatrix e;
};

void require_workspace(ConstRealView a, double copies, const SpectrumOptions& options) {
  constexpr double for_vectors = 12;
  require_memory(
      (copies + (options.vectors ? for_vectors : 0)) * sizeof(double) * static_cast<double>(a.size()),
      "the Hamiltonian eigenvalue problem");
}

/// `form(A, E)` is the matrix that the structure makes zero. Each of its entries is measured against the two
/// rows that make it up, since scaling a row changes neither the structure nor the eigenvalues.
Defect worst_entry(Pencil pencil, const auto& form, double unit) {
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
  return defect;
}

/// Checks the sizes and the structure, in the units as given and in balanced ones, and solves.
Spectrum pencil_spectrum(ProblemKind kind, ConstRealView a, ConstRealView e, const SpectrumOptions& options,
                         const auto& form, std::string_view complaint, const DenseMethod<double>& method) {
  require_even_order(a, "A");
  require_same_size(a, "A", e, "E");
  require_finite(a, "A");
  require_finite(e, "E");
  require_workspace(a, 12, options);
  const auto defect_in = [&](const Units& units) {
    Pencil pencil{a, e};
    const Exponents& rows = units.rows[0];
    const Exponents& columns = units.columns[0];
    const int exponent = kind == ProblemKind::symplectic_pencil
                             ? 2 * equilibrate_together(rows, pencil.a, pencil.e, columns)
                             : equilibrate(rows, pencil.a, columns) + equilibrate(rows, pencil.e, columns);
    Defect defect = worst_entry(std::move(pencil), form, std::ldexp(1.0, exponent));
    const double unit = defect.size > 0 ? std::ldexp(1.0, -rows(defect.row) - rows(defect.column)) : 0;
    if (std::isnormal(unit * defect.size) && std::isnormal(unit * defect.scale))
      defect.size *= unit, defect.scale *= unit;
    return defect;
  };
  Factors<double> factors = {{a}, {e, -1}};
  require_small(defect_in(balanced_units(kind, factors, false)), complaint, options.structure_tolerance);
  const Units units = balanced_units(kind, factors, options.balance);
  if (units.changed) require_locally_small(defect_in(units), complaint, options.structure_tolerance);
  return dense_spectrum(std::move(factors), units, options, method);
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

/// With `balance`, the eigenvalues that a permutation isolates come last.
MethodResult by_urv(RealMatrix h, bool balance, bool screen) {
  const std::vector<double> isolated = balance ? isolate_eigenvalues(h) : std::vector<double>();
  int exponent = normalize(h);
  if (balance && !balance_hamiltonian(h).isOnes(0)) exponent += normalize(h);
  Product<double> product = symplectic_urv(std::move(h), false).squares;
  const ProductEigenvalues squares = periodic_eigenvalues(product);
  MethodResult found{{{}, opposite_roots(squares, exponent)},
                     screen && !squares.empty() && is_sensitive(std::move(product.factors), squares),
                     2 * std::ssize(isolated)};
  for (const double value : isolated)
    found.spectrum.values.insert(found.spectrum.values.end(), {0 - std::abs(value), std::abs(value)});
  return found;
}

/// An eigenvector v of H² for λ² holds those of both λ and −λ, which are (H ± λ)·v. The columns of `v` belong
/// to the `squares` that are not below the real axis, and each of the others is the conjugate of the one
/// before.
ComplexMatrix opposite_vectors(const RealMatrix& h, const ComplexMatrix& v, const ProductEigenvalues& squares,
                               const std::vector<Complex>& roots) {
  const ComplexMatrix images = real_times(h, v);
  ComplexMatrix x(h.rows(), std::ssize(roots));
  for (Index j = 0, next = 0; j < x.cols(); j += 2) {
    if (squares[j / 2].scaled.mantissa().imag() < 0) {
      x.middleCols(j, 2) = x.middleCols(j - 2, 2).conjugate();
      continue;
    }
    for (const Index own : {j, j + 1}) {
      x.col(own) = images.col(next) + roots[own] * v.col(next);
      x.col(own) *= 1 / x.col(own).norm();
    }
    ++next;
  }
  return x;
}

/// `by_urv` with vectors from the same decomposition, in a third of the time of inverse iteration. Those of a
/// tiny λ lose the digits that its square loses, and are then replaced.
MethodResult by_urv_with_vectors(const RealMatrix& given, bool balance) {
  RealMatrix h = given;
  if (balance && !isolate_eigenvalues(h).empty()) return by_urv(given, balance, true);
  int exponent = normalize(h);
  const RealVector scales = balance ? balance_hamiltonian(h) : RealVector::Ones(h.rows());
  exponent += normalize(h);
  SymplecticUrv urv = symplectic_urv(std::move(h), true);
  Factors<double> condensed = urv.squares.factors;
  urv.squares.accumulate(0);
  const ProductEigenvalues squares = periodic_schur(urv.squares);
  MethodResult found{{{}, opposite_roots(squares, exponent)}, is_sensitive(std::move(condensed), squares)};
  if (found.sensitive) return found;
  std::vector<Index> upper = counting<Index>(squares.size());
  std::erase_if(upper, [&](Index j) { return squares[j].scaled.mantissa().imag() < 0; });
  const RealMatrix basis = scales.asDiagonal() * unfolded(urv.v);
  const ComplexMatrix v = real_times(basis, periodic_eigenvectors(urv.squares, upper));
  found.spectrum.vectors = opposite_vectors(given, v, squares, found.spectrum.values);
  return found;
}

MethodResult by_generalized_urv(const ScaledProblem<double>& problem) {
  Product<double> product = generalized_symplectic_urv(problem.factors[0].matrix, problem.factors[1].matrix);
  ProductEigenvalues squares = periodic_eigenvalues(product);
  declare_infinite(squares, (count_infinite(problem.factors) + 1) / 2, true);
  return {finite_spectrum(opposite_roots(squares)), is_sensitive(std::move(product.factors), squares)};
}

MethodResult by_cayley_transform(const ScaledProblem<double>& problem) {
  Pencil pencil{problem.factors[0].matrix, problem.factors[1].matrix};
  (problem.exponent > 0 ? pencil.e : pencil.a) *= std::ldexp(1.0, -std::abs(problem.exponent));
  Spectrum spectrum;
  const double negligible = 4 * epsilon * std::hypot(pencil.a.stableNorm(), pencil.e.stableNorm());
  for (Index step = 1, count = 1; count > 0; ++step) {
    count = deflate_zeros(pencil, static_cast<double>(step) * negligible);
    spectrum.infinite += count;
  }
  // The paper's other pole, λ1 = −1, would only exchange these two matrices.
  Pencil cayley{pencil.e + pencil.a, pencil.e - pencil.a};
  count_infinite<double>({{cayley.a, 1}, {cayley.e, -1}});  // Throws if the pencil is singular.
  Product<double> product = generalized_symplectic_urv(std::move(cayley.a), std::move(cayley.e));
  const ProductEigenvalues squares = periodic_eigenvalues(product);
  double least = 1;
  for (const auto& square : squares) {
    if (const Complex value = inverse_cayley(square); value == 0.0) {
      ++spectrum.infinite;
    } else {
      spectrum.values.insert(spectrum.values.end(), {value, 1.0 / value});
      least = std::min(least, std::abs(value));
    }
  }
  scale_eigenvalues(spectrum, -problem.exponent);
  // The transform gives a small eigenvalue the absolute error of one of size 1.
  return {std::move(spectrum),
          !squares.empty() && is_sensitive(std::move(product.factors), squares, 1 / least)};
}

}  // namespace

std::vector<Complex> urv_eigenvalues(RealMatrix h) {
  return by_urv(std::move(h), true, false).spectrum.values;
}

Spectrum hamiltonian_eigenvalues(ConstRealView h, const SpectrumOptions& options) {
  require_workspace(h, 4, options);
  Factors<double> factors(1);
  factors[0].matrix = require_structure(h, Structure::hamiltonian, "H", options.structure_tolerance);
  const Units units = balanced_units(ProblemKind::hamiltonian, factors, options.balance);
  if (units.changed)
    require_structure_in_units<double>(h, factors[0].matrix, units.rows[0], units.columns[0],
                                       "H is not Hamiltonian", options.structure_tolerance);
  return dense_spectrum<double>(std::move(factors), units, options,
                                [&](const ScaledProblem<double>& problem) {
                                  // Below this order inverse iteration takes no time, and its residuals are
                                  // the least.
                                  if (constexpr Index large = 100; options.vectors && h.rows() >= large)
                                    return by_urv_with_vectors(problem.factors[0].matrix, options.balance);
                                  RealMatrix work = large_matrix<double>(h.rows(), h.cols());
                                  work = problem.factors[0].matrix;
                                  return by_urv(std::move(work), options.balance, true);
                                });
}

Spectrum hamiltonian_pencil_eigenvalues(ConstRealView a, ConstRealView e, const SpectrumOptions& options) {
  const auto form = [](const RealMatrix& x, const RealMatrix& y) {
    const RealMatrix half = times_j(y) * x.transpose();
    return RealMatrix(half - half.transpose());
  };
  return pencil_spectrum(ProblemKind::hamiltonian_pencil, a, e, options, form,
                         "the pencil is not Hamiltonian, as E·J·Aᵀ + A·J·Eᵀ is not zero", by_generalized_urv);
}

Spectrum symplectic_eigenvalues(ConstRealView a, ConstRealView e, const SpectrumOptions& options) {
  const auto form = [](const RealMatrix& x, const RealMatrix& y) {
    return RealMatrix(times_j(y) * y.transpose() - times_j(x) * x.transpose());
  };
  return pencil_spectrum(ProblemKind::symplectic_pencil, a, e, options, form,
                         "the pencil is not symplectic, as E·J·Eᵀ − A·J·Aᵀ is not zero", by_cayley_transform);
}

}  // namespace isotrope
