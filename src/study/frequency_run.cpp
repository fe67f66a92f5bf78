#include "study/frequency_run.hpp"

#include <algorithm>
#include <map>

#include <fmt/core.h>

#include "core/failure.hpp"
#include "study/checkpoint.hpp"
#include "track/moving_load.hpp"

namespace isotrope {
namespace {

struct Batch {
  std::vector<Index> positions;
  bool alone = false;
};

/// The lowest `alone` frequencies go first and one by one, each after its neighbour. The others share a
/// basis, and go in ascending bands, so that the lower ones are solved while it is still small.
std::vector<Batch> batches_of(std::vector<Index> open, const std::vector<double>& hz, std::size_t alone,
                              const Groups& groups) {
  // A band has a frequency for each rank of a group, as far as there are so many.
  const std::size_t ranks = groups.world().size() / groups.count();
  const std::size_t smallest_band = std::max<std::size_t>(12, 2 * ranks);
  const std::size_t largest_band = std::max<std::size_t>(200, 8 * ranks);
  constexpr std::size_t usual_bands = 4;
  std::ranges::stable_sort(open, {}, [&](Index i) { return hz[i]; });
  alone = std::min(alone, open.size());
  const std::size_t rest = open.size() - alone;
  const std::size_t bands =
      std::clamp(std::max<std::size_t>(usual_bands, groups.count()), (rest + largest_band - 1) / largest_band,
                 (rest + smallest_band - 1) / smallest_band);
  std::vector<Batch> batches(alone + bands);
  for (std::size_t k = 0; k < alone; ++k) batches[k] = {{open[k]}, true};
  // The waves change with the frequency, and not with its logarithm, so that weighs more than the count.
  constexpr double by_count = 0.25;
  for (std::size_t k = 0; k < rest; ++k) {
    const double width = hz[open.back()] - hz[open[alone]];
    const double by_hz = width > 0 ? (hz[open[alone + k]] - hz[open[alone]]) / width : 0;
    const double place = std::lerp(by_hz, static_cast<double>(k) / rest, by_count);
    batches[alone + std::min<std::size_t>(bands * place, bands - 1)].positions.push_back(open[alone + k]);
  }
  std::erase_if(batches, [](const Batch& batch) { return batch.positions.empty(); });
  return batches;
}

template <class Point>
Status status_of(const std::vector<Point>& points) {
  constexpr std::size_t most = 8;
  Status status;
  std::size_t count = 0;
  for (const Point& point : points) {
    status.converged = status.converged && point.converged;
    if (!point.warnings.empty() && ++count <= most) {
      status.warnings.push_back(fmt::format("{:g} Hz: {}", point.hz, point.warnings.front()));
    }
  }
  if (count > most)
    status.warnings.push_back(fmt::format("and likewise at {} more frequencies", count - most));
  return status;
}

/// The root's side of a run: the points so far, the checkpoint and the progress. No call communicates.
template <class Point>
class Collector {
 public:
  explicit Collector(const FrequencyRun<Point>& run) : run_(run) {}

  /// Takes up what is stored. Returns how many starts in a row have ended before they had a basis.
  int open() {
    if (run_.checkpoint.empty()) return 0;
    checkpoint_.emplace(run_.checkpoint, run_.kind, Digest(run_.problem).add(run_.hz), run_.settings);
    if (run_.resume) take_up();
    const int unfinished = run_.resume ? checkpoint_->unfinished_starts() : 0;
    // This start counts among them until it has one.
    building_ = run_.shared;
    if (points_.size() < run_.hz.size()) checkpoint_->set_unfinished_starts(building_ ? unfinished + 1 : 0);
    return unfinished;
  }

  [[nodiscard]] std::vector<Index> missing() const {
    std::vector<Index> positions;
    for (Index i = 0; i < std::ssize(run_.hz); ++i) {
      if (!points_.contains(i)) positions.push_back(i);
    }
    return positions;
  }

  /// A full disk does not stop the run, whose results can still be returned.
  void add(const Numbered<Point>& points, bool has_basis) {
    points_.insert(points.begin(), points.end());
    if (!checkpoint_) return;
    try {
      for (const auto& point : points) {
        if (point.second.converged) checkpoint_->store(point.first, encode<Point>({point}));
      }
      if (has_basis && std::exchange(building_, false)) checkpoint_->set_unfinished_starts(0);
    } catch (const Error& error) {
      disk_trouble_ = fmt::format("not all frequencies could be stored: {}", error.what());
    }
  }

  void report_progress() {
    try {
      if (run_.progress && !cancelled_) run_.progress(std::ssize(points_), std::ssize(run_.hz));
    } catch (...) {
      cancelled_ = std::current_exception();
    }
  }

  [[nodiscard]] const std::exception_ptr& cancelled() const { return cancelled_; }
  [[nodiscard]] std::vector<Point> take_points() {
    std::vector<Point> all;
    for (auto& point : std::exchange(points_, {})) all.push_back(std::move(point.second));
    return all;
  }
  /// Each may be empty.
  [[nodiscard]] std::array<std::string, 2> warnings() const { return {older_notice_, disk_trouble_}; }

 private:
  void take_up() {
    const OlderStore<Point> older = run_.older ? run_.older() : OlderStore<Point>();
    if (!checkpoint_->knows_problem() && !older.points && (older.exists || checkpoint_->knows_kind())) {
      fail_at(run_.checkpoint.string(),
              "cannot resume, as the model, the frequencies, the pairs, the places or the version of "
              "Isotrope have changed. "
              "Leave out --resume to start anew");
    }
    for (std::size_t i = 0; i < run_.hz.size(); ++i) {
      if (const auto record = checkpoint_->load(i)) points_.insert(decode<Point>(*record).at(0));
    }
    const std::size_t own = points_.size();
    if (older.points) points_.insert(older.points->begin(), older.points->end());
    if (points_.size() == own) return;
    older_notice_ = fmt::format(
        "{} frequencies are from a checkpoint of version 1, which does not record the method, and knows the "
        "model "
        "only to rounding in its largest entries. If either has changed, leave out --resume",
        points_.size() - own);
  }

  const FrequencyRun<Point>& run_;
  std::optional<Checkpoint> checkpoint_;
  std::map<Index, Point> points_;
  bool building_ = false;
  std::exception_ptr cancelled_;
  std::string older_notice_, disk_trouble_;
};

/// Nothing is stored while a basis is built, so a job whose time limit is shorter than that would never
/// advance. After such a start, each group first solves a frequency by itself, and after each further one
/// twice as many. A run that was merely interrupted loses the time of one such solve.
std::size_t frequencies_alone(int unfinished_starts, int groups) {
  return unfinished_starts == 0 ? 0 : std::size_t(groups) << (unfinished_starts - 1);
}

template <class Point>
void solve_batches(const FrequencyRun<Point>& run, const std::vector<Batch>& batches, const Groups& groups,
                   Collector<Point>& collector) {
  // The first byte of a result says whether it came from a basis.
  const auto work = [&](Index task) {
    const auto& [positions, alone] = batches[task];
    std::vector<double> hz;
    for (const Index i : positions) hz.push_back(run.hz[i]);
    Numbered<Point> solved;
    for (Point& point : run.solve(hz, alone)) solved.emplace_back(positions[solved.size()], std::move(point));
    return groups.own().is_root() ? (alone ? "a" : "b") + encode(solved) : "";
  };
  const auto receive = [&](const std::string& bytes) {
    collector.add(decode<Point>(bytes.substr(1)), bytes[0] == 'b');
    collector.report_progress();
    if (collector.cancelled()) throw SolveError("cancelled");  // So that no more tasks are dealt.
  };
  try {
    groups.deal(std::ssize(batches), work, receive);
  } catch (const Error&) {
    throw_if_cancelled(collector.cancelled(), groups.world());
    throw;
  }
}

template <class Point>
FinishedRun<Point> gathered(Collector<Point>& collector, const FrequencyRun<Point>& run, const Comm& world) {
  std::vector<Point> points = collector.take_points();
  points.resize(run.hz.size());
  // One at a time, so that no rank has them twice.
  for (std::size_t i = 0; world.size() > 1 && i < points.size(); ++i) {
    std::string record;
    if (world.is_root())
      record = encode<Point>({{0, run.for_others ? run.for_others(points[i]) : points[i]}});
    world.broadcast(record);
    if (!world.is_root()) points[i] = std::move(decode<Point>(record).at(0).second);
  }
  FinishedRun<Point> finished{status_of(points), std::move(points)};
  for (std::string& warning : collector.warnings()) {
    world.broadcast(warning);
    if (!warning.empty()) finished.warnings.push_back(warning);
  }
  return finished;
}

}  // namespace

void throw_if_cancelled(const std::exception_ptr& thrown, const Comm& world) {
  if (!world.any(thrown != nullptr)) return;
  std::string cause = "the run was cancelled";
  if (!thrown) {
    world.broadcast(cause);
    throw Cancelled(cause);
  }
  try {
    std::rethrow_exception(thrown);
  } catch (const std::exception& error) {
    world.broadcast(cause = error.what());
    std::throw_with_nested(Cancelled(cause));
  } catch (...) {
    world.broadcast(cause);
    throw;
  }
}

template <class Point>
FinishedRun<Point> run_over_frequency(const FrequencyRun<Point>& run, const Groups& groups) {
  const Comm& world = groups.world();
  Collector<Point> collector(run);
  int unfinished_starts = 0;
  world.agree([&] {
    if (!world.is_root()) return;
    unfinished_starts = collector.open();
    collector.report_progress();
  });
  throw_if_cancelled(collector.cancelled(), world);
  std::vector<Index> open = collector.missing();
  world.broadcast(open);
  world.broadcast_bytes(&unfinished_starts, sizeof unfinished_starts);
  const std::size_t alone = run.shared ? frequencies_alone(unfinished_starts, groups.count()) : open.size();
  solve_batches(run, batches_of(open, run.hz, alone, groups), groups, collector);
  return gathered(collector, run, world);
}

template FinishedRun<SweepPoint> run_over_frequency(const FrequencyRun<SweepPoint>&, const Groups&);
template FinishedRun<SteadyPoint> run_over_frequency(const FrequencyRun<SteadyPoint>&, const Groups&);
template FinishedRun<MovingPoint> run_over_frequency(const FrequencyRun<MovingPoint>&, const Groups&);
template FinishedRun<RollingPoint> run_over_frequency(const FrequencyRun<RollingPoint>&, const Groups&);
template FinishedRun<RollingBand> run_over_frequency(const FrequencyRun<RollingBand>&, const Groups&);
template FinishedRun<ResponsePoint> run_over_frequency(const FrequencyRun<ResponsePoint>&, const Groups&);

}  // namespace isotrope
