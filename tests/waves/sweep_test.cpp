#include <gmock/gmock.h>

#include "support/cells.hpp"
#include "support/waves.hpp"
#include "waves/branches.hpp"
#include "waves/motion.hpp"

namespace isotrope::test {
namespace {

const std::vector<double> band = {5000, 2900, 1100, 420, 60};

void expect_waves(const SweepPoint& point, const UnitCell& cell, std::size_t count, double tolerance) {
  EXPECT_TRUE(point.converged) << point.hz << testing::PrintToString(point.warnings);
  EXPECT_LE(spectrum_error(ratios(point), dense_waves(cell, point.hz, count), wave_floor), tolerance)
      << point.hz;
  for (const Wave& wave : point.waves) EXPECT_LE(wave.residual, 1e-12);
}

TEST(Sweep, EveryFullMethodGivesTheLeastAttenuatedWaves) {
  const Model model(bar_cell(world(), 0.01), world());
  std::vector<PairsRequest> requests(4, request(8));
  requests[1].method = KrylovMethod::tshira;
  requests[2].dense = PalindromicMethod::sa1;
  requests[3].dense = PalindromicMethod::sa2;
  for (const PairsRequest& each : requests) {
    FullDispersion solver(model.bloch(), each);
    for (const double hz : {400.0, 450.0})
      expect_waves(solver.solve(model, ShapeReader(model), hz), bar_cell(Comm(), 0.01), 8, 1e-8);
  }
}

TEST(Sweep, AnasazisEigenvaluesArePairedIntoTheSameWaves) {
  const Model model(bar_cell(world(), 0.01), world());
  expect_waves(FullDispersion(model.bloch(), request(4), true).solve(model, ShapeReader(model), 900),
               bar_cell(Comm(), 0.01), 4, 1e-8);
}

TEST(Sweep, TheProjectionNeedsOneFactorisationForAllFrequencies) {
  for (const bool supported : {true, false}) {
    const Model model(bar_cell(world(), 0.01, supported), world());
    ReducedDispersion solver(model, request(8), band.front(), {}, Projecting::always);
    for (const SweepPoint& point : solver.solve(model, ShapeReader(model), band)) {
      expect_waves(point, bar_cell(Comm(), 0.01, supported), 8, 1e-7);
    }
    EXPECT_EQ(solver.factorizations(), 1);
  }
}

TEST(Sweep, ModelsThatDifferBesideAPenaltyShareNothing) {
  const auto pinned = [](double bed) {
    UnitCell cell = bar_cell(world(), 0.01);
    if (world().is_root()) cell.terms[0].matrix.add(70, 70, 1e30);
    if (world().is_root()) cell.terms[0].matrix.add(80, 80, bed);
    return cell;
  };
  const Model first(pinned(1), world());
  EXPECT_NE(&first.bloch(), &Model(pinned(2), world(), &first).bloch());
}

TEST(Sweep, ModelsThatDifferInTheirWeightsShareTheBasis) {
  const Model first(bar_cell(world(), 0.01), world());
  const Model second(bar_cell(world(), 0.004), world(), &first);
  ASSERT_EQ(&first.bloch(), &second.bloch());
  EXPECT_FALSE(first.signature(band).matches(second.signature(band)));
  EXPECT_TRUE(first.signature(band).matches(Model(bar_cell(Comm(), 0.01), Comm()).signature(band)));
  ReducedDispersion solver(first, request(6), band.front(), {}, Projecting::always);
  EXPECT_EQ(solver.solve(first, ShapeReader(first), band).size(), band.size());
  expect_waves(solver.solve(second, ShapeReader(second), band)[2], bar_cell(Comm(), 0.004), 6, 1e-7);
  EXPECT_EQ(solver.factorizations(), 1);
}

/// Large enough that the basis leaves most of it out, and that windows pay.
Model quadratic_bar() {
  RailModel bar = steel_bar(0.6, 8);
  bar.materials[0].loss_factor = 0.01;
  bar.supports = {{.length = 0.15, .stiffness = {40e6, 120e6, 30e6}, .loss_factor = 0.2}};
  return {rail_cell(rectangle(0.03, 0.15, 2, 5), bar, world()), world()};
}

TEST(Sweep, TheSketchedResidualsAndTheErrorsAreBoundsAtAnyTolerance) {
  const Model model = quadratic_bar();
  const std::vector<double> hz = {4000, 700};
  const Swept full = swept(model, hz, 6, Projecting::never);
  for (const double tolerance : {1e-6, 1e-3}) {
    const Swept sketched = swept(model, hz, 6, Projecting::always, {tolerance});
    const Swept exact = swept(model, hz, 6, Projecting::always, {tolerance, true});
    EXPECT_EQ(sketched.factorizations + exact.factorizations, 2);
    for (std::size_t i = 0; i < hz.size(); ++i) {
      for (std::size_t j = 0; const Wave& wave : sketched.points[i].waves) {
        const Wave& truth = full.points[i].waves[j];
        EXPECT_LE(std::abs(wave.lambda - truth.lambda), wave.error + truth.error);
        EXPECT_LE(wave.error, tolerance * std::max(std::abs(wave.lambda), wave_floor));
        EXPECT_LE(wave.residual, tolerance * tolerance);
        EXPECT_LE(exact.points[i].waves[j++].residual, wave.residual + 10 * epsilon);
      }
    }
  }
}

TEST(Sweep, FrequenciesBetweenTheAnchorsAreAsRightAsThose) {
  const Model model = quadratic_bar();
  std::vector<double> hz;
  for (int i = 1; i <= 40; ++i) hz.push_back(200.0 * i);
  const Swept result = swept(model, hz, 8, Projecting::always, {.exact_residuals = true});
  EXPECT_EQ(result.factorizations, 1);
  for (const SweepPoint& full : swept(model, {400, 3400, 5000, 7000}, 8, Projecting::never).points) {
    const SweepPoint& point = result.points[std::lround(full.hz / 200) - 1];
    EXPECT_LE(spectrum_error(ratios(point), ratios(full), wave_floor), 1e-6) << full.hz;
  }
}

TEST(Sweep, UndampedWavesGoWhereALittleLossWouldSendThem) {
  const Model model(bar_cell(world(), 0), world());
  const std::vector<double> hz = {4400, 2600, 700};
  for (const SweepPoint& point : swept(model, hz, 5).points) {
    const auto damped = dense_waves(bar_cell(Comm(), 1e-9), point.hz, 7);
    for (const Wave& wave : point.waves) {
      EXPECT_LE(
          std::abs(nearest(damped, 1, [&](Complex z) { return std::abs(z - wave.lambda); })[0] - wave.lambda),
          1e-5);
      if (wave.decay_db_per_m > 0) continue;
      ASSERT_TRUE(wave.group_velocity && wave.energy_velocity);
      EXPECT_GT(*wave.energy_velocity, 0);
      EXPECT_NEAR(*wave.group_velocity / *wave.energy_velocity, 1, 1e-5);
    }
  }
}

TEST(Sweep, AFreeBarHasTheSpeedsAndNamesOfRodAndBeamTheory) {
  const Model model(rail_cell(rectangle(0.02, 0.04, 2, 2), steel_bar(0.6, 12), world()), world());
  std::vector<SweepPoint> points = ReducedDispersion(model, request(4), 900)
                                       .solve(model, ShapeReader(model), std::array{900.0, 800.0, 700.0});
  if (!world().is_root()) return;  // The others get no names.
  const auto named = [](const SweepPoint& point, const std::string& name) {
    const auto wave = std::ranges::find(point.waves, name, &Wave::name);
    return wave == point.waves.end() ? Wave() : *wave;
  };
  const double rod = std::sqrt(steel.young.at(0) / steel.density);
  EXPECT_NEAR(named(points[0], "longitudinal").group_velocity.value_or(0), rod, 1e-3 * rod);
  EXPECT_NEAR(named(points[0], "longitudinal").phase_velocity.value_or(0), rod, 1e-3 * rod);
  // Its wavenumber is 13.8 rad/m, which the period folds to 3.3.
  const double beam = std::sqrt(omega_of(900) * rod * 0.02 / std::sqrt(12));
  EXPECT_NEAR(named(points[0], "lateral bending").phase_velocity.value_or(0), beam, 0.02 * beam);
  EXPECT_NEAR(named(points[0], "lateral bending").group_velocity.value_or(0), 2 * beam, 0.08 * beam);
  number_branches(points);
  for (const char* name : {"longitudinal", "torsion", "vertical bending", "lateral bending"}) {
    EXPECT_GT(named(points[0], name).branch, 0) << name;
    EXPECT_EQ(named(points[0], name).branch, named(points[2], name).branch) << name;
  }
}

TEST(Branches, KeepTheirShapesWhereTheirValuesCross) {
  std::vector<SweepPoint> points;
  for (const double step : {-1.0, 0.0, 1.0}) {
    points.push_back(
        {{}, 10 + step, {{.lambda = 0.5 + std::abs(step) / 10}, {.lambda = 0.5 - std::abs(step) / 10}}});
    points.back().waves[step > 0 ? 1 : 0].shape = Eigen::Vector2cf(1, 0.1F);
    points.back().waves[step > 0 ? 0 : 1].shape = Eigen::Vector2cf(0, 1);
  }
  number_branches(points);
  EXPECT_EQ(points[0].waves[0].branch, points[2].waves[1].branch);
  EXPECT_EQ(points[0].waves[1].branch, points[2].waves[0].branch);
}

}  // namespace
}  // namespace isotrope::test
