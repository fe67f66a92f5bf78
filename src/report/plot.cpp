#include "report/plot.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <span>

#include <fmt/core.h>

#include "io/text/markup.hpp"
#include "report/scale.hpp"

namespace isotrope {
namespace {

constexpr double lane_height = 19;

/// Without values that are not finite, or that lie beyond a stated range of frequency.
Plot drawable(Plot plot) {
  for (Series& series : plot.series) {
    std::vector<Sample> kept;
    bool gap = false;
    for (Sample sample : series.samples) {
      const bool usable = std::isfinite(sample.hz) && std::isfinite(sample.value) &&
                          sample.hz >= plot.frequency.low.value_or(sample.hz) &&
                          sample.hz <= plot.frequency.high.value_or(sample.hz);
      sample.joined = sample.joined && !gap;
      gap = !usable;
      if (usable) kept.push_back(sample);
    }
    series.samples = std::move(kept);
  }
  std::erase_if(plot.series, [](const Series& series) { return series.samples.empty(); });
  return plot;
}

std::vector<double> all_of(const Plot& plot, double Sample::*member) {
  std::vector<double> values;
  for (const Series& series : plot.series) {
    for (const Sample& sample : series.samples) values.push_back(sample.*member);
  }
  return values;
}

std::vector<const Series*> legend_entries(const Plot& plot) {
  std::vector<const Series*> entries;
  for (const Series& series : plot.series) {
    if (std::ranges::find(entries, series.legend, &Series::legend) == entries.end())
      entries.push_back(&series);
  }
  return entries;
}

class Drawing {
 public:
  explicit Drawing(const Plot& plot)
      : plot_(plot),
        width_(plot.wide ? 1000 : 490),
        bottom_(top + (plot.height > 0 ? plot.height
                       : plot.wide     ? 350
                                       : 260)),
        x_(plot.frequency, all_of(plot, &Sample::hz), false, left, right()),
        y_(plot.value, all_of(plot, &Sample::value), true, bottom_, top) {}

  [[nodiscard]] std::string svg() const {
    std::string out =
        fmt::format(R"(<svg class="plot" viewBox="0 0 {} {}" role="img" aria-label="{}" data-unit="{}" )"
                    R"(data-along="{}" font-size="13">)",
                    width_, axis_line() + 46, escaped(plot_.title), escaped(plot_.value.unit),
                    escaped(plot_.frequency.unit));
    out += lanes() + grid() + titles();
    const auto entries = legend_entries(plot_);
    for (const Series& series : plot_.series) {
      out += curve(series, std::ranges::find(entries, series.legend, &Series::legend) - entries.begin());
    }
    return out + markers() + "</svg>";
  }

 private:
  static constexpr double left = 82;
  static constexpr double top = 10;
  [[nodiscard]] double right() const { return width_ - 22; }
  [[nodiscard]] double axis_line() const {
    return bottom_ + lane_height * static_cast<double>(plot_.lanes.size());
  }

  [[nodiscard]] std::string grid() const {
    std::string out;
    const auto add = [&](const Tick& tick, const std::string& line, double x, double y,
                         std::string_view anchor) {
      out += fmt::format(R"(<path class="{}" d="{}"/>)", tick.label.empty() ? "minor" : "major", line);
      if (tick.label.empty()) return;
      out +=
          fmt::format(R"(<text x="{:.1f}" y="{:.1f}" text-anchor="{}">{}</text>)", x, y, anchor, tick.label);
    };
    for (const Tick& tick : x_.ticks()) {
      add(tick, fmt::format("M{:.1f} {}V{}", x_(tick.value), top, bottom_), x_(tick.value), axis_line() + 18,
          "middle");
    }
    for (const Tick& tick : y_.ticks()) {
      add(tick, fmt::format("M{} {:.1f}H{}", left, y_(tick.value), right()), left - 7, y_(tick.value) + 4,
          "end");
    }
    return out +
           fmt::format(R"(<path class="frame" d="M{0} {1}H{2}V{3}H{0}z"/>)", left, top, right(), bottom_);
  }

  [[nodiscard]] std::string titles() const {
    const auto title = [](const Axis& axis) {
      return escaped(fmt::format("{} ({})", axis.label, axis.unit));
    };
    return fmt::format(R"svg(<text class="axis" x="{}" y="{}">{}</text>)svg"
                       R"svg(<text class="axis" transform="translate(15 {}) rotate(-90)">{}</text>)svg",
                       (left + right()) / 2, axis_line() + 40, title(plot_.frequency), (top + bottom_) / 2,
                       title(plot_.value));
  }

  [[nodiscard]] std::string lanes() const {
    std::string out;
    double y = bottom_ + 3;
    for (const Lane& lane : plot_.lanes) {
      const auto bar = [&](std::pair<double, double> range, double from, double height, double opacity) {
        out += fmt::format(
            R"(<rect class="band" x="{:.1f}" y="{}" width="{:.1f}" height="{}" fill="{}" opacity="{}">)"
            "<title>{}: {} to {} Hz</title></rect>",
            x_(range.first), from, x_(range.second) - x_(range.first), height, lane.colour, opacity,
            escaped(lane.label), rounded(range.first), rounded(range.second));
      };
      out +=
          fmt::format(R"(<path class="lane" d="M{0} {1}H{2}v{3}H{0}z"/>)", left, y, right(), lane_height - 3);
      for (const auto& range : lane.ranges) {
        bar(range, y, lane_height - 3, 0.4);
        if (&lane == plot_.lanes.data()) bar(range, top, bottom_ - top, 0.08);
      }
      out += fmt::format(R"(<text x="{}" y="{}" font-size="11">{}</text>)", left + 5, y + 12,
                         escaped(lane.label));
      y += lane_height;
    }
    return out;
  }

  /// A label that would cover an earlier one is left out.
  [[nodiscard]] std::string markers() const {
    std::string out;
    std::vector<std::pair<double, double>> taken;
    for (const Marker& marker : plot_.markers) {
      const double x = x_(marker.hz);
      const double y = y_(marker.value);
      out += fmt::format(R"(<circle class="ring" cx="{:.1f}" cy="{:.1f}" r="4.5" stroke="{}"/>)", x, y,
                         marker.colour);
      const std::pair label(std::clamp(x, left + 16, right() - 16), y < top + 24 ? y + 19 : y - 9);
      const auto covers = [&](const auto& other) {
        return std::abs(other.first - label.first) < 31 && std::abs(other.second - label.second) < 12;
      };
      if (std::ranges::any_of(taken, covers)) continue;
      taken.push_back(label);
      out += fmt::format(R"(<text class="ring" x="{:.1f}" y="{:.1f}" style="fill:{}">{}</text>)", label.first,
                         label.second, marker.colour, escaped(marker.label));
    }
    return out;
  }

  /// The page's script reads the values from the attributes.
  [[nodiscard]] std::string polyline(std::span<const Sample> run, std::string_view style) const {
    std::string points;
    std::string values;
    for (const Sample& sample : run) {
      points += fmt::format("{:.1f},{:.1f} ", x_(sample.hz), y_(sample.value));
      values += fmt::format("{},{},{} ", rounded(sample.hz), rounded(sample.value), sample.wave);
    }
    return fmt::format(R"(<polyline class="{}" points="{}" data-values="{}"/>)", style, points, values);
  }

  [[nodiscard]] std::string dots(std::span<const Sample> run, double size, std::string_view style) const {
    std::string path;
    for (const Sample& sample : run) path += fmt::format("M{:.1f} {:.1f}h0", x_(sample.hz), y_(sample.value));
    return polyline(run, "unseen") +
           fmt::format(R"(<path class="{}" stroke-width="{}" d="{}"/>)", style, size, path);
  }

  /// A segment is faint if either end is.
  [[nodiscard]] std::string lines(std::span<const Sample> run, bool dashed) const {
    if (run.size() == 1) return dots(run, 4, run[0].faint ? "faint" : "");
    const auto faint = [&](std::size_t segment) { return run[segment].faint || run[segment + 1].faint; };
    std::string out;
    for (std::size_t start = 0, end = 1; end < run.size(); ++end) {
      if (end + 1 < run.size() && faint(end) == faint(start)) continue;
      out += polyline(run.subspan(start, end + 1 - start), faint(start) ? "faint" : dashed ? "dashed" : "");
      start = end;
    }
    return out;
  }

  [[nodiscard]] std::string curve(const Series& series, std::ptrdiff_t entry) const {
    std::string out = fmt::format(R"(<g class="series" data-entry="{}" stroke="{}"><title>{}</title>)", entry,
                                  series.colour, escaped(series.label));
    const std::span samples(series.samples);
    if (series.style == Series::Style::dots)
      return out + dots(samples, samples.size() > 200 ? 3 : 6, "") + "</g>\n";
    for (std::size_t start = 0, end = 1; end <= samples.size(); ++end) {
      if (end < samples.size() && samples[end].joined) continue;
      out += lines(samples.subspan(start, end - start), series.style == Series::Style::dashed);
      start = end;
    }
    return out + "</g>\n";
  }

  const Plot& plot_;
  double width_;
  double bottom_;
  Scale x_;
  Scale y_;
};

std::string legend_html(const Plot& plot) {
  constexpr std::array styles{"line", "dashed", "dots"};
  const auto entries = legend_entries(plot);
  if (entries.size() < 2) return "";
  const auto all_faint = [&](const Series& entry) {
    return std::ranges::all_of(plot.series, [&](const Series& series) {
      return series.legend != entry.legend || std::ranges::all_of(series.samples, &Sample::faint);
    });
  };
  std::string out = R"(<div class="legend">)";
  for (const Series* series : entries) {
    out += fmt::format(
        R"(<button type="button" aria-pressed="true"><i class="{}{}" style="color:{}"></i>{}</button>)",
        styles[static_cast<int>(series->style)], all_faint(*series) ? " faint" : "", series->colour,
        escaped(series->legend));
  }
  return out + "</div>";
}

}  // namespace

std::string figure_html(const Plot& plot) {
  const Plot shown = drawable(plot);
  if (shown.series.empty()) return "";
  return fmt::format("<figure id=\"{}\" class=\"{}\"><h3>{}</h3>{}\n{}<figcaption>{}</figcaption></figure>\n",
                     plot.id, plot.wide ? "wide" : "half", escaped(plot.title), legend_html(shown),
                     Drawing(shown).svg(), escaped(plot.caption));
}

std::string colour_of(std::size_t index) {
  constexpr std::array colours{"#0b62a4", "#d55e00", "#009e73", "#b5509c",
                               "#c99700", "#3fa9e0", "#6b4c2a", "#5a4fcf"};
  return colours[index % colours.size()];
}

std::string rounded(double value) {
  return std::abs(value) >= 1e3 && std::abs(value) < 1e7 ? fmt::format("{:.0f}", value)
                                                         : fmt::format("{:.4g}", value);
}

}  // namespace isotrope
