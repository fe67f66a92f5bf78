/// The peaks of a response, found at frequencies of their own so that they do not depend on a case's list.
#pragma once

#include <functional>

#include "isotrope/waves/results.hpp"

namespace isotrope {

using ResponseSolver = std::function<std::vector<ResponsePoint>(const std::vector<double>& hz)>;

/// `points` are what is known so far. The gaps beside each peak and dip are halved until it is resolved, in a
/// few calls of `solve`, which may be collective. Only peaks between the two frequencies count.
Resonances resolve_resonances(std::vector<ResponsePoint> points, double low_hz, double high_hz,
                              const ResponseSolver& solve);

}  // namespace isotrope
