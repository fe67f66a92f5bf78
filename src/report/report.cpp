#include "report/report.hpp"

#include <set>

#include <fmt/format.h>

#include "io/text/markup.hpp"
#include "report/parts.hpp"

namespace isotrope {
namespace {

constexpr int report_version = 1;

/// What all runs of a report add up to.
struct Totals {
  std::set<double> hz;
  Index unknowns = 0;
  std::optional<double> wave_residual;
  std::optional<double> response_residual;
  bool converged = true;
  std::vector<std::string> failures;
  std::vector<std::string> warnings;

  void add_status(const Status& run) {
    converged = converged && run.converged;
    for (const std::string& warning : run.warnings) {
      if (std::ranges::find(warnings, warning) == warnings.end()) warnings.push_back(warning);
    }
  }

  template <class Run>
  void add(const Run& run) {
    add_status(run);
    unknowns = std::max(unknowns, run.unknowns);
    for (const auto& point : run.points) {
      hz.insert(point.hz);
      converged = converged && point.converged;
      if (!point.converged) failures.push_back(with_parameter(rounded(point.hz) + " Hz", run.parameter));
    }
  }
};

Totals add_up(const Report& report) {
  Totals totals;
  for (const SweepRun& sweep : report.sweeps) totals.add(sweep);
  for (const ListedWave& listed : list_waves(report.sweeps)) {
    totals.wave_residual = std::max(totals.wave_residual.value_or(0), listed.wave->residual);
  }
  for (const ResponseRun& response : report.responses) {
    totals.add(response);
    for (const ResponsePoint& point : response.points) {
      if (point.converged)
        totals.response_residual = std::max(totals.response_residual.value_or(0), point.residual);
    }
  }
  for (const MovingLoadRun& run : report.moving_loads) totals.add(run);
  for (const RollingRun& run : report.rollings) totals.add(run);
  for (const FitRun& run : report.fits) totals.add_status(run);
  return totals;
}

std::string summary(const Totals& totals) {
  std::string out = R"(<dl class="summary">)";
  const auto add = [&](std::string_view label, const std::string& value) {
    out += fmt::format("<div><dt>{}</dt><dd>{}</dd></div>", label, value);
  };
  if (!totals.hz.empty()) {
    const std::string top = totals.hz.size() == 1 ? "" : " to " + rounded(*totals.hz.rbegin());
    add(fmt::format("{} frequenc{}", totals.hz.size(), totals.hz.size() == 1 ? "y" : "ies"),
        fmt::format("{}{} Hz", rounded(*totals.hz.begin()), top));
    add("Unknowns in a bay", std::to_string(totals.unknowns));
  }
  if (totals.wave_residual) add("Worst residual, waves", fmt::format("{:.1e}", *totals.wave_residual));
  if (totals.response_residual)
    add("Worst residual, response", fmt::format("{:.1e}", *totals.response_residual));
  add("Converged", totals.converged ? "everywhere" : R"(<span class="bad">not everywhere</span>)");
  return out + "</dl>\n";
}

std::string notices(const Totals& totals) {
  std::string items;
  if (!totals.failures.empty()) {
    items += fmt::format("<li>These frequencies did not converge, and are left out of the plots: {}.</li>",
                         escaped(fmt::to_string(fmt::join(totals.failures, "; "))));
  }
  for (const std::string& warning : totals.warnings) items += fmt::format("<li>{}</li>", escaped(warning));
  return items.empty() ? "" : fmt::format("<ul class=\"notices\">{}</ul>\n", items);
}

std::string table_of_pairs(const std::vector<std::pair<std::string, std::string>>& rows) {
  std::string out;
  for (const auto& [label, value] : rows)
    out += fmt::format("<tr><th>{}</th><td>{}</td></tr>\n", escaped(label), escaped(value));
  return out.empty() ? "" : fmt::format(R"(<table class="wide pairs">{}</table>)", out);
}

std::string model_table(const Report& report) {
  auto rows = report.model;
  std::vector<Parameter> varied;
  for (const SweepRun& sweep : report.sweeps) {
    if (sweep.parameter) varied.push_back(*sweep.parameter);
  }
  for (const ResponseRun& run : report.responses) {
    if (run.parameter && report.sweeps.empty()) varied.push_back(*run.parameter);
  }
  if (!varied.empty())
    rows.emplace_back("Varied, in place of the value above", with_parameter("", varied[0]));
  for (std::size_t k = 1; k < varied.size(); ++k)
    rows.back().second += fmt::format(", {:g}", varied[k].value);
  return table_of_pairs(rows);
}

}  // namespace

std::string report_html(const Report& report) {
  std::string contents;
  std::string sections;
  const auto add = [&](std::string_view id, std::string_view heading, const std::string& body) {
    if (body.empty()) return;
    contents += fmt::format(R"(<a href="#{}">{}</a>)", id, heading);
    sections += fmt::format("<section id=\"{}\"><h2>{}</h2>\n{}</section>\n", id, heading, body);
  };
  add("response", "Response to a point force", receptance_figures(report));
  add("decay-rates", "Track decay rate", decay_rate_figures(report));
  add("fit", "Fit to the measurements", fit_figures(report));
  add("moving-load", "Under a train", moving_load_figures(report));
  add("rolling", "A wheel on a rough rail", rolling_figures(report));
  add("waves", "Waves", wave_figures(report));
  add("shapes", "Deformation of the section", shape_figures(report));

  add("model", "Model", model_table(report));
  const Totals totals = add_up(report);
  return fmt::format(R"(<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<meta name="generator" content="Isotrope {version}"><meta name="format-version" content="{format}">
<title>{title}</title><style>{style}</style></head>
<body><header><p>Vibration of a periodic track</p><h1>{title}</h1>
{summary}{notices}<nav>{contents}</nav></header>
<main>{sections}</main>
<footer>Computed with Isotrope {version}. x is lateral, y up and z along the rail. Time goes as e<sup>+iωt</sup>, and
across a bay of length L a wave changes by the factor λ = e<sup>−ikL</sup>. A residual is the relative error with
which a result meets the model's equations; it says nothing of how well the model fits the track.</footer>
<div id="tip" hidden></div><script>{script}</script></body></html>
)",
                     fmt::arg("version", ISOTROPE_VERSION), fmt::arg("format", report_version),
                     fmt::arg("title", escaped(report.title)), fmt::arg("style", report_style),
                     fmt::arg("summary", summary(totals)), fmt::arg("notices", notices(totals)),
                     fmt::arg("contents", contents), fmt::arg("sections", sections),
                     fmt::arg("script", report_script));
}

}  // namespace isotrope
