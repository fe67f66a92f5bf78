#include "track/sensor.hpp"

#include <gmock/gmock.h>

#include "core/random.hpp"
#include "support/cells.hpp"
#include "track/responses.hpp"

namespace isotrope::test {
namespace {

double reading_of(const UnitCell& cell, const Interpolant& interpolant, const auto& field) {
  double sum = 0;
  for (const auto& [row, bay, weight] : interpolant) {
    const auto [x, y, z] = cell.geometry.nodes[cell.geometry.node[row]];
    sum += weight * field(x, y, z + cell.period * static_cast<double>(bay));
  }
  return sum;
}

TEST(Sensor, ReadsAQuadraticFieldExactlyBetweenNodesOfAnyMeshInAnyBay) {
  const auto field = [](double x, double y, double z) {
    return 1 + x + 30 * x * y - 20 * y * y + z * (z - x);
  };
  for (const double disorder : {0.0, 0.01}) {
    UnitCell cell = rail_cell(rectangle(0.1, 0.15, 2, 3), steel_bar(0.6, 10), Comm());
    for (std::size_t i = 0; Point & node : cell.geometry.nodes) {
      for (double& coordinate : node) coordinate += disorder * random_at(1, i++);
    }
    const Sensor sensor(cell, {0.013, 0.112, 0});
    for (const double z : {0.0, 0.004, 0.317, 0.599, -1.31, 7.77})
      EXPECT_NEAR(reading_of(cell, sensor.at(z, 1), field), field(0.013, 0.112, z), 1e-7) << disorder << z;
    EXPECT_TRUE(sensor.at(0, 4).empty());
  }
}

TEST(Sensor, AtANodeIsThatNodeEvenInACellOfOneSlice) {
  const UnitCell cell = rail_cell(rectangle(0.1, 0.15, 2, 3), steel_bar(0.05, 1, 1), Comm());
  const Interpolant reading = Sensor(cell, {0, 0.1, 0}).at(0.15, 0);
  ASSERT_EQ(reading.size(), 1U);
  EXPECT_EQ(reading[0].row, nearest_dof(cell, {0, 0.1, 0}, 0, "here").row);
  EXPECT_EQ(reading[0].bay, 3);
  EXPECT_EQ(reading[0].weight, 1);
}

TEST(Sensor, ByDefaultLiesUnderTheCrownOfTheLoadedRailAndOnABeamAtTheForce) {
  UnitCell cell = rail_cell(rectangle(0.07, 0.18, 2, 3), steel_bar(0.6, 2, 1), Comm());
  const Row corner = nearest_dof(cell, {0.035, 0.18, 0.3}, 0, "here").row;
  const auto near = [](const Point& point) { return testing::Pointwise(testing::DoubleNear(1e-12), point); };
  cell.geometry.nodes[0] = {1.5, 0.3, 0};
  EXPECT_THAT(head_point(cell, corner), near({0, 0.145, 0.3}));
  cell.geometry.direction[corner + 2] = 3;
  EXPECT_THAT(head_point(cell, corner), near({0.035, 0.18, 0.3}));
}

TEST(SleeperSpacing, FollowsTheSupportsAndNotTheCell) {
  const auto spacing = [](double period, std::vector<Support> supports) {
    RailModel model = steel_bar(period, 4, 1);
    model.supports = std::move(supports);
    return sleeper_spacing_of(rail_cell(rectangle(0.1, 0.1, 1, 1), model, Comm()));
  };
  const auto pad = [](double length, double centre) { return Support{.length = length, .centre = centre}; };
  const Support bed{.per_metre = true};
  EXPECT_DOUBLE_EQ(spacing(0.65, {pad(0.15, 0), bed}), 0.65);
  EXPECT_DOUBLE_EQ(spacing(0.65, {pad(0.08, 0.04), pad(0.08, 0.61)}), 0.65);
  EXPECT_DOUBLE_EQ(spacing(1.4, {pad(0.15, 0.35), pad(0.25, 0.35), pad(0.15, 1.05)}), 0.7);
  for (const double period : {0.075, 0.9}) EXPECT_DOUBLE_EQ(spacing(period, {bed}), 0.6);
  for (const auto& [period, expected] : {std::pair(0.05, 0.6), {0.75, 0.75}, {1.95, 0.65}})
    EXPECT_DOUBLE_EQ(sleeper_spacing_of({period}), expected);
  EXPECT_EQ(sleeper_spacing_of({0.6}, {.sleeper_spacing = 0.5}), 0.5);
}

}  // namespace
}  // namespace isotrope::test
