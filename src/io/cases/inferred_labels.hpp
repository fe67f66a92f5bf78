/// A check on the numbers that were given to the nodes of an Abaqus assembly.
#pragma once

#include "io/matrices/unknown_lists.hpp"

namespace isotrope {

/// Collective. Fails at `path` unless the matrices couple each node with its `neighbour`. The matrices have
/// the rows of `dofs`.
void check_inferred_labels(const std::vector<Node>& nodes, const std::vector<Dof>& dofs,
                           const std::vector<MatrixFile>& matrices, const std::string& path,
                           const Comm& comm);

}  // namespace isotrope
