/// What the readers of measured values share.
#pragma once

#include "io/tables/measured.hpp"
#include "io/tables/units.hpp"
#include "io/text/text_reader.hpp"

namespace isotrope {

/// Adds a magnitude in the measure's SI unit to the curve, and sets its quantity. A value at 0 Hz has no
/// receptance and no place on a logarithmic axis, and is left out. False if a number is not finite.
[[nodiscard]] bool add_measured_value(MeasuredCurve& curve, Measure measure, double hz, double magnitude);

/// The frequency response functions in the datasets 58 and 58b of a universal file.
std::vector<MeasuredCurve> read_universal_file(TextReader& in);

}  // namespace isotrope
