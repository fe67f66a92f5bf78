#include "track/decay_rate.hpp"

#include <numeric>
#include <set>

#include <gmock/gmock.h>

#include "core/random.hpp"
#include "support/cells.hpp"
#include "track/iso3095.hpp"
#include "track/responses.hpp"

namespace isotrope::test {
namespace {

TEST(DecayRate, OfOneExponentialIsItsOwn) {
  ComplexVector responses(decay_positions.size());
  for (Index n = 0; n < responses.size(); ++n)
    responses(n) = std::pow(10, -2.0 * 0.6 * decay_positions[n] / 20);
  EXPECT_NEAR(decay_rate(responses, 0.6), 2, 0.04);
}

/// Of a steel Timoshenko beam on `bed` N/m per metre, whose response is the sum of two waves.
double beam_decay_rate(double width, double height, double loss, Complex bed, double hz) {
  const double area = width * height;
  const double moment = area * height * height / 12;
  const Complex bending = steel.young.at(0) * Complex(1, loss) * moment;
  const Complex shear = 0.85 / 2.6 * bending / moment * area;
  const double rotary = steel.density * moment * std::pow(omega_of(hz), 2);
  const Complex net = bed - rotary / moment * area;
  const Complex a = shear * bending;
  const Complex b = net * bending - shear * rotary;
  ComplexVector responses = ComplexVector::Zero(decay_positions.size());
  for (const double sign : {1.0, -1.0}) {
    Complex k = std::sqrt((sign * std::sqrt(b * b - 4.0 * a * net * (shear - rotary)) - b) / (2.0 * a));
    if (k.imag() > 0) k = -k;
    const Complex size = (bending * k * k + shear - rotary) / (4.0 * a * k * k * k + 2.0 * b * k);
    for (Index n = 0; n < responses.size(); ++n)
      responses(n) += size * std::exp(Complex(0, -0.6) * k * decay_positions[n]);
  }
  return decay_rate(responses, 0.6);
}

std::vector<ResponsePoint> under_a_force_on_top(const RailModel& bar, int rows, const std::vector<double>& hz,
                                                const Measuring& measuring = {}) {
  const Model model(rail_cell(rectangle(0.05, 0.1, 2, rows), bar, world()), world());
  const Row row = nearest_dof(model.cell(), {0, 0.1, 0}, 1, "force").row;
  return Responses(model, row, {}, SparseSolver::automatic, hz.back(), 1e-3, Projecting::where_quicker,
                   measuring)
      .solve(model, hz);
}

RailModel bar_on_a_bed(int slices) {
  RailModel bar = steel_bar(0.1, slices);
  bar.materials[0].loss_factor = 0.02;
  bar.supports = {{.stiffness = {6e7, 2e8, 1e5}, .per_metre = true, .loss_factor = 0.2}};
  return bar;
}

TEST(DecayRate, OfASolidBarIsTheBeamsAndHoldsAsTheMeshIsRefined) {
  const std::vector<double> hz{200, 500, 1000, 2000, 4000};
  const auto coarse = under_a_force_on_top(bar_on_a_bed(3), 3, hz);
  const auto fine = under_a_force_on_top(bar_on_a_bed(6), 6, hz);
  for (std::size_t i = 0; i < hz.size(); ++i) {
    // At 4 kHz a wave is five times as long as the bar is high, and the section no longer moves as a whole.
    const double from_the_beam = hz[i] < 4000 ? 0.1 : 0.2;
    const double rate = fine[i].decay_rate_db_per_m.value();
    EXPECT_NEAR(coarse[i].decay_rate_db_per_m.value() / rate, 1, 0.03) << hz[i];
    EXPECT_NEAR(rate / beam_decay_rate(0.05, 0.1, 0.02, 2e8 * Complex(1, 0.2), hz[i]), 1, from_the_beam)
        << hz[i];
  }
  // The loaded node has the dent, which goes on growing.
  EXPECT_GT(std::abs(fine[4].receptance / coarse[4].receptance - 1.0), 0.2);
  const auto on_top = under_a_force_on_top(bar_on_a_bed(3), 3, {4000}, {.sensor = Point{0, 0.1, 0}});
  EXPECT_EQ(on_top[0].sensor_receptance, on_top[0].receptance);
}

TEST(DecayRate, WithDampersAlongTheBarIsTheBeamsOnTheirDynamicStiffness) {
  RailModel bar = bar_on_a_bed(2);
  bar.supports.clear();
  bar.dampers = {{.place = {.length = 0.1}, .mass = 10.0 / 6, .hz = {300, 800}, .loss_factor = {0.1, 0.35}}};
  const Complex tuned = std::pow(omega_of(800), 2) * Complex(1, 0.35);
  for (const ResponsePoint& point : under_a_force_on_top(bar, 2, {630, 800, 1000})) {
    const double square = std::pow(omega_of(point.hz), 2);
    const Complex bed = -10 / 0.6 * square * tuned / (tuned - square);
    EXPECT_NEAR(point.decay_rate_db_per_m.value() / beam_decay_rate(0.05, 0.1, 0.02, bed, point.hz), 1, 0.08);
  }
}

std::vector<double> band_names(double low_hz, double high_hz) {
  std::vector<double> names;
  for (const FrequencyBand band : bands_in_range(low_hz, high_hz)) names.push_back(band.nominal_hz());
  return names;
}

TEST(ThirdOctaves, ThoseThatARangeOnlyTouchesAreLeftOut) {
  EXPECT_THAT(band_names(560, 1420), testing::ElementsAre(630, 800, 1000, 1250));
  EXPECT_THAT(band_names(160, 315), testing::ElementsAre(160, 200, 250, 315));
  EXPECT_THAT(band_names(1e-3, 13), testing::ElementsAre(10, 12.5));
  EXPECT_THAT(band_names(1000, 1000), testing::IsEmpty());
}

TEST(ThirdOctaves, APeakIsIntegratedWhereverItLiesAndNoFrequencyIsSolvedTwice) {
  for (std::size_t seed = 0; seed < 200; ++seed) {
    const double centre = 1000 * std::pow(1.3, random_at(2, seed));
    const double width = centre * std::pow(10, -2 + random_at(3, seed));
    std::set<double> solved;
    const auto peak = [&](const std::vector<double>& hz) {
      std::vector<RealVector> values;
      for (const double f : hz) {
        EXPECT_TRUE(solved.insert(f).second);
        values.emplace_back(Eigen::Vector2d(1, 1 / std::hypot(f - centre, width)));
      }
      return values;
    };
    for (const BandIntegral& integral : integrate_over_bands(bands_in_range(800, 1250), peak)) {
      const double low = integral.band.hz_at(0);
      const double high = integral.band.hz_at(1);
      ASSERT_TRUE(integral.converged);
      EXPECT_NEAR(
          integral.values(1) / (std::asinh((high - centre) / width) - std::asinh((low - centre) / width)), 1,
          0.02);
      EXPECT_NEAR(std::reduce(integral.weights.begin(), integral.weights.end()) / (high - low), 1, 1e-6);
    }
  }
}

TEST(ThirdOctaves, RatesAreWeightedByTheSquaredMobilityAndABandWithoutAValueIsNamed) {
  const auto solve = [](const std::vector<double>& hz) {
    std::vector<ResponsePoint> points;
    for (const double f : hz) {
      points.push_back({.hz = f,
                        .vertical_decay_rate_db_per_m = 1000 / f,
                        .lateral_decay_rate_db_per_m = 0.1,
                        .vertical_sensor_receptance = 1 / f,
                        .lateral_sensor_receptance = 1});
      points.back().converged = f < 1300;
    }
    return points;
  };
  std::vector<std::string> warnings;
  const auto bands = third_octaves(bands_in_range(1000, 1250), 0.6, solve, warnings);
  ASSERT_EQ(bands.size(), 1U);
  EXPECT_NEAR(bands[0].vertical_decay_rate_db_per_m, 2 / (std::pow(10, 0.05) + std::pow(10, -0.05)), 1e-6);
  EXPECT_EQ(bands[0].vertical_verdict, Verdict::passes);
  EXPECT_EQ(bands[0].lateral_verdict, Verdict::unsuitable);
  EXPECT_THAT(warnings, testing::ElementsAre(testing::HasSubstr("1250 Hz are left out")));
}

TEST(Iso3095, ARatePassesAtItsLimitUnlessThePositionsCannotShowIt) {
  EXPECT_EQ(decay_rate_limit(200, Direction::y), std::nullopt);
  EXPECT_EQ(decay_rate_limit(6300, Direction::x), std::nullopt);
  EXPECT_EQ(decay_rate_limit(5000, Direction::x), 0.5);
  EXPECT_EQ(decay_rate_verdict(800, Direction::y, 2.19, 0.6), Verdict::passes);
  EXPECT_EQ(decay_rate_verdict(800, Direction::y, 2.18, 0.6), Verdict::fails);
  EXPECT_EQ(decay_rate_verdict(1000, Direction::x, 0.21, 0.6), Verdict::unsuitable);
  EXPECT_EQ(decay_rate_verdict(1000, Direction::x, 0.21, 0.65), Verdict::passes);
  EXPECT_EQ(decay_rate_verdict(100, Direction::y, 1, 0.6), std::nullopt);
}

}  // namespace
}  // namespace isotrope::test
