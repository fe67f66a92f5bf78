#include "isotrope/control/hinf.hpp"

#include <numbers>

#include <gmock/gmock.h>

#include "isotrope/core/errors.hpp"
#include "kernels/factorizations.hpp"
#include "support/matrices.hpp"

namespace isotrope::test {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

RealMatrix entry(double value) { return RealMatrix::Constant(1, 1, value); }

template <class Scalar>
StateSpace<Scalar> random_system(Index n, Index m, Index p, std::uint64_t seed) {
  return {random_matrix<Scalar>(n, n, 4 * seed), random_matrix<Scalar>(n, m, 4 * seed + 1),
          random_matrix<Scalar>(p, n, 4 * seed + 2), random_matrix<Scalar>(p, m, 4 * seed + 3)};
}

template <class Scalar>
ComplexMatrix response(const StateSpace<Scalar>& system, double frequency) {
  ComplexMatrix shifted = -system.a;
  shifted.diagonal().array() += Complex(0, frequency);
  return ComplexMatrix(system.c) * Lu<Complex>(shifted).solve(system.b) + ComplexMatrix(system.d);
}

double gain(const ComplexMatrix& g) { return Svd<Complex>(g, SingularVectors::none).values(0); }

/// From −400 to 400, densest near 0.
std::vector<double> frequencies() {
  std::vector<double> all;
  for (int i = -150; i <= 150; ++i) all.push_back(std::sinh(i / 20.0) / 2);
  return all;
}

template <class Scalar>
void expect_attained_and_never_passed() {
  for (const Index n : {1, 2, 9}) {
    const auto system = random_system<Scalar>(n, 3, 2, n);
    const HinfNorm found = hinf_norm(system, {.allow_unstable = true});
    EXPECT_NEAR(gain(std::isinf(found.peak) ? ComplexMatrix(system.d) : response(system, found.peak)),
                found.norm, 1e-12 * found.norm);
    for (const double frequency : frequencies())
      EXPECT_LE(gain(response(system, frequency)), found.norm * (1 + 1e-10));
  }
}

TEST(HinfNorm, IsAttainedAndNeverPassed) {
  expect_attained_and_never_passed<double>();
  expect_attained_and_never_passed<Complex>();
}

TEST(HinfNorm, FindsThePeakOfABadlyScaledCompanionForm) {
  // A resonance at 1e4 rad/s, times an all-pass factor with poles over eight decades.
  constexpr double damping = 1e-3;
  constexpr double natural = 1e4;
  RealVector denominator{{natural * natural, 2 * damping * natural, 1, 0, 0, 0, 0}};
  RealVector numerator = natural * natural * RealVector::Unit(7, 0);
  for (const double pole : {1e-2, 1e1, 1e3, 1e6}) {
    for (Index i = 6; i >= 0; --i) {
      denominator(i) = pole * denominator(i) + (i > 0 ? denominator(i - 1) : 0);
      numerator(i) = pole * numerator(i) - (i > 0 ? numerator(i - 1) : 0);
    }
  }
  StateSpace<double> system{RealMatrix::Zero(6, 6), RealVector::Unit(6, 5), numerator.head(6).transpose(),
                            entry(0)};
  system.a.diagonal(1).setOnes();
  system.a.row(5) = -denominator.head(6);
  const HinfNorm found = hinf_norm(system);
  EXPECT_NEAR(found.norm * 2 * damping * std::sqrt(1 - damping * damping), 1, 1e-10);
  EXPECT_NEAR(found.peak / natural, std::sqrt(1 - 2 * damping * damping), 1e-8);
}

TEST(HinfNorm, HandlesPeaksAtTheEndsAndSystemsWithoutGain) {
  const HinfNorm high_pass = hinf_norm<double>({entry(-1), entry(1), entry(-1), entry(1)});
  EXPECT_EQ(high_pass.norm, 1);
  EXPECT_EQ(high_pass.peak, infinity);
  EXPECT_EQ(hinf_norm<double>({entry(-2), entry(1), entry(1), entry(0)}).peak, 0);
  EXPECT_NEAR(hinf_norm<double>({entry(-1), entry(1), entry(-2), entry(1)}).norm, 1, 1e-14);
  EXPECT_EQ(hinf_norm<double>({entry(-1), entry(0), entry(1), entry(0)}).norm, 0);
  EXPECT_EQ(hinf_norm<double>({{}, RealMatrix(0, 1), RealMatrix(1, 0), entry(-3)}).norm, 3);
}

TEST(HinfNorm, RefusesUnstableSystemsAndWrongShapes) {
  EXPECT_THROW(hinf_norm<double>({entry(1), entry(1), entry(1), entry(0)}), SolveError);
  EXPECT_THROW(hinf_norm<double>({entry(0), entry(1), entry(1), entry(0)}, {.allow_unstable = true}),
               SolveError);
  EXPECT_THROW(hinf_norm<double>({entry(-1), entry(1), entry(1), RealMatrix::Zero(2, 1)}), InputError);
}

template <class Scalar>
void expect_level_met(const StateSpace<Scalar>& plant, const HinfDesign<Scalar>& design, double gamma) {
  EXPECT_TRUE(design.converged);
  const auto [m, p] = std::pair(design.controller.d.rows(), design.controller.d.cols());
  const auto [inputs, outputs] = std::pair(plant.d.cols() - m, plant.d.rows() - p);
  for (const double frequency : frequencies()) {
    const ComplexMatrix g = response(plant, frequency);
    const ComplexMatrix k = response(design.controller, frequency);
    const Lu<Complex> loop(ComplexMatrix::Identity(p, p) - g.bottomRightCorner(p, m) * k);
    const ComplexMatrix u = k * loop.solve(g.bottomLeftCorner(p, inputs));
    EXPECT_LE(gain(g.topLeftCorner(outputs, inputs) + g.topRightCorner(outputs, m) * u), gamma * (1 + 1e-6));
  }
}

template <class Scalar>
void expect_general_plants_controlled() {
  for (const auto& [n, m, p] : {std::tuple(0, 1, 1), {1, 1, 1}, {4, 2, 1}, {5, 1, 2}}) {
    SCOPED_TRACE(n);
    const auto plant = random_system<Scalar>(n, 4, 3, n);
    HinfDesignOptions options{.controls = m, .measurements = p};
    const auto design = hinf_design(plant, options);
    EXPECT_NEAR(design.gamma / design.optimal_gamma, 1.001, 1e-12);
    expect_level_met(plant, design, design.gamma);
    for (const double margin : {1e-6, 1e-9}) {
      options.gamma = design.optimal_gamma * (1 + margin);
      expect_level_met(plant, hinf_design(plant, options), *options.gamma);
    }
    options.gamma = design.optimal_gamma * (1 - 1e-6);
    EXPECT_THAT([&] { hinf_design(plant, options); }, ThrowsMessage<SolveError>(HasSubstr("too small")));
  }
}

TEST(HinfDesign, HoldsNearTheOptimumForRealPlantsWithGeneralD) { expect_general_plants_controlled<double>(); }
TEST(HinfDesign, HoldsNearTheOptimumForComplexPlantsWithGeneralD) {
  expect_general_plants_controlled<Complex>();
}

/// ẋ = ax + w1 + bu, z = (x, u), y = cx + w2.
StateSpace<double> first_order(double a, double b, double c) {
  return {entry(a), RealMatrix{{1, 0, b}}, RealMatrix{{1}, {0}, {c}},
          RealMatrix{{0, 0, 0}, {0, 0, 1}, {0, 1, 0}}};
}

TEST(HinfDesign, FindsTheOptimumOfAnIntegrator) {
  // X = Y = γ/√(γ² − 1), so XY = γ² at γ = √2. There the controller is the constant −√2.
  const auto plant = first_order(0, 1, 1);
  const double optimal = hinf_design(plant, {.controls = 1, .measurements = 1}).optimal_gamma;
  EXPECT_NEAR(optimal, std::sqrt(2), 2e-10);
  const auto design = hinf_design(plant, {.controls = 1, .measurements = 1, .gamma = optimal});
  EXPECT_NEAR(response(design.controller, 1)(0).real(), -std::sqrt(2), 1e-8);
}

TEST(HinfDesign, SaysWhyThereIsNoController) {
  const auto refuses = [](const StateSpace<double>& plant, const std::string& reason) {
    EXPECT_THAT([&] { hinf_design(plant, {.controls = 1, .measurements = 1}); },
                ThrowsMessage<SolveError>(HasSubstr(reason)));
  };
  refuses(first_order(1, 0, 1), "not stabilisable");
  refuses(first_order(1, 1, 0), "not detectable");
  auto plant = first_order(0, 1, 1);
  plant.c(0) = 0;
  refuses(plant, "imaginary axis");
  plant = first_order(1, 0, 1);
  plant.d(1, 2) = 0;
  refuses(plant, "not stabilisable");
  EXPECT_THROW(hinf_design(plant, {.controls = 4, .measurements = 1}), InputError);
}

template <class Scalar>
void expect_discrete_norm_attained_and_never_passed() {
  for (const Index n : {1, 2, 9}) {
    auto system = random_system<Scalar>(n, 3, 2, n);
    system.a /= 1.01 * gain(system.a);
    const auto at = [&](double angle) {
      const ComplexMatrix shifted =
          std::polar(1.0, angle) * ComplexMatrix::Identity(n, n) - ComplexMatrix(system.a);
      return gain(ComplexMatrix(system.c) * Lu<Complex>(shifted).solve(system.b) + ComplexMatrix(system.d));
    };
    const HinfNorm found = hinf_norm(system, {.discrete = true});
    EXPECT_NEAR(at(found.peak), found.norm, 1e-12 * found.norm);
    for (int i = -200; i <= 200; ++i) EXPECT_LE(at(i * std::numbers::pi / 200), found.norm * (1 + 1e-10));
    auto scaled = system;
    scaled.b *= 0x1p200;
    scaled.d *= 0x1p200;
    scaled.a.row(0) *= 0x1p-40, scaled.b.row(0) *= 0x1p-40;
    scaled.a.col(0) *= 0x1p40, scaled.c.col(0) *= 0x1p40;
    EXPECT_NEAR(hinf_norm(scaled, {.discrete = true}).norm / 0x1p200, found.norm, 1e-9 * found.norm);
  }
}

TEST(DiscreteHinfNorm, IsAttainedAndNeverPassedInAnyUnits) {
  expect_discrete_norm_attained_and_never_passed<double>();
  expect_discrete_norm_attained_and_never_passed<Complex>();
}

TEST(DiscreteHinfNorm, HandlesTheEndsOfTheCircleFiltersAndUnstablePoles) {
  const auto first_order_norm = [](double pole, bool allow_unstable = false) {
    return hinf_norm<double>({entry(pole), entry(1), entry(1), entry(0)},
                             {.allow_unstable = allow_unstable, .discrete = true});
  };
  EXPECT_EQ(first_order_norm(0.5).peak, 0);
  EXPECT_EQ(first_order_norm(-0.5).peak, std::numbers::pi);
  for (const double pole : {1 - 0x1p-20, 0x1p-20 - 1})
    EXPECT_NEAR(first_order_norm(pole).norm / 0x1p20, 1, 1e-9);
  EXPECT_NEAR(first_order_norm(0).norm, 1, 1e-15);
  EXPECT_NEAR(first_order_norm(3, true).norm, 0.5, 1e-15);
  EXPECT_THAT([&] { first_order_norm(-3); }, ThrowsMessage<SolveError>(HasSubstr("unstable")));
  EXPECT_THAT([&] { first_order_norm(-1, true); }, ThrowsMessage<SolveError>(HasSubstr("unit circle")));
  // 1 − z⁻² vanishes at both ends, and no pole hints at its peak.
  const HinfNorm comb = hinf_norm<double>(
      {RealMatrix{{0, 0}, {1, 0}}, RealMatrix{{1}, {0}}, RealMatrix{{0, -1}}, entry(1)}, {.discrete = true});
  EXPECT_NEAR(comb.norm, 2, 1e-12);
  EXPECT_NEAR(comb.peak, std::numbers::pi / 2, 1e-5);
}

TEST(SingularHinfDesign, ApproachesAKnownInfimumFromAboveInAnyUnits) {
  // With free control, z = x can be held at the error of its best estimate. For ẋ = −x + w1 + u and y = x +
  // w2, that has the norm 1/√2.
  for (const double unit : {1.0, 0x1p-40, 0x1p30}) {
    auto plant = first_order(-1, unit, 1);
    plant.d(1, 2) = 0;
    plant.c.topRows(2) *= 1 / unit;
    const auto design = hinf_design(plant, {.controls = 1, .measurements = 1});
    EXPECT_GE(design.optimal_gamma * unit * std::sqrt(2), 1 - 1e-6);
    EXPECT_LE(design.gamma * unit * std::sqrt(2), 1.003);
    EXPECT_GT(design.regularization, 0);
    EXPECT_THAT(design.warnings, testing::Contains(HasSubstr("D12")));
    expect_level_met(plant, design, design.gamma);
    EXPECT_THAT([&] { hinf_design(plant, {.controls = 1, .measurements = 1, .gamma = 0.7 / unit}); },
                ThrowsMessage<SolveError>(HasSubstr("too small")));
  }
}

template <class Scalar>
void expect_singular_plants_controlled() {
  for (const int lacking : {1, 2, 3}) {
    SCOPED_TRACE(lacking);
    auto plant = random_system<Scalar>(4, 4, 4, lacking);
    if ((lacking & 1) != 0) plant.d.col(3).head(2) = 2 * plant.d.col(2).head(2);
    if ((lacking & 2) != 0) plant.d.bottomLeftCorner(2, 2).setZero();
    HinfDesignOptions options{.controls = 2, .measurements = 2};
    const auto best = hinf_design(plant, options);
    expect_level_met(plant, best, best.gamma);
    options.gamma = 3 * best.gamma;
    const auto tame = hinf_design(plant, options);
    expect_level_met(plant, tame, *options.gamma);
    EXPECT_GE(tame.regularization, best.regularization);
    EXPECT_LE(tame.optimal_gamma, tame.closed_loop_norm);
  }
}

TEST(SingularHinfDesign, MeetsItsLevelOnThePlantAsGiven) {
  expect_singular_plants_controlled<double>();
  expect_singular_plants_controlled<Complex>();
}

}  // namespace
}  // namespace isotrope::test
