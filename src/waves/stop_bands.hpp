/// Which waves travel, and the ranges of frequency in which none of a kind does.
#pragma once

#include <algorithm>
#include <array>
#include <string_view>

#include "isotrope/waves/results.hpp"

namespace isotrope {

/// The values of `Wave::name`: the waves of a beam, and then those that deform its section, by the direction
/// that they mostly move it in.
inline constexpr std::array<std::string_view, 4> wave_names{"vertical bending", "lateral bending", "torsion",
                                                            "longitudinal"};
inline constexpr std::array<std::string_view, 3> section_mode_names{
    "lateral section mode", "vertical section mode", "axial section mode"};

inline bool is_beam_wave(const Wave& wave) { return std::ranges::count(wave_names, wave.name) > 0; }

/// False in a stop band and for a near field.
bool travels(const Wave& wave, double period);

/// Those of each name in turn and then those of all waves together, each ascending. The branches must have
/// their numbers.
std::vector<StopBand> stop_bands(const Sweep& sweep);

template <class Point>
std::vector<const Point*> by_frequency(const std::vector<Point>& points) {
  std::vector<const Point*> sorted;
  for (const Point& point : points) sorted.push_back(&point);
  std::ranges::stable_sort(sorted, {}, &Point::hz);
  return sorted;
}

}  // namespace isotrope
