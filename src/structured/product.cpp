/// The periodic QZ algorithm of kernels/periodic_schur.hpp (Bojanczyk, Golub and Van Dooren 1992; Hench and
/// Laub 1994) on a balanced product, with a test of regularity, error estimates and residuals.
#include "isotrope/structured/product.hpp"

#include <algorithm>
#include <utility>

#include <fmt/core.h>

#include "core/limits.hpp"
#include "core/structure.hpp"
#include "isotrope/core/errors.hpp"
#include "kernels/factorizations.hpp"
#include "kernels/periodic_schur.hpp"
#include "kernels/sensitivity.hpp"
#include "structured/accuracy.hpp"
#include "structured/units.hpp"

namespace isotrope {
namespace {

template <class Scalar>
Product<Scalar> checked_product(const std::vector<Matrix<Scalar>>& factors, const ProductOptions& options) {
  if (factors.empty()) throw InputError("a product needs at least one factor");
  if (!options.signs.empty() && options.signs.size() != factors.size())
    throw InputError(
        fmt::format("{} factors need as many signs, not {}", factors.size(), options.signs.size()));
  const double copies = options.vectors ? 14 : 4;
  require_memory(copies * sizeof(Scalar) * static_cast<double>(factors[0].size() * factors.size()),
                 fmt::format("a product of {} factors of order {}", factors.size(), factors[0].rows()));
  Product<Scalar> product;
  for (std::size_t i = 0; i < factors.size(); ++i) {
    const std::string name = fmt::format("A{}", i + 1);
    require_square(factors[i], name);
    require_same_size(factors[0], "A1", factors[i], name);
    require_finite(factors[i], name);
    const int exponent = options.signs.empty() ? 1 : options.signs[i];
    if (exponent != 1 && exponent != -1)
      throw InputError(fmt::format("the exponent of {} is {}, and must be 1 or -1", name, exponent));
    product.factors.push_back({factors[i], exponent});
  }
  return product;
}

/// Throws if rounding errors can make the eigenvalue at some position 0/0.
template <class Scalar>
void require_regular(const Product<Scalar>& form) {
  const Index n = form.order();
  const Matrix<Scalar>& h = form.factors[0].matrix;
  std::array<std::vector<bool>, 2> vanishes = {std::vector<bool>(n), std::vector<bool>(n)};
  for (const auto& [t, exponent] : form.factors) {
    // The zeros of a singular pencil are ill-conditioned, and come out well above a rounding error.
    const double threshold = 100 * epsilon * static_cast<double>(n) * frobenius_norm(t);
    for (Index p = 0; p < n; ++p) {
      const bool in_block =
          &t == &h && ((p > 0 && h(p, p - 1) != Scalar(0)) || (p + 1 < n && h(p + 1, p) != Scalar(0)));
      if (!in_block && std::abs(t(p, p)) <= threshold) vanishes[exponent > 0][p] = true;
    }
  }
  for (Index p = 0; p < n; ++p)
    if (vanishes[0][p] && vanishes[1][p])
      throw SolveError(
          "the product is singular: an eigenvalue is 0/0, as when det(A − λB) vanishes for every λ");
}

/// For each chain of unit vectors, the largest change of a factor that makes it exact for its eigenvalue.
template <class Scalar>
std::vector<double> chain_residuals(const Factors<Scalar>& factors, const std::vector<ComplexMatrix>& x,
                                    const std::vector<Scaled>& values) {
  std::vector<double> residuals(values.size());
  std::vector<Scaled> implied(values.size(), 1);
  std::vector<double> least_gain(values.size(), infinity);
  for (std::size_t i = 0; i < factors.size(); ++i) {
    const bool inverted = factors[i].exponent < 0;
    const std::size_t next = (i + 1) % factors.size();
    const double norm = std::max(frobenius_norm(factors[i].matrix), std::numeric_limits<double>::min());
    const ComplexMatrix images =
        ComplexMatrix((factors[i].matrix * (1 / norm)).template cast<Complex>()) * x[inverted ? i : next];
    for (std::size_t j = 0; j < values.size(); ++j) {
      const auto to = x[inverted ? next : i].col(j);
      const Complex gain = to.dot(images.col(j));
      residuals[j] = std::max(residuals[j], (images.col(j) - gain * to).norm());
      least_gain[j] = std::min(least_gain[j], std::abs(gain));
      if (gain != 0.0) implied[j] = inverted ? implied[j] / gain / norm : implied[j] * gain * norm;
    }
  }
  // The factor that shrinks its vector most can make up for the difference between the gains and the value.
  for (std::size_t j = 0; j < values.size(); ++j)
    residuals[j] += least_gain[j] * std::min(std::abs((values[j] / implied[j]).value() - 1.0), 1 / epsilon);
  return residuals;
}

void list(const std::vector<Scaled>& values, ProductSpectrum& spectrum) {
  int beyond = 0;
  for (const Scaled& value : values) {
    const int power = value.is_zero() ? 0 : std::ilogb(std::abs(value.mantissa()));
    spectrum.values.push_back(value.value() + Complex(0, 0));  // Turns −0 into 0.
    spectrum.mantissas.push_back(times_power_of_two(value.mantissa(), -power));
    spectrum.powers.push_back(value.exponent() + power);
    if (!value.is_zero() && !std::isnormal(std::abs(value.value()))) ++beyond;
  }
  if (beyond > 0)
    spectrum.warnings.push_back(fmt::format(
        "{} eigenvalues lie outside the range of a double: take them from their mantissas and powers of 2",
        beyond));
}

template <class Scalar>
void add_errors(const Factors<Scalar>& factors, const std::vector<Scaled>& values, bool wanted,
                Spectrum& spectrum) {
  const ScaledProblem<Scalar> problem(factors);
  std::vector<Scaled> scaled;
  for (const Scaled& value : values)
    scaled.emplace_back(value.mantissa(), value.exponent() - problem.exponent);
  const auto errors = eigenvalue_errors(problem.factors, scaled, problem.exponent);
  if (warn_of_errors(spectrum, values, errors) == 0 && !wanted) return;
  for (const EigenvalueError& error : errors) spectrum.error_estimates.push_back(error.size.value().real());
}

template <class Scalar>
ProductSpectrum solve(const std::vector<Matrix<Scalar>>& factors, const ProductOptions& options) {
  const Factors<Scalar> given = checked_product(factors, options).factors;
  const Units units = balanced_units(ProblemKind::product, given, options.balance);
  Factors<Scalar> balanced = given;
  for (std::size_t i = 0; units.changed && i < given.size(); ++i)
    balanced[i].matrix = rescaled(units.rows[i], given[i].matrix, units.columns[i]);
  Product<Scalar> product{balanced};
  if (options.vectors) product.accumulate();
  reduce_to_hessenberg_triangular(product);
  Factors<Scalar> hessenberg = product.factors;
  const auto all =
      periodic_schur(product, {.negligible = 4 * epsilon * std::sqrt(static_cast<double>(product.order()))});
  require_regular(product);
  std::vector<Index> positions;
  for (Index p = 0; p < product.order(); ++p)
    if (all[p].kind != ProductEigenvalue::Kind::infinite) positions.push_back(p);
  std::ranges::stable_sort(positions, std::greater(), [&](Index p) { return all[p].scaled.log2(); });
  std::vector<Scaled> values(positions.size());
  std::ranges::transform(positions, values.begin(), [&](Index p) { return all[p].scaled; });
  ProductSpectrum spectrum;
  spectrum.infinite = product.order() - std::ssize(positions);
  list(values, spectrum);
  if (spectrum.infinite > 0)
    warn_of_doubtful_infinity(spectrum, ScaledProblem<Scalar>(balanced).factors, spectrum.infinite);
  if (positions.empty()) return spectrum;
  if (options.error_estimates || is_sensitive(std::move(hessenberg), all))
    add_errors(balanced, values, options.error_estimates, spectrum);
  if (!options.vectors) return spectrum;
  std::vector<ComplexMatrix> chains = periodic_eigenvector_chains(product, positions);
  for (ComplexMatrix& x : chains)
    for (auto vector : x.colwise()) vector.stableNormalize();
  const std::vector<double> residuals = spectrum.residuals = chain_residuals(balanced, chains, values);
  if (units.changed) {
    for (std::size_t i = 0; i < chains.size(); ++i)
      chains[i] = unit_columns(given[i].exponent > 0 ? Exponents(-units.rows[i]) : units.columns[i],
                               std::move(chains[i]));
    spectrum.residuals = chain_residuals(given, chains, values);
  }
  spectrum.vectors = std::move(chains[0]);
  constexpr double largest_residual = 1e-8;
  if (!std::ranges::all_of(residuals, [](double residual) { return residual <= largest_residual; })) {
    spectrum.converged = false;
    spectrum.warnings.push_back(fmt::format("a residual is above {:g}{}", largest_residual,
                                            units.changed ? ": try without balancing" : ""));
  }
  return spectrum;
}

}  // namespace

ProductSpectrum product_eigenvalues(const std::vector<RealMatrix>& factors, const ProductOptions& options) {
  return solve(factors, options);
}

ProductSpectrum product_eigenvalues(const std::vector<ComplexMatrix>& factors,
                                    const ProductOptions& options) {
  return solve(factors, options);
}

}  // namespace isotrope
