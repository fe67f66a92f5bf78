/// Bricks, the checks of a mesh and the export, as a user meets them.
#include "support/program.hpp"

namespace isotrope::test {
namespace {

using testing::HasSubstr;
using testing::Not;

class Meshes : public testing::Test, public Program {
 protected:
  /// A steel bar of 50 × 140 mm, in two quadrilaterals.
  void write_bar(const std::string& hz, const std::string& tables = "", int slices = 6) {
    write("bar.inp",
          "*Node\n1,-25,0\n2,25,0\n3,25,70\n4,-25,70\n5,25,140\n6,-25,140\n*Element,type=CPS4\n1,1,2,3,4\n2,"
          "4,3,5,6\n");
    write("bar.toml", fmt::format("title = 'A bar'\n[rail]\nsection = 'bar.inp'\nunit = 'mm'\nperiod = "
                                  "0.6\nslices = {}\nyoung = 210e9\npoisson = 0.3\n"
                                  "density = 7850\nloss_factor = 0.01\nrayleigh = [1, 0]\n{}\n[response]\nat "
                                  "= [0, 0.14, 0]\n[sweep]\nhz = {}\npairs = 6\n",
                                  slices, tables, hz));
  }

  [[nodiscard]] std::string warnings(const std::string& arguments) const {
    return json(arguments).value("warnings", nlohmann::json()).dump();
  }

  static nlohmann::json changes_in(const nlohmann::json& outcome, const std::string& result) {
    for (const auto& item : outcome.at("mesh_check").at(0).at("results")) {
      if (item["result"] == result) return item;
    }
    return {};
  }

  const std::string pad =
      "[[support]]\nlength = 0.2\nstiffness = [4e7, 1e8, 4e7]\nloss_factor = 0.2\nsleeper_mass = 150\n"
      "ballast_stiffness = [1e8, 1e8, 1e8]\nballast_loss_factor = 1\n";
};

TEST_F(Meshes, TooFewElementsOrPairsAreNamed) {
  write_bar("[500]");
  EXPECT_EQ(warnings("sweep bar.toml"), "null");
  EXPECT_THAT(warnings("sweep bar.toml --pairs 3"), HasSubstr("more waves may travel than pairs = 3"));
  write_bar("[500, 1500, 2000]", "", 2);
  for (const char* command : {"sweep", "response", "bands"})
    EXPECT_THAT(warnings(std::string(command) + " bar.toml"),
                testing::ContainsRegex("mesh is too coarse from .* Hz up.*more slices"))
        << command;
}

TEST_F(Meshes, TheCheckGivesTheChangeAgainstHalvedElements) {
  write_bar("[900, 1100]", pad, 3);
  const auto checked = json("response bar.toml --check-mesh --no-waves -o out", 2);
  const auto finer = json("response bar.toml --vary rail.refinements=1");
  EXPECT_EQ(finer["runs"].at(0)["sensor"], finer["sensor"]);
  EXPECT_EQ(checked["mesh_check"][0]["unknowns"], finer["unknowns"]);
  const double coarse = checked["third_octaves"][0]["vertical_decay_rate_db_per_m"];
  const double fine = finer["third_octaves"][0]["vertical_decay_rate_db_per_m"];
  EXPECT_NEAR(changes_in(checked, "vertical decay rate, third octaves")["largest"]["change"],
              std::abs(coarse / fine - 1), 1e-4);
  EXPECT_THAT(read("out/report.html"), testing::AllOf(HasSubstr("id=\"mesh\""), HasSubstr("<h1>A bar</h1>"),
                                                      Not(HasSubstr("not checked"))));

  const auto wave =
      changes_in(json("sweep bar.toml --check-mesh"), "wavenumber of vertical bending")["largest"];
  // Too few elements are too stiff.
  EXPECT_GT(wave["refined"], wave["value"]);
  EXPECT_LT(wave["change"], 0.01);
  write_bar("[400, 1100]", pad, 3);
  const auto edge = changes_in(json("bands bar.toml --check-mesh"), "band edges out of phase")["largest"];
  EXPECT_LT(edge["refined"], edge["value"]);
  EXPECT_LT(edge["change"], 0.05);
}

TEST_F(Meshes, AnExportedCellIsTheSameTrack) {
  write_bar("[100, 110]", pad +
                              "centre = 0\ndamping = [1e4, 2e4, 1e4]\n[[damper]]\nmass = 10\nhz = "
                              "400\nloss_factor = 0.3\nlength = 0.1\n");
  EXPECT_EQ(json("export bar.toml -o cell")["case"], "cell/case.toml");
  const auto rail = json("response bar.toml")["points"];
  const auto cell = json("response cell/case.toml")["points"];
  ASSERT_EQ(cell.size(), 2);
  for (const auto* pointer : {"/0/receptance/0", "/1/receptance/1", "/1/lateral_decay_rate_db_per_m"}) {
    const nlohmann::json::json_pointer place(pointer);
    EXPECT_NEAR(cell.at(place).get<double>() / rail.at(place).get<double>(), 1, 1e-5) << pointer;
  }
  refuses("export cell/case.toml -o again", "only a [rail]");
  refuses("sweep cell/case.toml --check-mesh", "has no mesh");
  write("case.toml", read("bar.toml"));
  refuses("export case.toml -o .", "would replace this case");

  write_bar("[100, 300]",
            "[[support]]\nlength = 0.2\nstiffness = [4e7, [[0, 1e8], [1000, 2e8]], 4e7]\nloss_factor = 0.2");
  refuses("export bar.toml -o cell", "--hz");
  EXPECT_EQ(run("export bar.toml -o cell --hz 300").status, 0);
  EXPECT_NEAR(json("sweep cell/case.toml")["points"][0]["waves"][0]["decay_db_per_m"],
              json("sweep bar.toml")["points"][1]["waves"][0]["decay_db_per_m"], 1e-5);
}

TEST_F(Meshes, AForceOnOneRailReachesTheOtherThroughASolidSleeper) {
  ASSERT_EQ(run("example . --case two-rails").status, 0);
  std::string text = read("two-rails.toml");
  write("two-rails.toml",
        text.replace(text.find("start_hz"), text.find("pairs") - text.find("start_hz"), "hz = [1]\n"));
  const auto point = json("response two-rails.toml --at -0.753,0.172,0 --at 0.753,0.149,0")["points"][0];
  // A beam on a bed: pads of 120 MN/m in series with half the ballast, every 0.6 m.
  const std::complex<double> bed =
      1.0 / (1.0 / (120e6 * std::complex(1.0, 0.2)) + 1.0 / (120e6 * std::complex(1.0, 1.0))) / 0.6;
  const auto beam = 1.0 / (2 * std::sqrt(2.0) * std::pow(210e9 * 3037e-8, 0.25) * std::pow(bed, 0.75));
  const auto transfer = complexes(point["transfer"]);
  // Shear adds a little to the beam's, and so does a sleeper that can rock and bend.
  EXPECT_THAT(std::abs(transfer[1] / beam), testing::AllOf(testing::Gt(1), testing::Lt(1.3)));
  EXPECT_THAT(std::abs(transfer[0] / transfer[1]), testing::AllOf(testing::Gt(0.005), testing::Lt(0.2)));
}

}  // namespace
}  // namespace isotrope::test
