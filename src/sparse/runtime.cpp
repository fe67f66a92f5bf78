#include "isotrope/sparse/runtime.hpp"

#include <algorithm>
#include <cstdlib>

#include <dlfcn.h>
#include <malloc.h>
#include <sched.h>

#include "core/huge_pages.hpp"
#include "core/limits.hpp"
#include "sparse/start.hpp"
#include "sparse/threads.hpp"

namespace isotrope {
namespace {

/// The cores that the ranks on this machine may use between them, divided by the number of those ranks.
int cores_per_rank(const Comm& machine) {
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
/// time. So all blocks come from one heap that never shrinks. Its first `huge_bytes` are in huge pages where
/// the system has them.
void keep_freed_memory([[maybe_unused]] double huge_bytes) {
#ifdef __GLIBC__
  if (mallopt(M_MMAP_MAX, 0) != 1) return;  // Another allocator is in use.
  mallopt(M_TRIM_THRESHOLD, -1);
  const auto bytes = static_cast<std::size_t>(huge_bytes);
  void* const block = std::malloc(bytes);
  if (block != nullptr) advise_huge_pages(block, bytes);
  std::free(block);
#endif
}

}  // namespace

Runtime::Runtime() {
  constexpr double for_mpi = 64 * 0x1p20;  // Its modules, and the stacks of its threads.
  reserve_blas_memory(for_mpi);
  start_mpi();
  const OwnedComm machine = OwnedComm::same_machine(Comm(MPI_COMM_WORLD));
  limit_blas_threads(cores_per_rank(machine));
  // Schedulers count address space that is never written, so only a small part of this rank's share is taken.
  const double ahead = std::min(0x1p30, memory_limit() / machine.size() / 16);
  keep_freed_memory(address_space_is_limited() ? 0 : ahead);
}

Runtime::~Runtime() {
  if (mpi_is_running()) MPI_Finalize();
}

}  // namespace isotrope
