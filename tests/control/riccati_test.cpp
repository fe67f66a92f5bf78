#include <gmock/gmock.h>

#include "control/lq_pencil.hpp"
#include "isotrope/core/errors.hpp"
#include "support/matrices.hpp"
#include "support/riccati_residuals.hpp"

namespace isotrope::test {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

RealMatrix scalar(double value) { return RealMatrix::Constant(1, 1, value); }
RealMatrix identity(Index n) { return RealMatrix::Identity(n, n); }
LqProblem<double> scalars(double a, double b, double q, double r) {
  return {scalar(a), scalar(b), scalar(q), scalar(r)};
}

/// With a definite weight, a cross term and, if asked, an E.
template <class Scalar>
LqProblem<Scalar> random_problem(Index n, Index m, bool descriptor, std::uint64_t seed) {
  const auto root = random_matrix<Scalar>(n + m, n + m + 2, 4 * seed);
  const Matrix<Scalar> weight = root * root.adjoint();
  const Index order = descriptor ? n : 0;
  return {random_matrix<Scalar>(n, n, 4 * seed + 1) / 2,
          random_matrix<Scalar>(n, m, 4 * seed + 2),
          weight.topLeftCorner(n, n),
          weight.bottomRightCorner(m, m),
          weight.topRightCorner(n, m),
          random_matrix<Scalar>(order, order, 4 * seed + 3)};
}

template <class Scalar>
void expect_solved(const LqProblem<Scalar>& problem, bool discrete) {
  const auto solution = discrete ? dare(problem) : care(problem);
  EXPECT_TRUE(solution.converged);
  EXPECT_LE(riccati_residual(problem, solution.x, discrete), 1e-14);
  EXPECT_TRUE(solution.x == solution.x.adjoint());
  ASSERT_EQ(std::ssize(solution.poles), problem.a.rows());
  for (const Complex pole : solution.poles) EXPECT_LT(discrete ? std::abs(pole) - 1 : pole.real(), 0);
}

template <class Scalar>
void expect_random_problems_solved() {
  for (const auto& [n, m] : {std::pair(0, 1), {1, 1}, {2, 1}, {5, 2}, {12, 5}}) {
    for (const bool descriptor : {false, true}) {
      SCOPED_TRACE(testing::Message() << n << " states" << (descriptor ? " and E" : ""));
      const auto problem = random_problem<Scalar>(n, m, descriptor, n);
      expect_solved(problem, false);
      expect_solved(problem, true);
      const Matrix<Scalar> feedback = care(problem).feedback;
      EXPECT_LE((lqr(problem).feedback - feedback).norm(), 1e-9 * feedback.norm());
    }
  }
}

TEST(Riccati, SolvesRealProblemsWithCrossTermsAndDescriptors) { expect_random_problems_solved<double>(); }
TEST(Riccati, SolvesComplexProblemsWithCrossTermsAndDescriptors) { expect_random_problems_solved<Complex>(); }

TEST(Riccati, TheCayleyTransformStartsNearTheSolutionUnlessAHasBothItsPoles) {
  auto problem = random_problem<double>(5, 2, false, 1);
  problem.a = problem.a.triangularView<Eigen::Upper>();
  for (const double pole : {1, -1}) {
    problem.a(0, 0) = pole;
    const BalancedLq<double> balanced(problem, Time::discrete);
    const RealMatrix start = scaled(balanced.equation, cayley_solution(balanced).value(), balanced.equation);
    EXPECT_LE(riccati_residual(problem, start, true), 1e-10);
  }
  problem.a(1, 1) = 1;
  EXPECT_FALSE(cayley_solution(BalancedLq<double>(problem, Time::discrete)));
  expect_solved(problem, true);
}

TEST(Riccati, ScalarEquationsHaveTheirClosedForms) {
  EXPECT_NEAR(care(scalars(1, 1, 3, 1)).x(0), 3, 1e-15);
  EXPECT_NEAR(care(scalars(1, 1, 0, 1)).x(0), 2, 1e-15);
  EXPECT_NEAR(dare(scalars(1, 1, 1, 1)).x(0), (1 + std::sqrt(5)) / 2, 1e-15);
  EXPECT_NEAR(dare(scalars(2, 1, 1, 0)).feedback(0), 2, 1e-15);
  EXPECT_NEAR(care<double>({scalar(-2), RealMatrix(1, 0), scalar(1), RealMatrix()}).x(0), 0.25, 1e-16);
}

TEST(Riccati, TheConditionOfAScalarEquationIsExact) {
  // x = r(a + √(a² + qb²/r))/b² = 3 has the relative derivatives 1/2, −3/2, 1/4 and 3/4 in a, b, q and r.
  EXPECT_NEAR(care(scalars(1, 1, 3, 1)).condition, 0.5 + 1.5 + 0.25 + 0.75, 1e-12);
}

TEST(Riccati, AnIllConditionedROrECostsNoAccuracy) {
  auto problem = random_problem<double>(6, 3, false, 1);
  problem.cross = {};
  problem.r = RealVector{{1, 0x1p-20, 0x1p-40}}.asDiagonal();
  expect_solved(problem, false);
  // The same problem in other inputs, where no scaling can help. Its R is still exact.
  const RealMatrix mix{{1, 1, 1}, {0, 1, 1}, {0, 0, 1}};
  const RealMatrix x = care(problem).x;
  EXPECT_LE(
      (care<double>({problem.a, problem.b * mix, problem.q, mix.transpose() * problem.r * mix}).x - x).norm(),
      1e-9 * x.norm());
  problem.r = identity(3);
  problem.descriptor = identity(6);
  problem.descriptor(5, 5) = 1e-12;
  expect_solved(problem, false);
}

TEST(Riccati, VeryCheapControlApproachesItsLimit) {
  auto problem = random_problem<double>(6, 2, false, 4);
  problem.cross = {};
  problem.r = 1e-12 * identity(2);
  const RealMatrix x = care(problem).x;
  for (const double weight : {1e-16, 1e-18}) {
    problem.r = weight * identity(2);
    EXPECT_LE((care(problem).x - x).norm(), 1e-4 * x.norm());
  }
}

TEST(Riccati, TheUnitsOfTheStatesDoNotMatter) {
  auto problem = random_problem<double>(5, 2, false, 2);
  const RealMatrix continuous = care(problem).x;
  const RealMatrix discrete = dare(problem).x;
  const RealVector units{{1e-8, 1e-3, 1, 1e4, 1e9}};
  const RealMatrix d = units.asDiagonal();
  const RealMatrix back = units.cwiseInverse().asDiagonal();
  problem = {back * problem.a * d, back * problem.b, d * problem.q * d, problem.r, d * problem.cross};
  EXPECT_LE((back * care(problem).x * back - continuous).norm(), 1e-12 * continuous.norm());
  EXPECT_LE((back * dare(problem).x * back - discrete).norm(), 1e-12 * discrete.norm());
}

TEST(Riccati, AcceptsAQThatIsIndefiniteByRounding) {
  auto problem = random_problem<double>(4, 1, false, 3);
  problem.cross = {};
  problem.q = RealVector{{1, 1, -1e-16, 0}}.asDiagonal();
  expect_solved(problem, false);
  expect_solved(problem, true);
  EXPECT_TRUE(lqr(problem).converged);
}

TEST(Riccati, PolesOnTheBoundaryGiveTheLimitingSolutionAndAWarning) {
  const LqProblem<double> undamped{RealMatrix{{3, 1}, {4, 2}}, RealMatrix{{1}, {1}},
                                   RealMatrix{{-11, -5}, {-5, -2}}, scalar(1)};
  const auto solution = care(undamped);
  // The residual is the square of the error here, and its terms are of size 100.
  EXPECT_LE((solution.x - RealMatrix{{2, 1}, {1, 1}}).norm(), std::sqrt(100 * epsilon));
  for (const auto& limit :
       {solution, care(scalars(0, 1, 0, 1)), care(scalars(1, 1, -1, 1)), dare(scalars(1, 1, 0, 1)),
        dare(scalars(-1, 1, 0, 1)), dare(scalars(2, 1, -1, 1))}) {
    EXPECT_TRUE(limit.converged && limit.limiting);
    EXPECT_EQ(limit.warnings.size(), 1);
  }
}

TEST(Riccati, SaysWhyThereIsNoSolution) {
  const auto unstabilisable = ThrowsMessage<SolveError>(HasSubstr("not stabilisable"));
  for (const double a : {0.0, 1.0}) {
    EXPECT_THAT([&] { care(scalars(a, 0, 1, 1)); }, unstabilisable);
    EXPECT_THAT([&] { lqr(scalars(a, 0, 1, 1)); }, unstabilisable);
    EXPECT_THAT([&] { dare(scalars(a + 1, 0, 1, 1)); }, unstabilisable);
  }
  EXPECT_THAT([] { care(scalars(0, 1, -1, 1)); }, ThrowsMessage<SolveError>(HasSubstr("imaginary axis")));
  EXPECT_THAT([] { dare(scalars(1, 1, -1, 1)); }, ThrowsMessage<SolveError>(HasSubstr("unit circle")));
  EXPECT_THAT([] { lqr(scalars(0, 1, 0, 1)); }, ThrowsMessage<SolveError>(HasSubstr("imaginary axis")));
  EXPECT_THAT([] { care(scalars(1, 1, 1, 0)); }, ThrowsMessage<SolveError>(HasSubstr("R is singular")));
  EXPECT_THAT([] { lqr(scalars(1, 1, 1, 0)); }, ThrowsMessage<SolveError>(HasSubstr("impulsive")));
}

TEST(Riccati, RefusesBadInput) {
  EXPECT_THROW(care<double>({identity(2), scalar(1), identity(2), scalar(1)}), InputError);
  EXPECT_THROW(dare<double>({identity(2), identity(2), RealMatrix{{1, 1}, {0, 1}}, identity(2)}), InputError);
  EXPECT_THROW(care(scalars(infinity, 1, 1, 1)), InputError);
  EXPECT_THROW(lqr(scalars(1, 1, 1, -1)), InputError);
}

TEST(Regulator, AnAlgebraicConstraintCanStandInForASingularR) {
  // The last states are the inputs themselves, so Q weighs them.
  for (const Index m : {1, 2, 3}) {
    auto reduced = random_problem<Complex>(4, m, false, m);
    reduced.cross = {};
    LqProblem<Complex> whole{-ComplexMatrix::Identity(4 + m, 4 + m),
                             ComplexMatrix(4 + m, m),
                             ComplexMatrix::Zero(4 + m, 4 + m),
                             ComplexMatrix::Zero(m, m),
                             {},
                             ComplexMatrix::Zero(4 + m, 4 + m)};
    whole.a.topLeftCorner(4, 4) = reduced.a;
    whole.b << reduced.b, ComplexMatrix::Identity(m, m);
    whole.q.topLeftCorner(4, 4) = reduced.q;
    whole.q.bottomRightCorner(m, m) = reduced.r;
    whole.descriptor.topLeftCorner(4, 4).setIdentity();
    EXPECT_LE(spectrum_error(lqr(whole).poles, care(reduced).poles), 1e-10);
  }
}

TEST(Regulator, RemovesTheImpulsesOfASystemOfIndexTwo) {
  // ẋ2 = x1 and 0 = x2 + u: the cost x1² + 2·x2² gives the pole −√2.
  const RealMatrix e{{0, 1}, {0, 0}};
  const auto regulator = lqr<double>({identity(2), RealMatrix{{0}, {1}}, identity(2), scalar(1), {}, e});
  EXPECT_LE(spectrum_error(regulator.poles, {-std::sqrt(2)}), 1e-13);
  EXPECT_GT(std::abs(regulator.feedback(0)), 0.01);
}

}  // namespace
}  // namespace isotrope::test
