#include "waves/stop_bands.hpp"

#include <numbers>

#include <gmock/gmock.h>

namespace isotrope::test {
namespace {

using testing::ElementsAre;
using testing::Pair;

/// A vertical wave at 500, 100, 200, 300 and 400 Hz that is stopped at 300 Hz.
class StopBands : public testing::Test {
 protected:
  StopBands() {
    sweep.period = 0.6;
    for (const double hz : {500, 100, 200, 300, 400}) {
      const Complex k = hz == 300 ? Complex(std::numbers::pi / 0.6, -0.5) : Complex(hz / 200, -0.01);
      sweep.points.push_back({{}, hz, {{.wavenumber = k, .branch = 1, .name = vertical}}});
    }
  }

  [[nodiscard]] std::vector<std::pair<double, double>> ranges(const std::string& name) const {
    std::vector<std::pair<double, double>> found;
    for (const StopBand& band : stop_bands(sweep)) {
      if (band.name == name) found.emplace_back(band.low_hz, band.high_hz);
    }
    return found;
  }

  const std::string vertical = "vertical bending";
  Sweep sweep;
};

TEST_F(StopBands, EndHalfwayToTheNextFrequency) {
  EXPECT_THAT(ranges(vertical), ElementsAre(Pair(250, 350)));
  EXPECT_THAT(ranges(""), ElementsAre(Pair(250, 350)));
  EXPECT_THAT(ranges("torsion"), ElementsAre());
}

TEST_F(StopBands, ANearFieldBesideANamelessWaveIsNone) {
  auto& waves = sweep.points[0].waves;
  waves.push_back({.wavenumber = {0, -4}, .branch = 2, .name = vertical});
  waves[0].name = "";
  EXPECT_THAT(ranges(vertical), ElementsAre(Pair(250, 350)));
  waves.erase(waves.begin());
  EXPECT_THAT(ranges(vertical), ElementsAre(Pair(250, 350), Pair(450, 500)));
}

TEST_F(StopBands, OneBelowTheCutOnReachesDownPastNamelessWaves) {
  for (const int k : {1, 2}) sweep.points[k].waves = {{.wavenumber = {0, -4}, .branch = 1}};
  EXPECT_THAT(ranges(vertical), ElementsAre(Pair(100, 350)));
}

}  // namespace
}  // namespace isotrope::test
