/// The track decay rate of EN 15461. A response A(z) = A₀·e^{−βz} has ∫|A/A₀|²dz = 1/2β, and loses 8.686·β
/// dB/m. The standard takes that integral as a sum over fixed positions, whatever the shape of the response.
#pragma once

#include <array>

#include "isotrope/waves/results.hpp"
#include "track/third_octaves.hpp"

namespace isotrope {

/// The standard's 29 positions, in sleeper spacings from the force.
inline constexpr std::array<double, 29> decay_positions = {
    0, 0.25, 0.5, 0.75, 1,  1.25, 1.5, 1.75, 2,  2.25, 2.5, 3,  3.5, 4, 5,
    6, 7,    8,   10,   12, 16,   20,  24,   30, 36,   42,  48, 54,  66};

/// In metres: what the standard takes for a continuous support.
inline constexpr double standard_sleeper_spacing = 0.6;

/// The length of rail that position n stands for, in sleeper spacings.
double decay_span(std::size_t n);

/// In dB/m, from the responses at those positions: 4.343 / Σ |Aₙ/A₀|²·Δxₙ.
double decay_rate(const ComplexVector& responses, double sleeper_spacing);

/// The least rate that positions up to the last one can show.
double least_decay_rate(double sleeper_spacing);

/// Integrates the squared mobilities over each band to 2 %, and judges the rates by ISO 3095. `solve` gives
/// the response at the frequencies that this takes. A band that cannot be had is left out with a warning.
std::vector<ThirdOctave> third_octaves(
    const std::vector<FrequencyBand>& bands, double sleeper_spacing,
    const std::function<std::vector<ResponsePoint>(const std::vector<double>& hz)>& solve,
    std::vector<std::string>& warnings);

}  // namespace isotrope
