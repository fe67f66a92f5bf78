#include "track/rolling.hpp"

#include <gmock/gmock.h>

#include "support/beam_cells.hpp"

namespace isotrope::test {
namespace {

const Wheel test_wheel{600, 1.14e9};

RollingWheel wheel_on(const Model& model) {
  return {model, WheelPath(model.cell(), 0, {}, "the test"), SparseSolver::automatic, 2000, 1e-4};
}

TEST(Rolling, OnABedHasTheClosedFormsOfTheBeam) {
  const BeamOnSprings beam{.bed = {200e6, 40e6}};
  const Model model(beam.cell(), world());
  const std::vector<double> newtons_per_micrometre = {752, 472, 1640, 1388};
  const auto points = wheel_on(model).points(model, test_wheel, std::vector{100.0, 500.0, 1000.0, 2000.0});
  for (std::size_t i = 0; const RollingPoint& point : points) {
    ASSERT_TRUE(point.converged) << point.hz;
    EXPECT_NEAR(point.force_per_roughness / 1e6 / newtons_per_micrometre[i++], 1, 3e-3) << point.hz;
    // ∫ |i·e^{−ik|z|} + e^{−k|z|}|² dz, term by term.
    const Complex k = beam.wavenumber(point.hz);
    const double along =
        -1 / k.imag() + 1 / k.real() + 4 * (Complex(0, 1) / (Complex(0, 1) * k + std::conj(k))).real();
    const double per_force =
        omega_of(point.hz) * std::sqrt(along) / (4 * BeamOnSprings::bending * std::pow(std::abs(k), 3));
    EXPECT_NEAR(point.vibration_per_roughness / point.force_per_roughness / per_force, 1, 3e-3) << point.hz;
  }
}

TEST(Rolling, AWaveWithoutLossHasNoFiniteVibration) {
  const Model model(BeamOnSprings{.bed = 200e6}.cell(), world());
  const auto points = wheel_on(model).points(model, test_wheel, std::vector{100.0, 1000.0});
  EXPECT_TRUE(points[0].converged);
  EXPECT_FALSE(points[1].converged);
}

TEST(Rolling, ABandIsTheMeanSquareOfTheFilteredRoughnessTimesTheForce) {
  const BeamOnSprings beam{.bed = {200e6, 40e6}};
  const Model model(beam.cell(), world());
  const Train train{"", 20, 80e3, {0}, test_wheel};
  const RollingBand band =
      wheel_on(model).bands(model, train, {"flat", {{0.001, 6}, {1, 6}}}, std::vector{1250.0}).front();
  double sum = 0;
  for (int k = 0; k < 100; ++k) {
    const double hz = std::pow(10, 3.05 + (k + 0.5) / 1000);
    sum +=
        test_wheel.contact_filter(20 / hz) / std::norm(beam.receptance(hz) + test_wheel.receptance(hz)) / 100;
  }
  EXPECT_EQ(band.roughness_db, 6);
  EXPECT_NEAR(band.force_db, 6 + 10 * std::log10(1e-12 * sum), 0.05);
}

TEST(Rolling, HertzGivesTheContactAndItsFilter) {
  const Wheel wheel{600, hertz_stiffness(50e3, 0.46)};
  EXPECT_NEAR(wheel.contact_stiffness, 1.225e9, 1e6);
  // The patch is 5.307 mm in radius.
  EXPECT_NEAR(wheel.contact_filter(omega_of(5.307e-3)), 1 / (1 + std::numbers::pi / 4), 1e-3);
  EXPECT_NEAR(wheel.contact_filter(1), 1, 1e-4);
}

TEST(Rolling, TheAWeightedChangeIsOverTheBandsThatBothHave) {
  const Rolling first{.third_octaves = {{{}, 100, 0, 0, 119.1}, {{}, 1000, 0, 0, 100}}};
  const Rolling second{.third_octaves = {{{}, 100, 0, 0, 119.1}, {{}, 1000, 0, 0, 0}, {{}, 2000, 0, 0, 150}}};
  EXPECT_NEAR(a_weighted_change(second, first).value_or(0), -3.01, 0.03);
  EXPECT_FALSE(a_weighted_change(Rolling(), first));
}

}  // namespace
}  // namespace isotrope::test
