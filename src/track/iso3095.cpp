#include "track/iso3095.hpp"

#include "track/decay_rate.hpp"
#include "track/third_octaves.hpp"

namespace isotrope {

std::optional<double> decay_rate_limit(double hz, Direction direction) {
  // In dB/m, for the third octaves from 250 Hz up.
  constexpr std::array<double, 14> vertical{2, 2, 6, 6, 6, 2.19, 0.8, 0.8, 0.8, 0.8, 0.8, 0.8, 0.8, 0.8};
  constexpr std::array<double, 14> lateral{2.04, 1.38, 0.94, 0.64, 0.43, 0.29, 0.2,
                                           0.2,  0.32, 0.5,  0.5,  0.5,  0.5,  0.5};
  const int place = FrequencyBand::holding(hz).number - FrequencyBand::holding(250).number;
  if (place < 0 || place >= std::ssize(vertical) || direction == Direction::z) return {};
  return (direction == Direction::y ? vertical : lateral)[place];
}

std::optional<Verdict> decay_rate_verdict(double hz, Direction direction, double db_per_m,
                                          double sleeper_spacing) {
  if (db_per_m < 2 * least_decay_rate(sleeper_spacing)) return Verdict::unsuitable;
  const std::optional<double> limit = decay_rate_limit(hz, direction);
  if (!limit) return {};
  return db_per_m >= *limit ? Verdict::passes : Verdict::fails;
}

}  // namespace isotrope
