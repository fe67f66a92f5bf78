/// The report: one HTML file that needs no network, and whose plots show without scripts.
#pragma once

#include <span>

#include "bloch/unit_cell.hpp"
#include "io/tables/measured.hpp"
#include "isotrope/track/results.hpp"

namespace isotrope {

/// What a report shows. Any part may be empty. All text may come from the user's files.
struct Report {
  /// The case's title, or else its name.
  std::string title;
  /// Rows of a label and a value.
  std::vector<std::pair<std::string, std::string>> model;
  /// For the pictures. Its terms are not read.
  const UnitCell* cell = nullptr;
  /// One for each value of a study.
  std::span<const SweepRun> sweeps;
  std::span<const ResponseRun> responses;
  /// Where the force acts, in words: "vertical, at (0, 0.172, 0) m".
  std::string force;
  std::vector<MeasuredCurve> measured;
  /// "24 March 2026".
  std::string date;
  /// For the drawing: the force's place, and 0, 1, 2 for x, y, z.
  std::optional<std::array<double, 3>> force_at;
  int force_direction = 1;
  std::span<const MeshCheck> mesh_checks;
  std::span<const MovingLoadRun> moving_loads;
  std::span<const RollingRun> rollings;
  std::span<const FitRun> fits;
};

std::string report_html(const Report& report);

}  // namespace isotrope
