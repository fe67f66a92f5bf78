#include "sparse/threads.hpp"

#include <atomic>
#include <chrono>
#include <stdexcept>
#include <thread>

#include <cblas.h>
#include <gmock/gmock.h>

namespace isotrope::test {
namespace {

TEST(Threads, AreBorrowedFromTheBlasDoEachTaskOnceAndPassOnAFailure) {
  const int before = openblas_get_num_threads();
  openblas_set_num_threads(3);
  {
    const ThreadScope scope;
    EXPECT_EQ(thread_count(), 3);
    EXPECT_EQ(openblas_get_num_threads(), 1);
    std::vector<int> visits(100);
    parallel_ranges(100, 10, [&](Index start, Index length) {
      parallel_for(length, [&](Index i) { visits[start + i] += thread_count(); });
    });
    EXPECT_THAT(visits, testing::Each(1));
    const auto fail_once = [](Index i) {
      if (i == 7) throw std::range_error("seven");
    };
    EXPECT_THROW(parallel_for(20, fail_once), std::range_error);
  }
  EXPECT_EQ(thread_count(), 1);
  EXPECT_EQ(openblas_get_num_threads(), 3);
  openblas_set_num_threads(before);
}

TEST(Threads, ThatHaveEndedTheirTasksHelpWithTheLoopsInsideAnother) {
  const int before = openblas_get_num_threads();
  openblas_set_num_threads(3);
  {
    const ThreadScope scope;
    for (Index long_task = 0; long_task < 3; ++long_task) {
      // The three inner tasks meet, so one thread alone would give up.
      std::atomic<int> arrived = 0;
      std::atomic<int> met = 0;
      const auto meet = [&](Index) {
        const auto end = std::chrono::steady_clock::now() + std::chrono::seconds(60);
        for (++arrived; arrived < 3 && std::chrono::steady_clock::now() < end;) std::this_thread::yield();
        met += arrived == 3 ? 1 : 0;
      };
      parallel_for(3, [&](Index i) { parallel_for(i == long_task ? 3 : 0, meet); });
      EXPECT_EQ(met, 3);
    }
    std::vector<int> visits(105);
    const auto visit_all = [&](Index failing) {
      parallel_for(7, [&](Index i) {
        parallel_for(5, [&](Index j) {
          parallel_for(3, [&](Index k) {
            const Index place = (i * 5 + j) * 3 + k;
            if (place == failing) throw std::range_error("innermost");
            ++visits[place];
          });
        });
      });
    };
    for (int round = 0; round < 500; ++round) visit_all(-1);
    EXPECT_THAT(visits, testing::Each(500));
    for (Index failing = 0; failing < std::ssize(visits); ++failing)
      EXPECT_THROW(visit_all(failing), std::range_error);
  }
  openblas_set_num_threads(before);
}

}  // namespace
}  // namespace isotrope::test
