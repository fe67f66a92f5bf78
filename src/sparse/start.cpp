#include "sparse/start.hpp"

#include <algorithm>
#include <atomic>
#include <cstdlib>
#include <mutex>
#include <set>
#include <string>

#include <fmt/core.h>
#include <sys/mman.h>
#include <unistd.h>

#include "isotrope/core/errors.hpp"
#include "isotrope/core/types.hpp"

namespace isotrope {
namespace {

bool started_by_launcher() {
  const auto names = {"OMPI_COMM_WORLD_SIZE", "PMIX_RANK", "PMI_RANK"};
  return std::ranges::any_of(names, [](const char* name) { return std::getenv(name) != nullptr; });
}

std::set<std::string> environment_names() {
  std::set<std::string> names;
  for (char** entry = environ; *entry != nullptr; ++entry) {
    const std::string_view setting = *entry;
    names.emplace(setting.substr(0, setting.find('=')));
  }
  return names;
}

/// With threads, the root can deal out frequencies while it computes.
void initialize_mpi() {
  int provided = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_MULTIPLE, &provided);
}

/// Open MPI's search for network hardware takes 0.2 s, and ranks on one machine need none.
void initialize_mpi_launched() {
  const char* const all = std::getenv("OMPI_COMM_WORLD_SIZE");
  const char* const here = std::getenv("OMPI_COMM_WORLD_LOCAL_SIZE");
  const bool ours = all != nullptr && here != nullptr && std::string_view(all) == here &&
                    std::getenv("OMPI_MCA_pml") == nullptr && std::getenv("OMPI_MCA_mtl") == nullptr;
  if (ours) setenv("OMPI_MCA_pml", "ob1", 0);
  initialize_mpi();
  if (ours) unsetenv("OMPI_MCA_pml");
}

void initialize_mpi_alone() {
  const auto callers = environment_names();
  // Alone, Open MPI needs no daemon and no search for network hardware, which take 0.4 s.
  setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
  setenv("OMPI_MCA_pml", "ob1", 0);
  setenv("OMPI_MCA_btl", "self", 0);
  // Nor a temporary folder, which runs side by side share, and remove under each other.
  setenv("OMPI_MCA_orte_create_session_dirs", "0", 0);
  initialize_mpi();
  // An mpirun that the caller starts later must not inherit these settings, nor those that MPI has added.
  for (const std::string& name : environment_names()) {
    if (!callers.contains(name)) unsetenv(name.c_str());
  }
}

bool fits_in_address_space(std::size_t bytes) {
  void* const block = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  return block != MAP_FAILED && munmap(block, bytes) == 0;
}

}  // namespace

void start_mpi() {
  static std::mutex mutex;
  const std::scoped_lock lock(mutex);
  int started = 0;
  MPI_Initialized(&started);
  if (started != 0) return;
  started_by_launcher() ? initialize_mpi_launched() : initialize_mpi_alone();
  std::atexit([] {
    if (mpi_is_running()) MPI_Finalize();
  });
}

void reserve_blas_memory(double more_bytes) {
  static std::atomic<bool> reserved = false;
  if (reserved) return;
  constexpr double work_space = 129 * 0x1p20;  // OpenBLAS's, on x86-64.
  if (!fits_in_address_space(static_cast<std::size_t>(work_space + more_bytes))) {
    throw SolveError(
        fmt::format("out of memory: there is no room for the {:.0f} MiB that it takes to start. Raise the "
                    "limit on the address space (ulimit -v)",
                    (work_space + more_bytes) / 0x1p20));
  }
  // Large enough that neither Eigen nor OpenBLAS takes its short cut for small matrices.
  constexpr Index order = 128;
  const ComplexMatrix ones = ComplexMatrix::Ones(order, order);
  reserved = ComplexMatrix(ones * ones).allFinite();
}

OwnedComm solver_comm(MPI_Comm callers) {
  (callers == MPI_COMM_SELF ? Comm() : Comm(callers)).agree([] { reserve_blas_memory(); });
  if (callers == MPI_COMM_SELF) {
    start_mpi();
    if (!mpi_is_running()) throw InputError("MPI has been ended, and the sparse solvers need it");
  }
  return OwnedComm::duplicate(callers);
}

}  // namespace isotrope
