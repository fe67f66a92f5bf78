/// Measured decay rates against the limits of ISO 3095.
#pragma once

#include "io/tables/measured.hpp"
#include "isotrope/waves/options.hpp"
#include "isotrope/waves/results.hpp"

namespace isotrope {

struct MeasuredBand {
  /// The nominal centre.
  double hz = 0;
  double db_per_m = 0;
  std::optional<double> limit_db_per_m;
  std::optional<Verdict> verdict;
};

/// y if the label says "vertical", x if it says "lateral", "horizontal" or "transverse", and else nothing.
std::optional<Direction> direction_named(const std::string& label);

/// Whether all its frequencies are the centres of third-octave bands.
bool is_in_third_octaves(const MeasuredCurve& curve);

/// Empty unless the curve is a decay rate that names its direction and has its values at the centres of third
/// octaves. The limits are not for narrow bands, whose rates do not determine a band's. The file does not
/// give the sleeper spacing, which is taken for 0.6 m.
std::vector<MeasuredBand> measured_verdicts(const MeasuredCurve& curve);

inline bool has_verdicts(const MeasuredCurve& curve) { return !measured_verdicts(curve).empty(); }

}  // namespace isotrope
