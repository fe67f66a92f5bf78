#include "study/distributed_cell.hpp"

#include <algorithm>
#include <chrono>

#include <fmt/core.h>

#include "reduction/reduced_model.hpp"
#include "sparse/prefault.hpp"
#include "sparse/threads.hpp"
#include "study/memory_estimate.hpp"

namespace isotrope {
namespace {

/// Over the estimate: ranks hold a little twice, and a complex factorisation is the larger one.
constexpr double memory_reserve = 2;

}  // namespace

DistributedCell::DistributedCell(Cell cell, const Comm& world, std::function<void()> release)
    : cell_(std::move(cell)), world_(world), release_(std::move(release)) {}

void DistributedCell::set_cell(Cell cell) {
  loaded_ = loaded_ && &CellSource::of(cell) == &CellSource::of(cell_);
  cell_ = std::move(cell);
}

const Model& DistributedCell::model() const {
  if (!model_) throw InputError("the analysis has not solved its cell yet");
  return *model_;
}

/// 0 if the options leave it open.
int DistributedCell::required_group_size(const RunOptions& options) const {
  if (options.group_size < 0 || options.group_size > world_.size()) {
    throw InputError(fmt::format("the group size is {}, but must lie between 1 and the {} ranks",
                                 options.group_size, world_.size()));
  }
  if (options.solver == SparseSolver::umfpack && options.group_size > 1)
    throw InputError("UMFPACK runs on one rank only: choose MUMPS, or a group size of 1");
  return options.solver == SparseSolver::umfpack || world_.size() == 1 ? 1 : options.group_size;
}

/// A basis is built once, by all ranks. Otherwise it is the smallest group that has the memory, as groups do
/// not wait for each other.
int DistributedCell::default_group_size(const UnitCell& cell, bool shared) const {
  if (shared && cell.order - std::ssize(cell.left) >= least_projected_order) return world_.size();
  const double for_memory =
      std::ceil(memory_reserve * MemoryEstimate(cell, world_).bytes() / memory_per_rank(world_));
  return static_cast<int>(std::clamp<double>(for_memory, 1, world_.size()));
}

void DistributedCell::form_groups(int size) {
  release_();
  model_.reset();
  loaded_ = false;
  groups_.emplace(world_, size);
}

double DistributedCell::load(const RunOptions& options, bool shared) {
  const auto start = std::chrono::steady_clock::now();
  const CellSource& source = CellSource::of(cell_);
  std::optional<UnitCell> cell;
  Digest content;
  int size = required_group_size(options);
  if (size == 0 && !model_) {
    form_groups(world_.size());
    size = default_group_size(cell.emplace(source.load(*groups_, content)), shared);
  }
  if (size > 0 && (!groups_ || groups_->count() != world_.size() / size)) {
    cell.reset();
    form_groups(size);
  }
  if (loaded_) return 0;

  if (!cell) cell = source.load(*groups_, content);
  const Comm& own = groups_->own();
  bytes_ = MemoryEstimate(*cell, own).bytes();
  // A short run needs less than the estimate, and the program is loaded already.
  if (shared && !model_ && world_.size() == 1)
    expect_heap_growth(static_cast<std::size_t>(std::max(0.85 * bytes_ - 8e7, 0.0)));
  const ThreadScope threads;
  std::unique_ptr<Model> next;
  world_.agree_on_errors(
      [&] { naming_memory([&] { next = std::make_unique<Model>(*std::move(cell), own, model_.get()); }); });
  if (model_ && &next->bloch() != &model_->bloch()) release_();
  model_ = std::move(next);
  content_ = content;
  constexpr double kinds_of_solver = 3;
  memory_to_spare_ = kinds_of_solver * memory_reserve * bytes_ <= memory_per_rank(world_) * own.size();
  loaded_ = true;
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

void DistributedCell::naming_memory(const std::function<void()>& work) const {
  // As Comm::agree words it.
  constexpr std::string_view cause = "out of memory";
  const auto message = [&] {
    return fmt::format(
        "{}: a group of ranks needs about {:.3g} GiB for this model. Use more machines, or a larger "
        "--group-size",
        cause, bytes_ / 0x1p30);
  };
  try {
    work();
  } catch (const std::bad_alloc&) {
    if (groups_->own().size() == 1) throw SolveError(message());
    throw std::runtime_error(message());
  } catch (const SolveError& error) {
    if (error.what() != cause) throw;
    throw SolveError(message());
  }
}

}  // namespace isotrope
