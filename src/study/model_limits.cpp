#include "study/model_limits.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "track/mesh_resolution.hpp"
#include "waves/stop_bands.hpp"

namespace isotrope {

void warn_of_coarse_mesh(Status& status, const DistributedCell& cell, const std::vector<double>& hz) {
  const auto& rail = cell.description().rail;
  if (!rail) return;
  const Comm& comm = cell.groups().world();
  std::vector<std::string> warnings;
  if (comm.is_root()) warnings = resolution_warnings(cell.model().cell(), *rail, hz);
  warnings.resize(static_cast<std::size_t>(comm.max(static_cast<double>(warnings.size()))));
  for (std::string& warning : warnings) {
    comm.broadcast(warning);
    status.warnings.push_back(warning);
  }
}

void warn_of_unlisted_waves(Sweep& sweep, const Model& model) {
  std::vector<const SweepPoint*> full = by_frequency(sweep.points);
  std::erase_if(full, [&](const SweepPoint* point) {
    return !point->converged || point->waves.empty() ||
           std::ssize(point->waves) >= model.bloch().face().order() ||
           !travels(point->waves.back(), sweep.period);
  });
  if (full.empty()) return;
  sweep.warnings.push_back(
      fmt::format("more waves may travel than pairs = {} shows: the last one listed still travels at {} of "
                  "the frequencies, first at {:g} Hz. Raise pairs",
                  full[0]->waves.size(), full.size(), full[0]->hz));
}

}  // namespace isotrope
