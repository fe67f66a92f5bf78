/// Cells that try to make the default sweep wrong.
#include <gmock/gmock.h>

#include "support/strands.hpp"
#include "support/waves.hpp"
#include "waves/wave_trial.hpp"

namespace isotrope::test {
namespace {

double ground_of(Row chain) { return 0.004 + std::pow(chain / 8.0, 2); }

std::vector<Complex> chain_waves(const Strands& strands, Row first, Row chains, Row length, double hz) {
  std::vector<Complex> values;
  for (Row i = first; i < chains; ++i) values.push_back(std::pow(strands.step(hz, ground_of(i)), length));
  return values;
}

/// Sixty ordinary chains, and a mass on two soft springs between stiffly held points. That passes a band
/// whose relative width is `softness`, and hardly shows in any static shape.
struct HiddenWave {
  static constexpr Row chains = 60;
  Strands strands;
  double hz;
  Complex lambda;

  explicit HiddenWave(double softness) {
    for (Row i = 0; i < chains; ++i) strands.add_chain(4, ground_of(i));
    const double soft = softness * Strands::spring;
    const double square = 2 * soft * (1 - softness / 3);
    hz = std::sqrt(square) / omega_of(1);
    const std::array rows = {strands.add_unknown(), strands.add_unknown(), strands.add_unknown()};
    strands.add(0, rows[1], rows[1], 2 * soft);
    strands.add(2, rows[1], rows[1], 1);
    for (const Row end : {rows[0], rows[2]}) {
      strands.add(0, end, end, Strands::spring + soft);
      strands.add(0, end, rows[1], -soft);
    }
    strands.cell.left.push_back(rows[0]);
    strands.cell.right.push_back(rows[2]);
    const double through = soft * soft / (2 * soft - square);
    lambda = std::polar(1.0, std::acos((Strands::spring + soft) / through - 1));
  }

  [[nodiscard]] bool is(Complex value) const {
    return std::min(std::abs(value - lambda), std::abs(value - std::conj(lambda))) <= 1e-6;
  }
};

TEST(Soundness, APlantedWaveIsFoundByTheBasisHoweverNarrowItsBand) {
  for (const double softness : {1e-2, 1e-4, 1e-6}) {
    const HiddenWave hidden(softness);
    const Swept result =
        swept(Model(hidden.strands.cell, world()), {hidden.hz, 2 * hidden.hz, 4 * hidden.hz}, 3);
    EXPECT_EQ(result.factorizations, 1);
    ASSERT_TRUE(result.points[0].converged);
    EXPECT_TRUE(hidden.is(result.points[0].waves[0].lambda)) << softness;
    EXPECT_LE(spectrum_error(ratios(result.points[2]), chain_waves(hidden.strands, 0, 3, 4, 4 * hidden.hz)),
              1e-6);
  }
}

TEST(Soundness, TheProbesFailWhereEveryWavePassesButOneIsMissing) {
  const HiddenWave hidden(1e-6);
  const Model model(hidden.strands.cell, world());
  int factorizations = 0;
  const auto reduced = ReducedModel::make(model, 300, SparseSolver::automatic,
                                          RealMatrix(model.bloch().layout().size(), 0), 4, factorizations);
  const PairsRequest one = request(1);
  const QuadraticNorms norms = BlochNorms(model.bloch()).at(model.weights(hidden.hz));
  // The basis is trained on the wave and its partner alone.
  const auto trials = reduced->solve(model, std::array{hidden.hz}, [&](Index, const auto& cell_at) {
    Trial trial = wave_trial(cell_at(model.weights(hidden.hz)),
                             {model, hidden.hz, one, {}, norms, 1, reduced->basis().terms().change()});
    const double of_probes = trial.worst_excess();
    trial.set_record<double>({of_probes, std::abs(trial.fields.left_factor(0))});
    std::fill(trial.excess.begin() + 2, trial.excess.end(), Excess());
    return trial;
  });
  const std::vector<double> record = trials[0].value().get_record<double>();
  EXPECT_LT(record[1], 0.9) << "the travelling wave should still be missing";
  EXPECT_GT(record[0], 10);
}

TEST(Soundness, APenaltyLoosensNothing) {
  Strands strands;
  for (Row i = 0; i < 30; ++i) strands.add_chain(6, ground_of(i));
  const Row held = strands.add_unknown();
  strands.add(0, held, held, 1e28);
  const Model model(strands.cell, world());
  for (const Projecting projecting : {Projecting::always, Projecting::never}) {
    for (const SweepPoint& point : swept(model, {30, 360}, 3, projecting).points) {
      EXPECT_TRUE(point.converged);
      EXPECT_LE(spectrum_error(ratios(point), chain_waves(strands, 0, 3, 6, point.hz)), 1e-6);
    }
  }
}

TEST(Soundness, NeitherTheWavesNorThePathDependOnUnits) {
  const std::vector<double> hz = {2900, 420};
  const Swept plain = swept(Model(bar_cell(world(), 0.01), world()), hz, 6);
  std::vector<double> units;
  for (const std::uint64_t seed : {1, 2}) {
    const Model model(in_other_units(bar_cell(world(), 0.01), 25, seed, units), world());
    const Swept reduced = swept(model, hz, 6);
    EXPECT_EQ(reduced.factorizations, 1);
    for (const Swept& other : {reduced, swept(model, hz, 6, Projecting::never)}) {
      for (std::size_t i = 0; i < hz.size(); ++i) {
        EXPECT_TRUE(other.points[i].converged);
        EXPECT_LE(spectrum_error(ratios(other.points[i]), ratios(plain.points[i]), wave_floor), 1e-6);
      }
    }
  }
}

TEST(Soundness, AShortCellIsRightOrSaysThatRoundingHasSwallowedItsInertia) {
  constexpr double length = 0x1p-10;
  for (const Projecting projecting : {Projecting::always, Projecting::never}) {
    const auto points =
        swept(Model(short_beam(length), world()), {0.5, 4, 30, 200, 2000}, 2, projecting).points;
    EXPECT_FALSE(points.front().converged);
    EXPECT_THAT(points[1].warnings, testing::Contains(testing::HasSubstr("rounding")));
    EXPECT_TRUE(points.back().converged);
    for (const SweepPoint& point : points) {
      if (!point.converged) continue;
      const double phase = short_beam_wavenumber(point.hz) * length;
      EXPECT_LE(spectrum_error(ratios(point), {std::polar(1.0, -phase), std::exp(-phase)}), 1e-6) << point.hz;
    }
  }
}

TEST(Soundness, ACellWhoseEntriesWereRoundedIsNotTrustedBeyondThem) {
  constexpr double length = 1.1e-3;
  std::vector<double> hz;
  for (int i = 0; i < 24; ++i) hz.push_back(5 * std::pow(1.3, i));
  for (const SweepPoint& point : swept(Model(short_beam(length), world()), hz, 2, Projecting::never).points) {
    EXPECT_TRUE(point.converged || point.hz < 1000);
    const double phase = short_beam_wavenumber(point.hz) * length;
    const double error = spectrum_error(ratios(point), {std::polar(1.0, -phase), std::exp(-phase)});
    EXPECT_TRUE(!point.converged || error <= 1e-6) << point.hz << " Hz: " << error;
  }
}

TEST(Soundness, WavesThatShareTheirRatioKeepTheirOwnVelocitiesAndDirections) {
  constexpr Row count = 8;
  constexpr double hz = 300;
  constexpr double turn = 2 * std::numbers::pi;
  for (const std::vector<double>& phases :
       {std::vector{2.0, 2.0 + turn}, {2.0, turn - 2.0}, {1.0, turn - 1.0, turn + 1.0}}) {
    Strands strands{.loss = 0};
    std::vector<std::pair<double, Complex>> expected;
    for (const double phase : phases) {
      const double half = phase / (2 * count);
      strands.add_chain(count, 0, std::pow(omega_of(hz) / (2 * std::sin(half)), 2));
      expected.emplace_back(omega_of(hz) / (2 * count * std::tan(half)), std::polar(1.0, -phase));
    }
    for (const Projecting projecting : {Projecting::always, Projecting::never}) {
      auto waves = swept(Model(strands.cell, world()), {hz}, std::ssize(phases), projecting).points[0].waves;
      std::ranges::sort(waves, std::greater(), &Wave::group_velocity);
      for (std::size_t j = 0; j < phases.size(); ++j) {
        EXPECT_NEAR(waves[j].group_velocity.value_or(0) / expected[j].first, 1, 1e-6);
        EXPECT_NEAR(waves[j].energy_velocity.value_or(0) / expected[j].first, 1, 1e-6);
        EXPECT_LE(std::abs(waves[j].lambda - expected[j].second), 1e-8);
      }
    }
  }
}

TEST(Soundness, MultipliersStayOnTheFastPathWhereverTheyTie) {
  constexpr Row length = 6;
  // In the interior, on one face, on both faces, and twice over.
  for (const std::vector<Row>& places : {std::vector<Row>{3}, {0}, {length}, {0, length}, {2, 2, 0}}) {
    Strands strands;
    const Row twin = strands.add_chain(length, ground_of(0));
    for (Row i = 0; i < 12; ++i) strands.add_chain(length, ground_of(i));
    for (const Row place : places) strands.tie(twin + place, twin + length + 1 + place);
    const Swept result = swept(Model(strands.cell, world()), {200}, 3);
    EXPECT_EQ(result.factorizations, 1);
    // The twins move together, since a tie in each bay stops them from moving against each other.
    EXPECT_LE(spectrum_error(ratios(result.points[0]), chain_waves(strands, 0, 3, length, 200)), 1e-6);
    const Eigen::VectorXcf& shape = result.points[0].waves[0].shape;
    EXPECT_TRUE(!world().is_root() || std::abs(shape(0) - shape(1)) <= 1e-5);
  }
}

TEST(Soundness, ACellWithoutADefiniteStiffnessIsSolvedInFull) {
  Strands strands;
  for (Row i = 0; i < 12; ++i) strands.add_chain(6, ground_of(i));
  const Row unstable = strands.add_unknown();
  strands.add(0, unstable, unstable, -Strands::spring);
  const Swept result = swept(Model(strands.cell, world()), {100, 200, 300}, 3);
  EXPECT_GE(result.factorizations, 1 + 3);
  for (const SweepPoint& point : result.points) {
    EXPECT_TRUE(point.converged);
    EXPECT_LE(spectrum_error(ratios(point), chain_waves(strands, 0, 3, 6, point.hz)), 1e-8);
  }
}

TEST(Soundness, AFrequencyThatTheBasisCannotCertifyIsSolvedInFull) {
  // The second chain is cut, so the projection has fewer waves than are asked for.
  Strands strands;
  strands.add_chain(6, ground_of(0));
  for (auto* face : {&strands.cell.left, &strands.cell.right}) {
    face->push_back(strands.add_unknown());
    strands.add_stiffness(face->back(), face->back(), Strands::spring);
  }
  const Swept result = swept(Model(strands.cell, world()), {100}, 2);
  EXPECT_LE(spectrum_error(ratios(result.points[0]), chain_waves(strands, 0, 1, 6, 100)), 1e-8);
  EXPECT_THAT(result.points[0].warnings, testing::ElementsAre(testing::HasSubstr("only 1 of 2")));
}

}  // namespace
}  // namespace isotrope::test
