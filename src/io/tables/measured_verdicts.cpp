#include "io/tables/measured_verdicts.hpp"

#include <algorithm>
#include <cmath>

#include "io/text/text_reader.hpp"
#include "track/decay_rate.hpp"
#include "track/iso3095.hpp"
#include "track/third_octaves.hpp"

namespace isotrope {

std::optional<Direction> direction_named(const std::string& label) {
  const std::string words = lower_case(label);
  const auto says = [&](const char* stem) { return words.find(stem) != std::string::npos; };
  const bool across = says("later") || says("horiz") || says("transv");
  if (says("vert") == across) return {};
  return across ? Direction::x : Direction::y;
}

bool is_in_third_octaves(const MeasuredCurve& curve) {
  // Nominal centres, and those of the base-two series, lie within this part of the exact ones.
  constexpr double off_centre = 0.02;
  return std::ranges::all_of(curve.values, [](const std::pair<double, double>& value) {
    return std::abs(value.first / FrequencyBand::holding(value.first).hz_at(0.5) - 1) <= off_centre;
  });
}

std::vector<MeasuredBand> measured_verdicts(const MeasuredCurve& curve) {
  const std::optional<Direction> direction = direction_named(curve.label);
  if (curve.quantity != MeasuredCurve::Quantity::decay_rate || !direction || !is_in_third_octaves(curve))
    return {};
  std::vector<MeasuredBand> bands;
  for (const auto& [hz, rate] : curve.values) {
    const FrequencyBand band = FrequencyBand::holding(hz);
    bands.push_back({band.nominal_hz(), rate, decay_rate_limit(hz, *direction),
                     decay_rate_verdict(hz, *direction, rate, standard_sleeper_spacing)});
  }
  return bands;
}

}  // namespace isotrope
