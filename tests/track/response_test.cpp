#include <gmock/gmock.h>

#include "isotrope/core/errors.hpp"
#include "support/strands.hpp"
#include "track/responses.hpp"
#include "waves/band_edges.hpp"

namespace isotrope::test {
namespace {

/// Unit springs between `count` masses a bay, half of one on each face. Then u_j = z^|j|·α for a force on
/// mass 0, where z + 1/z = 2 − ω²m/k and α = 1/(k(1/z − z)).
UnitCell spring_cell(Row count, Complex spring, double mass) {
  UnitCell cell{1,
                count + 1,
                {{{"K", count + 1, count + 1, true}, {[=](double) { return spring; }}},
                 {{"M", count + 1, count + 1, true}, {.mass = mass}}},
                {0},
                {count}};
  for (Row i = world().rank(); i < count; i += world().size()) {
    cell.terms[0].matrix.add(i + 1, i, -1);
    for (const Row end : {i, i + 1}) {
      cell.terms[0].matrix.add(end, end, 1);
      cell.terms[1].matrix.add(end, end, 0.5);
    }
  }
  return cell;
}

/// With this mass, the masses of a chain of unit springs move against each other at 100 Hz.
const double mass = 4 / std::pow(omega_of(100), 2);

TEST(Response, OfSpringsAndMassesHasItsClosedFormInAnyBay) {
  for (const Complex spring : {Complex(1, 0.01), Complex(1, 0)}) {
    for (const auto& [row, projecting] : {std::pair(0, Projecting::always),
                                          {3, Projecting::always},
                                          {8, Projecting::always},
                                          {0, Projecting::never},
                                          {3, Projecting::never},
                                          {8, Projecting::never}}) {
      const Model model(spring_cell(8, spring, mass), world());
      const std::vector<DofLocation> spots = {{5, 0}, {8, 2}, {1, -3}, {0, 200}};
      const std::vector<double> hz = {130, 47, 3};
      for (const ResponsePoint& point :
           Responses(model, row, spots, SparseSolver::automatic, 130, accepted_error, projecting)
               .solve(model, hz)) {
        ASSERT_TRUE(point.converged) << point.warnings[0];
        const Complex half = 1.0 - 2 * std::pow(point.hz / 100, 2) / (spring + Complex(0, 1e-12));
        const Complex root = half + std::sqrt(half * half - 1.0);
        const Complex z = std::abs(root) < 1 ? root : 1.0 / root;
        const Complex receptance = 1.0 / (spring * (1.0 / z - z));
        EXPECT_LE(std::abs(point.receptance / receptance - 1.0), 1e-6);
        for (std::size_t i = 0; i < spots.size(); ++i) {
          const auto distance = static_cast<double>(std::abs(spots[i].row + 8 * spots[i].bay - row));
          EXPECT_LE(std::abs(point.transfer[i] / receptance - std::pow(z, distance)), 1e-5) << i;
        }
      }
    }
  }
}

TEST(Response, AtABandEdgeOfAnUndampedModelIsRefusedWithTheReason) {
  const Model model(spring_cell(8, 1, mass), world());
  for (const Projecting projecting : {Projecting::always, Projecting::never}) {
    const auto points = Responses(model, 3, {}, SparseSolver::automatic, 100, accepted_error, projecting)
                            .solve(model, std::array{100.0, 99.0});
    EXPECT_FALSE(points[0].converged);
    EXPECT_THAT(points[0].warnings, testing::ElementsAre(testing::HasSubstr("band edge")));
    EXPECT_TRUE(points[1].converged);
  }
}

/// The mean over the unit circle of the folded problem's inverse is the endless structure's.
Complex receptance_by_quadrature(const UnitCell& cell, double hz, Row row) {
  constexpr int samples = 24;
  const ComplexMatrix z = dense_stiffness(cell, hz);
  Complex sum = 0;
  for (int k = 0; k < samples / 2; ++k) {
    const Complex lambda = std::polar(1.0, 2 * std::numbers::pi * (k + 0.5) / samples);
    ComplexMatrix folded = z;
    folded(Eigen::all, cell.left) += lambda * z(Eigen::all, cell.right);
    folded(cell.left, Eigen::all) += (folded(cell.right, Eigen::all) / lambda).eval();
    folded(cell.right, Eigen::all).setZero();
    for (const Row fixed : cell.right) folded(fixed, fixed) = 1;
    sum += Lu<Complex>(folded).solve(ComplexVector::Unit(cell.order, row))(row);
  }
  return 2.0 * sum / (1.0 * samples);
}

TEST(Response, AtTheForceHoldsTheNearFieldOfASolid) {
  const Model model(bar_cell(world(), 0.01), world());
  const Row row = nearest_dof(model.cell(), {0, 0.15, 0.075}, 1, "force").row;
  const auto point = Responses(model, row, {}, SparseSolver::automatic, 60).solve(model, std::array{60.0})[0];
  ASSERT_TRUE(point.converged);
  EXPECT_LE(std::abs(point.receptance / receptance_by_quadrature(bar_cell(Comm(), 0.01), 60, row) - 1.0),
            1e-3);
  EXPECT_EQ(point.decay_rate_db_per_m, point.vertical_decay_rate_db_per_m);
  EXPECT_GT(point.lateral_decay_rate_db_per_m.value_or(0), 0);
}

TEST(Response, ConvergesAtOneFrequencyAlone) {
  RailModel bar = steel_bar(0.6, 24);
  bar.supports = {{.length = 0.15, .stiffness = {40e6, 120e6, 40e6}, .loss_factor = 0.2}};
  const Model model(rail_cell(rectangle(0.03, 0.15, 2, 4), bar, world()), world());
  const Row row = nearest_dof(model.cell(), {0, 0.15, 0}, 1, "force").row;
  const auto point =
      Responses(model, row, {}, SparseSolver::automatic, 500).solve(model, std::array{500.0})[0];
  EXPECT_TRUE(point.converged);
  EXPECT_LE(point.residual, 3e-4);
}

ResponsePoint response_at(const Model& model, Row row, double hz, Projecting projecting,
                          int* factorizations = nullptr, const std::vector<DofLocation>& transfer = {}) {
  Responses responses(model, row, transfer, SparseSolver::automatic, hz, accepted_error, projecting);
  ResponsePoint point = responses.solve(model, std::array{hz})[0];
  if (factorizations != nullptr) *factorizations = responses.factorizations();
  return point;
}

TEST(Response, IsTheSameOnBothPathsAndInAnyUnits) {
  const Model plain(bar_cell(world(), 0.01), world());
  const Row row = nearest_dof(plain.cell(), {0, 0.15, 0.6}, 1, "force").row;
  const std::vector<DofLocation> places = {{100, 2}, {7, -1}};
  const ResponsePoint full = response_at(plain, row, 1500, Projecting::never, nullptr, places);
  EXPECT_LE(full.residual, 1e-10);
  std::vector<double> units;
  const Model model(in_other_units(bar_cell(world(), 0.01), 20, 1, units), world());
  for (const Projecting projecting : {Projecting::always, Projecting::never}) {
    int factorizations = 0;
    const ResponsePoint point = response_at(model, row, 1500, projecting, &factorizations, places);
    ASSERT_TRUE(point.converged);
    EXPECT_EQ(factorizations, 1);
    EXPECT_LE(std::abs(point.receptance * units[row] * units[row] / full.receptance - 1.0), 1e-6);
    for (std::size_t i = 0; i < places.size(); ++i) {
      EXPECT_LE(std::abs(point.transfer[i] * units[row] * units[places[i].row] - full.transfer[i]),
                1e-4 * std::abs(full.receptance));
    }
  }
}

TEST(Response, OfTiedChainsHasItsClosedFormAndAMultiplierTakesNoForce) {
  for (const Row place : {0, 2}) {
    Strands strands;
    strands.add_chain(4, 0.01);
    const Row twin = strands.add_chain(4, 0.01);
    const Row multiplier = strands.tie(place, twin + place);
    const Complex step = strands.step(300, 0.01);
    const Complex expected = 1.0 / (2 * Strands::spring * Complex(1, strands.loss) * (1.0 / step - step));
    const Model model(strands.cell, world());
    for (const Projecting projecting : {Projecting::always, Projecting::never}) {
      const ResponsePoint point = response_at(model, place, 300, projecting, nullptr, {{twin + place, 0}});
      EXPECT_LE(std::abs(point.receptance / expected - 1.0), 1e-6);
      EXPECT_LE(std::abs(point.transfer[0] / expected - 1.0), 1e-6);
    }
    EXPECT_THAT([&] { response_at(model, multiplier, 300, Projecting::always); },
                testing::ThrowsMessage<InputError>(testing::HasSubstr("Lagrange multiplier")));
  }
}

TEST(Response, OfACellWithASingularInteriorComesFromTheFullMatrices) {
  // A multiplier ties one face to the other, which no elimination within the cell can remove.
  Strands strands;
  strands.add_chain(4, 0.01);
  const Row other = strands.add_chain(4, 0.01);
  strands.tie(0, other + 4);
  const ResponsePoint point = response_at(Model(strands.cell, world()), 0, 300, Projecting::always);
  ASSERT_TRUE(point.converged);
  EXPECT_LE(point.residual, 1e-10);
  // Tied at every face, the two chains act as one of twice the stiffness there.
  const Complex step = strands.step(300, 0.01);
  EXPECT_LE(
      std::abs(point.receptance * 2.0 * Strands::spring * Complex(1, strands.loss) * (1.0 / step - step) -
               1.0),
      1e-6);
}

TEST(Response, OfAnUndampedBarGoesOutwardsAtEveryFrequency) {
  const Model model(bar_cell(world(), 0), world());
  const Model damped(bar_cell(world(), 1e-8), world());
  for (int i = 0; i < 12; ++i) {
    const ResponsePoint point = response_at(model, 40, 310 + 397 * i, Projecting::never);
    EXPECT_TRUE(point.converged) << point.hz;
    EXPECT_LE(
        std::abs(point.receptance / response_at(damped, 40, point.hz, Projecting::never).receptance - 1.0),
        1e-4);
  }
}

TEST(Response, OfAShortCellIsRightOrSaysThatRoundingHasSwallowedItsInertia) {
  const Model model(short_beam(0x1p-10), world());
  for (const Projecting projecting : {Projecting::always, Projecting::never}) {
    for (const double hz : {0.5, 4.0, 30.0, 200.0, 2000.0}) {
      const ResponsePoint point = response_at(model, 0, hz, projecting);
      EXPECT_TRUE(point.converged || hz < 2000);
      if (!point.converged) continue;
      const Complex expected = Complex(-1, -1) / (0x1p25 * std::pow(short_beam_wavenumber(hz), 3));
      EXPECT_LE(std::abs(point.receptance / expected - 1.0), 1e-3) << hz;
    }
  }
}

TEST(Places, APointMayLieInAnyBayButNotOutside) {
  const UnitCell cell = bar_cell(Comm(), 0);
  EXPECT_EQ(nearest_dof(cell, {0, 0.15, -0.7}, 0, "here").bay, -2);
  EXPECT_THAT(
      [&] {
        nearest_dof(cell, {0, 150, 0}, 1, "here");
      },
      testing::ThrowsMessage<InputError>(testing::HasSubstr("far from any node")));
}

TEST(BandEdges, OfSpringsAndMassesAreAllFoundThoughEachIsDouble) {
  for (const Row count : {6, 900}) {
    // In a ring of n masses, f = 100·sin(kπ/2n) Hz, with an even k for λ = 1 and an odd one for λ = −1.
    const double high = count == 6 ? 99 : 13;
    const BandEdges edges = band_edges(Model(spring_cell(count, {1, 0.1}, mass), world()), 1, high);
    EXPECT_TRUE(edges.converged);
    std::array<std::vector<double>, 2> expected;
    for (Row k = 1; k < count; ++k) {
      const double hz = 100 * std::sin(k * std::numbers::pi / (2 * count));
      if (hz >= 1 && hz <= high) expected[k % 2].insert(expected[k % 2].end(), 2, hz);
    }
    EXPECT_THAT(edges.in_phase_hz, testing::Pointwise(testing::DoubleNear(1e-9), expected[0]));
    EXPECT_THAT(edges.out_of_phase_hz, testing::Pointwise(testing::DoubleNear(1e-9), expected[1]));
  }
}

}  // namespace
}  // namespace isotrope::test
