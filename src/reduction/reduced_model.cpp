#include "reduction/reduced_model.hpp"

#include <algorithm>
#include <numbers>
#include <numeric>
#include <set>

#include "bloch/equilibration.hpp"
#include "core/blocks.hpp"
#include "core/counting.hpp"
#include "core/limits.hpp"
#include "isotrope/core/errors.hpp"
#include "reduction/greedy.hpp"
#include "sparse/prefault.hpp"
#include "sparse/threads.hpp"

namespace isotrope {
namespace {

constexpr std::uint64_t probe_seed = 104;
/// A band of frequencies starts with so many anchors, and a window is made from so many.
constexpr Index band_anchors = 6;
constexpr Index window_anchors = 8;
/// An anchor is trained to this excess, so that the frequencies beside it pass.
constexpr double anchor_excess = 0.55;

/// The excess may rise at first, as the basis begins to carry a force along, so only recent rounds count.
bool stalled(const std::vector<double>& excess) {
  constexpr Index rounds = 12;
  return std::ssize(excess) > rounds &&
         excess.back() > 0.98 * *std::max_element(excess.end() - 1 - rounds, excess.end());
}

RealMatrix with_probes(const BlochOperator& bloch, const RealMatrix& loads, const RealVector& sizes) {
  RealMatrix probes = sizes.cwiseSqrt().asDiagonal() *
                      gaussian_vectors(bloch.cell_rows(), bloch.layout().order(), probe_count, probe_seed);
  bloch.left_of(probes).setZero();
  return beside(loads, probes);
}

}  // namespace

bool worth_projecting(const BlochOperator& bloch, Projecting projecting) {
  return projecting == Projecting::where_quicker ? bloch.folded().order() >= least_projected_order
                                                 : projecting == Projecting::always;
}

struct ReducedModel::Work {
  const Model& model;
  std::span<const double> hz;
  const Solver& solver;
  /// The last of each task.
  std::vector<std::optional<Trial>> trials;
  /// Ascending in frequency.
  std::vector<Index> open;
  /// Of the tasks in training, in the whole basis.
  std::map<Index, std::shared_ptr<const Elimination>> eliminations = {};
  /// The rank that has last solved each of those.
  std::map<Index, int> homes = {};

  /// As many tasks for each rank, and where that allows, those whose eliminations it has kept.
  [[nodiscard]] std::vector<int> assign_ranks(const std::vector<Index>& tasks, int ranks) {
    const Index most = (std::ssize(tasks) + ranks - 1) / ranks;
    std::vector<Index> load(ranks);
    std::vector<int> result(tasks.size(), -1);
    for (std::size_t i = 0; i < tasks.size(); ++i) {
      if (const auto home = homes.find(tasks[i]); home != homes.end() && load[home->second] < most)
        ++load[result[i] = home->second];
    }
    for (std::size_t i = 0; i < tasks.size(); ++i) {
      if (result[i] < 0) ++load[result[i] = static_cast<int>(std::ranges::min_element(load) - load.begin())];
      homes[tasks[i]] = result[i];
    }
    return result;
  }

  [[nodiscard]] double excess(Index task) const {
    return trials[task] ? trials[task]->worst_excess() : infinity;
  }
};

std::unique_ptr<ReducedModel> ReducedModel::make(const Model& model, double highest_hz, SparseSolver solver,
                                                 RealMatrix loads, Index seeds, int& factorizations) {
  const BlochOperator& bloch = model.bloch();
  const RealVector stiffness = model.stiffness_weights(highest_hz / 2);
  // The ranks share some four triangles of the stiffness between the faces, and MUMPS's root has it whole.
  const double face_bytes = 8 * sizeof(double) * std::pow(bloch.face().order(), 2) /
                            (solver == SparseSolver::mumps ? 1 : bloch.comm().size());
  if (stiffness.isZero(0) || model.comm().any(face_bytes > memory_limit() / 2)) return {};
  // A little mass holds a part that has no supports, and hardly changes the static shapes.
  const RealVector weights = stiffness + std::pow(omega_of(highest_hz / 10), 2) * model.mass_weights();
  const ThreadScope threads;
  std::optional<SparseMatrix> definite = bloch.terms().make_sum(false);
  bloch.terms().add_up(weights, *definite);
  SplitTerms terms(bloch.terms(), *definite, weights, stiffness);
  auto statics = std::make_unique<StaticCell>(bloch, *definite, terms[0], solver);
  factorizations += statics->factorizations();
  if (!statics->definite()) return {};
  release_freed_memory(static_cast<std::size_t>(face_bytes / 2));

  const RealVector sizes = unknown_sizes(model, highest_hz);
  Basis basis(bloch, *definite, std::move(terms), std::move(statics), sizes,
              with_probes(bloch, loads, sizes));
  definite.reset();
  basis.seed(seeds);
  return std::make_unique<ReducedModel>(std::move(basis), sizes, stiffness);
}

double ReducedModel::softening(const ComplexVector& weights) const {
  double most = 1;
  for (Index k = 0; k < weights.size(); ++k) {
    if (stiffness_(k) > 0) most = std::max(most, stiffness_(k) / std::abs(weights(k)));
  }
  return most;
}

ComplexVector ReducedModel::split(const ComplexVector& weights) const {
  return basis_.terms().change().lazyProduct(weights);
}

/// Tries each task on its rank, in its window or else in the whole basis. Every rank gets all trials.
void ReducedModel::attempt(Work& work, const std::vector<Index>& tasks, const std::vector<int>& ranks,
                           const std::vector<const Window*>& windows) const {
  const Comm& comm = basis_.bloch().comm();
  const auto solve_one = [&](Index task, const Window* window) {
    Trial trial = work.solver(task, [&](const ComplexVector& weights) {
      if (window != nullptr) return ReducedCell(window->projection(), split(weights));
      const auto kept = work.eliminations.find(task);
      if (kept == work.eliminations.end()) return ReducedCell(basis_.projection(), split(weights));
      ReducedCell cell(basis_.projection(), split(weights), kept->second.get());
      kept->second = cell.elimination();
      return cell;
    });
    trial.weights = split(work.model.weights(work.hz[task]));
    trial.size = basis_.size();
    if (trial.kept.size() == 0) trial.kept.resize(trial.fields.coordinates.rows(), 0);
    if (window != nullptr) window->expand(trial);
    return trial;
  };
  comm.agree([&] {
    parallel_for(std::ssize(tasks), [&](Index i) {
      work.trials[tasks[i]].reset();
      if (ranks[i] != comm.rank()) return;
      try {
        work.trials[tasks[i]] = solve_one(tasks[i], windows.empty() ? nullptr : windows[i]);
      } catch (const SolveError&) {
        // The task is left without a trial.
      }
    });
  });
  std::vector<std::optional<Trial>*> made;
  for (const Index task : tasks) made.push_back(&work.trials[task]);
  share_trials(comm, made);
}

/// The open tasks nearest to points halfway between even spacing and Chebyshev's, unless one has an anchor
/// already.
std::vector<Index> ReducedModel::first_anchors(const Work& work) const {
  const double low = work.hz[work.open.front()];
  const double high = work.hz[work.open.back()];
  const double near = (high - low) / (2 * band_anchors);
  std::set<Index> chosen;
  for (Index i = 0; i < band_anchors; ++i) {
    const double share = 1.0 * i / (band_anchors - 1);
    const double aim =
        std::lerp(low, high, std::midpoint(share, (1 - std::cos(std::numbers::pi * share)) / 2));
    const auto known = anchors_.lower_bound(aim - near);
    if (known != anchors_.end() && known->first <= aim + near) continue;
    chosen.insert(std::ranges::min(work.open, {}, [&](Index task) { return std::abs(work.hz[task] - aim); }));
  }
  return {chosen.begin(), chosen.end()};
}

/// The open tasks, in groups that have no anchor between them.
std::vector<std::vector<Index>> ReducedModel::gaps(const Work& work) const {
  std::vector<std::vector<Index>> result;
  for (const Index task : work.open) {
    if (result.empty() ||
        anchors_.upper_bound(work.hz[task]) != anchors_.upper_bound(work.hz[result.back().back()]))
      result.emplace_back();
    result.back().push_back(task);
  }
  return result;
}

/// Neighbouring gaps share a window, of the anchors that bound them and some beyond. The middle of each gap
/// is the hardest, so it is tried first.
bool ReducedModel::try_windows(Work& work, Compressed compressed) const {
  const Comm& comm = basis_.bloch().comm();
  const std::vector<std::vector<Index>> all = gaps(work);
  const auto anchor_above = [&](const std::vector<Index>& gap) {
    return std::distance(anchors_.begin(), anchors_.upper_bound(work.hz[gap.front()]));
  };
  const Index count = std::min(window_anchors, std::ssize(anchors_));
  std::vector<Index> firsts;
  std::vector<std::size_t> window_of;
  for (std::size_t first = 0, end = 0; first < all.size(); first = end) {
    while (end < all.size() && anchor_above(all[end]) - anchor_above(all[first]) + 2 <= window_anchors) ++end;
    const Index centred = (anchor_above(all[first]) + anchor_above(all[end - 1]) - count + 1) / 2;
    window_of.resize(end, firsts.size());
    firsts.push_back(std::clamp<Index>(centred, 0, std::ssize(anchors_) - count));
  }
  std::vector<std::optional<Window>> windows(firsts.size());
  // A rank makes only those that its tasks need.
  const auto make_windows = [&](const std::set<std::size_t>& needed) {
    const auto make = [&](Index k) {
      const std::size_t i = *std::next(needed.begin(), k);
      std::vector<const Trial*> snapshots;
      for (auto anchor = std::next(anchors_.begin(), firsts[i]); std::ssize(snapshots) < count; ++anchor)
        snapshots.push_back(&anchor->second);
      windows[i].emplace(basis_.projection(), snapshots, compressed);
    };
    comm.agree([&] { parallel_for(std::ssize(needed), make); });
  };
  for (const bool middles : {true, false}) {
    std::vector<Index> tasks;
    std::vector<std::size_t> places;
    for (std::size_t g = 0; g < all.size(); ++g) {
      // Beside a middle that fails by less than this, the frequencies nearer an anchor may still pass.
      constexpr double promising = 30;
      const Index middle = all[g][all[g].size() / 2];
      for (const Index task : all[g]) {
        if (middles
                ? task == middle
                : task != middle && work.excess(middle) <= (compressed == Compressed::all ? promising : 1))
          tasks.push_back(task);
      }
      places.resize(tasks.size(), window_of[g]);
    }
    std::vector<int> ranks;
    std::set<std::size_t> needed;
    for (const std::size_t place : places) {
      // Neighbours go to one rank, unless that would give it all the dearer ones at one end.
      const auto i = std::ssize(ranks);
      ranks.push_back(static_cast<int>(
          std::ssize(windows) < comm.size() ? i % comm.size() : i * comm.size() / std::ssize(tasks)));
      if (ranks.back() == comm.rank() && !windows[place]) needed.insert(place);
    }
    make_windows(needed);
    std::vector<const Window*> own;
    for (const std::size_t place : places) own.push_back(windows[place] ? &*windows[place] : nullptr);
    attempt(work, tasks, ranks, own);
  }
  std::erase_if(work.open, [&](Index task) { return work.excess(task) <= 1; });
  // A window that is further off has waves of its own.
  constexpr double within_reach = 1e4;
  return std::ranges::all_of(
      all, [&](const std::vector<Index>& gap) { return work.excess(gap[gap.size() / 2]) < within_reach; });
}

/// A few tasks leave more residuals than one greedy step can use, so once solves are dear, they take turns.
/// An odd one out would keep the other workers waiting, and may as well wait itself.
Index ReducedModel::tasks_at_once(Index open) const {
  constexpr Index cheap_basis = 250;
  constexpr Index dear_basis = 1200;
  const Comm& comm = basis_.bloch().comm();
  const Index workers = comm.size() * static_cast<Index>(comm.max(thread_count()));
  const Index size = basis_.size().total();
  const Index useful = size < cheap_basis ? 32 : size < dear_basis ? 4 : 2;
  const Index most = std::min(std::max(useful, workers), open);
  return most > workers ? most - most % workers : most;
}

void ReducedModel::train(Work& work, std::vector<Index> open, double aim) {
  // Beyond these, the projection has stopped being cheaper than the full problem, or has met rounding.
  constexpr Index largest_basis = 4000;
  constexpr std::size_t most_rounds = 100;
  std::map<Index, double> last;
  for (const Index task : open) last[task] = infinity;
  for (std::vector<double> history; !open.empty() && history.size() < most_rounds;) {
    std::ranges::stable_sort(open, std::greater(), [&](Index task) { return last[task]; });
    const std::vector<Index> turn(open.begin(), open.begin() + tasks_at_once(std::ssize(open)));
    // Each takes as much memory as a few terms of the projection.
    constexpr std::size_t most_eliminations = 8;
    std::erase_if(work.eliminations,
                  [&](const auto& kept) { return std::ranges::count(open, kept.first) == 0; });
    const Comm& comm = basis_.bloch().comm();
    const std::vector<int> ranks = work.assign_ranks(turn, comm.size());
    for (std::size_t i = 0; i < turn.size(); ++i) {
      if (ranks[i] == comm.rank() && work.eliminations.size() < most_eliminations)
        work.eliminations.try_emplace(turn[i]);
    }
    attempt(work, turn, ranks, {});
    for (const Index task : turn) last[task] = work.excess(task);
    const bool all_pass = std::ranges::all_of(turn, [&](Index task) { return last[task] <= 1; });
    std::vector<Trial> failing;
    for (const Index task : turn) {
      if (all_pass || last[task] <= aim || last[task] == infinity)
        std::erase(open, task);
      else
        failing.push_back(*work.trials[task]);
    }
    if (failing.empty()) continue;
    history.push_back(0);
    for (const Index task : open) history.back() += std::log1p(std::min(last[task], 1 / epsilon));
    if (stalled(history) || basis_.size().total() > largest_basis) break;
    // More would tell the greedy step little, and cost it their square.
    constexpr std::size_t most_for_a_step = 32;
    std::ranges::stable_sort(failing, std::greater(), &Trial::worst_excess);
    failing.resize(std::min(failing.size(), most_for_a_step));
    if (!enrich(basis_, std::move(failing)))
      std::erase_if(open, [&](Index task) { return std::ranges::count(turn, task) > 0; });
  }
  work.eliminations.clear();
}

bool ReducedModel::add_anchors(Work& work, const std::vector<Index>& tasks) {
  const std::size_t before = anchors_.size();
  train(work, tasks, anchor_excess);
  for (const Index task : tasks) {
    std::erase(work.open, task);
    if (work.excess(task) <= 1) anchors_.emplace(work.hz[task], *work.trials[task]);
  }
  return anchors_.size() > before;
}

std::vector<std::optional<Trial>> ReducedModel::solve(const Model& model, std::span<const double> hz,
                                                      const Solver& solver) {
  // The solutions of another model would make poor windows.
  if (std::ranges::any_of(anchors_, [&](const auto& anchor) {
        return anchor.second.weights != split(model.weights(anchor.first));
      })) {
    anchors_.clear();
    compressed_ = Compressed::all;
  }
  const ThreadScope threads;
  Work work{model, hz, solver, std::vector<std::optional<Trial>>(hz.size()), counting<Index>(hz.size())};
  std::ranges::stable_sort(work.open, {}, [&](Index task) { return hz[task]; });
  if (!hz.empty()) add_anchors(work, first_anchors(work));
  // A window has some hundred shapes of each kind, and making one costs as much as a solve in the whole
  // basis.
  constexpr Index least_basis = 450;
  constexpr Index fewest_tasks = 5;
  while (std::ssize(work.open) >= fewest_tasks && basis_.size().total() >= least_basis &&
         anchors_.size() > 2) {
    if (!try_windows(work, compressed_) && compressed_ == Compressed::all) {
      compressed_ = Compressed::faces;
      continue;
    }
    std::vector<Index> middles;
    for (const std::vector<Index>& gap : gaps(work)) middles.push_back(gap[gap.size() / 2]);
    if (!add_anchors(work, middles)) break;
  }
  train(work, work.open, 1);
  for (Index task = 0; std::optional<Trial> & trial : work.trials) {
    if (work.excess(task++) <= 1)
      *trial = {.size = basis_.size(),
                .kept = trial->size.padded(trial->kept, basis_.size()),
                .record = std::move(trial->record)};
    else
      trial.reset();
  }
  return std::move(work.trials);
}

}  // namespace isotrope
