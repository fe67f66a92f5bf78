#include "isotrope/io/cases.hpp"

#include "study/study.hpp"

namespace isotrope {

Sweep sweep(const std::filesystem::path& case_file, MPI_Comm comm, const SweepOptions& options) {
  Study study(case_file, {}, Comm(comm), options.run, options.method == SweepMethod::automatic);
  study.load(0);
  return study.sweep(options);
}

Response response(const std::filesystem::path& case_file, MPI_Comm comm, const ResponseOptions& options) {
  Study study(case_file, {}, Comm(comm), options.run, true);
  study.load(0);
  return study.response(options.receivers);
}

BandEdges band_edges(const std::filesystem::path& case_file, MPI_Comm comm) {
  Study study(case_file, {}, Comm(comm), {.group_size = Comm(comm).size()}, true);
  study.load(0);
  return study.band_edges();
}

}  // namespace isotrope
