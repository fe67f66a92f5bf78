#include "study/study.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "core/counting.hpp"
#include "isotrope/core/errors.hpp"
#include "study/case_places.hpp"
#include "study/memory_estimate.hpp"
#include "track/decay_rate.hpp"
#include "waves/band_edges.hpp"
#include "waves/branches.hpp"
#include "waves/motion.hpp"
#include "waves/stop_bands.hpp"

namespace isotrope {
namespace {

/// Frequencies that share a basis go in batches that each span the whole range, so that the first one builds
/// most of it. The others go one by one, each after its neighbour.
std::vector<std::vector<Index>> batches_of(std::vector<Index> open, const std::vector<double>& hz,
                                           bool shared) {
  constexpr std::size_t batch_size = 12;
  std::ranges::stable_sort(open, {}, [&](Index i) { return shared ? -hz[i] : hz[i]; });
  std::vector<std::vector<Index>> batches(shared ? (open.size() + batch_size - 1) / batch_size : open.size());
  for (std::size_t k = 0; k < open.size(); ++k) batches[k % batches.size()].push_back(open[k]);
  return batches;
}

/// The status of a whole run, with the first few of its points' warnings.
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

double bytes_for(const UnitCell& cell, const Comm& comm) {
  double entries = 0;
  for (const CellTerm& term : cell.terms) {
    entries = std::max(
        entries, comm.sum(static_cast<double>(term.matrix.row.size())) * (term.matrix.symmetric ? 2 : 1));
  }
  return sweep_memory_estimate(cell.order, static_cast<double>(cell.left.size()), entries);
}

/// Says how much is needed if `work` runs out of memory. Where only this rank knows of that, what it throws
/// is no Error, so that the caller ends the other ranks.
auto naming_memory(double bytes, const auto& work) {
  // As Comm::agree words it.
  constexpr std::string_view cause = "out of memory";
  const auto message = [&] {
    return fmt::format(
        "{}: a group of ranks needs about {:.3g} GiB for this model. Use more machines, or a larger "
        "--group-size",
        cause, bytes / 0x1p30);
  };
  try {
    return work();
  } catch (const std::bad_alloc&) {
    throw std::runtime_error(message());
  } catch (const SolveError& error) {
    if (error.what() != cause) throw;
    throw SolveError(message());
  }
}

}  // namespace

Study::Study(const std::string& path, std::vector<Parameter> parameters, const Comm& world,
             RunOptions options, bool shared)
    : world_(world), options_(std::move(options)), shared_(shared), parameters_(std::move(parameters)) {
  if (options_.group_size < 0 || options_.group_size > world.size()) {
    throw InputError(fmt::format("the group size is {}, but must lie between 1 and the {} ranks",
                                 options_.group_size, world.size()));
  }
  if (options_.solver == SparseSolver::umfpack && options_.group_size > 1) {
    throw InputError("UMFPACK runs on one rank only: choose MUMPS, or a group size of 1");
  }
  for (const auto& [key, value] : parameters_) cases_.push_back(read_case(path, world, {{key, value}}));
  if (cases_.empty()) cases_.push_back(read_case(path, world));
}

std::optional<Parameter> Study::parameter() const {
  return parameters_.empty() ? std::nullopt : std::optional(parameters_[run_]);
}

/// The smallest group that has the memory, as groups do not wait for each other. But each builds its own
/// basis, so where one is shared the groups take as many ranks as a sparse solve can use well.
int Study::default_group_size(const UnitCell& cell) const {
  // Ranks hold a little twice, and a complex factorisation is the larger one.
  constexpr double reserve = 2;
  const double needed = reserve * bytes_for(cell, world_);
  const double for_memory = std::ceil(needed / memory_per_rank(world_));
  constexpr double unknowns_per_rank = 15000;
  const double for_speed = shared_ ? std::max(4.0, cell.order / unknowns_per_rank) : 1;
  return static_cast<int>(std::clamp<double>(std::max(for_memory, for_speed), 1, world_.size()));
}

void Study::load(std::size_t run) {
  if (model_ && run == run_) return;
  run_ = run;
  std::optional<UnitCell> cell;
  if (!groups_) {
    int size = options_.solver == SparseSolver::umfpack || world_.size() == 1 ? 1 : options_.group_size;
    if (size == 0) size = default_group_size(cell.emplace(load_cell(description(), world_)));
    groups_.emplace(world_, size);
    if (groups_->count() > 1) cell.reset();
  }
  std::unique_ptr<Model> next;
  world_.agree_on_errors([&] {
    if (!cell) cell = load_cell(description(), groups_->own());
    bytes_ = bytes_for(*cell, groups_->own());
    next = naming_memory(
        bytes_, [&] { return std::make_unique<Model>(*std::move(cell), groups_->own(), model_.get()); });
  });
  if (model_ && &next->bloch() != &model_->bloch()) {
    fast_.reset();
    full_.reset();
  }
  if (model_ && (&next->bloch() != &model_->bloch() || parameters_[run].key.starts_with("response")))
    responses_.reset();
  model_ = std::move(next);
}

Effort Study::effort(int own_factorizations) const {
  const double total = world_.sum(groups_->own().is_root() ? own_factorizations : 0);
  return {model_->bloch().folded().order(), world_.size(), static_cast<int>(total)};
}

template <class Point>
std::vector<Point> Study::complete(Numbered<Point> points, bool shared,
                                   const std::function<std::vector<Point>(std::span<const double>)>& solve,
                                   const std::function<void(Index, const Point&)>& keep) {
  const std::vector<double>& hz = description().hz;
  std::vector<Index> open = counting<Index>(hz.size());
  for (const auto& known : points) open[known.first] = -1;
  std::erase(open, -1);
  world_.broadcast(open);
  const auto batches = batches_of(open, hz, shared);
  const auto report_progress = [&] {
    if (options_.progress && world_.is_root()) options_.progress(std::ssize(points), std::ssize(hz));
  };
  report_progress();
  const auto work = [&](Index batch) {
    std::vector<double> own;
    for (const Index i : batches[batch]) own.push_back(hz[i]);
    Numbered<Point> solved;
    for (Point& point : naming_memory(bytes_, [&] { return solve(own); }))
      solved.emplace_back(batches[batch][solved.size()], std::move(point));
    return groups_->own().is_root() ? encode(solved) : "";
  };
  groups_->deal(std::ssize(batches), work, [&](const std::string& bytes) {
    for (auto& point : decode<Point>(bytes)) {
      if (keep) keep(point.first, point.second);
      points.push_back(std::move(point));
    }
    report_progress();
  });
  if (world_.size() > 1) {
    std::string all = world_.is_root() ? encode(points) : "";
    world_.broadcast(all);
    if (!world_.is_root()) points = decode<Point>(all);
  }
  std::vector<Point> ordered(hz.size());
  for (auto& [index, point] : points) ordered[index] = std::move(point);
  return ordered;
}

PairsRequest Study::request_for(const SweepOptions& options) const {
  const bool dense = options.method == SweepMethod::sa1 || options.method == SweepMethod::sa2;
  const int by_default = dense ? std::numeric_limits<int>::max() : PairsOptions().pairs;
  PairsRequest request{
      {.pairs = options.pairs.value_or(description().pairs.value_or(by_default)), .solver = options_.solver},
      wave_accuracy};
  require_valid(request);
  request.pairs = std::min(request.pairs, model_->bloch().face().order());
  if (options.method == SweepMethod::tshira) request.method = KrylovMethod::tshira;
  if (options.method == SweepMethod::sa1) request.dense = PalindromicMethod::sa1;
  if (options.method == SweepMethod::sa2) request.dense = PalindromicMethod::sa2;
  return request;
}

/// On the root, if the options ask for one.
std::optional<Checkpoint> Study::open_checkpoint(const SweepOptions& options, int pairs) const {
  std::optional<Checkpoint> checkpoint;
  world_.agree([&] {
    if (!world_.is_root() || options.checkpoint.empty()) return;
    Signature signature = model_->signature(description().hz);
    signature.add({static_cast<double>(pairs)});
    checkpoint.emplace(options.checkpoint, signature, options.resume);
  });
  return checkpoint;
}

Sweep Study::sweep(const SweepOptions& options) {
  const PairsRequest request = request_for(options);
  const std::vector<double>& hz = description().hz;
  const std::optional<Checkpoint> checkpoint = open_checkpoint(options, request.pairs);
  Numbered<SweepPoint> known;
  world_.agree([&] {
    if (checkpoint && options.resume) known = checkpoint->load(hz);
  });
  // A full disk does not stop the sweep, whose results can still be printed.
  std::string disk_trouble;
  const auto keep = [&](Index index, const SweepPoint& point) {
    try {
      if (checkpoint && point.converged) checkpoint->store(index, point);
    } catch (const Error& error) {
      disk_trouble = error.what();
    }
  };

  responses_.reset();
  const bool shared = options.method == SweepMethod::automatic;
  const ShapeReader shapes(*model_);
  const auto solve = [&](std::span<const double> own) -> std::vector<SweepPoint> {
    if (shared && !fast_) fast_.emplace(*model_, request, std::ranges::max(hz));
    if (!shared && !full_)
      full_.emplace(model_->bloch(), request, options.method == SweepMethod::krylov_schur);
    if (shared) return fast_->solve(*model_, shapes, own);
    return {full_->solve(*model_, shapes, own.front())};
  };
  const auto factorizations = [&] {
    return (fast_ ? fast_->factorizations() : 0) + (full_ ? full_->factorizations() : 0);
  };
  const int before = factorizations();
  auto points = complete<SweepPoint>(std::move(known), shared, solve, keep);
  number_branches(points);
  Sweep result{status_of(points), effort(factorizations() - before), model_->period(), std::move(points)};
  result.stop_bands = stop_bands(result);
  world_.broadcast(disk_trouble);
  if (!disk_trouble.empty())
    result.warnings.push_back("not all frequencies could be stored: " + disk_trouble);
  return result;
}

SolvedPoint Study::shapes(double hz, const SweepOptions& options) {
  fast_.reset();
  responses_.reset();
  SolvedPoint point;
  world_.agree_on_errors([&] {
    if (!groups_->own().any(world_.is_root())) return;
    const BlochOperator& bloch = model_->bloch();
    point = FullDispersion(bloch, request_for(options)).solve(*model_, ShapeReader(*model_), hz);
    point.forward = Transfer(bloch.layout(), world_.is_root() ? bloch.number() : std::vector<Row>())
                        .pull<Complex>(point.forward);
    point.backward = {};
  });
  return point;
}

Response Study::response(const std::vector<Receiver>& receivers) {
  const Row force = force_row(description(), model_->cell());
  std::vector<DofLocation> spots;
  for (const Receiver& receiver : receivers) spots.push_back(location_of(receiver, model_->cell(), force));
  fast_.reset();
  full_.reset();
  const int before = responses_ ? responses_->factorizations() : 0;
  auto points = complete<ResponsePoint>({}, true, [&](std::span<const double> own) {
    if (!responses_)
      responses_.emplace(*model_, force, spots, options_.solver, std::ranges::max(description().hz));
    return responses_->solve(*model_, own);
  });
  return {status_of(points), effort((responses_ ? responses_->factorizations() : 0) - before), points,
          third_octaves(points)};
}

BandEdges Study::band_edges() {
  const auto range = std::ranges::minmax(description().hz);
  BandEdges edges;
  world_.agree_on_errors([&] { edges = isotrope::band_edges(*model_, range.min, range.max); });
  return edges;
}

}  // namespace isotrope
