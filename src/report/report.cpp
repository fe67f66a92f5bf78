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

std::string notices(const Totals& totals) {
  std::string items;
  if (!totals.failures.empty()) {
    items +=
        fmt::format("<li>The solver failed at these frequencies, which are left out of the plots: {}.</li>",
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

ReportSection model_section(const Report& report) {
  auto rows = report.model;
  std::vector<std::string> varied;
  for (const SweepRun& sweep : report.sweeps) {
    if (sweep.parameter) varied.push_back(with_parameter("", sweep.parameter));
  }
  for (const ResponseRun& run : report.responses) {
    if (run.parameter && report.sweeps.empty()) varied.push_back(with_parameter("", run.parameter));
  }
  if (!varied.empty())
    rows.emplace_back("Varied, in place of the value above", fmt::to_string(fmt::join(varied, "; ")));
  return {"model", "Model", table_of_pairs(rows)};
}

ReportSection solver_section(const Report& report, const Totals& totals) {
  if (totals.hz.empty()) return {};
  const std::string top = totals.hz.size() == 1 ? "" : " to " + rounded(*totals.hz.rbegin());
  std::vector<std::pair<std::string, std::string>> rows{
      {"Frequencies", fmt::format("{}: {}{} Hz", totals.hz.size(), rounded(*totals.hz.begin()), top)},
      {"Unknowns in a bay", std::to_string(totals.unknowns)},
      {"The model's equations were solved",
       totals.converged ? "at every frequency" : "not at every frequency"}};
  if (totals.wave_residual)
    rows.emplace_back("Worst residual, waves", fmt::format("{:.1e}", *totals.wave_residual));
  if (totals.response_residual)
    rows.emplace_back("Worst residual, response", fmt::format("{:.1e}", *totals.response_residual));
  if (report.mesh_checks.empty()) rows.emplace_back("Dependence on the mesh", "not checked in this run");
  return {"solver", "Accuracy of the solver",
          table_of_pairs(rows) + R"(<p class="wide note">A residual is the relative error with which a result
meets the model's equations. It says nothing of whether the mesh is fine enough, or of how well the model fits the track.</p>)"};
}

/// Each topic links to its section.
std::string findings_table(const std::vector<ReportSection>& sections) {
  constexpr std::array tones{"", R"( class="good")", R"( class="bad")"};
  std::string rows;
  for (const ReportSection& section : sections) {
    for (std::size_t k = 0; k < section.findings.size(); ++k) {
      const auto& [topic, text, tone] = section.findings[k];
      if (k == 0 || section.findings[k - 1].topic != topic)
        rows += fmt::format(R"(<tr><th><a href="#{}">{}</a></th><td>)", section.id, escaped(topic));
      rows += fmt::format("<p{}>{}</p>", tones.at(static_cast<std::size_t>(tone)), escaped(text));
      if (k + 1 == section.findings.size() || section.findings[k + 1].topic != topic) rows += "</td></tr>\n";
    }
  }
  return rows.empty()
             ? ""
             : fmt::format(R"(<h2>Findings</h2><table id="findings" class="findings">{}</table>)", rows);
}

}  // namespace

std::string of_design(const std::optional<Parameter>& parameter, const std::string& text) {
  return parameter ? with_parameter("", parameter) + ": " + text : text;
}

std::string report_html(const Report& report) {
  const Totals totals = add_up(report);
  const std::vector<ReportSection> sections{decay_rate_section(report), response_section(report),
                                            fit_section(report),        moving_load_section(report),
                                            rolling_section(report),    wave_section(report),
                                            shape_section(report),      model_section(report),
                                            mesh_section(report),       solver_section(report, totals)};
  std::string contents;
  std::string bodies;
  for (const ReportSection& section : sections) {
    if (section.body.empty()) continue;
    contents += fmt::format(R"(<a href="#{}">{}</a>)", section.id, escaped(section.heading));
    bodies += fmt::format("<section id=\"{}\"><h2>{}</h2>\n{}</section>\n", section.id,
                          escaped(section.heading), section.body);
  }
  return fmt::format(R"(<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<meta name="generator" content="Isotrope {version}"><meta name="format-version" content="{format}">
<title>{title}</title><style>{style}</style></head>
<body><header><p><span>Vibration of a periodic track</span><time>{date}</time></p><h1>{title}</h1>
{drawing}{findings}{notices}<nav>{contents}</nav></header>
<main>{sections}</main>
<footer>Computed with Isotrope {version}. x is lateral, y up and z along the rail. Time goes as e<sup>+iωt</sup>, and
across a bay of length L a wave changes by the factor λ = e<sup>−ikL</sup>.</footer>
<div id="tip" hidden></div><script>{script}</script></body></html>
)",
                     fmt::arg("version", ISOTROPE_VERSION), fmt::arg("format", report_version),
                     fmt::arg("title", escaped(report.title)), fmt::arg("style", report_style),
                     fmt::arg("date", escaped(report.date)), fmt::arg("drawing", track_drawing(report)),
                     fmt::arg("findings", findings_table(sections)), fmt::arg("notices", notices(totals)),
                     fmt::arg("contents", contents), fmt::arg("sections", bodies),
                     fmt::arg("script", report_script));
}

}  // namespace isotrope
