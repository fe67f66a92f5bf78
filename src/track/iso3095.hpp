/// The limits that ISO 3095:2013 sets for a reference track. They are taken from two secondary sources that
/// agree, and not from the standard itself.
#pragma once

#include <array>
#include <optional>
#include <utility>

#include "isotrope/waves/options.hpp"
#include "isotrope/waves/results.hpp"

namespace isotrope {

/// The most roughness: a band's nominal wavelength in metres, descending, and its level in dB re 1 µm.
inline constexpr std::array<std::pair<double, double>, 22> roughness_limits{
    {{0.4, 17.1},    {0.315, 15.0}, {0.25, 13.0},   {0.2, 11.0},     {0.16, 9.0},  {0.125, 7.0},
     {0.1, 4.9},     {0.08, 2.9},   {0.063, 0.9},   {0.05, -1.1},    {0.04, -3.2}, {0.0315, -5.0},
     {0.025, -5.6},  {0.02, -6.2},  {0.016, -6.8},  {0.0125, -7.4},  {0.01, -8.0}, {0.008, -8.6},
     {0.0063, -9.2}, {0.005, -9.8}, {0.004, -10.4}, {0.00315, -11.0}}};

/// The least decay rate in dB/m, in the band that holds `hz`. There is one from 250 to 5000 Hz, for y
/// (vertical) and x (lateral).
std::optional<double> decay_rate_limit(double hz, Direction direction);

/// Of a band's rate, computed or measured, at positions that count in `sleeper_spacing` metres. Nothing if
/// the rate is suitable and has no limit.
std::optional<Verdict> decay_rate_verdict(double hz, Direction direction, double db_per_m,
                                          double sleeper_spacing);

}  // namespace isotrope
