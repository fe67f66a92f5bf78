/// What is fastened to the rail: pads, their sleepers, and tuned mass dampers. A pad is a Winkler foundation
/// with a consistent matrix. Each matrix is that of a unit stiffness or mass, and the value is its weight.
#pragma once

#include "track/rail_model.hpp"

namespace isotrope {

/// Appends their unknowns and terms to the cell of the bay's solid, and sets its sleeper spacing. The terms
/// are small, so only the `root` keeps their entries. It does not communicate.
///
/// Each support has a term for its pad in x, y and z, then one for roll if it has a stiffness of its own in
/// that, and then those of `sleeper_terms`. Each damper has one for its springs in x and y, and one for its
/// mass.
void add_attachments(UnitCell& cell, const Mesh& bay, const RailModel& model, bool root);

}  // namespace isotrope
