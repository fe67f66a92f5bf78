#include <cmath>

#include <fmt/core.h>

#include "io/meshes/vtu.hpp"
#include "study/analysis_state.hpp"
#include "study/cell_report.hpp"
#include "study/model_limits.hpp"
#include "waves/band_edges.hpp"

namespace isotrope {

Analysis::State::State(Cell given, MPI_Comm callers)
    : world(solver_comm(callers)), cell(std::move(given), world, [this] { drop_solvers(); }) {}

void Analysis::State::drop_solvers(const void* except) {
  if (except != &reduced) reduced.drop();
  if (except != &full) full.drop();
  if (except != &responses) responses.drop();
  if (except != &moving) moving.drop();
  if (except != &rolling) rolling.drop();
}

int Analysis::State::factorizations() const {
  return reduced.factorizations() + full.factorizations() + responses.factorizations() +
         moving.factorizations() + rolling.factorizations();
}

Effort Analysis::State::begin(const std::vector<double>& hz, const RunOptions& options, bool shared) {
  if (!mpi_is_running()) throw InputError("MPI has been ended, and an analysis needs it");
  if (!same_on_all_ranks(Digest().add(hz), world))
    throw InputError("the ranks were given different frequencies: pass all of them on each");
  if (hz.empty()) throw InputError("there are no frequencies");
  for (const double f : hz) {
    if (!(f > 0 && std::isfinite(f)))
      throw InputError(fmt::format("a frequency must be positive, not {} Hz", f));
  }
  const double seconds = cell.load(options, shared);
  return {cell.model().bloch().folded().order(), world.size(), factorizations(), seconds};
}

Effort Analysis::State::finish(Effort begun) const {
  const int own = cell.groups().own().is_root() ? factorizations() - begun.factorizations : 0;
  begun.factorizations = static_cast<int>(world.sum(own));
  return begun;
}

Digest Analysis::State::problem(const Digest& asked) const {
  return Digest().add(cell.content()).add(cell.description().model_settings).add(asked);
}

void Analysis::State::solving(const void* kept, const std::function<void()>& work) {
  if (!cell.has_memory_to_spare()) drop_solvers(kept);
  try {
    cell.naming_memory(work);
  } catch (...) {
    drop_solvers();
    throw;
  }
}

void Analysis::State::destroy(State* state) {
  if (mpi_is_running() && !kokkos_has_ended()) return delete state;
  // They cannot take their objects back any more. The process is about to end, and this is no leak to report.
  static auto* const abandoned = new std::vector<State*>;
  abandoned->push_back(state);
}

Analysis::Analysis(Cell cell, MPI_Comm comm) : state_(new State(std::move(cell), comm), &State::destroy) {}

Analysis::Analysis(Analysis&&) noexcept = default;
Analysis& Analysis::operator=(Analysis&&) noexcept = default;
Analysis::~Analysis() = default;

const Cell& Analysis::cell() const { return state_->cell.cell(); }

void Analysis::set_cell(Cell cell) { state_->cell.set_cell(std::move(cell)); }

BandEdges Analysis::band_edges(double low_hz, double high_hz) {
  // There is one task, so groups that are still to be formed are one.
  const int group_size = state_->cell.has_model() ? 0 : state_->world.size();
  const Effort begun = state_->begin({low_hz, high_hz}, {.group_size = group_size}, true);
  if (low_hz > high_hz)
    throw InputError(fmt::format("the range from {:g} to {:g} Hz must ascend", low_hz, high_hz));
  BandEdges edges;
  state_->world.agree_on_errors([&] {
    state_->solving(nullptr, [&] { edges = isotrope::band_edges(state_->cell.model(), low_hz, high_hz); });
  });
  edges.ranks = begun.ranks;
  edges.read_seconds = begun.read_seconds;
  std::vector<double> all = edges.in_phase_hz;
  all.insert(all.end(), edges.out_of_phase_hz.begin(), edges.out_of_phase_hz.end());
  all.push_back(high_hz);
  warn_of_coarse_mesh(edges, state_->cell, all);
  return edges;
}

void Analysis::write_mode_shape(const std::filesystem::path& path, const ModeShapes& shapes, Index wave,
                                int bays) const {
  const Index count = std::min<Index>(shapes.displacements.cols(), std::ssize(shapes.waves));
  if (wave < 0 || wave >= count)
    throw InputError(fmt::format("there is no wave {}: this rank has the shapes of {}", wave, count));
  isotrope::write_mode_shape(path, state_->cell.model().cell(), shapes.displacements.col(wave),
                             shapes.waves[wave].lambda, bays);
}

std::string Analysis::report(const Results& results, const ReportOptions& options) const {
  const DistributedCell& own = state_->cell;
  const CellReport report(own.cell(), options);
  if (!own.has_model()) return report.html(results, nullptr);
  if (!own.description().rail || own.model().comm().is_root())
    return report.html(results, &own.model().cell());
  // Only the root has kept the mesh.
  const UnitCell whole = load_cell(own.description(), Comm());
  return report.html(results, &whole);
}

}  // namespace isotrope
