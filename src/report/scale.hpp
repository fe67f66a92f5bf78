/// The range, the ticks and the labels of a plot's axis.
#pragma once

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "report/plot.hpp"

namespace isotrope {

struct Tick {
  double value;
  /// Markup. Empty for a minor line of the grid.
  std::string label;
};

/// Relative. A value that misses a round number by less is taken for it, since `pow` and `log10` round.
inline constexpr double axis_rounding = 1e-9;

/// The next of 1, 2, 5, 10, … at or above a positive value.
inline double round_step(double value) {
  const double decade = std::pow(10, std::floor(std::log10(value)));
  for (const double factor : {1, 2, 5}) {
    if (factor * decade >= value * (1 - axis_rounding)) return factor * decade;
  }
  return 10 * decade;
}

/// From values to a coordinate of the picture.
class Scale {
 public:
  /// `round` widens the range to round numbers.
  Scale(const Axis& axis, std::vector<double> values, bool round, double start, double end)
      : logarithmic_(axis.logarithmic), start_(start), end_(end) {
    std::erase_if(values, [&](double v) { return logarithmic_ && v <= 0; });
    if (values.empty()) values = {1};
    high_ = axis.high.value_or(std::ranges::max(values));
    low_ = axis.low.value_or(std::ranges::min(values));
    if (logarithmic_) low_ = std::max(low_, high_ / std::pow(10, most_decades));
    if (high_ - low_ <= axis_rounding * std::abs(high_)) {
      const double margin = high_ == 0 ? 1 : std::abs(high_) / 10;
      low_ -= axis.low ? 0 : margin;
      high_ = std::max(high_, low_) + margin;
    }
    if (!round) return;
    const double step = linear_step();
    if (!axis.low) low_ = logarithmic_ ? 1 / round_step(1 / low_) : step * std::floor(low_ / step);
    if (!axis.high) high_ = logarithmic_ ? round_step(high_) : step * std::ceil(high_ / step);
  }

  double operator()(double value) const {
    value = std::clamp(value, low_, high_);
    return std::lerp(
        start_, end_,
        logarithmic_ ? std::log(value / low_) / std::log(high_ / low_) : (value - low_) / (high_ - low_));
  }

  [[nodiscard]] std::vector<Tick> ticks() const {
    return logarithmic_ && high_ >= 5 * low_ ? logarithmic_ticks() : linear_ticks();
  }

 private:
  static constexpr double most_decades = 7;

  [[nodiscard]] double linear_step() const {
    const bool degrees = low_ == -180;
    return degrees ? 45 : round_step((high_ - low_) / 8);
  }

  [[nodiscard]] std::vector<Tick> linear_ticks() const {
    const double step = linear_step();
    constexpr double slack = 1e-6;  // Of a step, so that rounding drops no tick at either end.
    const double first = std::ceil(low_ / step - slack);
    std::vector<Tick> result;
    for (int k = 0; (first + k) * step <= high_ + slack * step; ++k) {
      const double value = (first + k) * step;
      result.push_back({value, fmt::format("{}{:.10g}", value < 0 ? "−" : "", std::abs(value))});
    }
    return result;
  }

  [[nodiscard]] std::vector<Tick> logarithmic_ticks() const {
    const bool few_decades = high_ < 500 * low_;
    // From 0.001 to 100000, labels need no power of ten.
    const bool plain = low_ > 9e-4 && high_ < 2e5;
    std::vector<Tick> result;
    for (int power = static_cast<int>(std::floor(std::log10(low_)));
         power <= std::log10(high_) + axis_rounding; ++power) {
      for (int digit = 1; digit <= 9; ++digit) {
        const double value = digit * std::pow(10, power);
        if (value < low_ * (1 - axis_rounding) || value > high_ * (1 + axis_rounding)) continue;
        result.push_back({value, ""});
        if (digit != 1 && !(few_decades && (digit == 2 || digit == 5))) continue;
        result.back().label = plain ? fmt::format("{:g}", value)
                                    : fmt::format(R"({}10<tspan dy="-5" font-size="10">{}{}</tspan>)",
                                                  digit == 1 ? "" : fmt::format("{}·", digit),
                                                  power < 0 ? "−" : "", std::abs(power));
      }
    }
    return result;
  }

  bool logarithmic_;
  double start_;
  double end_;
  double low_ = 0;
  double high_ = 0;
};

}  // namespace isotrope
