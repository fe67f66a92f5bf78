#include "track/resonances.hpp"

#include <algorithm>
#include <cmath>
#include <set>

namespace isotrope {
namespace {

/// A peak must stand this far above the lowest level on its way to any higher one, in dB.
constexpr double least_prominence = 1;
/// A peak is resolved once its neighbours are within this many dB, and this share of its frequency.
constexpr double resolved_level = 0.25;
constexpr double resolved_gap = 0.02;
/// Each halves the gaps. That takes an octave down to 0.3 %, and ends the search at a peak without damping.
constexpr int most_halvings = 8;

struct LevelAt {
  double hz;
  double db;
};

/// The motion without the dent where the cell has a sensor, and else that at the force.
std::vector<LevelAt> levels_of(const std::vector<ResponsePoint>& points, std::string_view direction) {
  std::vector<LevelAt> levels;
  for (const ResponsePoint& point : points) {
    std::optional<Complex> value =
        direction == "vertical" ? point.vertical_sensor_receptance : point.lateral_sensor_receptance;
    if (direction.empty()) {
      const bool named = point.vertical_sensor_receptance || point.lateral_sensor_receptance;
      value = named ? std::nullopt : std::optional(point.sensor_receptance.value_or(point.receptance));
    }
    if (point.converged && value && *value != 0.0)
      levels.push_back({point.hz, 20 * std::log10(std::abs(*value))});
  }
  return levels;
}

/// The places of the peaks of sign·level. `least` is the prominence that they need.
std::vector<std::size_t> peaks_of(const std::vector<LevelAt>& levels, double sign, double least) {
  std::vector<std::size_t> peaks;
  for (std::size_t k = 1; k + 1 < levels.size(); ++k) {
    const auto falls = [&](int step) {
      for (std::size_t at = k + step; at < levels.size(); at += step) {
        const double drop = sign * (levels[k].db - levels[at].db);
        if (drop < 0 || (drop == 0 && step < 0)) return false;
        if (drop >= least) return true;
      }
      return false;
    };
    if (falls(-1) && falls(1)) peaks.push_back(k);
  }
  return peaks;
}

/// A narrow peak between two frequencies shows as a slight one, so those are followed up too.
void add_halvings(const std::vector<LevelAt>& levels, std::set<double>& wanted) {
  for (const double sign : {1, -1}) {
    for (const std::size_t k : peaks_of(levels, sign, least_prominence / 10)) {
      const auto coarse = [&](const LevelAt& other) {
        return std::abs(other.db - levels[k].db) > resolved_level ||
               std::abs(std::log(other.hz / levels[k].hz)) > resolved_gap;
      };
      if (!coarse(levels[k - 1]) && !coarse(levels[k + 1])) continue;
      for (const std::size_t other : {k - 1, k + 1})
        wanted.insert(std::sqrt(levels[other].hz * levels[k].hz));
    }
  }
}

/// The top of the parabola through a peak and its neighbours.
double top_hz(const LevelAt& before, const LevelAt& peak, const LevelAt& after) {
  const double rise = (peak.db - before.db) / (peak.hz - before.hz);
  const double fall = (peak.db - after.db) / (after.hz - peak.hz);
  return std::lerp(before.hz + peak.hz, peak.hz + after.hz, rise / (rise + fall)) / 2;
}

}  // namespace

Resonances resolve_resonances(std::vector<ResponsePoint> points, double low_hz, double high_hz,
                              const ResponseSolver& solve) {
  constexpr std::array<std::string_view, 3> directions{"vertical", "lateral", ""};
  std::erase_if(points, [&](const ResponsePoint& point) { return point.hz < low_hz || point.hz > high_hz; });
  for (int round = 0;; ++round) {
    std::ranges::stable_sort(points, {}, &ResponsePoint::hz);
    // Two lists may have one frequency with different rounding.
    constexpr double same_frequency = 1e-9;
    const auto same = [](const ResponsePoint& a, const ResponsePoint& b) {
      return b.hz - a.hz <= same_frequency * b.hz;
    };
    points.erase(std::unique(points.begin(), points.end(), same), points.end());
    std::set<double> wanted;
    for (const std::string_view direction : directions) add_halvings(levels_of(points, direction), wanted);
    if (wanted.empty() || round == most_halvings) break;
    std::ranges::move(solve({wanted.begin(), wanted.end()}), std::back_inserter(points));
  }
  Resonances found;
  for (const std::string_view direction : directions) {
    const std::vector<LevelAt> levels = levels_of(points, direction);
    for (const std::size_t k : peaks_of(levels, 1, least_prominence)) {
      found.peaks.push_back({top_hz(levels[k - 1], levels[k], levels[k + 1]), std::string(direction),
                             std::pow(10, levels[k].db / 20),
                             levels[k].db - std::min(levels[k - 1].db, levels[k + 1].db) <= resolved_level});
    }
  }
  found.points = std::move(points);
  return found;
}

}  // namespace isotrope
