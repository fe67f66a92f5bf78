#include <gmock/gmock.h>

#include "support/cells.hpp"
#include "waves/branches.hpp"
#include "waves/motion.hpp"
#include "waves/reduced_dispersion.hpp"

namespace isotrope::test {
namespace {

const std::vector<double> band = {5000, 2900, 1100, 420, 60};

std::vector<Complex> ratios(const SweepPoint& point) {
  std::vector<Complex> values;
  for (const Wave& wave : point.waves) values.push_back(wave.lambda);
  return values;
}

void expect_waves(const SweepPoint& point, const UnitCell& cell, std::size_t count, double tolerance) {
  EXPECT_TRUE(point.converged) << point.hz << testing::PrintToString(point.warnings);
  EXPECT_LE(spectrum_error(ratios(point), dense_waves(cell, point.hz, count), wave_floor), tolerance)
      << point.hz;
  for (const Wave& wave : point.waves) EXPECT_LE(wave.residual, 1e-12);
}

PairsRequest request(int pairs) { return {{.pairs = pairs}, wave_accuracy}; }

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

TEST(Sweep, TheProjectionNeedsTwoFactorisationsForAllFrequencies) {
  for (const bool supported : {true, false}) {
    const Model model(bar_cell(world(), 0.01, supported), world());
    ReducedDispersion solver(model, request(8), band.front());
    for (const SweepPoint& point : solver.solve(model, ShapeReader(model), band)) {
      expect_waves(point, bar_cell(Comm(), 0.01, supported), 8, 1e-7);
    }
    EXPECT_EQ(solver.factorizations(), 2);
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
  ReducedDispersion solver(first, request(6), band.front());
  EXPECT_EQ(solver.solve(first, ShapeReader(first), band).size(), band.size());
  expect_waves(solver.solve(second, ShapeReader(second), band)[2], bar_cell(Comm(), 0.004), 6, 1e-7);
  EXPECT_EQ(solver.factorizations(), 2);
}

TEST(Sweep, ACellWithoutADefiniteStiffnessIsSolvedInFull) {
  const auto turned = [](const Comm& comm) {
    UnitCell cell = bar_cell(comm, 0.01);
    cell.terms.push_back({{"zero", cell.order, cell.order, true}, {.viscous = 1}});
    if (comm.is_root()) cell.terms.back().matrix.add(cell.order, cell.order, 1);
    ++cell.order;
    for (CellTerm& term : cell.terms) term.matrix.rows = term.matrix.columns = cell.order;
    cell.geometry = {};
    return cell;
  };
  const Model model(turned(world()), world());
  ReducedDispersion solver(model, request(4), 900);
  expect_waves(solver.solve(model, ShapeReader(model), std::array{900.0})[0], turned(Comm()), 4, 1e-8);
}

TEST(Sweep, WavesThatAreAddedToTheBasisAreSolvedByIt) {
  const Model model(bar_cell(world(), 0.01), world());
  const SolvedPoint exact = FullDispersion(model.bloch(), request(6)).solve(model, ShapeReader(model), 3000);
  ReducedModel reduced(model, 3000, SparseSolver::automatic, RealMatrix(model.bloch().layout().size(), 0), 1);
  reduced.absorb(exact.forward);
  reduced.absorb(exact.backward);
  auto problem = DenseQuadratic::between_faces(ReducedCell(reduced.basis(), model.weights(3000)).stiffness());
  ComplexVector start;
  std::vector<Complex> values;
  for (const auto& pair : find_pairs(problem, request(6), start).list) values.push_back(pair.value);
  EXPECT_LE(spectrum_error(values, ratios(exact)), 1e-9);
}

TEST(Sweep, UndampedWavesGoWhereALittleLossWouldSendThem) {
  const Model model(bar_cell(world(), 0), world());
  const std::vector<double> hz = {4400, 2600, 700};
  for (const SweepPoint& point :
       ReducedDispersion(model, request(5), hz.front()).solve(model, ShapeReader(model), hz)) {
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
  const auto named = [](const SweepPoint& point, const std::string& name) {
    const auto wave = std::ranges::find(point.waves, name, &Wave::name);
    return wave == point.waves.end() ? Wave() : *wave;
  };
  const double rod = std::sqrt(steel.young / steel.density);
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
