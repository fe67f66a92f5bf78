#include "track/seats.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "core/failure.hpp"
#include "isotrope/core/types.hpp"
#include "track/rail_mesh.hpp"

namespace isotrope {
namespace {

using Stretch = std::pair<double, double>;

/// In metres. A narrower gap is a groove in one pad, or the joint between the halves of one.
constexpr double least_gap = 0.1;
/// Of the period: the error of a position along the bay.
constexpr double along_tolerance = 1e-6;

std::vector<Stretch> joined_over_small_gaps(std::vector<Stretch> stretches) {
  std::ranges::sort(stretches);
  std::vector<Stretch> result;
  for (const auto& [from, to] : stretches) {
    if (result.empty() || from >= result.back().second + least_gap) result.emplace_back(from, to);
    result.back().second = std::max(result.back().second, to);
  }
  return result;
}

/// What `length` and `centre` keep of the bay. The part beyond one end comes back in at the other.
std::vector<Stretch> kept_stretches(const Placement& place, double period) {
  if (!place.length) return {{0, period}};
  const double centre = place.centre.value_or(period / 2);
  const double slack = along_tolerance * period;
  if (*place.length > period + slack || centre > period + slack) {
    fail_at(place.origin,
            fmt::format("a length of {:g} m, centred at {:g} m, does not fit into the bay of {:g} m",
                        *place.length, centre, period));
  }
  const double from = centre - *place.length / 2;
  const double to = centre + *place.length / 2;
  if (from < -slack) return {{0, to}, {from + period, period}};
  if (to > period + slack) return {{0, to - period}, {from, period}};
  return {{from, to}};
}

}  // namespace

Seats::Seats(const Mesh& bay, const RailModel& model, const Placement& place) {
  const Box box = bounding_box(bay.nodes);
  const double start = box.low[2];
  period_ = box.extent(2);
  integrate_ = [&bay, start, surface = support_surface(bay, model, place)](double from, double to) {
    return integrate_bed(bay.nodes, surface, start + from, start + to);
  };
  for (const auto& [first, last] : kept_stretches(place, period_)) {
    // Any two nodes of a face have a product, so these stretches cover the faces.
    std::vector<Stretch> covered;
    for (const auto& [nodes, product] : integrate_(first, last).products) {
      const auto [low, high] = std::minmax(bay.nodes[nodes.first][2], bay.nodes[nodes.second][2]);
      const Stretch within(std::max(low - start, first), std::min(high - start, last));
      if (within.second - within.first > along_tolerance * period_) covered.push_back(within);
    }
    for (const auto& [from, to] : joined_over_small_gaps(std::move(covered)))
      seats_.push_back({from, to, integrate_(from, to)});
  }
  if (!(area() > 0 && run() > 0)) {
    fail_at(place.origin, place.surface.empty()
                              ? "the rail has no flat underside there: name a surface, or check up"
                              : fmt::format("\"{}\" has no area along that length", place.surface));
  }
}

bool Seats::across_the_end() const {
  return seats_.size() > 1 && seats_.front().from + period_ - seats_.back().to < least_gap;
}

double Seats::area() const {
  double sum = 0;
  for (const Seat& seat : seats_) sum += seat.bed.area;
  return sum;
}

double Seats::run() const {
  double sum = 0;
  for (const Seat& seat : seats_) sum += seat.bed.run;
  return sum;
}

std::vector<WinklerFoundation> Seats::strips(const Seat& seat) const {
  // In metres. The mean over a strip misses (kl)²/12 of a wave's energy: 5 % for a rail's bending at 5 kHz.
  constexpr double widest = 0.05;
  const auto count = static_cast<int>(std::ceil((seat.to - seat.from) / widest * (1 - along_tolerance)));
  std::vector<WinklerFoundation> result;
  for (int k = 0; k < count; ++k) {
    WinklerFoundation strip = integrate_(std::lerp(seat.from, seat.to, 1.0 * k / count),
                                         std::lerp(seat.from, seat.to, (k + 1.0) / count));
    if (strip.area > along_tolerance * seat.bed.area) result.push_back(std::move(strip));
  }
  return result;
}

std::optional<double> mean_spacing(const std::vector<Seats>& supports, double period) {
  std::vector<Stretch> held;
  for (const Seats& seats : supports) {
    if (seats.run() > period - least_gap) continue;
    for (const Seat& seat : seats.all()) held.emplace_back(seat.from, seat.to);
  }
  held = joined_over_small_gaps(std::move(held));
  if (held.empty()) return {};
  const Index count =
      std::ssize(held) - (held.front().first + period - held.back().second < least_gap ? 1 : 0);
  return count == 0 ? std::nullopt : std::optional(period / static_cast<double>(count));
}

}  // namespace isotrope
