#include "report/response_curves.hpp"

#include <cmath>

#include <fmt/core.h>

namespace isotrope {

std::vector<Sample> samples_of(const ResponseRun& run, const PointQuantity& quantity) {
  std::vector<Sample> samples;
  for (const ResponsePoint* point : by_frequency(run.resonances ? run.resonances->points : run.points)) {
    const auto value = point->converged ? quantity(*point) : std::nullopt;
    samples.push_back({point->hz, value.value_or(std::nan(""))});
  }
  return samples;
}

Series run_series(const Report& report, std::size_t run, const std::string& name, std::size_t variant) {
  const bool study = report.responses.size() > 1;
  const std::string label =
      with_parameter(study && variant == 0 ? "" : name, report.responses[run].parameter);
  return {label, label, colour_of(study ? run : variant),
          study && variant > 0 ? Series::Style::dashed : Series::Style::line};
}

void add_curves(Plot& plot, const Report& report, const std::string& name, std::size_t variant,
                const PointQuantity& quantity) {
  for (std::size_t run = 0; run < report.responses.size(); ++run)
    plot.series.emplace_back(run_series(report, run, name, variant)).samples =
        samples_of(report.responses[run], quantity);
}

/// Measurements often reach far beyond the computed frequencies. A third of an octave of them is kept.
Axis response_axis(const Report& report) {
  const double margin = report.measured.empty() ? 1 : std::cbrt(2.0);
  Axis axis{"Frequency", "Hz", true};
  for (const ResponseRun& run : report.responses) {
    for (const ResponsePoint& point : run.points) {
      axis.low = std::min(axis.low.value_or(point.hz), point.hz / margin);
      axis.high = std::max(axis.high.value_or(point.hz), point.hz * margin);
    }
  }
  return axis;
}

Series measured_series(const MeasuredCurve& curve, std::size_t number, int derivatives) {
  constexpr std::array colours{"#1f2933", "#8c2f39", "#6b7f2a", "#7b8794"};
  const std::string label = "measured: " + curve.label;
  Series series{label, label, colours.at(number % colours.size()), Series::Style::dots};
  for (const auto& [hz, value] : curve.values)
    series.samples.push_back({hz, value * std::pow(omega_of(hz), derivatives)});
  return series;
}

void add_measured(Plot& plot, const Report& report, MeasuredCurve::Quantity quantity, int derivatives) {
  std::size_t count = 0;
  for (const MeasuredCurve& curve : report.measured) {
    if (curve.quantity == quantity) plot.series.push_back(measured_series(curve, count++, derivatives));
  }
}

std::string Misfit::words(std::string_view what) const {
  return fmt::format("{:.1f} dB r.m.s. over {} {}; the model is {:.1f} dB {} on average", rms, count, what,
                     std::abs(mean), mean < 0 ? "lower" : "higher");
}

std::optional<Misfit> misfit_of(std::span<const Sample> model,
                                std::span<const std::pair<double, double>> measured, double decibels) {
  Misfit misfit;
  for (const auto& [hz, value] : measured) {
    const auto above = std::ranges::lower_bound(model, hz, {}, &Sample::hz);
    if (above == model.end() || (above == model.begin() && above->hz != hz)) continue;
    double level = std::log10(above->value / value);
    if (const auto below = above - (above->hz == hz ? 0 : 1); below != above)
      level += std::log10(below->value / above->value) * std::log(hz / above->hz) /
               std::log(below->hz / above->hz);
    if (!std::isfinite(level)) continue;
    misfit = {misfit.rms + level * level, misfit.mean + level, misfit.count + 1};
  }
  if (misfit.count == 0) return {};
  return Misfit{decibels * std::sqrt(misfit.rms / misfit.count), decibels * misfit.mean / misfit.count,
                misfit.count};
}

}  // namespace isotrope
