/// The checks of sparse input. All are collective, and throw InputError on every rank or on none.
#pragma once

#include "core/entries.hpp"
#include "sparse/comm.hpp"

namespace isotrope {

/// Throws InputError if the matrix is empty, or a Krylov basis of its order cannot fit in memory.
void require_room(const Entries& a, const Comm& comm);

void require_finite(const Entries& entries, const Comm& comm);

/// Checks that the matrix is square, finite, and symmetric up to `tolerance` times its largest entry, and
/// up to `local_tolerance` beside the entries around each defect. Returns its symmetric part, marked as such.
Entries require_symmetric(Entries entries, const Comm& comm, double tolerance);

/// The same for Aᵀ = −A. The result lists both triangles.
Entries require_skew_symmetric(Entries entries, const Comm& comm, double tolerance);

/// Lists both triangles of a matrix that is marked symmetric. Not collective.
Entries in_full(Entries entries);

}  // namespace isotrope
