/// Receptances, with their resonances.
#include <numbers>

#include <fmt/format.h>

#include "io/tables/measured_verdicts.hpp"
#include "report/response_curves.hpp"

namespace isotrope {
namespace {

/// One of the forces of a response.
struct Excitation {
  /// As `Resonance::direction`.
  std::string name;
  std::optional<Direction> direction;
  /// Whether it is the case's own force, for which the receptances at the loaded node and at the further
  /// points are given.
  bool own = false;

  [[nodiscard]] std::optional<Complex> receptance(const ResponsePoint& point) const {
    if (!direction) return point.sensor_receptance.value_or(point.receptance);
    return direction == Direction::y ? point.vertical_sensor_receptance : point.lateral_sensor_receptance;
  }
  [[nodiscard]] PointQuantity magnitude(int derivatives = 0) const {
    return [*this, derivatives](const ResponsePoint& point) -> std::optional<double> {
      const auto value = receptance(point);
      return value ? std::optional(std::abs(*value) * std::pow(omega_of(point.hz), derivatives))
                   : std::nullopt;
    };
  }
  /// A curve that names no direction is taken to be of the case's force.
  [[nodiscard]] bool measured_by(const MeasuredCurve& curve) const {
    const std::optional<Direction> named = direction_named(curve.label);
    return curve.quantity == MeasuredCurve::Quantity::receptance &&
           (named && direction ? named == direction : own);
  }
};

/// The case's own comes first.
std::vector<Excitation> excitations_of(const Report& report) {
  std::vector<Excitation> all;
  for (const auto& [name, direction] : {std::pair("vertical", Direction::y), {"lateral", Direction::x}}) {
    const Excitation one{name, direction, report.force.starts_with(name)};
    if (std::ranges::any_of(report.responses[0].points,
                            [&](const ResponsePoint& point) { return one.receptance(point).has_value(); }))
      all.insert(one.own ? all.begin() : all.end(), one);
  }
  if (all.empty() || !all[0].own) all.insert(all.begin(), {"", {}, true});
  return all;
}

/// Whether the sleepers are half a wavelength apart, kL = π, for a bending wave in the peak's direction in
/// the report's sweep. A rail on continuous supports has no such resonance.
bool is_pinned_pinned(const Report& report, const ResponseRun& run, const Resonance& peak) {
  // Relative, in frequency. A bending wavenumber grows as √f, so it is allowed half of that.
  constexpr double near = 0.06;
  constexpr double continuous_share = 0.9;  // Of the bay.
  const auto sweep = std::ranges::find(report.sweeps, run.parameter, &SweepRun::parameter);
  if (sweep == report.sweeps.end() || !run.sleeper_spacing || report.cell == nullptr) return false;
  const auto continuous = [&](const Attachment& part) {
    return part.to - part.from > continuous_share * report.cell->period;
  };
  if (std::ranges::all_of(report.cell->geometry.attachments, continuous)) return false;
  return std::ranges::any_of(sweep->points, [&](const SweepPoint& point) {
    return std::abs(point.hz / peak.hz - 1) < near && std::ranges::any_of(point.waves, [&](const Wave& wave) {
             return wave.name == peak.direction + " bending" &&
                    std::abs(std::abs(wave.unfolded_wavenumber.value_or(0)) * *run.sleeper_spacing /
                                 std::numbers::pi -
                             1) < near / 2;
           });
  });
}

std::vector<Resonance> peaks_in(const ResponseRun& run, const Excitation& excitation) {
  std::vector<Resonance> peaks = run.resonances ? run.resonances->peaks : std::vector<Resonance>();
  std::erase_if(peaks, [&](const Resonance& peak) { return peak.direction != excitation.name; });
  return peaks;
}

std::string peak_hz(const Resonance& peak) {
  return peak.hz < 100 ? fmt::format("{:.3g}", peak.hz) : fmt::format("{:.0f}", peak.hz);
}

void add_measured_for(Plot& plot, const Report& report, const Excitation& excitation, int derivatives) {
  std::size_t count = 0;
  for (const MeasuredCurve& curve : report.measured) {
    if (excitation.measured_by(curve)) plot.series.push_back(measured_series(curve, count++, derivatives));
  }
}

void add_further_points(Plot& plot, const Report& report) {
  const auto& points = report.responses[0].points;
  std::size_t further = 0;
  for (const ResponsePoint& point : points) further = std::max(further, point.transfer.size());
  for (std::size_t k = 0; k < further; ++k) {
    add_curves(plot, report, fmt::format("at point {}", k + 1), k + 2, [&](const ResponsePoint& point) {
      return k < point.transfer.size() ? std::optional(std::abs(point.transfer[k])) : std::nullopt;
    });
  }
  if (report.responses.size() > 1 || !report.responses[0].sensor) return;
  Series loaded{
      "at the loaded node, with the dent under the force",
      {},
      "#7b8794",
      Series::Style::dashed,
      samples_of(report.responses[0], [](const ResponsePoint& point) { return std::abs(point.receptance); })};
  loaded.legend = loaded.label;
  plot.series.insert(plot.series.begin(), std::move(loaded));
}

Plot receptance_plot(const Report& report, const Excitation& excitation) {
  Plot plot{excitation.own ? "receptance" : excitation.name + "-receptance",
            excitation.name.empty() ? "Receptance" : "Receptance, " + excitation.name,
            "Displacement per unit force, on a track without ends.",
            response_axis(report),
            {"Receptance", "m/N", true}};
  plot.height = 280;
  const auto& sensor = report.responses[0].sensor;
  if (excitation.own && !report.force.empty()) plot.caption += fmt::format(" The force: {}.", report.force);
  if (excitation.own && sensor)
    plot.caption += fmt::format(" The sensor: at ({:.4g}) m.", fmt::join(*sensor, ", "));
  add_curves(plot, report, sensor ? "at the sensor" : "at the force", 0, excitation.magnitude());
  if (excitation.own) add_further_points(plot, report);
  add_measured_for(plot, report, excitation, 0);
  for (std::size_t run = 0; run < report.responses.size(); ++run) {
    for (const Resonance& peak : peaks_in(report.responses[run], excitation))
      plot.markers.push_back({peak.hz, peak.receptance, peak_hz(peak), colour_of(run)});
  }
  if (!plot.markers.empty()) plot.caption += " Rings mark the resonances, in Hz.";
  return plot;
}

Plot derivative_plot(const Report& report, const Excitation& excitation, int derivatives) {
  Plot plot = derivatives == 1 ? Plot{"mobility",
                                      "Mobility",
                                      "Velocity per unit force.",
                                      response_axis(report),
                                      {"Mobility", "m/s per N", true}}
                               : Plot{"accelerance",
                                      "Accelerance",
                                      "Acceleration per unit force.",
                                      response_axis(report),
                                      {"Accelerance", "m/s² per N", true}};
  if (!excitation.name.empty()) plot.title += ", " + excitation.name;
  plot.wide = false;
  add_curves(plot, report, "computed", 0, excitation.magnitude(derivatives));
  add_measured_for(plot, report, excitation, derivatives);
  return plot;
}

Plot phase_plot(const Report& report, const Excitation& excitation) {
  Plot plot{"phase",
            "Phase of that receptance",
            "Negative where the displacement lags the force.",
            response_axis(report),
            {"Phase", "degrees", false, -180, 0}};
  plot.height = 130;
  add_curves(plot, report, "computed", 0, [&](const ResponsePoint& point) {
    // At the force, a passive track's lies between −180° and 0. A sensor beside it may pass either end a
    // little.
    const double degrees =
        std::arg(excitation.receptance(point).value_or(std::nan(""))) * 180 / std::numbers::pi;
    return degrees > 90 ? degrees - 360 : degrees;
  });
  return plot;
}

void add_resonances(std::vector<Finding>& findings, const Report& report, const Excitation& excitation) {
  for (const ResponseRun& run : report.responses) {
    if (!run.resonances) continue;
    std::vector<std::string> listed;
    for (const Resonance& peak : peaks_in(run, excitation)) {
      listed.push_back(fmt::format("{}{}{}", peak_hz(peak),
                                   is_pinned_pinned(report, run, peak) ? " (pinned-pinned)" : "",
                                   peak.resolved ? "" : " (too sharp to resolve)"));
    }
    findings.push_back(
        {excitation.name.empty() ? "Resonances" : "Resonances, " + excitation.name,
         of_design(run.parameter,
                   listed.empty() ? "none in this range." : fmt::format("{} Hz.", fmt::join(listed, ", ")))});
  }
}

void add_receptance_misfits(std::vector<Finding>& findings, const Report& report,
                            const Excitation& excitation) {
  for (const MeasuredCurve& curve : report.measured) {
    for (const ResponseRun& run : report.responses) {
      const auto misfit = excitation.measured_by(curve)
                              ? misfit_of(samples_of(run, excitation.magnitude()), curve.values, 20)
                              : std::nullopt;
      if (misfit)
        findings.push_back(
            {"Misfit, " + curve.label, of_design(run.parameter, misfit->words("points") + ".")});
    }
  }
}

}  // namespace

ReportSection response_section(const Report& report) {
  ReportSection section{"response", "Response to a point force"};
  if (report.responses.empty()) return section;
  const std::vector<Excitation> excitations = excitations_of(report);
  for (const Excitation& excitation : excitations) {
    section.body += figure_html(receptance_plot(report, excitation));
    if (excitation.own) section.body += figure_html(phase_plot(report, excitation));
    // The peaks are those of the vertical and the lateral force, where there are such.
    if (!excitation.name.empty() || excitations.size() == 1)
      add_resonances(section.findings, report, excitation);
  }
  for (const Excitation& excitation : excitations)
    add_receptance_misfits(section.findings, report, excitation);
  for (const int derivatives : {1, 2})
    section.body += figure_html(derivative_plot(report, excitations[0], derivatives));
  return section;
}

}  // namespace isotrope
