/// A program that uses the library and knows nothing of MPI. This executable is the one that does not start
/// it.
#include <gtest/gtest.h>

#include "support/springs.hpp"

namespace isotrope::test {
namespace {

[[noreturn]] void sweep_and_exit() {
  const Springs springs;
  static Analysis analysis(springs.cell());
  const bool right = springs.error(analysis.sweep({50})) <= 1e-9;
  std::exit(right && std::getenv("OMPI_MCA_btl") == nullptr ? 0 : 1);
}

TEST(SerialCaller, NeedNotStartMpiKeepsItsEnvironmentAndMayHoldAnAnalysisToTheEnd) {
  GTEST_FLAG_SET(death_test_style, "threadsafe");
  EXPECT_EXIT(sweep_and_exit(), testing::ExitedWithCode(0), "^$");
}

}  // namespace
}  // namespace isotrope::test
