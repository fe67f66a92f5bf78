/// Brings the unknowns of nodes that have axes of their own into the global directions. Nothing here
/// communicates.
#pragma once

#include "io/cases/case_file.hpp"
#include "io/matrices/unknown_lists.hpp"

namespace isotrope {

/// Turns the cell's matrices, and sets `dofs` to the new directions. The unknowns keep their rows: each takes
/// the global direction that is nearest to its own. Fails if the force's row or the cell's listed faces would
/// then lose their meaning.
void turn_to_global_axes(const CellFiles& files, const std::optional<Force>& force,
                         const std::vector<Node>& nodes, const std::vector<bool>& fixed,
                         std::vector<Dof>& dofs, UnitCell& cell);

}  // namespace isotrope
