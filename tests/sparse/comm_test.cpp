#include "sparse/comm.hpp"

#include <gtest/gtest.h>

#include "isotrope/core/errors.hpp"

namespace isotrope {
namespace {

TEST(Comm, AnErrorOnOneRankIsThrownOnAll) {
  const Comm world(MPI_COMM_WORLD);
  try {
    world.agree([&] {
      if (world.rank() == world.size() - 1) throw InputError("the last rank's file");
    });
    ADD_FAILURE();
  } catch (const InputError& error) {
    EXPECT_STREQ(error.what(), "the last rank's file");
  }
}

TEST(Comm, GatheredValuesComeInTheOrderOfTheRanks) {
  const Comm world(MPI_COMM_WORLD);
  std::vector<int> expected;
  for (int rank = 0; rank < world.size(); ++rank) expected.insert(expected.end(), rank, rank);
  EXPECT_EQ(world.gather_all(std::vector<int>(world.rank(), world.rank())), expected);
}

TEST(Comm, RefusesOnAllRanksToExchangeMoreThanMpiCanCount) {
  const Comm world(MPI_COMM_WORLD);
  if (world.size() == 1) GTEST_SKIP();
  std::vector<int> counts(world.size());
  counts[0] = std::numeric_limits<int>::max();
  EXPECT_THROW((void)world.exchange_counts(counts), SolveError);
}

}  // namespace
}  // namespace isotrope
