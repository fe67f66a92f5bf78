/// Where a case's force acts, and where its response is read.
#pragma once

#include "io/case_file.hpp"
#include "isotrope/io/cases.hpp"
#include "waves/places.hpp"

namespace isotrope {

/// The cell's row that the case's force acts on. Throws InputError if it has none, or none is near.
Row force_row(const Case& description, const Cell& cell);

/// Throws InputError if the receiver is not on the structure.
Spot spot_of(const Receiver& receiver, const Cell& cell, Row force);

}  // namespace isotrope
