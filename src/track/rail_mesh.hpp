/// The geometry of a rail model: its bay, and the parts of it that materials and supports name. All throw
/// InputError where the mesh does not fit the model.
#pragma once

#include "fem/elements.hpp"
#include "track/rail_model.hpp"

namespace isotrope {

/// One bay in solids of the model's order, in the rail's frame.
/// Refuses one that so many ranks have no memory to assemble.
Mesh bay_mesh(Mesh mesh, const RailModel& model, int ranks = 1);

/// `dimension` is that in the bay. In a section's file it was one less.
const Group& require_group(const Mesh& bay, const RailModel& model, int dimension, const std::string& name,
                           const std::string& origin);

/// The faces that a support or a damper is fastened to, before they are cut to its length.
Elements support_surface(const Mesh& bay, const RailModel& model, const Placement& place);

/// Those with a face in the lowest plane, and perhaps some more.
Elements solids_on_underside(const Mesh& bay);

}  // namespace isotrope
