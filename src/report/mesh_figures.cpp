/// What a check of the mesh has found.
#include <fmt/core.h>

#include "io/text/markup.hpp"
#include "report/parts.hpp"

namespace isotrope {

ReportSection mesh_section(const Report& report) {
  ReportSection section{"mesh", "Dependence on the mesh"};
  for (const MeshCheck& check : report.mesh_checks) {
    if (check.results.empty()) continue;
    section.body += fmt::format(
        R"(<table class="wide changes"><caption>{}</caption><tr><th>Result</th><th>Median change</th><th>Largest change</th><th>at Hz</th></tr>)",
        escaped(of_design(check.parameter,
                          fmt::format("with elements of half the size, {} unknowns", check.unknowns))));
    for (const auto& [result, values, median, largest] : check.results) {
      section.body +=
          fmt::format("<tr><td>{}</td><td>{:.2f} %</td><td>{:.2f} %</td><td>{}</td></tr>\n", escaped(result),
                      100 * median, 100 * largest.change, largest.hz > 0 ? rounded(largest.hz) : "");
    }
    section.body += "</table>\n";
    // The first is the result that the run is for. Third octaves come in pairs.
    std::string text;
    for (const auto& [result, values, median, largest] : check.results) {
      if (!text.empty() && !result.ends_with("third octaves")) break;
      text += fmt::format("{} {:.1f} % ({})", text.empty() ? "" : " and", 100 * largest.change, result);
    }
    section.findings.push_back(
        {"Mesh", of_design(check.parameter, fmt::format("halving the elements changes the results by up "
                                                        "to{}. The section on the mesh has the others.",
                                                        text))});
    for (const std::string& warning : check.warnings)
      section.findings.push_back(
          {"Mesh", of_design(check.parameter, "on the refined mesh, " + warning + "."), Finding::Tone::bad});
  }
  return section;
}

}  // namespace isotrope
