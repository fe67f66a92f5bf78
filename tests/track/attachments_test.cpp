#include <gmock/gmock.h>

#include "support/cells.hpp"
#include "support/rail_cells.hpp"
#include "track/responses.hpp"
#include "track/sleeper.hpp"
#include "waves/band_edges.hpp"

namespace isotrope::test {
namespace {

const Sleeper rigid_sleeper{150, {60e6, 100e6, 50e6}, 1};

Sleeper flexible_sleeper(double height, OtherRail other_rail) {
  Sleeper sleeper = rigid_sleeper;
  sleeper.mass = 2400 * 0.25 * height * 2.5 / 2;
  sleeper.beam = {.length = 2.5, .width = 0.25, .height = height, .other_rail = other_rail};
  return sleeper;
}

/// A sleeper with no rail on it.
std::pair<UnitCell, RailSeat> sleeper_alone(const Sleeper& sleeper) {
  UnitCell cell{.terms = sleeper_terms(sleeper)};
  const RailSeat seat = add_sleeper(
      sleeper, 1, [&](int) { return cell.order++; }, cell.terms);
  return {cell, seat};
}

/// Those of a free one that are not rigid motions.
std::vector<double> sleeper_modes(double height, OtherRail other_rail) {
  Sleeper sleeper = flexible_sleeper(height, other_rail);
  sleeper.ballast_stiffness = {};
  const UnitCell cell = sleeper_alone(sleeper).first;
  RealMatrix k = dense_stiffness(cell, 0).real();
  RealMatrix m = (k - dense_stiffness(cell, 1e5).real()) / 1e10;
  RealVector squares(cell.order);
  LAPACKE_dsygv(LAPACK_COL_MAJOR, 1, 'N', 'L', cell.order, k.data(), cell.order, m.data(), cell.order,
                squares.data());
  std::vector<double> hz;
  for (const double square : squares) {
    if (square > 1) hz.push_back(std::sqrt(square));
  }
  return hz;
}

TEST(FlexibleSleeper, HasTheModesOfAFreeBeam) {
  // Those of Euler and Bernoulli, 139.2, 383.8 and 752.4 Hz at a height of 0.2 m, hold for a slender one.
  const std::vector<double> whole = sleeper_modes(0.01, OtherRail::none);
  for (std::size_t k = 0; const double hz : {139.2, 383.8, 752.4}) EXPECT_NEAR(20 * whole[k++] / hz, 1, 1e-3);
  EXPECT_NEAR(sleeper_modes(0.01, OtherRail::in_phase)[1] / whole[2], 1, 1e-4);
  EXPECT_NEAR(sleeper_modes(0.01, OtherRail::out_of_phase)[0] / whole[1], 1, 1e-4);
  // Shear and rotary inertia divide the first one's square by about 1 + 6.585·(h/L)² (ASTM E1876).
  EXPECT_NEAR(sleeper_modes(0.2, OtherRail::none)[0] * std::sqrt(1 + 6.585 * 0.08 * 0.08) / 139.2, 1, 3e-3);
}

TEST(FlexibleSleeper, UnderOneRailIsTheMeanOfTwoInAndOutOfPhase) {
  for (const int direction : {0, 1}) {
    const auto receptance = [&](OtherRail other_rail) -> Complex {
      const auto [cell, seat] = sleeper_alone(flexible_sleeper(0.2, other_rail));
      const Row row = seat.translation[direction];
      return Lu<Complex>(dense_stiffness(cell, 450)).solve(ComplexVector::Unit(cell.order, row))(row);
    };
    const Complex mean = (receptance(OtherRail::in_phase) + receptance(OtherRail::out_of_phase)) / 2.0;
    EXPECT_LE(std::abs(mean / receptance(OtherRail::none) - 1.0), 1e-3);
  }
}

Support pad_on(const std::optional<Sleeper>& sleeper, double centre = 0.3) {
  return {.length = 0.15,
          .centre = centre,
          .stiffness = {40e6, 120e6, 30e6},
          .loss_factor = 0.2,
          .sleeper = sleeper};
}

RailModel bar_with(const Support& support, int bays = 1) {
  RailModel model = steel_bar(0.6 * bays, 8 * bays, 1);
  model.materials[0].loss_factor = 0.01;
  model.supports = {support};
  return model;
}

ResponsePoint response_on_top(const RailModel& rail, double z, Mesh mesh = rectangle(0.15, 0.15, 2, 2)) {
  const Model model(rail_cell(std::move(mesh), rail, world()), world());
  const Row row = nearest_dof(model.cell(), {0, 0.15, z}, 1, "force").row;
  return Responses(model, row, {}, SparseSolver::automatic, 150).solve(model, std::array{150.0})[0];
}

void expect_same_track(const ResponsePoint& a, const ResponsePoint& b, double tolerance = 1e-5) {
  ASSERT_TRUE(a.converged && b.converged);
  EXPECT_LE(std::abs(a.receptance / b.receptance - 1.0), tolerance);
  EXPECT_LE(std::abs(a.lateral_receptance.value() / b.lateral_receptance.value() - 1.0), tolerance);
  EXPECT_NEAR(a.decay_rate_db_per_m.value() / b.decay_rate_db_per_m.value(), 1, 10 * tolerance);
}

TEST(Supports, ABayMayBeCutThroughAnySleeper) {
  for (const Sleeper& sleeper : {rigid_sleeper, flexible_sleeper(0.2, OtherRail::in_phase)}) {
    expect_same_track(response_on_top(bar_with(pad_on(sleeper, 0)), 0.3),
                      response_on_top(bar_with(pad_on(sleeper)), 0));
  }
}

TEST(Supports, EachPatchOfOneSurfaceHasItsOwnSleeper) {
  Mesh bay = extruded(body_of_order(rectangle(0.15, 0.15, 2, 2), 2, 1), 1.2, 16);
  std::erase_if(bay.groups[0].elements, [&](Row face) {
    return std::ranges::any_of(bay.elements[2][face], [&](Row node) {
      return std::abs(std::remainder(bay.nodes[node][2], 0.6)) > 0.08;
    });
  });
  RailModel two_bays = bar_with({.surface = "bottom",
                                 .stiffness = {80e6, 240e6, 60e6},
                                 .loss_factor = 0.2,
                                 .sleeper = Sleeper{300, {120e6, 200e6, 100e6}, 1}});
  two_bays.extrusion.reset();
  expect_same_track(response_on_top(two_bays, 0.3, bay), response_on_top(bar_with(pad_on(rigid_sleeper)), 0));
}

TEST(Supports, ASleeperTooStiffToBendIsTheRigidOne) {
  Sleeper stiff = flexible_sleeper(0.2, OtherRail::in_phase);
  stiff.beam->young = 43e14;
  expect_same_track(response_on_top(bar_with(pad_on(stiff)), 0),
                    response_on_top(bar_with(pad_on(rigid_sleeper)), 0), 1e-3);
}

TEST(Supports, TheRollStiffnessReplacesThatOfThePadsWidth) {
  Support pad = pad_on(flexible_sleeper(0.2, OtherRail::in_phase));
  pad.damping = {0, 1e4, 0};
  const auto cell = [&] { return rail_cell(rectangle(0.15, 0.15, 2, 1), bar_with(pad), Comm()); };
  const ComplexMatrix plain = dense_stiffness(cell(), 100);
  pad.roll = {120e6 * 0.15 * 0.15 / 12, false, 0.2};
  EXPECT_LE((dense_stiffness(cell(), 100) - plain).cwiseAbs().maxCoeff(), 1e-10 * 120e6);

  pad = {.stiffness = {0, 2e8, 0}, .per_metre = true, .roll = Roll{5e4, true}};
  const UnitCell rolling = cell();
  ComplexVector turned = ComplexVector::Zero(rolling.order);
  for (Row row = 0; const Point& node : rolling.geometry.nodes) {
    turned.segment(row, 2) << -node[1], node[0];
    row += 3;
  }
  EXPECT_NEAR(turned.dot(dense_stiffness(rolling, 0) * turned).real() / (0.6 * 5e4), 1, 1e-8);
}

TEST(Dampers, AddTheirDynamicStiffnessAndHoldNothingToTheGround) {
  RailModel bar = steel_bar(0.6, 4, 1);
  bar.dampers = {
      {.place = {.length = 0.2, .centre = 0.05}, .mass = 10, .hz = {500, 800}, .loss_factor = {0.2, 0.35}}};
  UnitCell cell = rail_cell(rectangle(0.15, 0.15, 2, 1), bar, Comm());
  cell.terms.erase(cell.terms.begin(), cell.terms.begin() + 2);
  const Index rail = 3 * std::ssize(cell.geometry.nodes);
  const Index own = cell.order - rail;
  const auto on_the_rail = [&](double hz) -> ComplexMatrix {
    const ComplexMatrix z = dense_stiffness(cell, hz);
    return z.topLeftCorner(rail, rail) -
           z.topRightCorner(rail, own) *
               Lu<Complex>(z.bottomRightCorner(own, own)).solve(z.bottomLeftCorner(own, rail));
  };
  EXPECT_LE(on_the_rail(0).norm(), 1e-12 * on_the_rail(630).norm());
  const double square = std::pow(omega_of(630), 2);
  for (const int d : {0, 1}) {
    const Complex tuned = std::pow(omega_of(bar.dampers[0].hz[d]), 2) * Complex(1, d == 0 ? 0.2 : 0.35);
    const auto rows = Eigen::seq(d, rail - 1, 3);
    EXPECT_LE(std::abs(on_the_rail(630)(rows, rows).sum() / (-10 * square * tuned / (tuned - square)) - 1.0),
              1e-12);
  }
}

TEST(Attachments, TheirNumbersAreInTheWeightsAndLeaveTheOperatorAsItIs) {
  const auto cell = [](double factor) {
    Support pad = pad_on(flexible_sleeper(0.2 * factor, OtherRail::in_phase));
    pad.damping = {0, 1e4 * factor, 0};
    pad.loss_factor = LossFactors({0.1, 0.2 * factor, 0.3});
    pad.roll = {1e5 * factor};
    pad.sleeper->under_stiffness = {1e7, 5e7 * factor, 1e7};
    pad.sleeper->under_loss_factor = 0.2;
    RailModel bar = bar_with(pad);
    bar.materials[0].young = FrequencyTable({{100, 1e11}, {300, 1e11 * factor}});
    bar.materials[0].rayleigh = {0, 1e-6};
    bar.dampers = {{.place = {.length = 0.1}, .mass = 10 * factor, .hz = {500, 800 * factor}}};
    return rail_cell(rectangle(0.15, 0.15, 2, 1), bar, world());
  };
  const Model first(cell(1), world());
  const Model second(cell(2), world(), &first);
  EXPECT_EQ(&first.bloch(), &second.bloch());
  const double omega = omega_of(200);
  const auto expect = [&](int term, Complex value) {
    EXPECT_LE(std::abs(second.weights(200)(term) / value - 1.0), 1e-14) << term;
  };
  expect(0, 1.5e11 * Complex(1, 0.01 + 1e-6 * omega));
  expect(2, 40e6 * Complex(1, 0.1));
  expect(3, 120e6 * Complex(1, 0.4) + Complex(0, 2e4 * omega));
  expect(7, 1.0 / (1.0 / Complex(1e8, 1e8) + 1.0 / Complex(1e8, 2e7)) - 300 * omega * omega);
}

TEST(BandEdges, OfAFreeBarDoNotDependOnHowNearZeroTheRangeStarts) {
  const Model model(bar_cell(world(), 0, false), world());
  const BandEdges expected = band_edges(model, 50, 5000);
  for (const double low : {1e-3, 1.0}) {
    const BandEdges edges = band_edges(model, low, 5000);
    EXPECT_TRUE(edges.converged);
    EXPECT_THAT(edges.in_phase_hz, testing::Pointwise(testing::DoubleNear(1e-5), expected.in_phase_hz));
    EXPECT_THAT(edges.out_of_phase_hz,
                testing::Pointwise(testing::DoubleNear(1e-5), expected.out_of_phase_hz));
    EXPECT_EQ(edges.warnings.size(), low < 1 ? 1U : 0U);
  }
}

}  // namespace
}  // namespace isotrope::test
