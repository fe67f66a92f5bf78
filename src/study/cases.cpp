#include "isotrope/io/cases.hpp"

#include <algorithm>

#include "isotrope/study/analysis.hpp"

namespace isotrope {

Sweep sweep(const std::filesystem::path& case_file, MPI_Comm comm, const SweepOptions& options) {
  const Cell cell = Cell::read(case_file, comm);
  return Analysis(cell, comm).sweep(cell.hz(), options);
}

Response response(const std::filesystem::path& case_file, MPI_Comm comm, const ResponseOptions& options) {
  const Cell cell = Cell::read(case_file, comm);
  return Analysis(cell, comm).response(cell.hz(), options);
}

BandEdges band_edges(const std::filesystem::path& case_file, MPI_Comm comm) {
  const Cell cell = Cell::read(case_file, comm);
  return Analysis(cell, comm).band_edges(std::ranges::min(cell.hz()), std::ranges::max(cell.hz()));
}

}  // namespace isotrope
