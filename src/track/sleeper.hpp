/// A sleeper as unknowns of the cell: a rigid mass, or a Timoshenko beam across the track.
#pragma once

#include <functional>

#include "track/rail_model.hpp"

namespace isotrope {

/// Adds an unknown without a node to the cell, and returns its row. The direction counts as in Geometry.
using NewUnknown = std::function<Row(int direction)>;

/// The unknowns of a sleeper under the middle of its pad.
struct RailSeat {
  std::array<Row, 3> translation{-1, -1, -1};
  /// The rotation about z, or −1 if the sleeper does not turn.
  Row rotation = -1;
};

/// The terms of a support's sleepers, without entries: one for each direction, with the mass and the ballast,
/// and four more for a flexible one.
std::vector<CellTerm> sleeper_terms(const Sleeper& sleeper);

/// Adds a sleeper to those terms, as the part `share` of what their weights stand for.
RailSeat add_sleeper(const Sleeper& sleeper, double share, const NewUnknown& new_unknown,
                     std::vector<CellTerm>& terms);

}  // namespace isotrope
