#include <functional>
#include <numbers>

#include <fmt/core.h>

#include "bloch/unit_cell.hpp"
#include "io/text/markup.hpp"
#include "report/parts.hpp"

namespace isotrope {
namespace {

using Quantity = std::function<std::optional<double>(const ResponsePoint&)>;

double omega_power(double hz, int power) { return std::pow(omega_of(hz), power); }

/// In one run the colours tell the curves apart. In a study they stand for the parameter, and dashes do that.
Series styled(const Report& report, std::size_t run, const std::string& name, std::size_t variant) {
  const std::string label = with_parameter(name, report.responses[run].parameter);
  const bool study = report.responses.size() > 1;
  return {label, label, colour_of(study ? run : variant),
          study && variant > 0 ? Series::Style::dashed : Series::Style::line};
}

void add_curves(Plot& plot, const Report& report, const std::string& name, std::size_t variant,
                const Quantity& quantity) {
  for (std::size_t run = 0; run < report.responses.size(); ++run) {
    Series series = styled(report, run, name, variant);
    for (const ResponsePoint* point : by_frequency(report.responses[run].points)) {
      const auto value = point->converged ? quantity(*point) : std::nullopt;
      series.samples.push_back({point->hz, value.value_or(std::nan(""))});
    }
    plot.series.push_back(std::move(series));
  }
}

/// Measurements often reach far beyond the computed frequencies. A third of an octave of them is kept.
Axis frequency_axis(const Report& report) {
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

Plot magnitude_plot(const Report& report, int derivatives) {
  constexpr std::array ids{"receptance", "mobility", "accelerance"};
  constexpr std::array names{"Receptance", "Mobility", "Accelerance"};
  constexpr std::array units{"m/N", "m/s per N", "m/s² per N"};
  constexpr std::array motions{"Displacement", "Velocity", "Acceleration"};
  Plot plot{ids[derivatives],
            names[derivatives],
            fmt::format("{} per unit force.", motions[derivatives]),
            frequency_axis(report),
            {names[derivatives], units[derivatives], true}};
  plot.wide = derivatives == 0;
  add_curves(plot, report, "at the force", 0, [&](const ResponsePoint& point) {
    return std::abs(point.receptance) * omega_power(point.hz, derivatives);
  });
  for (std::size_t k = 0; derivatives == 0; ++k) {
    const auto reaches = [&](const ResponsePoint& point) { return k < point.transfer.size(); };
    if (std::ranges::none_of(report.responses[0].points, reaches)) break;
    add_curves(plot, report, fmt::format("at point {}", k + 1), k + 1, [&](const ResponsePoint& point) {
      return reaches(point) ? std::optional(std::abs(point.transfer[k])) : std::nullopt;
    });
  }
  add_measured(plot, report, MeasuredCurve::Quantity::receptance, derivatives);
  return plot;
}

Plot phase_plot(const Report& report) {
  Plot plot{"phase",
            "Phase of the receptance",
            "Negative where the displacement lags the force.",
            frequency_axis(report),
            {"Phase", "degrees", false, -180, 0}};
  add_curves(plot, report, "at the force", 0, [](const ResponsePoint& point) {
    // A passive track's lies between −180° and 0. Without damping, rounding decides the sign.
    return -std::abs(std::arg(point.receptance)) * 180 / std::numbers::pi;
  });
  return plot;
}

Plot narrow_band_plot(const Report& report) {
  Plot plot{"decay-rate",
            "Track decay rate, narrow band",
            "By EN 15461: from the response at 29 positions along the rail to the case's force.",
            frequency_axis(report),
            {"Decay rate", "dB/m", true}};
  add_curves(plot, report, "vertical", 0, &ResponsePoint::vertical_decay_rate_db_per_m);
  add_curves(plot, report, "lateral", 1, &ResponsePoint::lateral_decay_rate_db_per_m);
  add_curves(plot, report, "in the force's direction", 2, [](const ResponsePoint& point) {
    const auto rate = point.decay_rate_db_per_m;
    const auto same = [&](std::optional<double> other) {
      return other && std::abs(*other - *rate) <= 1e-6 * *rate;
    };
    const bool shown =
        rate && (same(point.vertical_decay_rate_db_per_m) || same(point.lateral_decay_rate_db_per_m));
    return shown ? std::nullopt : rate;
  });
  add_measured(plot, report, MeasuredCurve::Quantity::decay_rate);
  return plot;
}

constexpr std::array<std::pair<const char*, double ThirdOctave::*>, 2> directions{
    {{"vertical", &ThirdOctave::vertical_decay_rate_db_per_m},
     {"lateral", &ThirdOctave::lateral_decay_rate_db_per_m}}};

Plot third_octave_plot(const Report& report) {
  Plot plot{"third-octaves",
            "Track decay rate, third-octave bands",
            "By EN 15461, from the squared mobilities averaged over each band.",
            frequency_axis(report),
            {"Decay rate", "dB/m", true}};
  for (std::size_t run = 0; run < report.responses.size(); ++run) {
    for (std::size_t d = 0; d < directions.size(); ++d) {
      Series series = styled(report, run, directions[d].first, d);
      for (const ThirdOctave& band : report.responses[run].third_octaves) {
        series.samples.push_back({band.hz, band.*directions[d].second});
        plot.frequency.low = std::min(plot.frequency.low.value_or(band.hz), band.hz);
        plot.frequency.high = std::max(plot.frequency.high.value_or(band.hz), band.hz);
      }
      plot.series.push_back(series);
      series.style = Series::Style::dots;
      plot.series.push_back(std::move(series));
    }
  }
  add_measured(plot, report, MeasuredCurve::Quantity::decay_rate);
  return plot;
}

std::string third_octave_table(const ResponseRun& run) {
  const auto& bands = run.third_octaves;
  if (bands.empty()) return "";
  std::string out =
      fmt::format(R"(<div class="wide scroll"><table class="numbers"><caption>{}</caption><tr><th>Hz</th>)",
                  escaped(with_parameter("Track decay rate in dB/m", run.parameter)));
  for (const ThirdOctave& band : bands) out += fmt::format("<th>{}</th>", rounded(band.hz));
  for (const auto& [name, rate] : directions) {
    out += fmt::format("</tr><tr><th>{}</th>", name);
    for (const ThirdOctave& band : bands)
      out += fmt::format("<td>{:.{}f}</td>", band.*rate, band.*rate < 10 ? 2 : 1);
  }
  return out + "</tr></table></div>\n";
}

}  // namespace

void add_measured(Plot& plot, const Report& report, MeasuredCurve::Quantity quantity, int derivatives) {
  constexpr std::array colours{"#1f2933", "#8c2f39", "#6b7f2a", "#7b8794"};
  std::size_t count = 0;
  for (const MeasuredCurve& curve : report.measured) {
    if (curve.quantity != quantity) continue;
    const std::string label = "measured: " + curve.label;
    Series series{label, label, colours[count++ % colours.size()], Series::Style::dots};
    for (const auto& [hz, value] : curve.values)
      series.samples.push_back({hz, value * omega_power(hz, derivatives)});
    plot.series.push_back(std::move(series));
  }
}

std::string receptance_figures(const Report& report) {
  if (report.responses.empty()) return "";
  Plot receptance = magnitude_plot(report, 0);
  receptance.caption += " The track is infinitely long.";
  if (!report.force.empty()) receptance.caption += fmt::format(" The force: {}.", report.force);
  Plot phase = phase_plot(report);
  phase.height = 150;
  return figure_html(receptance) + figure_html(phase) + figure_html(magnitude_plot(report, 1)) +
         figure_html(magnitude_plot(report, 2));
}

std::string decay_rate_figures(const Report& report) {
  std::string tables;
  bool narrow_band = false;
  for (const ResponseRun& run : report.responses) {
    tables += third_octave_table(run);
    for (const auto& point : run.points) narrow_band = narrow_band || point.decay_rate_db_per_m;
  }
  return (tables.empty() ? "" : figure_html(third_octave_plot(report)) + tables) +
         (narrow_band ? figure_html(narrow_band_plot(report)) : "");
}

}  // namespace isotrope
