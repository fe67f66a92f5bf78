/// The mesh of a bay, dealt from the root to the ranks that assemble it.
#pragma once

#include "fem/mesh.hpp"
#include "sparse/comm.hpp"

namespace isotrope {

struct MeshShare {
  /// For each solid of this rank's mesh its material, or −1 if another rank assembles it.
  std::vector<int> material;
  /// Those that any solid of the bay has, ascending.
  std::vector<int> materials;
};

/// Collective. The root has the bay and the material of each solid, and keeps both. Each other rank's `bay`
/// becomes the nodes and the named surfaces, but only the solids that it assembles and those of the
/// underside.
MeshShare share_mesh(Mesh& bay, const std::vector<int>& material, const Comm& comm);

}  // namespace isotrope
