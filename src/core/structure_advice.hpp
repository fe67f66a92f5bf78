/// What a message can say of a matrix that is far from the structure that it should have.
#pragma once

#include <functional>
#include <string_view>

#include "core/structure.hpp"

namespace isotrope {

/// No data is saved with so few digits that they would explain a larger relative defect.
inline constexpr double gross_defect = 1e-2;

/// What a defect may be beside the entries around it, however large others are. Small entries that come from
/// cancellation have fewer digits than `tolerance` allows the largest.
inline double local_tolerance(double tolerance) { return std::max(10 * tolerance, 1e-6); }

/// `require_small`, which for a gross defect names the kind of problem. `has` tells the structures that the
/// matrix does have, and is asked only then.
void require_small(const Defect& defect, std::string_view complaint, double tolerance,
                   const std::function<bool(Structure)>& has);

/// Throws like `require_small` if the defect exceeds `local_tolerance` times its scale.
void require_locally_small(const Defect& defect, std::string_view complaint, double tolerance);

}  // namespace isotrope
