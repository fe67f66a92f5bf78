/// Track decay rates, against the limits of ISO 3095 and against measurements.
#include <fmt/format.h>

#include "io/tables/measured_verdicts.hpp"
#include "io/text/markup.hpp"
#include "report/response_curves.hpp"
#include "track/iso3095.hpp"
#include "track/third_octaves.hpp"

namespace isotrope {
namespace {

/// A computed band has what a measured one has.
using RatedBand = MeasuredBand;

struct RateDirection {
  std::string name;
  std::string capitalised;
  Direction direction;

  [[nodiscard]] std::vector<RatedBand> bands_of(const ResponseRun& run) const {
    std::vector<RatedBand> bands;
    for (const ThirdOctave& band : run.third_octaves) {
      bands.push_back(direction == Direction::y
                          ? RatedBand{band.hz, band.vertical_decay_rate_db_per_m,
                                      band.vertical_limit_db_per_m, band.vertical_verdict}
                          : RatedBand{band.hz, band.lateral_decay_rate_db_per_m, band.lateral_limit_db_per_m,
                                      band.lateral_verdict});
    }
    return bands;
  }
  [[nodiscard]] std::vector<Sample> narrow_band_of(const ResponseRun& run) const {
    return samples_of(run, direction == Direction::y ? &ResponsePoint::vertical_decay_rate_db_per_m
                                                     : &ResponsePoint::lateral_decay_rate_db_per_m);
  }
};

std::vector<Sample> band_samples(const std::vector<RatedBand>& bands) {
  std::vector<Sample> samples;
  for (const RatedBand& band : bands) samples.push_back({band.hz, band.db_per_m});
  return samples;
}

std::vector<std::pair<double, double>> band_values(const std::vector<RatedBand>& bands) {
  std::vector<std::pair<double, double>> values;
  for (const RatedBand& band : bands) values.emplace_back(band.hz, band.db_per_m);
  return values;
}

std::vector<Sample> limit_samples(Direction direction) {
  std::vector<Sample> samples;
  for (FrequencyBand band = FrequencyBand::holding(10); band.nominal_hz() <= 20e3; ++band.number) {
    if (const auto limit = decay_rate_limit(band.nominal_hz(), direction))
      samples.push_back({band.nominal_hz(), *limit});
  }
  return samples;
}

/// "400 to 630 and 1000 Hz".
std::string band_ranges(const std::vector<RatedBand>& bands) {
  const auto follows = [&](std::size_t k) {
    return FrequencyBand::holding(bands[k].hz).number == FrequencyBand::holding(bands[k - 1].hz).number + 1;
  };
  std::vector<std::string> ranges;
  for (std::size_t start = 0, end = 1; end <= bands.size(); ++end) {
    if (end < bands.size() && follows(end)) continue;
    ranges.push_back(rounded(bands[start].hz) + (end - start > 1 ? " to " + rounded(bands[end - 1].hz) : ""));
    start = end;
  }
  return fmt::format("{} Hz", fmt::join(ranges, ", "));
}

/// A track passes only if all the standard's bands are there, and all pass.
Finding verdict_on(std::vector<RatedBand> bands, Direction direction) {
  std::erase_if(bands, [](const RatedBand& band) { return !band.limit_db_per_m; });
  if (bands.empty()) return {};
  const auto with = [&](Verdict verdict) {
    std::vector<RatedBand> chosen;
    std::ranges::copy_if(bands, std::back_inserter(chosen),
                         [&](const RatedBand& band) { return band.verdict == verdict; });
    return chosen;
  };
  const auto margin = [](const RatedBand& band) { return band.db_per_m / band.limit_db_per_m.value_or(1); };
  const auto closest = [&](const std::vector<RatedBand>& among) {
    const RatedBand band = std::ranges::min(among, {}, margin);
    return fmt::format("{} Hz: {:.3g} dB/m against {:g}", rounded(band.hz), band.db_per_m,
                       band.limit_db_per_m.value_or(0));
  };
  const auto failing = with(Verdict::fails);
  const auto passing = with(Verdict::passes);
  const auto unsuitable = with(Verdict::unsuitable);
  const std::size_t all = limit_samples(direction).size();
  Finding finding;
  if (!failing.empty()) {
    finding = {"",
               fmt::format("fails in {} of {} bands ({}). The worst is {}.", failing.size(), bands.size(),
                           band_ranges(failing), closest(failing)),
               Finding::Tone::bad};
  } else if (!passing.empty()) {
    finding = {"",
               fmt::format("passes in {} of {} bands. The closest is {}.", passing.size(), bands.size(),
                           closest(passing)),
               passing.size() >= all ? Finding::Tone::good : Finding::Tone::neutral};
  } else {
    finding.text = "no band can be judged.";
  }
  if (!unsuitable.empty())
    finding.text += fmt::format(" Too low for EN 15461 to measure: {}.", band_ranges(unsuitable));
  if (bands.size() < all) finding.text += fmt::format(" The standard has {} more bands.", all - bands.size());
  return finding;
}

/// All that the report says of one direction.
class RateFigures {
 public:
  RateFigures(const Report& report, RateDirection direction)
      : report_(report), direction_(std::move(direction)) {}

  /// A curve that names no direction is shown with both, and compared with neither.
  [[nodiscard]] std::string figure() const {
    Plot plot{direction_.name + "-decay-rate",
              direction_.capitalised + " decay rate",
              "By EN 15461, from the response at 29 positions along the rail. A reference track lies above "
              "the limit.",
              response_axis(report_),
              {"Decay rate", "dB/m", true}};
    plot.height = 280;
    for (std::size_t run = 0; run < report_.responses.size(); ++run) add_run(plot, run);
    if (std::ranges::none_of(plot.series, [](const Series& series) {
          return std::ranges::any_of(series.samples, [](const Sample& s) { return std::isfinite(s.value); });
        }))
      return "";
    plot.series.push_back({"limit of ISO 3095", "limit of ISO 3095", "#b42318", Series::Style::dashed,
                           limit_samples(direction_.direction)});
    std::size_t count = 0;
    for (const MeasuredCurve& curve : report_.measured) {
      if (curve.quantity == MeasuredCurve::Quantity::decay_rate &&
          direction_named(curve.label).value_or(direction_.direction) == direction_.direction)
        plot.series.push_back(measured_series(curve, count++));
    }
    for (const Finding& misfit : misfits()) plot.caption += fmt::format(" {}: {}", misfit.topic, misfit.text);
    return figure_html(plot);
  }

  [[nodiscard]] std::vector<Finding> verdicts() const {
    std::vector<Finding> findings;
    const auto add = [&](const std::vector<RatedBand>& bands, const auto& worded) {
      const Finding finding = verdict_on(bands, direction_.direction);
      if (!finding.text.empty())
        findings.push_back(
            {"ISO 3095, " + direction_.name + " decay rate", worded(finding.text), finding.tone});
    };
    for (const ResponseRun& run : report_.responses)
      add(direction_.bands_of(run), [&](const std::string& text) { return of_design(run.parameter, text); });
    for (const MeasuredCurve* curve : measured())
      add(measured_verdicts(*curve),
          [&](const std::string& text) { return fmt::format("Measured, {}: {}", curve->label, text); });
    return findings;
  }

  /// Bands are compared with bands, and narrow-band values with the narrow-band curve.
  [[nodiscard]] std::vector<Finding> misfits() const {
    std::vector<Finding> findings;
    for (const MeasuredCurve* curve : measured()) {
      const auto bands = measured_verdicts(*curve);
      for (const ResponseRun& run : report_.responses) {
        const auto misfit = bands.empty()
                                ? misfit_of(direction_.narrow_band_of(run), curve->values, 10)
                                : misfit_of(band_samples(direction_.bands_of(run)), band_values(bands), 10);
        if (misfit)
          findings.push_back(
              {"Misfit, " + curve->label,
               of_design(run.parameter, misfit->words(bands.empty() ? "points" : "bands") + ".")});
      }
    }
    return findings;
  }

  /// Of each design against the first.
  [[nodiscard]] std::vector<Finding> changes() const {
    std::vector<Finding> findings;
    const auto first = direction_.bands_of(report_.responses[0]);
    for (const ResponseRun& run : report_.responses.subspan(1)) {
      std::vector<std::pair<double, double>> ratios;
      for (const RatedBand& band : direction_.bands_of(run)) {
        if (const auto same = std::ranges::find(first, band.hz, &RatedBand::hz); same != first.end())
          ratios.emplace_back(band.db_per_m / same->db_per_m, band.hz);
      }
      if (ratios.empty()) continue;
      const auto [least, most] = std::ranges::minmax(ratios);
      const std::string base = with_parameter("", report_.responses[0].parameter);
      findings.push_back(
          {"Change in the " + direction_.name + " decay rate",
           of_design(run.parameter,
                     least.first > 0.98 && most.first < 1.02
                         ? fmt::format("within 2 % of that with {}.", base)
                         : fmt::format("from {:.2f} times that with {}, at {} Hz, to {:.2f} times, at {} Hz.",
                                       least.first, base, rounded(least.second), most.first,
                                       rounded(most.second)))});
    }
    return findings;
  }

  [[nodiscard]] std::string table() const {
    const auto first = direction_.bands_of(report_.responses[0]);
    if (first.empty()) return "";
    std::string out = fmt::format(
        R"(<div class="wide scroll"><table class="numbers"><caption>{} decay rate in dB/m <small>▼ below the limit, ? too low to measure</small></caption><tr><th>Hz</th>)",
        direction_.capitalised);
    for (const RatedBand& band : first) out += fmt::format("<th>{}</th>", rounded(band.hz));
    const auto add_row = [&](const std::string& label, const std::vector<RatedBand>& bands) {
      if (!bands.empty()) out += fmt::format("</tr>\n<tr><th>{}</th>", escaped(label));
      for (std::size_t k = 0; k < first.size() && !bands.empty(); ++k) {
        const auto band = std::ranges::find(bands, first[k].hz, &RatedBand::hz);
        out += band == bands.end() ? "<td></td>" : cell_of(*band);
      }
    };
    for (const ResponseRun& run : report_.responses)
      add_row(run.parameter ? with_parameter("", run.parameter) : "computed", direction_.bands_of(run));
    for (const MeasuredCurve* curve : measured())
      add_row(measured().size() > 1 ? curve->label : "measured", measured_verdicts(*curve));
    std::vector<RatedBand> limits;
    for (const RatedBand& band : first) {
      if (band.limit_db_per_m) limits.push_back({band.hz, *band.limit_db_per_m});
    }
    add_row("limit", limits);
    return out + "</tr></table></div>\n";
  }

 private:
  static std::string cell_of(const RatedBand& band) {
    const bool fails = band.verdict == Verdict::fails;
    return fmt::format("<td{}>{}{:.{}f}</td>", fails ? R"( class="bad")" : "",
                       fails                                 ? "<small>▼</small>"
                       : band.verdict == Verdict::unsuitable ? "?"
                                                             : "",
                       band.db_per_m, band.db_per_m < 10 ? 2 : 1);
  }

  [[nodiscard]] std::vector<const MeasuredCurve*> measured() const {
    std::vector<const MeasuredCurve*> curves;
    for (const MeasuredCurve& curve : report_.measured) {
      if (curve.quantity == MeasuredCurve::Quantity::decay_rate &&
          direction_named(curve.label) == direction_.direction)
        curves.push_back(&curve);
    }
    return curves;
  }

  /// The narrow-band curve lies pale behind the bands.
  void add_run(Plot& plot, std::size_t run) const {
    const bool study = report_.responses.size() > 1;
    Series bands = run_series(report_, run, "third octaves", 0);
    bands.samples = band_samples(direction_.bands_of(report_.responses[run]));
    Series narrow = bands;
    narrow.label = with_parameter("narrow band", report_.responses[run].parameter);
    if (!study) narrow.legend = narrow.label;
    narrow.samples = direction_.narrow_band_of(report_.responses[run]);
    for (Sample& sample : narrow.samples) sample.faint = !bands.samples.empty();
    for (const Sample& band : bands.samples) {
      plot.frequency.low = std::min(plot.frequency.low.value_or(band.hz), band.hz);
      plot.frequency.high = std::max(plot.frequency.high.value_or(band.hz), band.hz);
    }
    plot.series.push_back(bands);
    bands.style = Series::Style::dots;
    plot.series.push_back(std::move(bands));
    plot.series.push_back(std::move(narrow));
  }

  const Report& report_;
  RateDirection direction_;
};

/// For a force that is neither vertical nor lateral.
std::string other_rate_figure(const Report& report) {
  Plot plot{"decay-rate",
            "Decay rate in the force's direction",
            "Narrow band, as EN 15461 sums it.",
            response_axis(report),
            {"Decay rate", "dB/m", true}};
  add_curves(plot, report, "computed", 0, [](const ResponsePoint& point) {
    // Relative. A rate this close to the vertical or the lateral one is already in that one's figure.
    constexpr double same_rate = 1e-6;
    const auto rate = point.decay_rate_db_per_m;
    const auto same = [&](std::optional<double> other) {
      return other && std::abs(*other - *rate) <= same_rate * *rate;
    };
    return rate && (same(point.vertical_decay_rate_db_per_m) || same(point.lateral_decay_rate_db_per_m))
               ? std::nullopt
               : rate;
  });
  return figure_html(plot);
}

}  // namespace

ReportSection decay_rate_section(const Report& report) {
  ReportSection section{"decay-rates", "Track decay rate"};
  if (report.responses.empty()) return section;
  const std::array directions{RateFigures(report, {"vertical", "Vertical", Direction::y}),
                              RateFigures(report, {"lateral", "Lateral", Direction::x})};
  for (const RateFigures& figures : directions) section.body += figures.figure() + figures.table();
  section.body += other_rate_figure(report);
  for (const auto kind : {&RateFigures::verdicts, &RateFigures::changes, &RateFigures::misfits}) {
    for (const RateFigures& figures : directions)
      std::ranges::move((figures.*kind)(), std::back_inserter(section.findings));
  }
  return section;
}

}  // namespace isotrope
