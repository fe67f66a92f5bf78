#include "runtime.hpp"

#include <algorithm>
#include <csignal>
#include <cstdlib>

#include <dlfcn.h>
#include <malloc.h>
#include <mpi.h>
#include <sched.h>
#include <sys/resource.h>

#include "core/huge_pages.hpp"
#include "core/limits.hpp"
#include "sparse/comm.hpp"

namespace isotrope::program {
namespace {

bool started_by_launcher() {
  const auto names = {"OMPI_COMM_WORLD_SIZE", "PMIX_RANK", "PMI_RANK"};
  return std::ranges::any_of(names, [](const char* name) { return std::getenv(name) != nullptr; });
}

/// The cores that the ranks on this machine may use between them, divided by the number of those ranks.
int cores_per_rank() {
  const OwnedComm machine = OwnedComm::same_machine(Comm(MPI_COMM_WORLD));
  cpu_set_t own{};
  cpu_set_t all{};
  sched_getaffinity(0, sizeof own, &own);
  MPI_Allreduce(&own, &all, sizeof own, MPI_BYTE, MPI_BOR, machine.handle());
  return std::max(1, std::min(CPU_COUNT(&own), CPU_COUNT(&all) / machine.size()));
}

/// Lowers OpenBLAS's thread count. It is looked up at run time, since another BLAS may be in use.
void limit_blas_threads(int most) {
  const auto get = reinterpret_cast<int (*)()>(dlsym(RTLD_DEFAULT, "openblas_get_num_threads"));
  const auto set = reinterpret_cast<void (*)(int)>(dlsym(RTLD_DEFAULT, "openblas_set_num_threads"));
  if (get != nullptr && set != nullptr && get() > most) set(most);
}

/// By default glibc maps each large block anew, and the page faults take a third of a sparse factorisation's
/// time. So all blocks come from one heap that never shrinks, in huge pages where the system has them.
void keep_freed_memory() {
#ifdef __GLIBC__
  if (mallopt(M_MMAP_MAX, 0) != 1) return;  // Another allocator is in use.
  mallopt(M_TRIM_THRESHOLD, -1);
  // Address space that is never written costs nothing, unless it is limited.
  if (rlimit space{}; getrlimit(RLIMIT_AS, &space) != 0 || space.rlim_cur != RLIM_INFINITY) return;
  const auto bytes = static_cast<std::size_t>(memory_limit() / 2);
  void* const block = std::malloc(bytes);
  if (block != nullptr) advise_huge_pages(block, bytes);
  std::free(block);
#endif
}

}  // namespace

Runtime::Runtime(int& count, char**& words) {
  if (!started_by_launcher()) {
    // Alone, Open MPI needs no daemon and no search for network hardware, which take 0.4 s.
    setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
    setenv("OMPI_MCA_pml", "ob1", 0);
    setenv("OMPI_MCA_btl", "self", 0);
  }
  // A write past the file-size limit should fail like one to a full disk, with a message.
  std::signal(SIGXFSZ, SIG_IGN);
  keep_freed_memory();
  // With threads, the root can deal out frequencies while it computes.
  int provided = 0;
  MPI_Init_thread(&count, &words, started_by_launcher() ? MPI_THREAD_MULTIPLE : MPI_THREAD_SINGLE, &provided);
  limit_blas_threads(cores_per_rank());
}

Runtime::~Runtime() { MPI_Finalize(); }

}  // namespace isotrope::program
