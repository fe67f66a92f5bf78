#include "track/decay_rate.hpp"

#include <fmt/format.h>

#include "track/iso3095.hpp"

namespace isotrope {
namespace {

/// 10·log₁₀(e), as the standard rounds it.
constexpr double decibels_per_e_fold = 4.343;

/// The squared mobility abreast of the force and its sum along the track, vertical and then lateral, but for
/// constant factors.
RealVector squared_mobilities(const ResponsePoint& point) {
  if (!point.converged || !point.vertical_decay_rate_db_per_m || !point.lateral_decay_rate_db_per_m)
    return {};
  const double vertical = std::norm(point.hz * point.vertical_sensor_receptance.value());
  const double lateral = std::norm(point.hz * point.lateral_sensor_receptance.value());
  return Eigen::Vector4d(vertical, vertical / *point.vertical_decay_rate_db_per_m, lateral,
                         lateral / *point.lateral_decay_rate_db_per_m);
}

}  // namespace

double decay_span(std::size_t n) {
  // Spans meet halfway between positions. The last one reaches as far beyond its position as before it.
  constexpr double last_end = 72;
  const auto end = [&](std::size_t k) {
    return k + 1 < decay_positions.size() ? (decay_positions[k] + decay_positions[k + 1]) / 2 : last_end;
  };
  return end(n) - (n == 0 ? 0 : end(n - 1));
}

double decay_rate(const ComplexVector& responses, double sleeper_spacing) {
  double sum = 0;
  for (Index n = 0; n < std::ssize(decay_positions); ++n)
    sum += std::norm(responses(n) / responses(0)) * decay_span(n) * sleeper_spacing;
  return decibels_per_e_fold / sum;
}

double least_decay_rate(double sleeper_spacing) {
  return decibels_per_e_fold / (decay_positions.back() * sleeper_spacing);
}

std::vector<ThirdOctave> third_octaves(
    const std::vector<FrequencyBand>& bands, double sleeper_spacing,
    const std::function<std::vector<ResponsePoint>(const std::vector<double>& hz)>& solve,
    std::vector<std::string>& warnings) {
  const auto integrand = [&](const std::vector<double>& hz) {
    std::vector<RealVector> values;
    for (const ResponsePoint& point : solve(hz)) values.push_back(squared_mobilities(point));
    return values;
  };
  std::vector<ThirdOctave> result;
  std::vector<double> left_out;
  for (const BandIntegral& integral : integrate_over_bands(bands, integrand)) {
    const double hz = integral.band.nominal_hz();
    if (!integral.converged) {
      left_out.push_back(hz);
      continue;
    }
    const double vertical = integral.values(0) / integral.values(1);
    const double lateral = integral.values(2) / integral.values(3);
    result.push_back({hz, vertical, lateral, decay_rate_limit(hz, Direction::y),
                      decay_rate_limit(hz, Direction::x),
                      decay_rate_verdict(hz, Direction::y, vertical, sleeper_spacing),
                      decay_rate_verdict(hz, Direction::x, lateral, sleeper_spacing)});
  }
  if (!left_out.empty()) {
    warnings.push_back(fmt::format(
        "the third octaves of {:g} Hz are left out: the response has no finite value somewhere in "
        "them, or peaks too sharp to integrate. Add damping",
        fmt::join(left_out, ", ")));
  }
  return result;
}

}  // namespace isotrope
