#include "study/cell_report.hpp"

#include <algorithm>
#include <ctime>

#include <fmt/core.h>

#include "study/cell_source.hpp"

namespace isotrope {
namespace {

/// In English, whatever the caller's locale.
std::string todays_date() {
  constexpr std::array months{"January", "February", "March",     "April",   "May",      "June",
                              "July",    "August",   "September", "October", "November", "December"};
  const std::time_t now = std::time(nullptr);
  std::tm today{};
  localtime_r(&now, &today);
  return fmt::format("{} {} {}", today.tm_mday, months.at(today.tm_mon), 1900 + today.tm_year);
}

}  // namespace

CellReport::CellReport(const Cell& cell, const ReportOptions& options) {
  const CellSource& source = CellSource::of(cell);
  const Case& description = source.description;
  frame_.title = options.title.empty() ? description.title : options.title;
  if (frame_.title.empty()) frame_.title = std::filesystem::path(description.path).stem();
  if (description.force) {
    frame_.force_at = description.force->at;
    frame_.force_direction = description.force->direction;
  }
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
  report.mesh_checks = results.mesh_checks;
  report.date = todays_date();
  if (!results.responses.empty()) {
    const Response& last = results.responses.back();
    report.force = last.force;
    report.force_at.reset();
    if (const auto& at = last.force_at) report.force_at = {at->at(0), at->at(1), at->at(2)};
    report.force_direction = last.force_direction.value_or(1);
  }
  return report_html(report);
}

}  // namespace isotrope
