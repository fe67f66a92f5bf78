#include "sparse/prefault.hpp"

#include <cstdint>
#include <cstdlib>

#include <malloc.h>
#include <sys/mman.h>
#include <unistd.h>

#include "sparse/threads.hpp"

namespace isotrope {

Prefault::Prefault([[maybe_unused]] std::size_t bytes) {
#ifdef MADV_POPULATE_WRITE
  const ThreadScope threads;
  if (thread_count() == 1 || bytes == 0) return;
  void* const block = std::malloc(bytes);
  const auto start = reinterpret_cast<std::uintptr_t>(block);
  std::free(block);
  if (start == 0 || start + bytes > reinterpret_cast<std::uintptr_t>(sbrk(0)))
    return;  // It is not in the heap.
  // This changes no content, so the others may use the pages meanwhile.
  thread_ = std::jthread([=](const std::stop_token& stop) {
    constexpr std::uintptr_t piece = 1U << 21U;
    for (std::uintptr_t at = (start / piece + 1) * piece;
         at + piece <= start + bytes && !stop.stop_requested(); at += piece) {
      if (madvise(reinterpret_cast<void*>(at), piece, MADV_POPULATE_WRITE) != 0) return;
    }
  });
#endif
}

void release_freed_memory([[maybe_unused]] std::size_t block_bytes) {
#ifdef __GLIBC__
  constexpr std::size_t huge = 1U << 28U;
  if (block_bytes >= huge) malloc_trim(0);
#endif
}

}  // namespace isotrope
