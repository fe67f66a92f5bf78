#include "spectrum_output.hpp"

#include <fmt/core.h>

#include "dense_command.hpp"

namespace isotrope::program {
namespace {

std::string table(const Heading& heading, const Spectrum& spectrum) {
  std::string text = fmt::format("{} problem of order {}, by {}: {} finite eigenvalues", heading.kind,
                                 heading.order, heading.method, spectrum.values.size());
  if (spectrum.infinite > 0) text += fmt::format(", {} infinite", spectrum.infinite);
  if (!spectrum.converged) text += " (not converged)";
  const bool residuals = !spectrum.residuals.empty();
  const bool errors = !spectrum.error_estimates.empty();
  text += fmt::format("\n{:>24} {:>24} {:>11}{}{}\n", "real part", "imaginary part", "modulus",
                      residuals ? "  residual" : "", errors ? "     error" : "");
  for (std::size_t i = 0; i < spectrum.values.size(); ++i) {
    const Complex value = spectrum.values[i];
    text += fmt::format("{:24.16e} {:24.16e} {:11.4e}", value.real(), value.imag(), std::abs(value));
    if (residuals) text += fmt::format(" {:9.1e}", spectrum.residuals[i]);
    if (errors) text += fmt::format(" {:9.1e}", spectrum.error_estimates[i]);
    text += "\n";
  }
  return text;
}

}  // namespace

Outcome spectrum_outcome(const Heading& heading, const Spectrum& spectrum) {
  Json json = {{"kind", heading.kind},
               {"order", heading.order},
               {"method", heading.method},
               {"converged", spectrum.converged},
               {"eigenvalues", to_json(spectrum.values)},
               {"infinite", spectrum.infinite}};
  if (!spectrum.residuals.empty()) json["residuals"] = spectrum.residuals;
  for (const double error : spectrum.error_estimates)
    json["error_estimates"].push_back(finite_or_null(error));
  json["restarts"] = spectrum.restarts;
  return {Status(spectrum), json, table(heading, spectrum)};
}

Spectrum listed(const ReciprocalSpectrum& spectrum, bool checked) {
  Spectrum result{Status(spectrum), {}, spectrum.infinite, {}, {}, spectrum.restarts};
  for (const auto& pair : spectrum.pairs) {
    result.values.insert(result.values.end(), {pair.value, pair.reciprocal});
    result.error_estimates.insert(
        result.error_estimates.end(),
        {pair.error_estimate, pair.error_estimate / std::abs(pair.value) * std::abs(pair.reciprocal)});
  }
  if (spectrum.pairs.empty() || (spectrum.pairs.front().vector.size() == 0 && !checked)) return result;
  result.vectors.resize(spectrum.pairs.front().vector.size(), std::ssize(result.values));
  for (Index column = 0; const auto& pair : spectrum.pairs) {
    result.vectors.col(column++) = pair.vector;
    result.vectors.col(column++) = pair.reciprocal_vector;
    result.residuals.insert(result.residuals.end(), {pair.residual, pair.reciprocal_residual});
  }
  return result;
}

}  // namespace isotrope::program
