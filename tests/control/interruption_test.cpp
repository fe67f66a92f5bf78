#include "isotrope/core/interruption.hpp"

#include <gtest/gtest.h>

#include "isotrope/control/riccati.hpp"
#include "support/hamiltonians.hpp"

namespace isotrope::test {
namespace {

TEST(Interruptible, StopsASolverAtAnyOfItsStepsWhileItLives) {
  struct Stop {};
  const RealMatrix identity = RealMatrix::Identity(3, 3);
  const LqProblem<double> problem{random_matrix<double>(3, 3, 1), identity, identity, identity};
  int polls = 0;
  {
    const Interruptible counting([&] { ++polls; });
    care(problem);
  }
  ASSERT_GT(polls, 5);
  for (int last = 1; last <= polls; ++last) {
    const Interruptible stopping([left = last]() mutable {
      if (--left == 0) throw Stop();
    });
    EXPECT_THROW(care(problem), Stop) << last;
  }
  EXPECT_TRUE(care(problem).converged);
}

}  // namespace
}  // namespace isotrope::test
