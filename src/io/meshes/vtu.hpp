/// Mode shapes for ParaView, in VTK's XML format for unstructured grids (.vtu).
#pragma once

#include <filesystem>

#include "bloch/unit_cell.hpp"
#include "isotrope/core/types.hpp"

namespace isotrope {

/// Writes a wave over `bays` periods as an unstructured grid, with the point data `real`, `imaginary` and
/// `amplitude`. `displacement` holds all of the cell's unknowns; each further bay moves by λ times the one
/// before. The largest translation in the first bay is scaled to 1. A cell with nodes but no elements gives a
/// cloud of points. Throws InputError if the cell has no coordinates.
void write_mode_shape(const std::filesystem::path& path, const UnitCell& cell,
                      const ComplexVector& displacement, Complex lambda, int bays);

}  // namespace isotrope
