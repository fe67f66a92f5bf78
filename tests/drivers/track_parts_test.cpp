#include <regex>

#include "support/program.hpp"

namespace isotrope::test {
namespace {

/// An example in a scratch folder, in fewer slices and at other frequencies.
class ExampleTrack : public Program {
 public:
  ExampleTrack(const std::string& name, const std::string& hz, int order = 1) {
    EXPECT_EQ(run("example . --case " + name).status, 0);
    write("case.toml", read(name + ".toml"));
    change("start_hz[^]*?pairs", "hz = " + hz + "\npairs");
    change("slices = 12\norder = 2", fmt::format("slices = 4\norder = {}", order));
  }

  void change(const std::string& pattern, const std::string& text) const {
    write("case.toml", std::regex_replace(read("case.toml"), std::regex(pattern), text));
  }
};

TEST(TrackExamples, OnSlabTheRailIsFreeAboveItsResonanceOnTheFastenings) {
  const ExampleTrack track("slab", "[50, 165, 630]", 2);
  const auto result = track.json("response case.toml --no-third-octaves");
  EXPECT_EQ(result["sleeper_spacing"], 0.65);
  EXPECT_TRUE(result["third_octaves"].empty());
  const auto& points = result["points"];
  EXPECT_GT(points[0]["decay_rate_db_per_m"], 6);
  EXPECT_LT(points[2]["decay_rate_db_per_m"], 0.6);
  // 42 MN/m under 39 kg of rail resonate at 165 Hz, where the motion lags the force by far more than at rest.
  EXPECT_LT(std::arg(complexes(nlohmann::json::array({points[1]["sensor_receptance"]}))[0]), -0.8);
}

TEST(TrackExamples, DampersMakeABandPassThatFailsWithoutThemOnOneBasis) {
  const ExampleTrack track("dampers", "[900, 1120]", 2);
  const auto result = track.json("response case.toml --vary damper.mass=0.01,8 --tolerance 1e-3");
  EXPECT_EQ(result["factorizations"], 1);
  ASSERT_EQ(result["third_octaves"].size(), 2U);
  EXPECT_EQ(result["third_octaves"][0]["vertical_verdict"], "fails");
  EXPECT_EQ(result["third_octaves"][1]["vertical_passes"], true);
  EXPECT_EQ(result["third_octaves"][1]["vertical_limit_db_per_m"], 0.8);
}

TEST(TrackBands, DoNotDependOnTheListAndAreStoredWithTheVerdicts) {
  const ExampleTrack track("60e1", "[175, 290]");
  track.write("site.csv",
              "Hz,Vertical decay rate (dB/m),Lateral decay rate (dB/m)\n200,3,0.1\n250,1.9,2.5\n");
  const auto first = track.json("response case.toml -o out --no-waves --measured site.csv");
  ASSERT_EQ(first["third_octaves"].size(), 2U);
  EXPECT_TRUE(first["third_octaves"][0]["vertical_passes"].is_null());
  EXPECT_THAT(track.read("out/third-octaves.csv"), testing::HasSubstr(",2,passes,2.04,"));
  EXPECT_EQ(first["measured"][0]["third_octaves"][1]["verdict"], "fails");
  EXPECT_EQ(first["measured"][1]["third_octaves"][0]["verdict"], "unsuitable");
  EXPECT_THAT(track.read("out/measured-third-octaves.csv"), testing::HasSubstr("250,2.5,2.04,passes"));

  const auto resumed = track.json("response case.toml -o out --no-waves --resume");
  EXPECT_EQ(resumed["factorizations"], 0);
  EXPECT_EQ(resumed["third_octaves"], first["third_octaves"]);
  track.change("175, 290", "230, 260, 285");
  const auto other = track.json("response case.toml --group-size 1", 2)["third_octaves"].at(0);
  EXPECT_NEAR(other["vertical_decay_rate_db_per_m"],
              first["third_octaves"][1]["vertical_decay_rate_db_per_m"], 1e-3);
}

TEST(TrackInfo, RefusesWhatASolverWould) {
  const ExampleTrack track("60e1", "[100]");
  track.change("direction =", "sensor = [0, 0.9, 0]\ndirection =");
  for (const std::string command : {"info", "response"})
    track.refuses(command + " case.toml", "the sensor: (0, 0.9, 0)");
  track.change("0.172", "172");
  track.refuses("info case.toml", "far from any node");

  track.write(
      "cell.toml",
      "[cell]\nperiod = 1\nstiffness = 'K'\nmass = 'K'\nleft = 'left'\nright = 'right'\n[sweep]\nhz = [1]\n");
  track.write("left", "1\n");
  track.write("right", "2\n");
  const std::string start = "%%MatrixMarket matrix array real general\n2 2\n2\n-1\n";
  track.write("K", start + "-1.0000001\n2\n");
  EXPECT_EQ(track.json("info cell.toml")["symmetry"], "symmetric");
  track.write("K", start + "-1.1\n2\n");
  track.refuses("info cell.toml", "symmetric");
}

}  // namespace
}  // namespace isotrope::test
