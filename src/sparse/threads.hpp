/// Work shared among the cores of one rank. Nothing that runs on these threads may communicate.
#pragma once

#include <functional>
#include <memory>

#include "isotrope/core/types.hpp"

namespace isotrope {

bool address_space_is_limited();

class ThreadPool;

/// While it lives, the loops below have as many threads as OpenBLAS had, and OpenBLAS has one. So the user's
/// OPENBLAS_NUM_THREADS and affinity hold for both, and the two never compete. With another BLAS, under a
/// limit on the address space, or without such an object, the loops are serial.
class ThreadScope {
 public:
  ThreadScope();
  ThreadScope(const ThreadScope&) = delete;
  ThreadScope& operator=(const ThreadScope&) = delete;
  ~ThreadScope();

 private:
  /// Null within another scope, or with one thread.
  std::unique_ptr<ThreadPool> pool_;
};

/// The threads that a loop can count on: 1 inside another.
int thread_count();

/// Calls `work(i)` for i from 0 to count − 1, each on the next free thread. Rethrows the first exception.
/// Loops may be nested. How the two below cut their ranges never depends on timing, so results are
/// reproducible.
void parallel_for(Index count, const std::function<void(Index)>& work);

/// Cuts 0 … size − 1 into one range for each thread, but none shorter than `least`, and calls
/// `work(start, length)` for each.
void parallel_shares(Index size, Index least, const std::function<void(Index, Index)>& work);
/// The same with more ranges where they are still long. Cores differ in speed from moment to moment, and the
/// quicker one then takes more.
void parallel_ranges(Index size, Index least, const std::function<void(Index, Index)>& work);

}  // namespace isotrope
