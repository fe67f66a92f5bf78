/// The report of a Cell.
#pragma once

#include "isotrope/study/analysis.hpp"
#include "report/report.hpp"

namespace isotrope {

class CellReport {
 public:
  /// Reads the measurements. Throws InputError if they are faulty.
  CellReport(const Cell& cell, const ReportOptions& options);

  /// `loaded` is for the pictures of the section, or null.
  [[nodiscard]] std::string html(const Results& results, const UnitCell* loaded) const;

  [[nodiscard]] const std::vector<MeasuredCurve>& measured() const { return frame_.measured; }

 private:
  /// All but the results.
  Report frame_;
};

}  // namespace isotrope
