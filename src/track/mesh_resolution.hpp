/// Whether a mesh is fine enough for a frequency, judged before anything is solved.
#pragma once

#include <span>

#include "track/rail_model.hpp"

namespace isotrope {

/// A warning for each material whose shortest wave has too few elements at one of the frequencies.
std::vector<std::string> resolution_warnings(const UnitCell& cell, const RailModel& model,
                                             std::span<const double> hz);

}  // namespace isotrope
