/// What the plots of receptances and of decay rates share.
#pragma once

#include <functional>

#include "report/parts.hpp"

namespace isotrope {

using PointQuantity = std::function<std::optional<double>(const ResponsePoint&)>;

/// A run's values by frequency, with those that resolve its resonances. NaN where there is none.
std::vector<Sample> samples_of(const ResponseRun& run, const PointQuantity& quantity);

/// One curve for each run. In one run the colours tell the `variant`s apart. In a study they stand for the
/// parameter, and dashes do that.
Series run_series(const Report& report, std::size_t run, const std::string& name, std::size_t variant);
void add_curves(Plot& plot, const Report& report, const std::string& name, std::size_t variant,
                const PointQuantity& quantity);

Axis response_axis(const Report& report);

/// `number` counts the measured curves of a plot.
Series measured_series(const MeasuredCurve& curve, std::size_t number, int derivatives = 0);

struct Misfit {
  /// The r.m.s. and the mean of the model's level over the measured one, in dB.
  double rms = 0;
  double mean = 0;
  int count = 0;

  /// "2.7 dB r.m.s. over 18 bands; the model is 1.2 dB higher on average".
  [[nodiscard]] std::string words(std::string_view what) const;
};

/// At the measured frequencies that the model spans, between whose samples it is taken to be straight in a
/// logarithmic plot. `decibels` is 10 for decay rates and 20 for receptances.
std::optional<Misfit> misfit_of(std::span<const Sample> model,
                                std::span<const std::pair<double, double>> measured, double decibels);

}  // namespace isotrope
