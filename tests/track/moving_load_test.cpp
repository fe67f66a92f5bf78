#include "track/moving_load.hpp"

#include <gmock/gmock.h>

#include "support/beam_cells.hpp"

namespace isotrope::test {
namespace {

class BeamUnderTrain {
 public:
  explicit BeamUnderTrain(const BeamOnSprings& beam)
      : model_(beam.cell(), world()),
        path_(model_.cell(), 0, {}, "the test"),
        force_(model_, path_, SparseSolver::automatic, 2000, 100, 1e-4) {}

  SteadyPoint steady(const Train& train) { return steady_state(force_, model_, path_, train); }
  MovingPoint harmonic(double speed, double hz) {
    return moving_receptances(force_, model_, speed, std::vector{hz}).front();
  }
  /// Of a standing force on each node but the last.
  [[nodiscard]] ComplexVector standing(double hz) const {
    ComplexVector values(BeamOnSprings::elements);
    for (Row node = 0; node < values.size(); ++node) {
      values(node) = Responses(model_, 2 * node, {}, SparseSolver::automatic, hz)
                         .solve(model_, std::vector{hz})
                         .front()
                         .receptance;
    }
    return values;
  }

 private:
  Model model_;
  WheelPath path_;
  MovingForce force_;
};

TEST(MovingLoad, OnAnUndampedBedHasItsClosedFormUpToTheCriticalSpeed) {
  BeamUnderTrain track({.bed = 100e6});
  for (const double speed : {10.0, 500.0, 900.0}) {
    const SteadyPoint found = track.steady({"", speed, 100e3});
    ASSERT_TRUE(found.converged) << speed;
    const double critical = std::sqrt(2 * std::sqrt(100e6 * BeamOnSprings::bending) / BeamOnSprings::mass);
    const double expected = 0.70240e-3 / std::sqrt(1 - std::pow(speed / critical, 2));
    EXPECT_NEAR(found.deflection / expected, 1, 1e-3) << speed;
    EXPECT_LE(found.deflection_error, 2e-4 * expected);
    EXPECT_LE(found.deflection_harmonics[0], 1e-4 * expected);
    EXPECT_NEAR(found.critical_speed.value_or(0), 919.0, 0.1);
    EXPECT_NEAR(-std::ranges::min(found.history.displacement) / expected, 1, 1e-3);
  }
}

TEST(MovingLoad, AboveTheCriticalSpeedSendsShortWavesAheadAndLongOnesBehind) {
  const double speed = 1200;
  const SteadyPoint found = BeamUnderTrain({.bed = 100e6}).steady({"", speed, 100e3});
  ASSERT_TRUE(found.converged);
  // The roots of EI·k⁴ − mV²k² + s. Each wave is a sine from the force, with the amplitude of its residue.
  const double half = BeamOnSprings::mass * speed * speed / (2 * BeamOnSprings::bending);
  const double root = std::sqrt(half * half - 100e6 / BeamOnSprings::bending);
  for (std::size_t i = 0; i < found.history.time.size(); i += 37) {
    const double ahead = -speed * found.history.time[i];
    const double k = std::sqrt(ahead > 0 ? half + root : half - root);
    const double expected = 100e3 * std::sin(k * ahead) / (2 * BeamOnSprings::bending * k * root);
    EXPECT_NEAR(found.history.displacement[i], expected, 5e-6) << ahead;
  }
}

TEST(MovingLoad, OnAFreeRailHasNoBound) {
  const SteadyPoint found = BeamUnderTrain({.loss_factor = 0.01}).steady({"", 50, 100e3});
  EXPECT_FALSE(found.converged);
  EXPECT_THAT(found.warnings, testing::Contains(testing::HasSubstr("no vertical support")));
}

TEST(MovingLoad, AHarmonicForceMeetsEachWavenumberAtItsOwnFrequency) {
  const Complex bed(200e6, 40e6);
  BeamUnderTrain track({.bed = bed});
  for (const double hz : {20.0, 280.0, 1000.0}) {
    constexpr double speed = 150;
    constexpr double step = 0.002;
    Complex expected = 0;
    for (int k = -40000; k < 40000; ++k) {
      const double wavenumber = (k + 0.5) * step;
      const double omega = omega_of(hz) + wavenumber * speed;
      expected += step / omega_of(1) /
                  (BeamOnSprings::bending * std::pow(wavenumber, 4) - BeamOnSprings::mass * omega * omega +
                   (omega > 0 ? bed : std::conj(bed)));
    }
    const MovingPoint found = track.harmonic(speed, hz);
    EXPECT_TRUE(found.converged);
    EXPECT_LE(std::abs(found.receptance / expected - 1.0), 1e-3) << hz;
  }
}

TEST(MovingLoad, AtWalkingPaceIsTheMeanOfTheStandingForces) {
  BeamUnderTrain track({.pad = {300e6, 60e6}, .loss_factor = 0.01});
  for (const double hz : {300.0, 1400.0}) {
    const MovingPoint found = track.harmonic(0.01, hz);
    const Complex expected = track.standing(hz).mean();
    EXPECT_LE(std::abs(found.receptance - expected), found.error) << hz;
    EXPECT_LE(found.error, 2e-4 * std::abs(expected));
  }
}

TEST(MovingLoad, ASlowWheelFollowsTheStaticRippleAndThePadsCarryIt) {
  BeamUnderTrain track({.pad = {300e6, 0.3e6}});
  const Train train{"", 3, 80e3, {0, 2.5}, Wheel{600, 1.2e9}};
  const SteadyPoint found = track.steady(train);
  ASSERT_TRUE(found.converged);
  const RealVector still = train.wheel_load * track.standing(0.1).real();
  Complex first = 0;
  for (Index q = 0; q < still.size(); ++q) first += std::polar(still(q), omega_of(q / 16.0)) / 8.0;
  EXPECT_NEAR(found.deflection / still.mean(), 1, 1e-3);
  EXPECT_NEAR(found.deflection_harmonics[0] / std::abs(first), 1, 1e-2);
  // Far below its resonance, the force is that which moves the wheel's mass along the ripple.
  EXPECT_NEAR(found.force_harmonics[0] / (600 * std::pow(omega_of(5), 2) * std::abs(first)), 1, 1e-2);
  const std::vector<double>& pad = found.history.pad_force;
  const double step = train.speed * (found.history.time[1] - found.history.time[0]);
  EXPECT_NEAR(step * std::accumulate(pad.begin(), pad.end(), 0.0) / 0.6, 2 * train.wheel_load,
              0.005 * train.wheel_load);
}

TEST(MovingLoad, TheContactForcePeaksAtTheSpeedOfResonance) {
  BeamUnderTrain track({.pad = {300e6, 30e6}});
  Train train{"", 30, 80e3, {0}, Wheel{600, 1.2e9}};
  const double resonance = track.steady(train).resonance_speed.value_or(0);
  const auto force = [&](double share) {
    train.speed = share * resonance;
    return track.steady(train).force_harmonics.at(0);
  };
  const double peak = force(1);
  EXPECT_GT(peak, force(0.95));
  EXPECT_GT(peak, force(1.05));
}

}  // namespace
}  // namespace isotrope::test
