#include "io/cases/case_file.hpp"

#include "support/inputs.hpp"

namespace isotrope::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

const std::string rail = sample("rail.toml");

const std::string chain = R"([cell]
period = 2
stiffness = "K"
mass = "M"
left = "left"
right = "right"
[sweep]
hz = [3, 1]
)";

class CaseFile : public Inputs {
 protected:
  CaseFile() {
    write("K", "%%MatrixMarket matrix array complex symmetric\n3 3\n1 1\n-1 0\n0 0\n2 0\n-1 0\n1 0\n");
    write("M", "%%MatrixMarket matrix coordinate real symmetric\n3 3 3\n1 1 1\n2 2 2\n3 3 1\n");
    write("left", "Rows of the left face\r\n1.0e+00\r\n");
    write("right", "3");
  }
  Case parsed(const std::string& text, const std::vector<Override>& overrides = {}) {
    return read_case(write("case.toml", text), world, overrides);
  }
  void expect_mistake(const std::string& from, const std::string& to, const std::string& naming) {
    EXPECT_THAT(message([&] { parsed(replaced(rail, from, to)); }), HasSubstr(naming));
  }
  std::string load_error(const std::string& text = chain) {
    return message([&] { load_cell(parsed(text), world); });
  }
};

TEST_F(CaseFile, ARailIsReadHoweverItWasSaved) {
  for (const auto& text : {rail, "\xFF\xFE" + widened(replaced(rail, "\n", "\r\n"), 2, false),
                           replaced(rail, "\n", " # Tr\xE4ger\r")}) {
    const Case found = parsed(text);
    EXPECT_EQ(found.mesh, path() / "section.msh");
    EXPECT_THAT(found.hz, ElementsAre(10, testing::DoubleEq(100), 1000));
    EXPECT_FALSE(found.pairs);
    EXPECT_EQ(found.force->direction, 0);
    EXPECT_EQ(found.rail->extrusion->slices, 24);
    EXPECT_EQ(found.rail->supports.at(0).stiffness[1].rows.at(1), std::pair(5000.0, 180e6));
    EXPECT_EQ(found.rail->supports.at(1).surface, "7");
    EXPECT_TRUE(found.rail->supports.at(1).per_metre);
    EXPECT_THAT(describe_model(found), testing::Contains(testing::Pair("Support 2 sleeper mass", "150 kg")));
  }
}

TEST_F(CaseFile, MistakesAreNamedWithTheirLine) {
  expect_mistake("loss_factor", "los_factor",
                 "case.toml:12: unknown key \"los_factor\" in [support]: did you mean \"loss_factor\"?");
  expect_mistake("[sweep]", "[Sweep]", "did you mean \"sweep\"?");
  expect_mistake("slices", "pairs", "it belongs in [sweep]");
  expect_mistake("version = 1", "version = 2\nnew = 1", "case.toml:1: this case has version 2");
  expect_mistake("0.3", "nan", "case.toml:7: poisson must be finite");
  expect_mistake("0.3", "0.5", "case.toml:7: poisson must lie");
  expect_mistake("0.3", "0,3", "decimal point");
  expect_mistake("210e9", "\"210 GPa\"", "without quotes or a unit");
  expect_mistake("density = 7850", "", "case.toml:2: [rail] lacks the key density");
  expect_mistake("sleeper_mass = 150", "", "ballast_stiffness goes with sleeper_mass");
  expect_mistake("points = 3", "points = 3000000000", "case.toml:21: points must be a whole number");
  expect_mistake("points = 3", "hz = [1]", "not both");
  expect_mistake("section.msh", "mesh\\new.msh", "control character");
  expect_mistake("0.3", std::string(100000, '['), "nested");
  expect_mistake("young", replaced(std::string(100000, '.'), ".", "a.") + "a", "nested");
}

TEST_F(CaseFile, OverridesChangeNumbersAndAddOptionalOnes) {
  const RailModel model = *parsed(rail, {{"rail.loss_factor", 0.01},
                                         {"rail.rayleigh.beta", 1e-6},
                                         {"rail.slices", 12},
                                         {"support.sleeper_mass", 99},
                                         {"support.2.loss_factor", 0.5},
                                         {"support.stiffness.y", 5}})
                               .rail;
  EXPECT_EQ(model.materials[0].loss_factor, 0.01);
  EXPECT_THAT(model.materials[0].rayleigh, ElementsAre(0, 1e-6));
  EXPECT_EQ(model.extrusion->slices, 12);
  EXPECT_FALSE(model.supports[0].sleeper);
  EXPECT_EQ(model.supports[1].sleeper->mass, 99);
  EXPECT_EQ(model.supports[0].loss_factor.along[1].rows[0].second, 0.2);
  EXPECT_EQ(model.supports[1].loss_factor.along[1].rows[0].second, 0.5);
  EXPECT_THAT(model.supports[0].stiffness[1].rows, ElementsAre(std::pair(0.0, 5.0)));
  for (const auto& [key, naming] :
       std::vector<std::pair<std::string, std::string>>{{"rail.yuong", "did you mean \"young\"?"},
                                                        {"support.3.length", "from 1 to 2"},
                                                        {"support.stiffness", "x, y, z"},
                                                        {"cell.period", "no cell table"},
                                                        {"rail.young.x", "leave out .x"}}) {
    const Override change{key, 1};
    EXPECT_THAT(message([&] { parsed(rail, {change}); }), HasSubstr(naming));
  }
}

const std::string all_parts = R"([[support]]
length = 0.1
stiffness = [1, 2, 3]
loss_factor = [[100, 0.1], [200, 0.2], [300, 0.3]]
damping_per_metre = [4, 5, 6]
roll_stiffness = 7
sleeper_length = 2.5
sleeper_section = [0.25, 0.2]
other_rail = "out of phase"
ballast_stiffness = [1, 2, 3]
ballast_loss_factor = [1, [[100, 2], [200, 3]], 4]
under_sleeper_stiffness = [7, 8, 9]
[[damper]]
mass = 10
hz = 800
length = 0.1
[sweep])";

TEST_F(CaseFile, PartsAreReadAndEachOfTheirNumbersCanBeNamed) {
  const std::string text = replaced(rail, "[sweep]", all_parts);
  const RailModel model = *parsed(text, {{"support.3.loss_factor.x", 0.5},
                                         {"support.1.damping.y", 3},
                                         {"support.sleeper_section.height", 0.1},
                                         {"support.under_sleeper_loss_factor", 0.3},
                                         {"damper.hz.x", 500},
                                         {"damper.loss_factor.y", 0.35}})
                               .rail;
  const Support& pad = model.supports.at(2);
  EXPECT_EQ(pad.loss_factor.along[0], 0.5);
  EXPECT_EQ(pad.loss_factor.along[2].at(200), 0.2);
  EXPECT_EQ(pad.roll->loss_factor.at(300), 0.3);
  EXPECT_TRUE(pad.damping_per_metre);
  EXPECT_THAT(model.supports[0].damping, ElementsAre(0, 3, 0));
  EXPECT_DOUBLE_EQ(pad.sleeper->mass, 75);
  EXPECT_EQ(pad.sleeper->beam->other_rail, OtherRail::out_of_phase);
  EXPECT_EQ(pad.sleeper->ballast_loss_factor.along[1].at(150), 2.5);
  EXPECT_EQ(pad.sleeper->under_loss_factor.along[2], 0.3);
  EXPECT_FALSE(model.supports[1].sleeper->beam);
  EXPECT_THAT(model.dampers.at(0).hz, ElementsAre(500, 800));
  EXPECT_THAT(model.dampers[0].loss_factor, ElementsAre(0, 0.35));

  for (const auto& [from, to, naming] : std::vector<std::array<std::string, 3>>{
           {"hz = 800", "hz = [1, 2, 3]", "hz must be a list of 2"},
           {"hz = 800", "hz = [1, -2]", "hz is -2"},
           {"[1, [[100, 2], [200, 3]], 4]", "[1, 2]", "a list of three"},
           {"roll_stiffness = 7", "damping = [1, 2, 3]", "not both"},
           {"roll_stiffness", "roll_loss_factor", "goes with roll_stiffness"},
           {"sleeper_length = 2.5", "sleeper_length = 1.25", "the whole sleeper"},
           {"sleeper_length = 2.5", "sleeper_mass = 150", "goes with sleeper_length"},
           {"roll_stiffness = 7", "gauge = 1435", "in metres"},
           {"roll_stiffness = 7", "sleeper_mass = 1\nsleeper_density = 1", "not both"},
           {"210e9", "[[100, 1e9], [200, 0]]", "young must be positive"}}) {
    const std::string spoiled = replaced(text, from, to);
    EXPECT_THAT(message([&] { require_valid(*parsed(spoiled).rail); }), HasSubstr(naming));
  }
}

TEST_F(CaseFile, ACellsTermsAddUpToItsDynamicStiffness) {
  const Case description =
      parsed(replaced(chain, "[sweep]", "viscous_damping = 'M'\nloss_factor = 0.5\n[sweep]"));
  EXPECT_THAT(description.hz, ElementsAre(3, 1));
  const UnitCell cell = load_cell(description, world);
  EXPECT_THAT(cell.left, ElementsAre(0));
  EXPECT_THAT(cell.right, ElementsAre(2));
  const Complex i(0, 1);
  ComplexMatrix expected = (1.0 + 0.5 * i) * ComplexMatrix{{1, -1, 0}, {-1, 2, -1}, {0, -1, 1}};
  expected.diagonal() += (2.0 * i - 4.0) * ComplexVector{{1, 2, 1}} + ComplexVector{{i, 0, 0}};
  for (const auto& term : cell.terms) {
    EXPECT_FALSE(term.matrix.complex);
    expected -= term.weight.at(1 / std::numbers::pi) * whole(term.matrix);
  }
  EXPECT_LT(expected.norm(), 1e-14);
}

TEST_F(CaseFile, FilesThatDoNotFitTogetherAreRefused) {
  EXPECT_THAT(load_error(chain + "[response]\nrow = 4\n"),
              HasSubstr("case.toml:9: the force's row 4 is outside"));
  for (const auto& [rows, naming] : std::vector<std::pair<std::string, std::string>>{
           {"2 3", "lists 2 rows"},
           {"1", "on both faces"},
           {"\n4", "right:2: expected a row of the matrices from 1 to 3"},
           {"3\n3", "right:2: row 3 is listed twice"},
           {"3x", "right:1: "},
           {"", "no rows"}}) {
    write("right", rows);
    EXPECT_THAT(load_error(), HasSubstr(naming));
  }
  write("M", "%%MatrixMarket matrix coordinate real general\n2 2 0\n");
  EXPECT_THAT(load_error(), HasSubstr("M: the matrix is 2 × 2, but"));
}

}  // namespace
}  // namespace isotrope::test
