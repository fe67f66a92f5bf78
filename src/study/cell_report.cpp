#include "study/cell_report.hpp"

#include <algorithm>

#include "study/cell_source.hpp"

namespace isotrope {

CellReport::CellReport(const Cell& cell, const ReportOptions& options) {
  const CellSource& source = CellSource::of(cell);
  frame_.title =
      options.title.empty() ? std::filesystem::path(source.description.path).stem().string() : options.title;
  frame_.model = describe_model(source.description);
  if (source.matrices) frame_.model.emplace_back("Period", fmt::format("{:g} m", source.matrices->period));
  for (const auto& file : options.measured)
    std::ranges::move(read_measured(file), std::back_inserter(frame_.measured));
}

std::string CellReport::html(const Results& results, const UnitCell* loaded) const {
  Report report = frame_;
  report.cell = loaded;
  report.sweeps = results.sweeps;
  report.responses = results.responses;
  report.moving_loads = results.moving_loads;
  report.rollings = results.rollings;
  report.fits = results.fits;
  if (!results.responses.empty()) report.force = results.responses.back().force;
  return report_html(report);
}

}  // namespace isotrope
