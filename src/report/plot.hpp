/// Plots as HTML figures with inline SVG. The abscissa is a frequency, but for time histories, which put the
/// time in `Sample::hz` and its axis in `Plot::frequency`.
#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace isotrope {

struct Axis {
  std::string label;
  std::string unit;
  bool logarithmic = false;
  /// By default the axis holds all values, and at most seven decades. Values beyond it lie on the frame.
  std::optional<double> low;
  std::optional<double> high;
};

struct Sample {
  double hz = 0;
  double value = 0;
  /// Whether a line leads here from the sample before.
  bool joined = true;
  bool faint = false;
  /// The wave that a click here chooses, or −1.
  int wave = -1;
};

struct Series {
  enum class Style { line, dashed, dots };

  /// Shown on pointing.
  std::string label;
  /// Series with the same text share an entry in the legend.
  std::string legend;
  std::string colour;
  Style style = Style::line;
  std::vector<Sample> samples;
};

/// Ranges of frequency, as a row of bars under the plot.
struct Lane {
  std::string label;
  std::string colour;
  std::vector<std::pair<double, double>> ranges;
};

/// A ring around a value, with a few characters above it where there is room.
struct Marker {
  double hz = 0;
  double value = 0;
  std::string label;
  std::string colour;
};

struct Plot {
  std::string id;
  std::string title;
  std::string caption;
  Axis frequency{"Frequency", "Hz", true};
  Axis value;
  /// Later ones lie on top.
  std::vector<Series> series;
  /// The first also shades the plot.
  std::vector<Lane> lanes;
  /// Else two plots share the page's width.
  bool wide = true;
  /// Of the frame, where the page is 1000 wide. 0 chooses by the width.
  double height = 0;
  std::vector<Marker> markers;
};

/// All text is escaped here. A plot without samples gives nothing.
std::string figure_html(const Plot& plot);

/// Colours that stay apart for the colour-blind, repeated as needed.
std::string colour_of(std::size_t index);

/// For people: four digits, and no exponent for ordinary sizes.
std::string rounded(double value);

}  // namespace isotrope
