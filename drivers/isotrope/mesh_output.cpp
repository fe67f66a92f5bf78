#include "mesh_output.hpp"

#include "case_command.hpp"

namespace isotrope::program {
namespace {

Json change_json(const MeshChange& change) {
  return {{"hz", change.hz > 0 ? Json(change.hz) : Json()},
          {"value", change.value},
          {"refined", change.refined},
          {"change", change.change}};
}

}  // namespace

MeshCheck guarded_check(const std::function<MeshCheck()>& check) {
  try {
    return check();
  } catch (const Error& error) {
    MeshCheck failed;
    failed.converged = false;
    failed.warnings = {error.what()};
    return failed;
  }
}

void add_mesh_check(Outcome& outcome, const MeshCheck& check) {
  outcome.converged = outcome.converged && check.converged;
  const std::string run = check.parameter ? in_words(*check.parameter) + ": " : "";
  for (const std::string& warning : check.warnings)
    outcome.warnings.push_back(run + "on the refined mesh, " + warning);
  if (check.unknowns == 0) return;
  outcome.text +=
      fmt::format("With elements of half the size ({} unknowns), the results change by:\n{:>9} {:>9} {:>9}\n",
                  check.unknowns, "median", "largest", "at Hz");
  Json results = Json::array();
  for (const auto& [result, values, median, largest] : check.results) {
    outcome.text += fmt::format("{:7.2f} % {:7.2f} % {:>9}  {}\n", 100 * median, 100 * largest.change,
                                largest.hz > 0 ? fmt::format("{:.5g}", largest.hz) : "-", result);
    results.push_back({{"result", result}, {"median_change", median}, {"largest", change_json(largest)}});
    for (const MeshChange& change : values) results.back()["values"].push_back(change_json(change));
  }
  add_item(outcome, "mesh_check", {{"unknowns", check.unknowns}, {"results", std::move(results)}},
           check.parameter);
}

}  // namespace isotrope::program
