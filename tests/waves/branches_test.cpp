#include "waves/branches.hpp"

#include <gtest/gtest.h>

namespace isotrope::test {
namespace {

TEST(Branches, AWaveKeepsItsNameAsItsSectionDeforms) {
  const auto wave = [](const char* name, int shape) {
    return Wave{.lambda = std::polar(0.9, 0.5 * shape),
                .group_velocity = 1,
                .name = name,
                .shape = Eigen::VectorXcf::Unit(3, shape)};
  };
  const char* deformed = "lateral section mode";
  std::vector<SweepPoint> points{{{}, 500, {wave("torsion", 0)}},
                                 {{}, 1500, {wave(deformed, 0), wave(deformed, 1)}},
                                 {{}, 2000, {wave("", 0), wave("", 1)}},
                                 {{}, 2500, {wave(deformed, 0), wave(deformed, 1), wave("torsion", 2)}}};
  number_branches(points);
  for (const int step : {1, 2}) {
    EXPECT_EQ(points[step].waves[0].name, "torsion");
    EXPECT_EQ(points[step].waves[1].name, deformed);
  }
  EXPECT_EQ(points[3].waves[0].name, deformed);
}

}  // namespace
}  // namespace isotrope::test
