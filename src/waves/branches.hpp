/// Follows waves across frequency by their shapes, so that branches keep their identity where they cross.
/// Shapes are compared by the modal assurance criterion, MAC = |aᴴb|²/(‖a‖²‖b‖²), and matched greedily.
#pragma once

#include "isotrope/waves/results.hpp"

namespace isotrope {

/// Sets `Wave::branch`, and hands names on along each branch. The points may come in any order.
void number_branches(std::vector<SweepPoint>& points);

}  // namespace isotrope
