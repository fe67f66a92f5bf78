/// The dense palindromic solver around SA_I and SA_II of Huang, Lin and Qian (2008): balance and deflate
/// (condensation.hpp), apply a structure-preserving method (methods.hpp), and refine (refinement.hpp).
#include <algorithm>

#include <fmt/core.h>

#include "core/counting.hpp"
#include "core/limits.hpp"
#include "core/structure.hpp"
#include "isotrope/structured/palindromic.hpp"
#include "structured/accuracy.hpp"
#include "structured/palindromic/methods.hpp"
#include "structured/palindromic/refinement.hpp"
#include "structured/units.hpp"

namespace isotrope {
namespace palindromic {
namespace {

Quadratic checked_problem(ConstComplexView a0, ConstComplexView a1, Structure structure,
                          const PalindromicOptions& options) {
  require_square(a0, "A0");
  require_square(a1, "A1");
  require_same_size(a0, "A0", a1, "A1");
  const double order = static_cast<double>(a0.rows());
  const double face = static_cast<double>(std::min((a1.array() != Complex(0)).colwise().any().count(),
                                                   (a1.array() != Complex(0)).rowwise().any().count()));
  // The matrices alive at the peak, of the whole order and of the face's.
  const bool hermitian = structure == Structure::hermitian;
  const double matrices = 10 * order * order + 32 * order * face + (hermitian ? 64 * face * face : 0);
  require_memory(sizeof(Complex) * matrices, fmt::format("a dense quadratic problem of order {}", a0.rows()));
  require_finite(a1, "A1");
  const double sign = structure == Structure::skew_symmetric ? -1 : 1;
  return {require_structure(a0, structure, "A0", options.structure_tolerance), a1, sign, hermitian};
}

/// D·S(λ)·D, times the power of 2 that gives entries of about 1, so that no product of them leaves the range.
Quadratic in_units(Quadratic problem, const Exponents& d) {
  equilibrate_together(d, problem.a0, problem.a1, d);
  return problem;
}

/// The problem in balanced units, where its residuals are judged. Each stage of the condensation evens out
/// moderate differences by itself.
struct BalancedQuadratic : Quadratic {
  Exponents units;
  /// In the caller's units, if they differ and residuals are wanted.
  std::optional<Quadratic> given;

  BalancedQuadratic(ConstComplexView raw_a0, ConstComplexView raw_a1, Structure of_a0,
                    const PalindromicOptions& options) {
    Quadratic problem = checked_problem(raw_a0, raw_a1, of_a0, options);
    Balancing balancing;
    const Balancing::Space space = balancing.space(problem.order());
    const Balancing::Size size = balancing.size();
    if (options.balance)
      for (const ComplexMatrix* a : {&problem.a0, &problem.a1})
        balancing.add<Complex>(*a, space, space, size);
    const bool changed = options.balance && balancing.solve(true);
    units = balancing.exponents(space);
    if (changed)
      require_structure_in_units<Complex>(raw_a0, problem.a0, units, units,
                                          problem.hermitian  ? "A0 is not Hermitian"
                                          : problem.sign > 0 ? "A0 is not symmetric"
                                                             : "A0 is not skew-symmetric",
                                          options.structure_tolerance);
    if (changed && options.vectors) given = in_units(problem, Exponents::Zero(problem.order()));
    static_cast<Quadratic&>(*this) = in_units(std::move(problem), units);
  }

  /// Takes the vectors and their residuals to the caller's units.
  void restore(AssessedPairs& pairs) const {
    if (!given || pairs.count() == 0) return;
    pairs.vectors = unit_columns(units, std::move(pairs.vectors));
    fit_vectors(*given, pairs);
  }
};

/// SA_II, on the side of ±1 that suits its linearisation.
Pairs second_method(const Quadratic& face, const PeriodicOptions& options, Status& status) {
  const double size = frobenius_norm(face.a0) + 2 * frobenius_norm(face.a1);
  const auto distance = [&](double lambda) {
    const ComplexMatrix s = face.at(lambda);
    return Lu<Complex>(s).reciprocal_condition() * frobenius_norm(s) / size;
  };
  const double at_minus_one = distance(-1);
  const double at_one = distance(1);
  // The linearisation loses as many digits as S(∓1) is close to singular.
  constexpr double least_distance = 1e-12;  // Leaves about four.
  if (std::max(at_minus_one, at_one) > least_distance)
    return urv_pairs(face, at_minus_one >= at_one ? -1 : 1, options);
  status.warnings.emplace_back(
      "1 and −1 are both eigenvalues, which makes the pencil of SA_II singular: SA_I was used");
  return patel_pairs(face, options);
}

Pairs face_pairs(const Condensation& condensation, const PalindromicOptions& options, Status& status) {
  const Quadratic& face = condensation.face();
  if (face.order() == 0) return {};
  if (face.hermitian) return hermitian_pairs(face, condensation.complete());
  // After a complete deflation, whatever is tiny in a triangular factor is a true eigenvalue.
  const PeriodicOptions method{.negligible = condensation.complete() ? 0 : rank_tolerance(face.order())};
  if (face.sign < 0) return anti_palindromic_pairs(face, method);
  return options.method == PalindromicMethod::sa1 ? patel_pairs(face, method)
                                                  : second_method(face, method, status);
}

/// Whether the pair is next to 0 and ∞, where rounding turns a zero, or a chain of two, into a tiny number.
bool is_tiny(Complex value, const Assessment& pair) {
  constexpr double root_of_rounding = 1e-6;
  return std::abs(value) < root_of_rounding && pair.residual_at_zero < root_of_rounding;
}

/// The pairs to list: all but the tiny ones without a single digit. Notes in `status` what cannot be trusted.
std::vector<Index> pairs_to_list(const AssessedPairs& pairs, bool refined, Status& status) {
  constexpr double largest_step = 1e-6;  // The steps of an iteration that wanders say nothing of its error.
  constexpr double one_digit = 0.1;
  std::vector<Index> kept;
  int wrong = 0;
  for (Index j = 0; j < pairs.count(); ++j) {
    const Assessment& pair = pairs.assessments[j];
    const bool tiny = is_tiny(pairs.values(2 * j), pair);
    const bool unsettled = refined && pair.error > std::max(largest_step, 10 * pair.uncertainty);
    if (refined && tiny && (unsettled || pair.uncertainty > one_digit)) continue;
    kept.push_back(j);
    if (unsettled || !(pair.residuals[0] + pair.residuals[1] <= trusted_dense_residual)) ++wrong;
  }
  const auto warn = [&](Index count, const std::string& what) {
    if (count > 0) status.warnings.push_back(fmt::format("{} of {} pairs {}", count, pairs.count(), what));
  };
  warn(pairs.count() - std::ssize(kept), "cannot be told from 0 and ∞, and are counted as such");
  warn(wrong, fmt::format("did not converge: a residual is above {:g}, or the value did not settle",
                          trusted_dense_residual));
  status.converged = wrong == 0;
  return kept;
}

ReciprocalPair listed_pair(const AssessedPairs& pairs, Index j, bool vectors) {
  const bool swapped = std::abs(pairs.values(2 * j)) > 1;
  const Index inner = 2 * j + (swapped ? 1 : 0);
  const Index outer = 2 * j + (swapped ? 0 : 1);
  const double error = pairs.assessments[j].estimate * std::abs(pairs.values(inner));
  if (!vectors)
    return {.value = pairs.values(inner), .reciprocal = pairs.values(outer), .error_estimate = error};
  const auto& residuals = pairs.assessments[j].residuals;
  return {pairs.values(inner),
          pairs.values(outer),
          pairs.vectors.col(inner).stableNormalized(),
          pairs.vectors.col(outer).stableNormalized(),
          residuals[inner % 2],
          residuals[outer % 2],
          error};
}

/// The pairs with their first-order estimates, in the method's order.
ReciprocalSpectrum refined_pairs(const BalancedQuadratic& problem, const PalindromicOptions& options) {
  ReciprocalSpectrum result;
  const Condensation condensation(problem, options.balance);
  AssessedPairs pairs =
      assess_and_refine(problem, condensation, face_pairs(condensation, options, result), options.refine);
  const std::vector<Index> kept = options.vectors || options.refine
                                      ? pairs_to_list(pairs, options.refine, result)
                                      : counting<Index>(pairs.count());
  problem.restore(pairs);
  for (const Index j : kept) result.pairs.push_back(listed_pair(pairs, j, options.vectors));
  return result;
}

ReciprocalSpectrum solve(const BalancedQuadratic& problem, const PalindromicOptions& options) {
  ReciprocalSpectrum result = refined_pairs(problem, options);
  widen_for_clusters(result.pairs);
  warn_of_errors(result);
  std::ranges::stable_sort(result.pairs, std::greater(),
                           [](const ReciprocalPair& pair) { return std::abs(pair.value); });
  const Index forced = problem.sign < 0 ? problem.order() % 2 : 0;
  result.infinite = problem.order() - forced - std::ssize(result.pairs);
  return result;
}

/// Lists an eigenvalue on the unit circle once, and the others with their partners.
Spectrum solve_hermitian(const BalancedQuadratic& problem, const PalindromicOptions& options) {
  ReciprocalSpectrum found = refined_pairs(problem, options);
  std::ranges::stable_sort(found.pairs, std::greater(), [](const ReciprocalPair& pair) {
    return pair.value == pair.reciprocal ? 2 : std::abs(pair.value);
  });
  Spectrum result{Status(found)};
  if (options.vectors) result.vectors.resize(problem.order(), 2 * std::ssize(found.pairs));
  const auto list = [&](Complex value, const ComplexVector& vector, double residual, double relative_error) {
    if (options.vectors) {
      result.vectors.col(std::ssize(result.values)) = vector;
      result.residuals.push_back(residual);
    }
    result.values.push_back(value);
    result.error_estimates.push_back(relative_error * std::abs(value));
  };
  for (const ReciprocalPair& pair : found.pairs) {
    const double error = pair.error_estimate / std::abs(pair.value);
    list(pair.value, pair.vector, pair.residual, error);
    if (pair.reciprocal != pair.value)
      list(pair.reciprocal, pair.reciprocal_vector, pair.reciprocal_residual, error);
  }
  if (options.vectors) result.vectors.conservativeResize(Eigen::NoChange, std::ssize(result.values));
  result.error_estimates = widened_for_clusters(result.values, result.error_estimates);
  warn_of_errors(result, result.values, result.error_estimates);
  result.infinite = problem.order() - std::ssize(result.values) / 2;
  return result;
}

/// Appends 1 or −1, where the problem is a skew matrix of odd order.
void add_forced(const BalancedQuadratic& balanced, double lambda, bool vectors, Spectrum& spectrum) {
  spectrum.values.emplace_back(lambda);
  spectrum.error_estimates.push_back(0);
  if (!vectors) return;
  const ComplexMatrix x =
      unit_columns<Complex>(balanced.units, Svd<Complex>(balanced.at(lambda)).v.rightCols(1));
  const Quadratic& problem = balanced.given ? *balanced.given : balanced;
  spectrum.vectors.conservativeResize(problem.order(), spectrum.vectors.cols() + 1);
  spectrum.vectors.rightCols(1) = x;
  spectrum.residuals.push_back(frobenius_norm(ComplexMatrix(problem.at(lambda) * x)) /
                               (frobenius_norm(problem.a0) + 2 * frobenius_norm(problem.a1)));
}

}  // namespace
}  // namespace palindromic

ReciprocalSpectrum palindromic_eigenvalues(ConstComplexView a0, ConstComplexView a1,
                                           const PalindromicOptions& options) {
  return palindromic::solve({a0, a1, Structure::symmetric, options}, options);
}

Spectrum hermitian_palindromic_eigenvalues(ConstComplexView a0, ConstComplexView a1,
                                           const PalindromicOptions& options) {
  return palindromic::solve_hermitian({a0, a1, Structure::hermitian, options}, options);
}

AntiPalindromicSpectrum anti_palindromic_eigenvalues(ConstComplexView a0, ConstComplexView a1,
                                                     const PalindromicOptions& options) {
  const palindromic::BalancedQuadratic problem(a0, a1, Structure::skew_symmetric, options);
  AntiPalindromicSpectrum spectrum{palindromic::solve(problem, options)};
  if (problem.order() % 2 == 1)
    for (const double lambda : {1.0, -1.0})
      palindromic::add_forced(problem, lambda, options.vectors, spectrum.forced);
  return spectrum;
}

}  // namespace isotrope
