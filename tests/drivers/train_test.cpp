#include <complex>
#include <regex>

#include "support/program.hpp"

namespace isotrope::test {
namespace {

/// The example's section in a few linear slices, with a train.
class TrainOnTrack : public testing::Test, public Program {
 protected:
  static constexpr const char* usual =
      "[train]\nspeed = 60\nwheel_load = 8e4\nunsprung_mass = 600\nwheel_radius = 0.46\n";

  void write_case(const std::string& train = usual, const std::string& pad = "120e6") const {
    std::filesystem::copy(ISOTROPE_SOURCE "/meshes/60e1.msh", path(),
                          std::filesystem::copy_options::skip_existing);
    write("case.toml", fmt::format(R"([rail]
section = "60e1.msh"
unit = "mm"
period = 0.6
slices = 8
order = 1
young = 210e9
poisson = 0.3
density = 7850
loss_factor = 0.02
[[support]]
length = 0.15
centre = 0
stiffness = [40e6, {}, 40e6]
loss_factor = 0.2
sleeper_mass = 150
ballast_stiffness = [60e6, 120e6, 60e6]
ballast_loss_factor = 0.5
[sweep]
hz = [400, 630, 1000]
[response]
at = [0, 0.172, 0.3]
{})",
                                   pad, train));
  }
};

TEST_F(TrainOnTrack, AMovingLoadIsTheSameOnTwoRanksAndIsTakenUpOnlyForItsTrain) {
  write_case();
  const auto alone = json("moving-load case.toml -o out");
  const auto shared = json("moving-load case.toml", 2);
  for (const char* key : {"deflection", "critical_speed", "resonance_speed"})
    EXPECT_NEAR(shared[key].get<double>() / alone[key].get<double>(), 1, 2e-3) << key;
  // As the wheel passes, the pad carries its load for the length of one bay.
  const std::vector<double> pad = alone["history"]["pad_force"];
  EXPECT_NEAR(std::accumulate(pad.begin(), pad.end(), 0.0) * 0.025 / 0.6 / 8e4, 1, 0.05);

  const auto resumed = json("moving-load case.toml -o out --resume");
  EXPECT_EQ(resumed["factorizations"], 0);
  EXPECT_EQ(resumed["history"], alone["history"]);
  EXPECT_EQ(resumed["points"], alone["points"]);
  EXPECT_THAT(read("out/history.csv"), testing::StartsWith("time_s,displacement_m,pad_force_n,"));
  write_case("[train]\nspeed = 61\nwheel_load = 8e4\n");
  refuses("moving-load case.toml -o out --resume", "cannot resume");
}

/// A solid yields to short waves far more than a beam, and a basis that lacks some is several percent too
/// stiff.
TEST_F(TrainOnTrack, AtWalkingPaceASolidRailHasTheMeanOfItsStandingReceptances) {
  write_case("[train]\nspeed = 0.01\nwheel_load = 8e4\n");
  const std::string text = std::regex_replace(read("case.toml"), std::regex("400, 630, 1000"), "3000");
  const auto receptance = [&](const std::string& command, const char* field, double z) {
    const std::string finer = std::regex_replace(text, std::regex("slices = 8"), "slices = 24");
    write("case.toml", std::regex_replace(finer, std::regex("0.172, 0.3"), fmt::format("0.172, {}", z)));
    const auto value = json(command)["points"][0][field];
    return std::complex<double>(value[0], value[1]);
  };
  std::complex<double> mean = 0;
  for (int k = 0; k < 24; ++k)
    mean += receptance("response case.toml --no-third-octaves", "sensor_receptance", 0.025 * k) / 24.0;
  EXPECT_LE(std::abs(receptance("moving-load case.toml", "receptance", 0) / mean - 1.0), 1e-3);
}

TEST_F(TrainOnTrack, AStifferPadIsQuieterAndTheReportKeepsEachStudy) {
  write_case();
  const auto study = json("rolling case.toml --vary support.stiffness.y=120e6,1200e6 -o out");
  EXPECT_EQ(study["factorizations"], 1);
  EXPECT_EQ(study["runs"][0]["a_weighted_change_db"], 0);
  EXPECT_LT(study["runs"][1]["a_weighted_change_db"], -3);
  EXPECT_EQ(json("rolling case.toml --group-size 1", 2)["third_octaves"].size(), 5);
  EXPECT_EQ(run("response case.toml -o out --no-waves").status, 0);
  EXPECT_THAT(read("out/report.html"),
              testing::AllOf(testing::HasSubstr("id=\"rolling\""), testing::HasSubstr("id=\"response\"")));
}

TEST_F(TrainOnTrack, AFitWritesACaseThatGivesTheMeasuredRates) {
  write_case();
  const auto bands = json("response case.toml")["third_octaves"];
  std::string table = "Frequency (Hz),Vertical decay rate (dB/m)\n";
  for (const auto& band : bands)
    table +=
        fmt::format("{},{}\n", band["hz"].get<double>(), band["vertical_decay_rate_db_per_m"].get<double>());
  write("site.csv", table);
  write_case(usual, "480e6");
  const auto fit =
      json("fit case.toml --measured site.csv --free support.stiffness.y,support.stiffness.x -o out", 2);
  EXPECT_NEAR(fit["values"]["support.stiffness.y"].get<double>(), 120e6, 1e6);
  EXPECT_EQ(fit["undetermined"], nlohmann::json::array({"support.stiffness.x"}));
  const auto again = json("response out/fitted.toml")["third_octaves"];
  for (std::size_t k = 0; k < bands.size(); ++k) {
    const char* key = "vertical_decay_rate_db_per_m";
    EXPECT_NEAR(again[k][key].get<double>() / bands[k][key].get<double>(), 1, 0.02);
  }
}

TEST_F(TrainOnTrack, BadInputNamesItsCause) {
  for (const auto& [train, naming] : std::vector<std::pair<std::string, std::string>>{
           {"", "needs a [train] table"},
           {"[train]\nspeed = 0\nwheel_load = 1\n", "case.toml:24: speed must be positive"},
           {"[train]\nspeed = 1\nwheel_load = 1\n", "needs a wheel"},
           {"[train]\nspeed = 1\nwheel_load = 1\nunsprung_mass = 1\n",
            "either contact_stiffness or wheel_radius"},
           {"[train]\nspeed = 1\nwheel_load = 1\nunsprung_mass = 1\nwheel_radius = 460\n", "is in metres"},
           {usual + std::string("axles = [0, 2, 2]\n"), "two axles are at 2 m"},
           {usual + std::string("roughness = \"short.csv\"\n"), "wavelengths from 151 to 60 mm"}}) {
    write("short.csv", "Wavelength (mm),Level (dB)\n80,1\n63,0\n");
    write_case(train);
    refuses("rolling case.toml", naming);
  }
  write("site.csv", "Frequency (Hz),Receptance (m/N)\n100,1e-9\n200,2e-9\n");
  for (const auto& [keys, naming] : std::vector<std::pair<std::string, std::string>>{
           {"support.stifness.y", R"(did you mean "stiffness")"},
           {"rail.young,rail.young", "repeated"},
           {"support.loss_factor,support.1.loss_factor.y", "repeated"},
           {"rail.young,", "--free takes"},
           {"support.damping.y", "to start from"},
           {"rail.young,rail.poisson", "cannot fit rail.poisson"},
           {"train.speed", "no property of the track"},
           {"rail.young,rail.density,rail.loss_factor", "cannot determine"}}) {
    refuses("fit case.toml --measured site.csv --free " + keys, naming);
  }
}

}  // namespace
}  // namespace isotrope::test
