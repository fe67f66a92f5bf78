#include "structured/accuracy.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "kernels/balancing.hpp"
#include "kernels/staircase.hpp"

namespace isotrope {

Index warn_of_errors(Status& status, const std::vector<Scaled>& values,
                     const std::vector<EigenvalueError>& errors) {
  // In bits: how far each error is above its value, and the least value that is surely not 0.
  std::vector<double> excess;
  double least = infinity;
  for (std::size_t j = 0; j < values.size(); ++j) {
    const double error = errors[j].size.log2();
    excess.push_back(errors[j].size.is_zero() ? -infinity
                     : std::isnan(error)      ? infinity
                                              : error - values[j].log2());
    if (excess[j] < 0 && !values[j].is_zero()) least = std::min(least, values[j].log2());
  }
  const double negligible = least < infinity ? least + std::log2(doubtful_error * doubtful_error) : -infinity;
  std::vector<std::size_t> vague;
  std::vector<std::size_t> lost;
  for (std::size_t j = 0; j < values.size(); ++j) {
    if (excess[j] <= std::log2(doubtful_error)) continue;
    if (excess[j] < 0 || values[j].log2() >= least)
      vague.push_back(j);
    else if (!errors[j].may_be_zero || errors[j].size.log2() > negligible)
      lost.push_back(j);
  }
  if (!vague.empty()) {
    const std::size_t worst = std::ranges::max(vague, {}, [&](std::size_t j) { return excess[j]; });
    const Complex value = values[worst].value();
    status.warnings.push_back(fmt::format(
        "{} of {} eigenvalues may have fewer than five correct digits. The worst is {:.6g}{:+.6g}i, with an "
        "error of up to {:.1e}",
        vague.size(), values.size(), value.real(), value.imag(), errors[worst].size.value().real()));
  }
  if (!lost.empty()) {
    const std::size_t worst =
        std::ranges::max(lost, {}, [&](std::size_t j) { return errors[j].size.log2(); });
    status.warnings.push_back(fmt::format(
        "{} of {} eigenvalues have no correct digits, and cannot be told from 0: their error is up to {:.1e}",
        lost.size(), values.size(), errors[worst].size.value().real()));
  }
  return std::ssize(vague) + std::ssize(lost);
}

Index warn_of_errors(Status& status, const std::vector<Complex>& values, const std::vector<double>& errors) {
  std::vector<EigenvalueError> sizes;
  for (const double error : errors) sizes.push_back({error});
  return warn_of_errors(status, std::vector<Scaled>(values.begin(), values.end()), sizes);
}

void warn_of_errors(ReciprocalSpectrum& spectrum) {
  std::vector<Complex> values;
  std::vector<double> errors;
  for (const ReciprocalPair& pair : spectrum.pairs) {
    values.insert(values.end(), {pair.value, pair.reciprocal});
    errors.insert(errors.end(),
                  {pair.error_estimate, pair.error_estimate * std::abs(pair.reciprocal / pair.value)});
  }
  warn_of_errors(spectrum, values, errors);
}

void record_errors(Spectrum& spectrum, const std::vector<EigenvalueError>& errors, bool wanted) {
  const std::vector<Scaled> values(spectrum.values.begin(), spectrum.values.end());
  if (warn_of_errors(spectrum, values, errors) == 0 && !wanted) return;
  for (const EigenvalueError& error : errors) spectrum.error_estimates.push_back(error.size.value().real());
}

std::vector<double> widened_for_clusters(const std::vector<Complex>& values,
                                         const std::vector<double>& first_order) {
  constexpr double safety = 4;
  // Of the backward error to ε, and of a Jordan block's off-diagonal entries to its eigenvalue.
  constexpr double growth = 1e3;
  const auto reach = [&](std::size_t j) {
    return std::isnan(first_order[j]) ? infinity : safety * first_order[j];
  };
  // Two members of a ring are up to 2k first-order errors apart. A tenth of the size is no cluster any more.
  std::vector<double> radii;
  for (std::size_t j = 0; j < values.size(); ++j)
    radii.push_back(std::min(safety * reach(j), std::abs(values[j]) / 10));
  std::vector<double> errors;
  for (std::size_t i = 0; i < values.size(); ++i) {
    const double size = std::abs(values[i]);
    double members = 0;
    double spread = 0;
    for (std::size_t j = 0; j < values.size(); ++j) {
      // One member's first-order error may be small by chance, so the radius of either counts.
      if (magnitude(values[j] - values[i]) > std::max(radii[i], radii[j])) continue;
      ++members;
      spread = std::max(spread, std::abs(values[j] - values[i]));
    }
    const double unsplit = size * std::pow(growth * epsilon, 1 / members);
    errors.push_back(members > 1 && size > 0
                         ? std::min(reach(i) * std::min(members, safety), std::max(unsplit, safety * spread))
                         : reach(i));
  }
  return errors;
}

void widen_for_clusters(std::vector<ReciprocalPair>& pairs) {
  // Next to ±1 and on the unit circle, a cluster holds the reciprocals too.
  std::vector<Complex> values;
  std::vector<double> errors;
  for (const ReciprocalPair& pair : pairs) {
    values.insert(values.end(), {pair.value, pair.reciprocal});
    errors.insert(errors.end(), {pair.error_estimate, 0});
  }
  errors = widened_for_clusters(values, errors);
  for (std::size_t j = 0; j < pairs.size(); ++j) pairs[j].error_estimate = errors[2 * j];
}

template <class Scalar>
void warn_of_doubtful_infinity(Status& status, const std::vector<Factor<Scalar>>& factors, Index infinite) {
  Index doubtful = 0;
  for (const auto& [a, exponent] : factors)
    if (infinite > 0 && exponent < 0) doubtful += std::max<Index>(nullity(a) - nullity(balanced_alone(a)), 0);
  if (doubtful == 0) return;
  status.warnings.push_back(fmt::format(
      "{} or more of the {} infinite eigenvalues are doubtful: they are finite and huge, unless the "
      "tiniest entries of the input are rounding errors",
      std::min(doubtful, infinite), infinite));
}

void warn_of_doubtful_side(Status& status, const std::vector<Complex>& values,
                           const std::vector<double>& errors) {
  Index count = 0;
  for (std::size_t j = 0; j < values.size(); ++j)
    count += values[j].real() < 0 && -values[j].real() <= errors[j] ? 1 : 0;
  if (count == 0) return;
  status.warnings.push_back(fmt::format(
      "{} eigenvalues count as stable, but are within their error of the imaginary axis and may lie on it",
      count));
}

template void warn_of_doubtful_infinity(Status&, const std::vector<Factor<double>>&, Index);
template void warn_of_doubtful_infinity(Status&, const std::vector<Factor<Complex>>&, Index);

}  // namespace isotrope
