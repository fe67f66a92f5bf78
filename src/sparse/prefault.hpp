/// The pages of a heap that keeps what is freed: made ready ahead, and given back.
#pragma once

#include <cstddef>

namespace isotrope {

/// The first write to a page makes the system clear it, which takes a tenth of a sweep's serial time, and
/// more where the host of a virtual machine must first provide it. So this marks the part of the heap that
/// will be used next, for threads that have nothing to do. It marks nothing unless the heap keeps what is
/// freed, as the program's does.
void expect_heap_growth(std::size_t bytes);

/// Faults in the next huge page of that part, and returns false if there is none. It changes no content, so
/// other threads may use the page meanwhile.
bool prefault_next_page();

/// After work in blocks of this size. Huge ones seldom fit the holes that others have left, so the pages of
/// those holes go back to the system.
void release_freed_memory(std::size_t block_bytes);

}  // namespace isotrope
