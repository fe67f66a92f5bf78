/// What --check-mesh prints.
#pragma once

#include "command.hpp"
#include "isotrope/track/mesh_check.hpp"

namespace isotrope::program {

inline Argument check_mesh_argument(bool& wanted) {
  return {"--check-mesh", &wanted,
          "Repeat the run with elements of half the size, and give the change in each result"};
}

/// An Error becomes the status of a check without results.
MeshCheck guarded_check(const std::function<MeshCheck()>& check);

void add_mesh_check(Outcome& outcome, const MeshCheck& check);

}  // namespace isotrope::program
