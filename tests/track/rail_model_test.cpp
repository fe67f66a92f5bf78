#include "track/rail_model.hpp"

#include <set>

#include "core/limits.hpp"
#include "io/meshes/gmsh.hpp"
#include "support/rail_cells.hpp"

namespace isotrope::test {
namespace {

using testing::HasSubstr;

TEST_F(RailCell, The60E1SectionHasItsPublishedConstantsAndItsSymmetry) {
  RailModel model = steel_bar(1, 2);
  model.unit = 1e-3;
  const UnitCell cell = rail_cell(read_gmsh(ISOTROPE_SOURCE "/meshes/60e1.msh"), model, world);
  EXPECT_NEAR(energy(cell, 1, upward) / 76.70e-4, 1, 0.01);
  EXPECT_NEAR(energy(cell, 1,
                     [](double, double y, double) {
                       return Point{y - 0.08091, 0, 0};
                     }) /
                  3037e-8,
              1, 0.01);
  EXPECT_NEAR(energy(cell, 1, [](double x, double, double) { return Point{x, 0, 0}; }) / 512.7e-8, 1, 0.01);
  const auto even = sampled(cell, [](double x, double y, double z) {
    return Point{std::sin(50 * x), std::cos(40 * x) * std::sin(30 * y + 5 * z), 0};
  });
  const auto odd = sampled(cell, [](double x, double y, double z) {
    return Point{std::cos(60 * x) * std::sin(70 * y), 0, std::sin(45 * x) * std::cos(4 * z)};
  });
  EXPECT_NEAR(form(cell.terms[0].matrix, even, odd) / form(cell.terms[0].matrix, even, even), 0, 1e-12);
}

TEST_F(RailCell, APadIsCutToItsLengthWhereverTheSlicesEnd) {
  for (const int order : {1, 2}) {
    for (const std::string surface : {"", "bottom", "1"}) {
      RailModel model = steel_bar(0.6, 5, order);
      model.supports = {{.surface = surface, .length = 0.16, .centre = 0.25, .stiffness = {1, 2, 3}}};
      const UnitCell cell = rail_cell(rectangle(0.2, 0.1, 2, 2), model, world);
      EXPECT_NEAR(energy(cell, 3, upward), 1, 1e-14);
      EXPECT_NEAR(energy(cell, 3,
                         [](double, double, double z) {
                           return Point{0, z - 0.25, 0};
                         }),
                  0.16 * 0.16 / 12, 1e-15);
      EXPECT_NEAR(energy(cell, 3,
                         [](double x, double y, double) {
                           return Point{1, x + y, 1};
                         }),
                  0.2 * 0.2 / 12, 1e-15);
    }
  }
}

TEST_F(RailCell, WeightsCarryDampingTablesAndTheSleeper) {
  RailModel model = steel_bar(0.6, 2, 1);
  model.materials[0].loss_factor = 0.01;
  model.materials[0].rayleigh = {3, 1e-6};
  const FrequencyTable table({{100, 10}, {300, 20}});
  model.supports = {
      {.length = 0.2, .stiffness = {1, table, 3}, .loss_factor = 0.2, .sleeper = Sleeper{150, {4, 5, 6}, 1}},
      {.stiffness = {10, 20, 30}, .per_metre = true}};
  const UnitCell cell = rail_cell(rectangle(0.2, 0.1, 2, 2), model, world);
  ASSERT_EQ(cell.terms.size(), 2 + 6 + 3);
  const double omega = 2 * pi * 150;
  const auto expect = [&](int term, double hz, Complex value) {
    EXPECT_LE(std::abs(cell.terms[term].weight.at(hz) / value - 1.0), 1e-14) << term;
  };
  expect(0, 150, 210e9 * Complex(1, 0.01 + 1e-6 * omega));
  expect(1, 150, 7850.0 * Complex(-omega * omega, 3 * omega));
  for (const auto& [hz, value] : {std::pair(50, 10.0), {150, 12.5}, {400, 20.0}})
    expect(3, hz, value * Complex(1, 0.2));
  expect(6, 150, Complex(5 - 150 * omega * omega, 5));
  expect(9, 150, 20 * 0.6);

  auto together = sampled(cell, upward);
  together[cell.order - 2] = 1;
  for (const double force : times(cell.terms[3].matrix, together)) EXPECT_NEAR(force, 0, 1e-15);
  EXPECT_EQ(form(cell.terms[6].matrix, together, together), 1);
  EXPECT_EQ(cell.geometry.node.back(), -1);
}

TEST_F(RailCell, MaterialsShareTheElementsByGroup) {
  RailModel model = steel_bar(0.6, 4);
  model.materials.push_back({.group = "upper half", .young = 1e7, .poisson = 0.45, .density = 1000});
  const UnitCell cell = rail_cell(rectangle(0.2, 0.1, 2, 2), model, world);
  const auto height = [](double, double y, double) { return Point{y, 0, 0}; };
  EXPECT_NEAR(energy(cell, 1, height), 0.12 * std::pow(0.05, 3) / 3, 1e-18);
  EXPECT_NEAR(energy(cell, 3, height), 0.12 * 7 * std::pow(0.05, 3) / 3, 1e-18);
  EXPECT_NEAR(energy(cell, 2, height), 0.006 / 2.9, 1e-15);
  EXPECT_EQ(cell.terms[3].weight.mass, 1000);
}

TEST_F(RailCell, UnitAndAxesBringAMeshIntoTheRailsFrame) {
  Mesh mesh = block(1);
  for (Point& p : mesh.nodes) p = {1000 * p[2], 1000 * p[0], 1000 * p[1]};
  RailModel model = on_a_bay(1);
  EXPECT_THAT(refusal(mesh, model), HasSubstr("unit = \"mm\""));
  model = {.order = 1, .unit = 1e-3, .axis = 0, .up = 2, .materials = {steel}};
  const UnitCell cell = rail_cell(mesh, model, world);
  EXPECT_NEAR(cell.period, 0.6, 1e-15);
  EXPECT_THAT(cell.geometry.nodes[5], testing::Pointwise(testing::DoubleNear(1e-15), block(1).nodes[5]));
  ASSERT_EQ(cell.left.size(), 27);
  for (std::size_t k = 0; k < 27; ++k) EXPECT_EQ(cell.right[k], cell.left[k] + 81);
}

TEST_F(RailCell, NamesWhatIsWrongWithAMesh) {
  const auto spoiled = [&](const std::function<void(Mesh&)>& change) {
    Mesh mesh = block(1);
    std::iota(mesh.labels.begin(), mesh.labels.end(), 101);
    change(mesh);
    return refusal(mesh, on_a_bay(1));
  };
  EXPECT_THAT(spoiled([](Mesh& m) { m.nodes[31][0] += 0.01; }),
              HasSubstr("node 105 at (0, 0.05, 0) has no partner"));
  EXPECT_THAT(spoiled([](Mesh& m) { m.nodes[13] = m.nodes[14]; }), HasSubstr("is flat"));
  EXPECT_THAT(spoiled([](Mesh& m) {
                m.elements[3] = {{0, 1, 3, 9, 35, 34, 32, 26}, {4, 8}};
              }),
              HasSubstr("2 pieces"));
  EXPECT_THAT(spoiled([](Mesh& m) { m.elements[3] = {}; }), HasSubstr("no tetrahedra"));
  EXPECT_THAT(refusal(block(1), steel_bar(0.6, 2)), HasSubstr("mesh ="));
}

TEST_F(RailCell, AMeshThatCannotBeAssembledIsRefusedBeforehand) {
  RailModel model = steel_bar(0.6, 1);
  model.order = 2;
  // Its nodes alone would fit.
  model.extrusion->slices = static_cast<int>(memory_limit() / 1000 / 50);
  EXPECT_THAT(refusal(rectangle(0.2, 0.1, 2, 2), model),
              testing::AnyOf(HasSubstr("assembling the mesh"), HasSubstr("too many nodes")));
}

TEST_F(RailCell, NamesWhatIsWrongWithAModel) {
  const auto spoiled = [&](const std::function<void(RailModel&)>& change) {
    RailModel model = steel_bar(0.6, 2);
    change(model);
    return refusal(rectangle(0.2, 0.1, 2, 2), model);
  };
  EXPECT_THAT(spoiled([](RailModel& m) { m.materials[0].poisson = 0.5; }), HasSubstr("poisson is 0.5"));
  EXPECT_THAT(spoiled([](RailModel& m) { m.order = 3; }), HasSubstr("case:1: order is 3"));
  EXPECT_THAT(spoiled([](RailModel& m) { m.extrusion->period = 600; }), HasSubstr("in metres"));
  EXPECT_THAT(spoiled([](RailModel& m) { m.extrusion->slices = 2'000'000'000; }),
              HasSubstr("too many nodes"));
  EXPECT_THAT(spoiled([](RailModel& m) { m.axis = 0; }), HasSubstr("right angles"));
  EXPECT_THAT(spoiled([](RailModel& m) { m.materials[0].group = "upper half"; }),
              HasSubstr("in no material's group"));
  EXPECT_THAT(spoiled([](RailModel& m) { m.supports = {{.surface = "seat"}}; }),
              HasSubstr("no physical curve \"seat\". It has \"bottom\""));
  EXPECT_THAT(spoiled([](RailModel& m) { m.supports = {{.length = 0.7}}; }), HasSubstr("does not fit"));
  EXPECT_THAT(spoiled([](RailModel& m) {
                m.supports = {{.length = 0.1, .loss_factor = FrequencyTable({{9, 1}, {8, 1}})}};
              }),
              HasSubstr("table of loss_factor"));
}

}  // namespace
}  // namespace isotrope::test
