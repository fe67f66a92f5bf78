/// The parts of a surface that a support or a damper sits on. Positions count from the bay's left end.
#pragma once

#include <functional>

#include "fem/elements.hpp"
#include "track/rail_model.hpp"

namespace isotrope {

/// A stretch of the surface that has no gap wide enough to lie between two sleepers.
struct Seat {
  double from = 0;
  double to = 0;
  WinklerFoundation bed;
};

class Seats {
 public:
  /// The bay must outlive them. Throws InputError if the place is not on it.
  Seats(const Mesh& bay, const RailModel& model, const Placement& place);

  /// Ascending, and not empty.
  [[nodiscard]] const std::vector<Seat>& all() const { return seats_; }
  /// Whether the first and the last are the two parts of one that lies across the end of the bay.
  [[nodiscard]] bool across_the_end() const;
  [[nodiscard]] double area() const;
  /// The length of rail that they cover.
  [[nodiscard]] double run() const;
  /// A seat in strips across the rail, each far shorter than any wave in it.
  [[nodiscard]] std::vector<WinklerFoundation> strips(const Seat& seat) const;

 private:
  double period_ = 0;
  std::function<WinklerFoundation(double from, double to)> integrate_;
  std::vector<Seat> seats_;
};

/// The period over the number of places at which these supports hold the rail, not counting those that are
/// continuous. Nothing if all are.
std::optional<double> mean_spacing(const std::vector<Seats>& supports, double period);

}  // namespace isotrope
