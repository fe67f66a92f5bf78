#include "track/decay_rate.hpp"

#include <algorithm>
#include <cmath>
#include <map>

namespace isotrope {
namespace {

/// Band k has its exact centre at 10^(k/10) Hz.
double nominal_centre(long band) {
  constexpr std::array<double, 10> names = {100, 125, 160, 200, 250, 315, 400, 500, 630, 800};
  const long step = (band % 10 + 10) % 10;
  const long decade = (band - step) / 10;
  return names[step] * std::pow(10.0, static_cast<double>(decade)) / 100;
}

/// The sums over a band of the squared mobility at the force, and of its integral along the track.
struct Sums {
  double at_force = 0;
  double along = 0;

  void add(double weight, Complex receptance, double rate) {
    at_force += weight * std::norm(receptance);
    along += weight * std::norm(receptance) / rate;
  }
  [[nodiscard]] double rate() const { return at_force / along; }
};

}  // namespace

double decay_rate(const ComplexVector& responses, double period) {
  constexpr double decibels_per_neper = 4.343;
  constexpr double last_end = 72;
  double sum = 0;
  double start = 0;
  for (std::size_t n = 0; n < decay_positions.size(); ++n) {
    const double end =
        n + 1 < decay_positions.size() ? (decay_positions[n] + decay_positions[n + 1]) / 2 : last_end;
    sum += std::norm(responses(static_cast<Index>(n)) / responses(0)) * (end - start) * period;
    start = end;
  }
  return decibels_per_neper / sum;
}

std::vector<ThirdOctave> third_octaves(std::vector<ResponsePoint> points) {
  std::erase_if(points, [](const ResponsePoint& point) {
    return !point.converged || !point.vertical_decay_rate_db_per_m || !point.lateral_decay_rate_db_per_m;
  });
  std::ranges::sort(points, {}, &ResponsePoint::hz);
  std::map<long, std::array<Sums, 2>> bands;
  for (std::size_t i = 0; i < points.size(); ++i) {
    // Each point stands for the frequencies of its band that are nearer to it than to its neighbours.
    const ResponsePoint& point = points[i];
    const long band = std::lround(10 * std::log10(point.hz));
    const auto limit = [&](std::size_t neighbour, double side) {
      const bool inside =
          neighbour < points.size() && std::lround(10 * std::log10(points[neighbour].hz)) == band;
      return inside ? (point.hz + points[neighbour].hz) / 2
                    : std::pow(10.0, (static_cast<double>(band) + side / 2) / 10);
    };
    const double weight = (limit(i + 1, 1) - limit(i - 1, -1)) * point.hz * point.hz;
    bands[band][0].add(weight, *point.vertical_receptance, *point.vertical_decay_rate_db_per_m);
    bands[band][1].add(weight, *point.lateral_receptance, *point.lateral_decay_rate_db_per_m);
  }
  std::vector<ThirdOctave> result;
  for (const auto& [band, sums] : bands)
    result.push_back({nominal_centre(band), sums[0].rate(), sums[1].rate()});
  return result;
}

}  // namespace isotrope
