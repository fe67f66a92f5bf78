/// From positions on the endless structure to the unknowns of its bays.
#pragma once

#include <string>

#include "bloch/unit_cell.hpp"
#include "waves/interpolant.hpp"

namespace isotrope {

/// The translation of the node nearest to `at`, in whichever bay that lies. Throws InputError, with `origin`
/// at the start of its message, if no node is near or the cell has no coordinates.
DofLocation nearest_dof(const UnitCell& cell, std::array<double, 3> at, int direction,
                        const std::string& origin);

/// The unknown of the same node in another direction, or −1 if it has none.
Row row_beside(const UnitCell& cell, Row row, int direction);

}  // namespace isotrope
