/// The track decay rate of EN 15461.
#pragma once

#include <array>

#include "isotrope/waves/results.hpp"

namespace isotrope {

/// The standard's 29 positions, in bays from the force.
inline constexpr std::array<double, 29> decay_positions = {
    0, 0.25, 0.5, 0.75, 1,  1.25, 1.5, 1.75, 2,  2.25, 2.5, 3,  3.5, 4, 5,
    6, 7,    8,   10,   12, 16,   20,  24,   30, 36,   42,  48, 54,  66};

/// In dB/m, from the responses at those positions.
double decay_rate(const ComplexVector& responses, double period);

/// For each band that holds a converged point with both decay rates.
std::vector<ThirdOctave> third_octaves(std::vector<ResponsePoint> points);

}  // namespace isotrope
