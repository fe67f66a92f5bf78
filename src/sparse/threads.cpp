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

namespace isotrope {
namespace {

/// Null inside a parallel loop.
thread_local ThreadPool* own_pool = nullptr;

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

/// Threads that join their owner in one job after another.
class ThreadPool {
 public:
  explicit ThreadPool(int count) {
    try {
      while (size() < count) helpers_.emplace_back([this] { serve(); });
    } catch (const std::system_error&) {
      // The system gives no more threads, so those that run do it all.
    }
  }
  ThreadPool(const ThreadPool&) = delete;
  ThreadPool& operator=(const ThreadPool&) = delete;
  ~ThreadPool() { announce(nullptr); }

  [[nodiscard]] int size() const { return static_cast<int>(helpers_.size()) + 1; }

  /// Every thread calls `job`, which must not throw.
  void run(const std::function<void()>& job) {
    busy_ = size() - 1;
    announce(&job);
    job();
    for (int busy = busy_; busy > 0; busy = busy_) await_change(busy_, busy);
  }

 private:
  /// Jobs follow each other closely, and waking a thread that sleeps can take as long as one.
  static void await_change(const std::atomic<int>& value, int old) {
    const auto end = std::chrono::steady_clock::now() + std::chrono::milliseconds(2);
    while (value == old && std::chrono::steady_clock::now() < end) std::this_thread::yield();
    value.wait(old);
  }

  void announce(const std::function<void()>* job) {
    job_ = job;
    ++announced_;
    announced_.notify_all();
  }

  void serve() {
    for (int seen = 0;; ++seen) {
      await_change(announced_, seen);
      if (job_ == nullptr) return;
      (*job_)();
      --busy_;
      busy_.notify_one();
    }
  }

  const std::function<void()>* job_ = nullptr;
  std::atomic<int> announced_ = 0;
  std::atomic<int> busy_ = 0;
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

int thread_count() { return own_pool != nullptr ? own_pool->size() : 1; }

void parallel_for(Index count, const std::function<void(Index)>& work) {
  Interruptible::poll();
  if (count <= 1 || own_pool == nullptr) {
    for (Index i = 0; i < count; ++i) work(i);
    return;
  }
  std::atomic<Index> next = 0;
  std::exception_ptr failure;
  std::mutex mutex;
  const std::function<void()> take_tasks = [&] {
    try {
      for (Index i = next++; i < count; i = next++) work(i);
    } catch (...) {
      next = count;
      const std::lock_guard lock(mutex);
      if (!failure) failure = std::current_exception();
    }
  };
  ThreadPool* const pool = std::exchange(own_pool, nullptr);
  pool->run(take_tasks);
  own_pool = pool;
  if (failure) std::rethrow_exception(failure);
}

void parallel_shares(Index size, Index least, const std::function<void(Index, Index)>& work) {
  const Index pieces = size == 0 ? 0 : std::clamp<Index>(size / least, 1, thread_count());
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
