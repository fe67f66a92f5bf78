#include "sparse/threads.hpp"

#include <stdexcept>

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

}  // namespace
}  // namespace isotrope::test
