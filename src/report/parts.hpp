/// The parts of the report. Each returns HTML, and nothing if it has nothing to show.
#pragma once

#include <span>
#include <string_view>

#include "report/plot.hpp"
#include "report/report.hpp"
#include "waves/stop_bands.hpp"

namespace isotrope {

/// A wave at its place in a study. Its position in the list is its number on the page.
struct ListedWave {
  std::size_t sweep;
  /// Among the sweep's frequencies, ascending.
  std::size_t step;
  double hz;
  const Wave* wave;
};

/// The waves of the frequencies that converged: by sweep, then by frequency.
std::vector<ListedWave> list_waves(std::span<const SweepRun> sweeps);

/// Its name, or else its branch.
std::string wave_label(const Wave& wave);

/// Adds the measured values of one quantity, each times ω to the given power.
void add_measured(Plot& plot, const Report& report, MeasuredCurve::Quantity quantity, int derivatives = 0);

std::string wave_figures(const Report& report);
std::string shape_figures(const Report& report);
std::string receptance_figures(const Report& report);
std::string decay_rate_figures(const Report& report);
std::string moving_load_figures(const Report& report);
std::string rolling_figures(const Report& report);
std::string fit_figures(const Report& report);

/// report.css and report.js.
extern const std::string_view report_style;
extern const std::string_view report_script;

}  // namespace isotrope
