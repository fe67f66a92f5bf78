/// Dispersion curves with their stop bands, and the decay, unfolded wavenumber and energy velocity of each
/// wave.
#include <functional>
#include <map>
#include <numbers>

#include <fmt/format.h>

#include "report/parts.hpp"

namespace isotrope {
namespace {

constexpr auto unnamed_colour = "#9aa5b1";

using WaveQuantity = std::function<std::optional<double>(const Wave&)>;

/// The place of a wave's name among all that there are, or their number.
std::size_t family_of(const Wave& wave) {
  if (is_beam_wave(wave)) return std::ranges::find(wave_names, wave.name) - wave_names.begin();
  return wave_names.size() + (std::ranges::find(section_mode_names, wave.name) - section_mode_names.begin());
}

/// One sweep is coloured by the kind of wave, and a study by the parameter's value.
Series empty_series(const Report& report, const ListedWave& listed, bool any_named) {
  const Wave& wave = *listed.wave;
  const auto& parameter = report.sweeps[listed.sweep].parameter;
  const std::string label = with_parameter(wave_label(wave), parameter);
  if (report.sweeps.size() > 1) return {label, with_parameter("", parameter), colour_of(listed.sweep)};
  if (!any_named) return {label, "waves", colour_of(wave.branch)};
  return wave.name.empty() ? Series{label, "other waves", unnamed_colour}
                           : Series{label, wave.name, colour_of(family_of(wave))};
}

/// One curve for each branch. Where a branch changes its name, the new curve starts at the old one's end.
std::vector<Series> branch_curves(const Report& report, const std::vector<ListedWave>& waves,
                                  const WaveQuantity& quantity) {
  struct End {
    std::size_t step;
    std::string name;
    Sample sample;
  };
  const bool any_named =
      std::ranges::any_of(waves, [](const ListedWave& w) { return !w.wave->name.empty(); });
  std::map<std::tuple<std::size_t, std::size_t, int>, Series> curves;
  std::map<std::pair<std::size_t, int>, End> ends;
  for (int number = 0; number < std::ssize(waves); ++number) {
    const auto [sweep, step, hz, wave] = waves[number];
    const auto value = quantity(*wave);
    if (!value) continue;
    const auto [curve, fresh] = curves.try_emplace({sweep, family_of(*wave), wave->branch});
    if (fresh) curve->second = empty_series(report, waves[number], any_named);
    const auto end = ends.find({sweep, wave->branch});
    const bool joined = wave->branch > 0 && end != ends.end() && end->second.step + 1 == step;
    auto& samples = curve->second.samples;
    if (joined && end->second.name != wave->name) samples.push_back(end->second.sample);
    samples.push_back({hz, *value, joined, !travels(*wave, report.sweeps[sweep].period), number});
    (ends[{sweep, wave->branch}] = {step, wave->name, samples.back()}).sample.joined = false;
  }
  std::vector<Series> result;
  for (auto& [key, curve] : curves) result.push_back(std::move(curve));
  return result;
}

/// For one sweep a lane for each family, and for a study the first family's for each value.
std::vector<Lane> stop_band_lanes(const Report& report) {
  const bool study = report.sweeps.size() > 1;
  std::vector<Lane> lanes;
  for (std::size_t s = 0; s < report.sweeps.size(); ++s) {
    const SweepRun& sweep = report.sweeps[s];
    const std::size_t before = lanes.size();
    const auto add = [&](std::string_view family, const std::string& colour) {
      std::vector<std::pair<double, double>> ranges;
      for (const StopBand& band : sweep.stop_bands) {
        if (band.name == family) ranges.emplace_back(band.low_hz, band.high_hz);
      }
      if (ranges.empty() || (study && lanes.size() > before)) return;
      const std::string label = fmt::format("Stop bands: {}", family.empty() ? "all waves" : family);
      lanes.push_back(
          {with_parameter(label, sweep.parameter), study ? colour_of(s) : colour, std::move(ranges)});
    };
    for (std::size_t f = 0; f < wave_names.size(); ++f) add(wave_names[f], colour_of(f));
    if (lanes.size() == before) add("", unnamed_colour);
  }
  return lanes;
}

/// Logarithmic if the frequencies are spaced that way: their median is then nearer to the geometric mean of
/// the ends than to the arithmetic one.
Axis frequency_axis(const std::vector<ListedWave>& waves) {
  std::vector<double> hz;
  for (const ListedWave& wave : waves) hz.push_back(wave.hz);
  std::ranges::sort(hz);
  const double between_means = ((hz.front() + hz.back()) / 2 + std::sqrt(hz.front() * hz.back())) / 2;
  return {"Frequency", "Hz", hz[hz.size() / 2] < between_means, hz.front(), hz.back()};
}

Plot dispersion_plot(const Report& report, const std::vector<ListedWave>& waves) {
  const double period = std::ranges::min_element(report.sweeps, {}, &Sweep::period)->period;
  const double zone_edge = std::numbers::pi / period;
  return {"dispersion",
          "Dispersion",
          fmt::format(
              "The wavenumber, folded into the range from 0 to π/L = {} rad/m. Lines are pale where a wave "
              "dies away instead of travelling. In a stop band no wave of that kind travels; its ends are "
              "as sharp as the frequencies are close.",
              rounded(zone_edge)),
          frequency_axis(waves),
          {"Wavenumber |Re k|", "rad/m", false, 0, zone_edge},
          branch_curves(report, waves, [](const Wave& wave) { return std::abs(wave.wavenumber.real()); }),
          stop_band_lanes(report)};
}

Plot decay_plot(const Report& report, const std::vector<ListedWave>& waves) {
  constexpr double negligible = 1e-3;  // In dB/m. An undamped wave's decay is rounding error, or exactly 0.
  Plot plot{"wave-decay",
            "Decay of each wave",
            "−20·log₁₀|λ| / L: how fast each wave fades along the track.",
            frequency_axis(waves),
            {"Decay", "dB/m", true},
            branch_curves(report, waves, [](const Wave& wave) { return wave.decay_db_per_m; })};
  const auto undamped = [](const ListedWave& w) { return w.wave->decay_db_per_m < negligible; };
  if (std::ranges::any_of(waves, undamped)) {
    plot.value.low = negligible;
    plot.caption += " Waves that hardly decay lie on the lower edge.";
  }
  if (report.responses.empty()) add_measured(plot, report, MeasuredCurve::Quantity::decay_rate);
  return plot;
}

Plot unfolded_plot(const Report& report, const std::vector<ListedWave>& waves) {
  const auto size = [](const Wave& wave) {
    return wave.unfolded_wavenumber ? std::optional(std::abs(*wave.unfolded_wavenumber)) : std::nullopt;
  };
  Plot plot{"unfolded",
            "Unfolded wavenumber",
            "2π over the wavelength, where one wavelength dominates the shape.",
            frequency_axis(waves),
            {"Wavenumber", "rad/m", false, 0},
            branch_curves(report, waves, size)};
  add_measured(plot, report, MeasuredCurve::Quantity::wavenumber);
  return plot;
}

Plot velocity_plot(const Report& report, const std::vector<ListedWave>& waves) {
  return {"velocity",
          "Energy velocity",
          "The speed at which each wave carries energy along the track.",
          frequency_axis(waves),
          {"Velocity", "m/s", false, 0},
          branch_curves(report, waves, [](const Wave& wave) { return wave.energy_velocity; })};
}

/// A stop band's ends are no sharper than that.
double three_digits(double value) {
  const double unit = std::pow(10, std::floor(std::log10(value)) - 2);
  return unit * std::round(value / unit);
}

/// Those of the bending waves or, where waves have no names, of all together.
std::vector<Finding> stop_band_findings(const Report& report) {
  std::vector<Finding> findings;
  for (const std::string_view family : {"vertical bending", "lateral bending", ""}) {
    if (family.empty() && !findings.empty()) break;
    for (const SweepRun& sweep : report.sweeps) {
      std::vector<std::string> ranges;
      for (const StopBand& band : sweep.stop_bands) {
        if (band.name == family)
          ranges.push_back(
              fmt::format("{:g} to {:g}", three_digits(band.low_hz), three_digits(band.high_hz)));
      }
      if (ranges.empty()) continue;
      findings.push_back({fmt::format("Stop bands, {}", family.empty() ? "all waves" : family),
                          of_design(sweep.parameter, fmt::format("{} Hz.", fmt::join(ranges, ", ")))});
    }
  }
  return findings;
}

}  // namespace

std::vector<ListedWave> list_waves(std::span<const SweepRun> sweeps) {
  std::vector<ListedWave> waves;
  for (std::size_t sweep = 0; sweep < sweeps.size(); ++sweep) {
    const auto points = by_frequency(sweeps[sweep].points);
    for (std::size_t step = 0; step < points.size(); ++step) {
      if (!points[step]->converged) continue;
      for (const Wave& wave : points[step]->waves) waves.push_back({sweep, step, points[step]->hz, &wave});
    }
  }
  return waves;
}

std::string wave_label(const Wave& wave) {
  return wave.name.empty() ? fmt::format("branch {}", wave.branch) : wave.name;
}

ReportSection wave_section(const Report& report) {
  const auto waves = list_waves(report.sweeps);
  if (waves.empty()) return {};
  Plot unfolded = unfolded_plot(report, waves);
  Plot velocity = velocity_plot(report, waves);
  unfolded.wide = velocity.series.empty();
  velocity.wide = unfolded.series.empty();
  return {"waves", "Waves",
          figure_html(dispersion_plot(report, waves)) + figure_html(decay_plot(report, waves)) +
              figure_html(unfolded) + figure_html(velocity),
          stop_band_findings(report)};
}

}  // namespace isotrope
