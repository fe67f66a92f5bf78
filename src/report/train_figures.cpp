/// The report's sections on moving loads, rolling and fits.
#include <fmt/format.h>

#include "io/text/markup.hpp"
#include "report/parts.hpp"

namespace isotrope {
namespace {

using Cells = std::vector<std::string>;

std::string grid_html(const Cells& header, const std::vector<Cells>& rows) {
  const auto line = [](const Cells& cells, std::string_view tag) {
    std::string out;
    for (const std::string& cell : cells) out += fmt::format("<{0}>{1}</{0}>", tag, escaped(cell));
    return "<tr>" + out + "</tr>\n";
  };
  std::string out = line(header, "th");
  for (const Cells& row : rows) out += line(row, "td");
  return fmt::format(R"(<table class="wide">{}</table>)", out);
}

Series& add_design(Plot& plot, std::size_t number, const std::optional<Parameter>& parameter) {
  const std::string label = with_parameter("", parameter);
  return plot.series.emplace_back(Series{label, label, colour_of(number)});
}

/// One curve of the points that converged, by ascending frequency.
template <class Point>
void add_points(Series& series, std::vector<Point> points, const auto& value) {
  std::ranges::sort(points, {}, &Point::hz);
  for (bool joined = false; const Point& point : points) {
    if (point.converged) series.samples.push_back({point.hz, std::invoke(value, point), joined});
    joined = point.converged;
  }
}

std::string first_of(const std::vector<double>& values, double unit) {
  return values.empty() ? "–" : rounded(values.front() / unit);
}

std::string speed_or_none(const std::optional<double>& speed) { return speed ? rounded(*speed) : "–"; }

Finding train_finding(const MovingLoadRun& run) {
  const std::string topic = fmt::format("Train at {:.0f} km/h", 3.6 * run.speed);
  if (run.history.time.empty())
    return {topic, of_design(run.parameter, "no steady state was found."), Finding::Tone::bad};
  std::string text = fmt::format("a wheel deflects the rail by {:.3g} mm.", 1e3 * run.deflection);
  if (!run.force_harmonics.empty())
    text += fmt::format(" The contact force varies by ±{:.3g} kN at {} Hz.",
                        run.force_harmonics.front() / 1e3, rounded(run.passing_hz));
  if (run.resonance_speed) text += fmt::format(" It resonates at {:.0f} km/h.", 3.6 * *run.resonance_speed);
  return {topic, of_design(run.parameter, text)};
}

}  // namespace

ReportSection moving_load_section(const Report& report) {
  ReportSection section{"moving-load", "Under a train"};
  if (report.moving_loads.empty()) return section;
  Plot motion{"passage",
              "The rail as the axles pass",
              "At the sensor, upwards. The first axle is over it at 0.",
              {"Time", "ms"},
              {"Displacement", "mm"}};
  Plot pad{"pad-force", "The force in a pad", "Positive in compression.", motion.frequency, {"Force", "kN"}};
  motion.wide = pad.wide = false;
  Plot receptance{.id = "moving-receptance",
                  .title = "Receptance under a moving force",
                  .caption = "The mean motion under a harmonic force that runs with the train.",
                  .value = {"Receptance", "m/N", true}};
  std::vector<Cells> rows;
  for (const MovingLoadRun& run : report.moving_loads) {
    const auto add_history = [&](Plot& plot, const std::vector<double>& values, double unit) {
      Series& series = add_design(plot, rows.size(), run.parameter);
      for (std::size_t k = 0; k < values.size(); ++k)
        series.samples.push_back({1e3 * run.history.time[k], values[k] / unit});
    };
    add_history(motion, run.history.displacement, 1e-3);
    add_history(pad, run.history.pad_force, 1e3);
    add_points(add_design(receptance, rows.size(), run.parameter), run.points,
               [](const MovingPoint& point) { return std::abs(point.receptance); });
    rows.push_back({with_parameter(rounded(run.speed) + " m/s", run.parameter),
                    run.history.time.empty() ? "–" : rounded(1e3 * run.deflection), rounded(run.passing_hz),
                    first_of(run.deflection_harmonics, 1e-6), first_of(run.force_harmonics, 1e3),
                    speed_or_none(run.resonance_speed), speed_or_none(run.critical_speed)});
    section.findings.push_back(train_finding(run));
  }
  section.body = grid_html({"Train", "Deflection (mm)", "Passing (Hz)", "Ripple (µm)", "Dynamic force (kN)",
                            "Resonance (m/s)", "Critical speed (m/s)"},
                           rows) +
                 "<p class=\"wide\">Ripple and dynamic force are amplitudes at the passing frequency. The "
                 "critical speed is that of the track on rigid ground. The soil, which usually sets a far "
                 "lower one, is not in the model.</p>" +
                 figure_html(motion) + figure_html(pad) + figure_html(receptance);
  return section;
}

ReportSection rolling_section(const Report& report) {
  ReportSection section{"rolling", "A wheel on a rough rail"};
  if (report.rollings.empty()) return section;
  const std::string caption =
      fmt::format("In third octaves. The roughness is {}.", report.rollings.front().roughness);
  Plot force{.id = "rolling-force",
             .title = "Contact force",
             .caption = caption,
             .value = {"Level", "dB re 1 N"},
             .wide = false};
  Plot vibration{
      .id = "rolling-vibration",
      .title = "Vibration of the whole rail",
      .caption = "The level of ∫|v|²dz, to which the rail's sound power is proportional in each band.",
      .value = {"Level", "dB re 1 nm/s·√m"},
      .wide = false};
  std::vector<Cells> rows;
  for (const RollingRun& run : report.rollings) {
    add_points(add_design(force, rows.size(), run.parameter), run.third_octaves, &RollingBand::force_db);
    add_points(add_design(vibration, rows.size(), run.parameter), run.third_octaves,
               &RollingBand::vibration_db);
    const std::optional<double> change = a_weighted_change(run, report.rollings.front());
    rows.push_back({with_parameter("", run.parameter), change ? fmt::format("{:+.1f}", *change) : "–"});
    if (change && rows.size() > 1) {
      const std::string text =
          fmt::format("{:+.1f} dB(A) against the first design, if both radiate alike.", *change);
      section.findings.push_back({"Noise of the rail", of_design(run.parameter, text)});
    }
  }
  const std::string changes =
      grid_html({"Design", "Against the first, dB(A)"}, rows) +
      "<p class=\"wide\">That is the change in the rail's noise if the designs radiate "
      "alike. Wheels and sleepers are not in it.</p>";
  section.body = (rows.size() > 1 ? changes : "") + figure_html(force) + figure_html(vibration);
  return section;
}

ReportSection fit_section(const Report& report) {
  ReportSection section{"fit", "Fit to the measurements"};
  if (report.fits.empty()) return section;
  std::vector<Cells> rows;
  std::vector<Plot> plots(report.fits.front().curves.size());
  for (std::size_t number = 0; const FitRun& run : report.fits) {
    for (const FittedValue& value : run.values) {
      rows.push_back(
          {with_parameter(value.key, run.parameter), rounded(value.start), rounded(value.value),
           value.determined ? fmt::format("± {:.2g} %", 100 * value.uncertainty) : "not determined"});
    }
    for (std::size_t c = 0; c < std::min(plots.size(), run.curves.size()); ++c) {
      const FittedCurve& curve = run.curves[c];
      const auto samples = [&](const std::vector<double>& values) {
        std::vector<Sample> all;
        for (std::size_t k = 0; k < values.size(); ++k) all.push_back({curve.hz[k], values[k]});
        std::ranges::sort(all, {}, &Sample::hz);
        return all;
      };
      if (number == 0) {
        plots[c] = {
            .id = fmt::format("fit-{}", c + 1),
            .title = "The " + curve.quantity,
            .value = curve.quantity.ends_with("receptance") ? Axis{"Receptance", "m/N", true}
                                                            : Axis{"Decay rate", "dB/m", true},
            .series = {{curve.label, "measured", "#222", Series::Style::dots, samples(curve.measured)}},
            .wide = plots.size() == 1};
      }
      const std::string label =
          with_parameter(fmt::format("fitted, misfit {:.1f} dB", curve.misfit_db), run.parameter);
      plots[c].series.push_back({label, label, colour_of(number), Series::Style::line, samples(curve.model)});
    }
    const std::string misfit =
        fmt::format("the misfit falls from {:.1f} to {:.1f} dB.", run.start_misfit_db, run.misfit_db);
    section.findings.push_back({"Fit", of_design(run.parameter, misfit),
                                run.converged ? Finding::Tone::neutral : Finding::Tone::bad});
    ++number;
  }
  section.body = grid_html({"Key", "Start", "Fitted", "Uncertainty"}, rows) +
                 "<p class=\"wide\">A fit is no prediction: the values were chosen to meet these very "
                 "measurements. The uncertainties take the misfit for independent scatter.</p>";
  for (const Plot& plot : plots) section.body += figure_html(plot);
  return section;
}

}  // namespace isotrope
