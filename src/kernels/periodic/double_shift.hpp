/// The inner loop of the real periodic QZ iteration.
#pragma once

#include "kernels/periodic/cycle.hpp"

namespace isotrope::periodic {

/// For each p in `places`, annihilates H(p + 2, p − 1) and then H(p + 1, p − 1), as two calls of
/// `Cycle::annihilate` would. The unreduced block ends before `end`, which is above each p + 2.
void chase_double_shift(Cycle<double>& cycle, Range places, Index end);

}  // namespace isotrope::periodic
