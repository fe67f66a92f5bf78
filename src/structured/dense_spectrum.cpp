#include "structured/dense_spectrum.hpp"

#include <algorithm>
#include <optional>

#include <fmt/core.h>

#include "core/blocks.hpp"
#include "core/counting.hpp"
#include "core/random.hpp"
#include "kernels/factorizations.hpp"
#include "kernels/inverse_iteration.hpp"
#include "structured/accuracy.hpp"
#include "structured/opposite.hpp"

namespace isotrope {
namespace {

ComplexMatrix product_with(const RealMatrix& a, const ComplexMatrix& x) { return real_times(a, x); }
ComplexMatrix product_with(const ComplexMatrix& a, const ComplexMatrix& x) { return a * x; }

std::vector<Complex> divided(std::vector<Complex> values, int exponent) {
  for (Complex& value : values) value = times_power_of_two(value, -exponent);
  return values;
}

/// By inverse iteration. With two inverted factors, the image under the first is a further unknown, so that
/// their product is not formed.
template <class Scalar>
ComplexMatrix vectors_of(const ScaledProblem<Scalar>& problem, const std::vector<Complex>& eigenvalues) {
  const Factors<Scalar>& f = problem.factors;
  const std::vector<Complex> values = divided(eigenvalues, problem.exponent);
  if (f.size() < 3)
    return pencil_eigenvectors(f[0].matrix, f.size() > 1 ? f[1].matrix : Matrix<Scalar>(), values);
  if (f[1].exponent > 0) return pencil_eigenvectors<Scalar>(f[0].matrix * f[1].matrix, f[2].matrix, values);
  const Index order = f[0].matrix.rows();
  const double size = f[1].matrix.norm() / std::sqrt(static_cast<double>(order));
  Matrix<Scalar> a = Matrix<Scalar>::Zero(2 * order, 2 * order);
  Matrix<Scalar> e = a;
  a.leftCols(order) << f[0].matrix, f[1].matrix;
  a.diagonal().tail(order).setConstant(-size);
  e.topRightCorner(order, order) = size * f[2].matrix;
  return pencil_eigenvectors(std::move(a), std::move(e), values).topRows(order).colwise().normalized();
}

/// ‖Ax − λEx‖ / (‖A‖ + |λ|‖E‖), where the norm of a product is that of its factors' norms, and of none 0.
template <class Scalar>
std::vector<double> residuals_of(const ScaledProblem<Scalar>& problem,
                                 const std::vector<Complex>& eigenvalues, const ComplexMatrix& x) {
  const Factors<Scalar>& f = problem.factors;
  ComplexMatrix a_times = x;
  ComplexMatrix e_times = x;
  double a_norm = 1;
  double e_norm = f.size() > 1 ? 1 : 0;
  for (std::size_t i = 0; i < f.size(); ++i) {
    if (const auto& [a, sign] = f[f.size() - 1 - i]; sign > 0)
      a_times = product_with(a, a_times), a_norm *= a.norm();
    if (const auto& [e, sign] = f[i]; sign < 0) e_times = product_with(e, e_times), e_norm *= e.norm();
  }
  std::vector<double> residuals;
  for (const Complex value : divided(eigenvalues, problem.exponent)) {
    const Index j = std::ssize(residuals);
    const double error = (a_times.col(j) - value * e_times.col(j)).norm();
    residuals.push_back(error == 0 ? 0 : error / (a_norm + std::abs(value) * e_norm));
  }
  return residuals;
}

/// Keeps the vectors that the method has offered, as far as they are those of a backward stable one.
template <class Scalar>
void replace_poor_vectors(Spectrum& spectrum, const ScaledProblem<Scalar>& problem) {
  const double stable = 8 * epsilon * std::sqrt(static_cast<double>(spectrum.vectors.rows()));
  spectrum.residuals = residuals_of(problem, spectrum.values, spectrum.vectors);
  std::vector<Index> poor = counting<Index>(spectrum.values.size());
  std::erase_if(poor, [&](Index j) { return spectrum.residuals[j] <= stable; });
  if (poor.empty()) return;
  std::vector<Complex> values;
  for (const Index j : poor) values.push_back(spectrum.values[j]);
  const ComplexMatrix vectors = vectors_of(problem, values);
  spectrum.vectors(Eigen::all, poor) = vectors;
  for (std::size_t i = 0; const double residual : residuals_of(problem, values, vectors))
    spectrum.residuals[poor[i++]] = residual;
}

template <class Scalar>
void set_vectors(Spectrum& spectrum, const ScaledProblem<Scalar>& problem) {
  if (spectrum.values.empty()) return spectrum.vectors.resize(problem.factors[0].matrix.rows(), 0);
  if (spectrum.vectors.size() > 0) {
    replace_poor_vectors(spectrum, problem);
  } else {
    spectrum.vectors = vectors_of(problem, spectrum.values);
    spectrum.residuals = residuals_of(problem, spectrum.values, spectrum.vectors);
  }
  warn_of_residuals(spectrum, spectrum.residuals);
}

/// Takes the vectors of the balanced problem back to the one that was `given`.
template <class Scalar>
void restore_vectors(Spectrum& spectrum, const ScaledProblem<Scalar>& given, const Units& units) {
  if (spectrum.values.empty()) return;
  const auto direct = std::ranges::count(given.factors, 1, &Factor<Scalar>::exponent);
  spectrum.vectors = unit_columns(units.columns[direct - 1], std::move(spectrum.vectors));
  spectrum.residuals = residuals_of(given, spectrum.values, spectrum.vectors);
  // Undoing a scaling can magnify the residual (Watkins 2006). Then the problem as it came does better.
  const double worst = std::ranges::max(spectrum.residuals);
  if (worst <= 10 * static_cast<double>(spectrum.vectors.rows()) * epsilon) return;
  ComplexMatrix plain = vectors_of(given, spectrum.values);
  std::vector<double> residuals = residuals_of(given, spectrum.values, plain);
  if (!(std::ranges::max(residuals) < worst)) return;
  spectrum.vectors = std::move(plain);
  spectrum.residuals = std::move(residuals);
}

/// The spectrum of the problem as given, if neither the cheap check nor the estimates find anything doubtful.
template <class Scalar>
std::optional<Spectrum> flawless_spectrum(const ScaledProblem<Scalar>& given,
                                          const DenseMethod<Scalar>& method, bool estimates) try {
  MethodResult found = method(given);
  if (found.sensitive) return {};
  Spectrum spectrum = assessed(std::move(found), given, true);
  if (!estimates) spectrum.error_estimates.clear();
  return spectrum.warnings.empty() ? std::optional(std::move(spectrum)) : std::nullopt;
} catch (const SolveError&) {
  return {};
}

}  // namespace

template <class Scalar>
Spectrum assessed(MethodResult found, const ScaledProblem<Scalar>& problem, bool wanted) {
  Spectrum& spectrum = found.spectrum;
  const std::vector<Scaled> values(spectrum.values.begin(), spectrum.values.end() - found.exact);
  scale_eigenvalues(spectrum, problem.exponent);
  warn_of_doubtful_infinity(spectrum, problem.factors, spectrum.infinite);
  if (!wanted && !found.sensitive) return spectrum;
  std::vector<EigenvalueError> errors = eigenvalue_errors(problem.factors, values, problem.exponent);
  errors.resize(spectrum.values.size());
  record_errors(spectrum, errors, wanted);
  return spectrum;
}

template <class Scalar>
Spectrum dense_spectrum(Factors<Scalar> factors, const Units& units, const SpectrumOptions& options,
                        const DenseMethod<Scalar>& method) {
  if (factors[0].matrix.size() == 0) return {};
  std::optional<ScaledProblem<Scalar>> given;
  if (units.changed) given.emplace(factors);
  const ScaledProblem<Scalar> balanced(std::move(factors), units);
  Spectrum spectrum = assessed(method(balanced), balanced, options.error_estimates);
  if (given && !spectrum.warnings.empty()) {
    auto plain = flawless_spectrum(*given, method, options.error_estimates);
    if (plain && plain->infinite <= spectrum.infinite) {
      if (options.vectors) set_vectors(*plain, *given);
      return *std::move(plain);
    }
  }
  if (options.vectors) set_vectors(spectrum, balanced);
  if (options.vectors && given) restore_vectors(spectrum, *given, units);
  return spectrum;
}

void warn_of_residuals(Status& status, const std::vector<double>& residuals) {
  const auto poor = std::ranges::count_if(residuals, [](double r) { return !(r <= trusted_dense_residual); });
  if (poor == 0) return;
  status.converged = false;
  status.warnings.push_back(
      fmt::format("{} eigenvectors have a residual above {:g}", poor, trusted_dense_residual));
}

/// Householder's QR is accurate by rows if they are sorted and the columns pivoted (Cox and Higham 1998).
template <class Scalar>
RescaledBasis<Scalar>::RescaledBasis(const Exponents& rows, const Matrix<Scalar>& x) : basis(x) {
  const Index p = x.cols();
  if (p == 0) return;
  const Exponents none = Exponents::Zero(p);
  const Matrix<Scalar> scaled = rescaled(rows, x, none, -rows.maxCoeff());
  const RealVector sizes = scaled.cwiseAbs().rowwise().maxCoeff();
  std::vector<Index> order = counting<Index>(x.rows());
  std::ranges::stable_sort(order, std::greater(), [&](Index i) { return sizes(i); });
  const Qr<Scalar> qr(scaled(order, Eigen::all), Pivoting::columns);
  basis(order, Eigen::all) = qr.q(p);
  // An error δX turns the basis by (I − QQᴴ)·D·δX·R⁻¹.
  Matrix<Scalar> error = random_vector(x.rows(), 0).normalized().template cast<Scalar>();
  error = rescaled(rows, error, Exponents::Zero(1), -rows.maxCoeff())(order, Eigen::all).eval();
  qr.adjoint_times(error);
  growth = error.bottomRows(x.rows() - p).stableNorm() / qr.r().diagonal().cwiseAbs().minCoeff();
}

void warn_of_basis(Status& status, double growth, const std::vector<Complex>& values) {
  // The subspace errs by about ε over the distance of its eigenvalues from the axis, for factors of size 1.
  double gap = 1;
  for (const Complex value : values) gap = std::min(gap, std::abs(value.real()));
  const double error = 100 * epsilon / gap * growth;
  if (constexpr double harmless = 100; growth <= harmless || error <= doubtful_error) return;
  status.warnings.push_back(
      fmt::format("the basis may have fewer than five correct digits: its rows differ so much in scale that "
                  "errors grow by {:.0e}",
                  growth));
}

template Spectrum dense_spectrum(Factors<double>, const Units&, const SpectrumOptions&,
                                 const DenseMethod<double>&);
template Spectrum dense_spectrum(Factors<Complex>, const Units&, const SpectrumOptions&,
                                 const DenseMethod<Complex>&);
template Spectrum assessed(MethodResult, const ScaledProblem<double>&, bool);
template Spectrum assessed(MethodResult, const ScaledProblem<Complex>&, bool);
template struct RescaledBasis<double>;
template struct RescaledBasis<Complex>;

}  // namespace isotrope
