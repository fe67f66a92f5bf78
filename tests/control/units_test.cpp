/// The control solvers in any units, at the boundary of stability, and on modes that no input reaches.
#include "isotrope/dense.hpp"
#include "support/exact_problems.hpp"

namespace isotrope::test {
namespace {

using testing::HasSubstr;
using testing::IsEmpty;
using testing::ThrowsMessage;

/// With `lost` rows of E that are 0, or without E if that is negative.
LqProblem<double> problem_in_units(std::uint64_t seed, int span, Index lost) {
  const Index n = 5;
  const RealMatrix root = random_matrix<double>(n + 2, n + 4, 4 * seed);
  const RealMatrix weight = root * root.transpose();
  RealMatrix e = RealMatrix::Identity(n, n);
  Draw draw(seed, span);
  e.diagonal().tail(std::max<Index>(lost, 0)).setZero();
  if (lost >= 0) e = draw.mixer(n).forward * e;
  const RealVector d = draw.units(n);
  const RealVector c = draw.units(2);
  const RealVector rows = lost >= 0 ? draw.units(n) : d.cwiseInverse();
  const double cost = draw.units(1)(0);
  return {in_units(rows, random_matrix<double>(n, n, 4 * seed + 1) / 2, d),
          in_units(rows, random_matrix<double>(n, 2, 4 * seed + 2), c),
          cost * in_units(d, weight.topLeftCorner(n, n), d),
          cost * in_units(c, weight.bottomRightCorner(2, 2), c),
          cost * in_units(d, weight.topRightCorner(n, 2), c),
          in_units(rows, e, d)};
}

void expect_same_poles(const auto& solve, std::uint64_t seed, Index lost) {
  const Regulator<double> plain = solve(problem_in_units(seed, 0, lost), LqOptions());
  for (const int span : {12, 40}) {
    SCOPED_TRACE(testing::Message() << "seed " << seed << ", span " << span << ", lost " << lost);
    const Regulator<double> scaled = solve(problem_in_units(seed, span, lost), LqOptions());
    EXPECT_LE(spectrum_error(scaled.poles, plain.poles, 1), 1e-9);
    EXPECT_TRUE(scaled.converged);
    EXPECT_THAT(scaled.warnings, IsEmpty());
  }
}

TEST(ControlUnits, ChangeNoRegulator) {
  for (std::uint64_t seed = 0; seed < 10; ++seed) {
    for (const Index lost : {-1, 0}) {
      expect_same_poles(care<double>, seed, lost);
      expect_same_poles(dare<double>, seed, lost);
    }
    for (const Index lost : {-1, 0, 2}) expect_same_poles(lqr<double>, seed, lost);
  }
}

TEST(ControlUnits, ChangeNeitherTheNormNorTheOptimalLevel) {
  for (std::uint64_t seed = 0; seed < 5; ++seed) {
    const StateSpace<double> plant{
        random_matrix<double>(4, 4, 4 * seed), random_matrix<double>(4, 3, 4 * seed + 1),
        random_matrix<double>(3, 4, 4 * seed + 2), random_matrix<double>(3, 3, 4 * seed + 3)};
    const HinfNorm norm = hinf_norm(plant, {.allow_unstable = true});
    const auto design = hinf_design(plant, {.controls = 1, .measurements = 1});
    for (const int span : {12, 200}) {
      SCOPED_TRACE(testing::Message() << "seed " << seed << ", span " << span);
      Draw draw(seed, span);
      const RealVector x = draw.units(4);
      const RealVector u = draw.units(5);
      const auto in = [&](const RealVector& inputs, const RealVector& outputs) -> StateSpace<double> {
        return {u(0) * in_units(x.cwiseInverse(), plant.a, x),
                u(0) * in_units(x.cwiseInverse(), plant.b, inputs), in_units(outputs, plant.c, x),
                in_units(outputs, plant.d, inputs)};
      };
      const HinfNorm other = hinf_norm(in(RealVector::Constant(3, u(1)), RealVector::Constant(3, u(2))),
                                       {.allow_unstable = true});
      EXPECT_NEAR(other.norm / u(1) / u(2) / norm.norm, 1, 1e-9);
      const auto scaled = hinf_design(in(RealVector{{u(1), u(1), u(3)}}, RealVector{{u(2), u(2), u(4)}}),
                                      {.controls = 1, .measurements = 1});
      EXPECT_NEAR(scaled.optimal_gamma / u(1) / u(2) / design.optimal_gamma, 1, 1e-8);
      EXPECT_NEAR(scaled.controller.d(0) * u(3) * u(4), design.controller.d(0),
                  1e-5 * std::abs(design.controller.d(0)));
      EXPECT_NEAR(scaled.controller.a.trace() / u(0) / design.controller.a.trace(), 1, 1e-4);
      EXPECT_NEAR((scaled.controller.c * scaled.controller.b)(0) * u(3) * u(4) / u(0) /
                      (design.controller.c * design.controller.b)(0),
                  1, 1e-4);
      EXPECT_EQ(scaled.warnings, design.warnings);
    }
  }
}

TEST(HinfDesign, AnOptimumOfZeroIsNotTheFloorOfTheSearch) {
  // The disturbance reaches the measurement alone, so doing nothing leaves no error.
  const StateSpace<double> plant{RealMatrix{{-1}}, RealMatrix{{0, 1}}, RealMatrix{{1}, {0}, {1}},
                                 RealMatrix{{0, 0}, {0, 1}, {1, 0}}};
  const auto design = hinf_design(plant, {.controls = 1, .measurements = 1});
  EXPECT_EQ(design.optimal_gamma, 0);
  EXPECT_EQ(design.warnings.size(), 1);
}

TEST(HinfNorm, ANormBeyondTheRangeIsNoFaultOfTheInput) {
  EXPECT_THAT(
      [] {
        hinf_norm<double>({RealMatrix{{-1}}, RealMatrix{{1e200}}, RealMatrix{{1e200}}, RealMatrix{{0}}});
      },
      ThrowsMessage<SolveError>(HasSubstr("a double cannot hold")));
}

TEST(Riccati, AChainOfUnweightedIntegratorsHasItsLimitingSolution) {
  for (const Index n : {2, 3, 4, 5}) {
    for (const bool discrete : {false, true}) {
      for (std::uint64_t seed = 0; seed < 4; ++seed) {
        SCOPED_TRACE(testing::Message() << n << " states, seed " << seed << (discrete ? ", discrete" : ""));
        RealMatrix a = (discrete ? 1 : 0) * RealMatrix::Identity(n, n);
        a.diagonal(1).setOnes();
        const RealMatrix last = RealVector::Unit(n, n - 1);
        const Mixer x = seed == 0 ? Mixer{RealMatrix::Identity(n, n), RealMatrix::Identity(n, n)}
                                  : Draw(seed, 0).mixer(n);
        const RealMatrix q = x.forward.transpose() * last * last.transpose() * x.forward;
        const LqProblem<double> problem{x.back * a * x.forward, x.back * last, q, RealMatrix{{1}}};
        const auto solution = discrete ? dare(problem) : care(problem);
        EXPECT_TRUE(solution.converged && solution.limiting);
        EXPECT_LE((solution.x - (discrete ? (1 + std::sqrt(5)) / 2 : 1) * q).norm(), 1e-10 * q.norm());
      }
    }
  }
}

TEST(Riccati, NamesTheModeThatNoInputReaches) {
  const Mixer x = Draw(1, 0).mixer(4);
  const RealMatrix a =
      x.back * RealMatrix{{3, 1, 0, 0}, {0, 2, 1, 1}, {0, 0, 1.5, 2}, {0, 0, -2, 1.5}} * x.forward;
  const RealMatrix b = x.back * RealVector::Unit(4, 1);
  const LqProblem<double> problem{a, b, RealMatrix::Identity(4, 4), RealMatrix{{1}}};
  const auto naming = ThrowsMessage<SolveError>(HasSubstr("the mode with the eigenvalues 1.5 ± 2i"));
  EXPECT_THAT([&] { care(problem); }, naming);
  EXPECT_THAT([&] { dare(problem); }, naming);
  EXPECT_THAT([&] { lqr(problem); }, naming);
  const StateSpace<double> plant{RealMatrix{{2500}}, RealMatrix{{1, 0, 0}}, RealMatrix{{1}, {0}, {1}},
                                 RealMatrix{{0, 0, 0}, {0, 0, 1}, {0, 1, 0}}};
  EXPECT_THAT([&] { hinf_design(plant, {.controls = 1, .measurements = 1}); },
              ThrowsMessage<SolveError>(HasSubstr("the eigenvalue 2500")));
}

}  // namespace
}  // namespace isotrope::test
