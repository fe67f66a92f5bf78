#include "track/resonances.hpp"

#include <gtest/gtest.h>

namespace isotrope::test {
namespace {

/// Two oscillators, at 100 Hz and at 1037 Hz.
ResponseSolver two_oscillators(double loss_factor) {
  return [=](const std::vector<double>& hz) {
    std::vector<ResponsePoint> points;
    for (const double f : hz) {
      points.push_back({.hz = f,
                        .receptance = 1.0 / Complex(1 - f * f / 1e4, 0.05) +
                                      0.01 / Complex(1 - std::pow(f / 1037, 2), loss_factor)});
    }
    return points;
  };
}

TEST(Resonances, ASharpPeakBetweenTheListedFrequenciesGetsItsPlaceAndItsHeight) {
  for (const int count : {40, 67, 150}) {
    std::vector<double> hz;
    for (int k = 0; k <= count; ++k) hz.push_back(50 * std::pow(100, 1.0 * k / count));
    const ResponseSolver solve = two_oscillators(0.005);
    const Resonances found = resolve_resonances(solve(hz), 50, 5000, solve);
    ASSERT_EQ(found.peaks.size(), 2) << count;
    EXPECT_NEAR(found.peaks[0].hz, 100, 0.1);
    EXPECT_NEAR(found.peaks[1].hz, 1037, 0.1);
    EXPECT_NEAR(found.peaks[1].receptance, 2, 0.02);
    EXPECT_TRUE(found.peaks[1].resolved);
    EXPECT_LE(found.points.size(), hz.size() + 45);

    const ResponseSolver undamped = two_oscillators(0);
    EXPECT_FALSE(resolve_resonances(undamped(hz), 50, 5000, undamped).peaks.at(1).resolved);
  }
}

}  // namespace
}  // namespace isotrope::test
