/// Where a case's force acts, and where its response is read.
#pragma once

#include "io/cases/case_file.hpp"
#include "isotrope/waves/options.hpp"
#include "track/responses.hpp"

namespace isotrope {

/// The cell's row that the case's force acts on. Throws InputError if it has none, or none is near.
Row force_row(const Case& description, const UnitCell& cell);
/// The same for a force that the caller places.
Row force_row(const Receiver& place, const UnitCell& cell);

/// What the case says of it, for `sensor_of` and `sleeper_spacing_of`. Throws InputError if its sensor is not
/// on the structure.
Measuring measuring_of(const Case& description, const UnitCell& cell, Row force);

/// "vertical, at (0, 0.172, 0) m", or "on row 9".
std::string force_in_words(const UnitCell& cell, Row row);

/// Throws InputError if the receiver is not on the structure.
DofLocation location_of(const Receiver& receiver, const UnitCell& cell, Row force);

}  // namespace isotrope
