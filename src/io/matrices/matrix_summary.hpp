/// What a matrix is like, found without gathering or sorting it.
#pragma once

#include <string>

#include "core/entries.hpp"
#include "sparse/comm.hpp"

namespace isotrope {

/// Collective. "symmetric", "skew-symmetric", "hermitian" or "general", to about twelve digits.
std::string find_symmetry(const Entries& entries, const Comm& comm);

/// Collective. Those in both triangles, with repeated entries counted each time.
std::int64_t count_entries(const Entries& entries, const Comm& comm);

}  // namespace isotrope
