/// The parts of the report.
#pragma once

#include <span>
#include <string_view>

#include "report/parameter_words.hpp"
#include "report/plot.hpp"
#include "report/report.hpp"
#include "waves/stop_bands.hpp"

namespace isotrope {

/// A line at the head of the report. Its text is plain, and is escaped there.
struct Finding {
  enum class Tone { neutral, good, bad };

  /// Lines that follow each other with one topic share it.
  std::string topic;
  std::string text;
  Tone tone = Tone::neutral;
};

struct ReportSection {
  std::string id;
  std::string heading;
  /// HTML. Without any, the section is left out.
  std::string body = {};
  std::vector<Finding> findings = {};
};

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

/// Adds the measured values of one quantity, each times ω to the power `derivatives`.
void add_measured(Plot& plot, const Report& report, MeasuredCurve::Quantity quantity, int derivatives = 0);

/// "text" in a single run, and "pad, 120 MN/m: text" in a study.
std::string of_design(const std::optional<Parameter>& parameter, const std::string& text);

/// A figure of the track from the front and from the side, with its force. Nothing without coordinates.
std::string track_drawing(const Report& report);

ReportSection decay_rate_section(const Report& report);
ReportSection response_section(const Report& report);
ReportSection fit_section(const Report& report);
ReportSection moving_load_section(const Report& report);
ReportSection rolling_section(const Report& report);
ReportSection wave_section(const Report& report);
ReportSection shape_section(const Report& report);
ReportSection mesh_section(const Report& report);

/// report.css and report.js.
extern const std::string_view report_style;
extern const std::string_view report_script;

}  // namespace isotrope
