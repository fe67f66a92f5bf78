/// The pages of a heap that keeps what is freed: made ready ahead, and given back.
#pragma once

#include <atomic>
#include <cstdint>
#include <thread>

namespace isotrope {

/// The first write to a page makes the system clear it, which takes a tenth of a sweep's serial time. While
/// this lives, a second thread has that done for the part of the heap that will be used next, and at its end
/// the owner helps to finish. It pays where the heap keeps what is freed, as the program's does, and does
/// nothing on one core.
class Prefault {
 public:
  explicit Prefault(std::size_t bytes);
  Prefault(const Prefault&) = delete;
  Prefault& operator=(const Prefault&) = delete;
  ~Prefault() { populate(); }

 private:
  static constexpr std::uintptr_t piece = 1U << 21U;

  void populate();

  std::atomic<std::uintptr_t> next_ = 0;
  std::uintptr_t end_ = 0;
  std::jthread thread_;
};

/// After work in blocks of this size. Huge ones seldom fit the holes that others have left, so the pages of
/// those holes go back to the system.
void release_freed_memory(std::size_t block_bytes);

}  // namespace isotrope
