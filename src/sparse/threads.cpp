#include "sparse/threads.hpp"

#include <algorithm>
#include <atomic>
#include <chrono>
#include <mutex>
#include <thread>
#include <utility>
#include <vector>

#include <dlfcn.h>
#include <sys/resource.h>

#include "isotrope/core/interruption.hpp"
#include "sparse/prefault.hpp"

namespace isotrope {
namespace {

thread_local ThreadPool* own_pool = nullptr;
/// How many parallel loops this thread is inside.
thread_local int loop_depth = 0;

/// A parallel loop that is under way.
struct Loop {
  Index count;
  const std::function<void(Index)>& work;
  int depth = loop_depth;
  std::atomic<Index> next = 0;
  /// The threads that are in it beside the one that started it.
  std::atomic<int> guests = 0;
  std::atomic_flag failed = {};
  std::exception_ptr failure = {};

  void take_tasks() {
    const int outer = std::exchange(loop_depth, depth + 1);
    try {
      for (Index i = next++; i < count; i = next++) work(i);
    } catch (...) {
      next = count;
      if (!failed.test_and_set()) failure = std::current_exception();
    }
    loop_depth = outer;
  }
};

/// OpenBLAS's count belongs to the process, so the first scope takes it and the last gives it back.
struct BlasThreads {
  int (*get)() = reinterpret_cast<int (*)()>(dlsym(RTLD_DEFAULT, "openblas_get_num_threads"));
  void (*set)(int) = reinterpret_cast<void (*)(int)>(dlsym(RTLD_DEFAULT, "openblas_set_num_threads"));
  std::mutex mutex;
  int scopes = 0;
  int count = 1;
};

BlasThreads& blas_threads() {
  static BlasThreads threads;
  return threads;
}

}  // namespace

bool address_space_is_limited() {
  rlimit space{};
  return getrlimit(RLIMIT_AS, &space) != 0 || space.rlim_cur != RLIM_INFINITY;
}

/// Threads that join any loop which has tasks left, the outermost first. No loop waits for a thread that has
/// not joined it. So the last long task of a loop gets help with the loops inside it, and a thread with
/// nothing to do can make pages ready.
class ThreadPool {
 public:
  explicit ThreadPool(int count) {
    helpers_.reserve(count);
    try {
      for (; size_ < count; ++size_) helpers_.emplace_back([this] { serve(); });
    } catch (const std::exception&) {
      // The system gives no more threads, so those that run do it all.
    }
  }
  ThreadPool(const ThreadPool&) = delete;
  ThreadPool& operator=(const ThreadPool&) = delete;
  ~ThreadPool() {
    ending_ = true;
    announce();
  }

  [[nodiscard]] int size() const { return size_; }

  /// While it waits for the guests, the caller helps only with deeper loops, which cannot be waiting for it.
  void run(Loop& loop) {
    {
      const std::lock_guard lock(mutex_);
      open_.push_back(&loop);
    }
    announce();
    loop.take_tasks();
    {
      const std::lock_guard lock(mutex_);
      std::erase(open_, &loop);
    }
    for (unsigned seen = events_; loop.guests > 0; seen = events_) {
      if (!help(loop.depth + 1)) await_event(seen);
    }
  }

 private:
  /// Loops follow each other closely, and waking a thread that sleeps can take as long as one.
  void await_event(unsigned seen) const {
    const auto end = std::chrono::steady_clock::now() + std::chrono::milliseconds(2);
    while (events_ == seen && std::chrono::steady_clock::now() < end) std::this_thread::yield();
    events_.wait(seen);
  }

  void announce() {
    ++events_;
    events_.notify_all();
  }

  /// Returns false if no loop of that depth or more has a task left.
  bool help(int least_depth) {
    Loop* chosen = nullptr;
    {
      const std::lock_guard lock(mutex_);
      for (Loop* loop : open_) {
        if (loop->depth >= least_depth && loop->next < loop->count &&
            (chosen == nullptr || loop->depth < chosen->depth))
          chosen = loop;
      }
      if (chosen == nullptr) return false;
      ++chosen->guests;
    }
    chosen->take_tasks();
    --chosen->guests;  // It may be gone after this.
    announce();
    return true;
  }

  void serve() {
    own_pool = this;
    for (unsigned seen = events_; !ending_; seen = events_) {
      if (!help(0) && !prefault_next_page()) await_event(seen);
    }
  }

  int size_ = 1;
  std::mutex mutex_;
  std::vector<Loop*> open_;
  /// Counts the loops that have opened and the guests that have left.
  std::atomic<unsigned> events_ = 0;
  std::atomic<bool> ending_ = false;
  /// Last, so that they are joined first.
  std::vector<std::jthread> helpers_;
};

ThreadScope::ThreadScope() {
  BlasThreads& blas = blas_threads();
  const std::lock_guard lock(blas.mutex);
  if (blas.scopes == 0 && blas.get != nullptr && blas.set != nullptr) blas.count = blas.get();
  // Each thread maps a work space of OpenBLAS's, which retries for ever if there is no room.
  if (blas.count > 1 && own_pool == nullptr && !address_space_is_limited()) {
    pool_ = std::make_unique<ThreadPool>(blas.count);
    own_pool = pool_.get();
  }
  if (blas.scopes++ == 0 && blas.count > 1) blas.set(1);
}

ThreadScope::~ThreadScope() {
  if (pool_) own_pool = nullptr;
  BlasThreads& blas = blas_threads();
  const std::lock_guard lock(blas.mutex);
  if (--blas.scopes == 0 && blas.count > 1) blas.set(blas.count);
}

int thread_count() { return own_pool != nullptr && loop_depth == 0 ? own_pool->size() : 1; }

void parallel_for(Index count, const std::function<void(Index)>& work) {
  Interruptible::poll();
  if (count <= 1 || own_pool == nullptr) {
    for (Index i = 0; i < count; ++i) work(i);
    return;
  }
  Loop loop{count, work};
  own_pool->run(loop);
  if (loop.failure) std::rethrow_exception(loop.failure);
}

/// Inside another loop the threads are mostly busy, and one thread takes all ranges. So they are longer
/// there.
void parallel_shares(Index size, Index least, const std::function<void(Index, Index)>& work) {
  if (loop_depth > 0) least *= 4;
  const Index threads = own_pool != nullptr ? own_pool->size() : 1;
  const Index pieces = size == 0 ? 0 : std::clamp<Index>(size / least, 1, threads);
  parallel_for(pieces, [&](Index i) {
    const Index start = size * i / pieces;
    work(start, size * (i + 1) / pieces - start);
  });
}

/// Guided self-scheduling: each range is a part of what is left, so the threads end together.
void parallel_ranges(Index size, Index least, const std::function<void(Index, Index)>& work) {
  const Index threads = thread_count();
  if (threads == 1 || size < 3 * least * threads) return parallel_shares(size, least, work);
  std::vector<Index> cuts = {0};
  for (Index left = size; left > 0; left = size - cuts.back()) {
    const Index length = std::max(left / (2 * threads), least);
    cuts.push_back(left - length < least ? size : cuts.back() + length);
  }
  parallel_for(std::ssize(cuts) - 1, [&](Index i) { work(cuts[i], cuts[i + 1] - cuts[i]); });
}

}  // namespace isotrope
