#include "sparse/prefault.hpp"

#include <algorithm>
#include <cstdlib>

#include <malloc.h>
#include <sys/mman.h>
#include <unistd.h>

#include "sparse/threads.hpp"

namespace isotrope {

Prefault::Prefault(std::size_t bytes) {
  // Small pages follow, which the threads fault in as quickly where they first write.
  constexpr std::size_t most = 900'000'000;
  bytes = std::min(bytes, most);
  const ThreadScope threads;
  if (thread_count() == 1 || bytes == 0) return;
  void* const block = std::malloc(bytes);
  const auto start = reinterpret_cast<std::uintptr_t>(block);
  std::free(block);
  if (start == 0 || start + bytes > reinterpret_cast<std::uintptr_t>(sbrk(0)))
    return;  // It is not in the heap.
  next_ = (start / piece + 1) * piece;
  end_ = start + bytes;
  thread_ = std::jthread([this] { populate(); });
}

/// This changes no content, so the others may use the pages meanwhile.
void Prefault::populate() {
#ifdef MADV_POPULATE_WRITE
  for (std::uintptr_t at = next_.fetch_add(piece); at + piece <= end_; at = next_.fetch_add(piece)) {
    if (madvise(reinterpret_cast<void*>(at), piece, MADV_POPULATE_WRITE) != 0) return;
  }
#endif
}

void release_freed_memory([[maybe_unused]] std::size_t block_bytes) {
#ifdef __GLIBC__
  constexpr std::size_t huge = 1U << 28U;
  if (block_bytes >= huge) malloc_trim(0);
#endif
}

}  // namespace isotrope
