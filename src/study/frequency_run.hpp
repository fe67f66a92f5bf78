/// The one loop over frequencies, for every kind of result: it takes up those that are stored, deals the
/// others to the groups in batches, stores each as it is finished, reports progress, and gathers them on all
/// ranks.
#pragma once

#include <span>

#include "isotrope/waves/options.hpp"
#include "sparse/digest.hpp"
#include "sparse/groups.hpp"
#include "study/point_records.hpp"

namespace isotrope {

/// What a store of an earlier version holds.
template <class Point>
struct OlderStore {
  bool exists = false;
  /// Set if it is of this run.
  std::optional<Numbered<Point>> points = {};
};

template <class Point>
struct FrequencyRun {
  /// The subcommand's name.
  std::string kind;
  std::vector<double> hz;
  /// Of the cell and of what is asked of it. A run refuses to resume where only other problems are stored.
  Digest problem;
  /// Of all else that the results depend on, such as the method.
  Digest settings;
  /// Whether the frequencies share a basis.
  bool shared = false;
  /// Called by all ranks of a group. With `alone`, there is one frequency, and it should come as soon as it
  /// can, without the basis for the whole range.
  std::function<std::vector<Point>(std::span<const double> hz, bool alone)> solve;
  std::filesystem::path checkpoint;
  bool resume = false;
  std::function<void(Index, Index)> progress;
  /// Called on the root, when resuming.
  std::function<OlderStore<Point>()> older = {};
  /// What the other ranks get of a point, if not all.
  std::function<Point(Point)> for_others = {};
};

/// The status has the first few of the points' warnings, and those of the store.
template <class Point>
struct FinishedRun : Status {
  std::vector<Point> points;
};

/// Collective. `thrown` is what the progress has thrown on the root, if anything.
void throw_if_cancelled(const std::exception_ptr& thrown, const Comm& world);

/// Collective on the world. For each type of point that `encode` knows.
template <class Point>
FinishedRun<Point> run_over_frequency(const FrequencyRun<Point>& run, const Groups& groups);

}  // namespace isotrope
