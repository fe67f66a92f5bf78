#include "sparse/prefault.hpp"

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <cstdlib>

#include <malloc.h>
#include <sys/mman.h>
#include <unistd.h>

#include "core/huge_pages.hpp"

namespace isotrope {
namespace {

/// The addresses that are still to be faulted in. Like the heap, they belong to the process.
std::atomic<std::uintptr_t> next_page = 0;
std::atomic<std::uintptr_t> expected_end = 0;

}  // namespace

void expect_heap_growth(std::size_t bytes) {
  // Small pages follow, which the threads fault in as quickly where they first write.
  constexpr std::size_t most = 900'000'000;
  bytes = std::min(bytes, most);
  void* const block = std::malloc(bytes + 1);
  const auto start = reinterpret_cast<std::uintptr_t>(block);
  std::free(block);
  expected_end = 0;
  if (start == 0 || start + bytes > reinterpret_cast<std::uintptr_t>(sbrk(0)))
    return;  // It is not in the heap.
  next_page = (start / huge_page + 1) * huge_page;
  expected_end = start + bytes;
}

bool prefault_next_page() {
#ifdef MADV_POPULATE_WRITE
  for (std::uintptr_t at = next_page; at + huge_page <= expected_end;) {
    if (!next_page.compare_exchange_weak(at, at + huge_page)) continue;
    if (madvise(reinterpret_cast<void*>(at), huge_page, MADV_POPULATE_WRITE) == 0) return true;
    expected_end = 0;
  }
#endif
  return false;
}

void release_freed_memory([[maybe_unused]] std::size_t block_bytes) {
#ifdef __GLIBC__
  constexpr std::size_t huge = 1U << 28U;
  if (block_bytes >= huge) malloc_trim(0);
#endif
}

}  // namespace isotrope
