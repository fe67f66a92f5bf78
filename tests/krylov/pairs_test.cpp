#include <numbers>

#include <gmock/gmock.h>

#include "isotrope/core/errors.hpp"
#include "isotrope/krylov/palindromic.hpp"
#include "kernels/factorizations.hpp"
#include "krylov/estimates.hpp"
#include "support/quadratics.hpp"

namespace isotrope::test {
namespace {

struct Problem {
  ComplexMatrix a0, a1;
};

Problem random_problem(Index n, std::uint64_t seed) {
  const ComplexMatrix b = random_matrix<Complex>(n, n, seed);
  return {b + b.transpose(), random_matrix<Complex>(n, n, seed + 100)};
}

/// A0 = −X·diag(λ + 1/λ)·Xᵀ and A1 = XXᵀ, filled up to order n with pairs that are far from the unit circle.
Problem with_pairs(const std::vector<Complex>& values, Index n) {
  ComplexVector mu = ComplexVector::LinSpaced(n, Complex(30, 20), Complex(900, -500));
  for (Index i = 0; const Complex value : values) mu(i++) = value + 1.0 / value;
  const ComplexMatrix x = Qr<Complex>(random_matrix<Complex>(n, n, 1)).q(n);
  const ComplexMatrix a0 = -x * mu.asDiagonal() * x.transpose();
  return {(a0 + a0.transpose()) / 2, x * x.transpose()};
}

std::vector<Complex> with_reciprocals(std::vector<Complex> values) {
  for (std::size_t i = 0, count = values.size(); i < count; ++i) values.push_back(1.0 / values[i]);
  return values;
}

/// Checks all that holds for any result, and returns its values.
std::vector<Complex> solved(const Problem& p, const PairsOptions& options) {
  const ReciprocalSpectrum spectrum = palindromic_pairs(p.a0, p.a1, options);
  EXPECT_TRUE(spectrum.converged) << testing::PrintToString(spectrum.warnings);
  const auto residual = [&](Complex lambda, const ComplexVector& x) {
    return ((lambda * lambda * p.a1.transpose() + lambda * p.a0 + p.a1) * x).stableNorm() /
           ((std::norm(lambda) + 1) * p.a1.stableNorm() + std::abs(lambda) * p.a0.stableNorm());
  };
  for (const ReciprocalPair& pair : spectrum.pairs) {
    EXPECT_LE(std::abs(pair.value * pair.reciprocal - 1.0), 4 * epsilon);
    EXPECT_NEAR(pair.vector.norm(), 1, 1e-14);
    EXPECT_LE(residual(pair.value, pair.vector), 1e-14);
    EXPECT_LE(residual(pair.reciprocal, pair.reciprocal_vector), 1e-14);
  }
  return both_members(spectrum);
}

class Methods : public testing::TestWithParam<KrylovMethod> {};
INSTANTIATE_TEST_SUITE_P(Both, Methods, testing::Values(KrylovMethod::gtshira, KrylovMethod::tshira));

TEST_P(Methods, ACrowdedSpectrumTakesRestarts) {
  const Problem p = random_problem(120, 1);
  const Complex shift(0.6, 0.5);
  const auto expected = nearest(companion_spectrum(p.a1.transpose(), p.a0, p.a1), 24,
                                [&](Complex z) { return std::abs(z + 1.0 / z - shift - 1.0 / shift); });
  const PairsOptions options{.pairs = 12, .near = shift, .method = GetParam()};
  EXPECT_LE(spectrum_error(solved(p, options), expected), 1e-11);
  EXPECT_GT(palindromic_pairs(p.a0, p.a1, options).restarts, 0);
}

TEST_P(Methods, ThePairsNearestTheCircleAreFoundAllAroundIt) {
  for (const Index n : {1, 2, 7, 12, 30, 70}) {
    const Problem p = random_problem(n, n);
    const int pairs = std::min(3, static_cast<int>(n));
    const auto expected = nearest(companion_spectrum(p.a1.transpose(), p.a0, p.a1), 2UL * pairs, attenuation);
    EXPECT_LE(spectrum_error(solved(p, {.pairs = pairs, .method = GetParam()}), expected), 1e-11) << n;
  }
}

TEST_P(Methods, EachCopyOfARepeatedPairIsFoundWithItsOwnVector) {
  const std::vector<Complex> values = {{0.3, 0.8}, {0.3, 0.8}, {0.3, 0.8}, {-0.5, 0}, {-0.5, 0}, {0.1, 0.1}};
  const Problem p = with_pairs(values, 60);
  const PairsOptions options{.pairs = 6, .method = GetParam()};
  EXPECT_LE(spectrum_error(solved(p, options), with_reciprocals(values)), 1e-11);
  ComplexMatrix vectors(60, 6);
  for (Index j = 0; const auto& pair : palindromic_pairs(p.a0, p.a1, options).pairs)
    vectors.col(j++) = pair.vector;
  EXPECT_GT(Svd<Complex>(vectors).values(5), 1e-3);
}

TEST_P(Methods, ASpectrumOfOnePointBreaksDownAtEveryStep) {
  const Problem p{-2.5 * ComplexMatrix::Identity(80, 80), ComplexMatrix::Identity(80, 80)};
  EXPECT_LE(spectrum_error(solved(p, {.pairs = 3, .method = GetParam()}), with_reciprocals({0.5, 0.5, 0.5})),
            1e-14);
}

TEST_P(Methods, AShiftOnAnEigenvalueIsMoved) {
  const std::vector<Complex> values = {{0, 1}, {0.1, 0.8}, {-0.2, 0.7}};
  const Problem p = with_pairs(values, 40);
  EXPECT_LE(spectrum_error(solved(p, {.pairs = 3, .method = GetParam()}), with_reciprocals(values)), 1e-11);
  for (const double off : {0.0, 1e-12, 1e-7}) {
    const PairsOptions options{.pairs = 3, .near = values[1] + off, .method = GetParam()};
    EXPECT_LE(spectrum_error(solved(p, options), with_reciprocals(values)), 1e-11) << off;
  }
}

TEST_P(Methods, PairsNextToPlusAndMinusOneKeepTheirDigits) {
  const std::vector<Complex> values = {std::polar(1.0, 1e-3), std::polar(1.0, std::numbers::pi - 1e-3),
                                       0.999};
  EXPECT_LE(spectrum_error(solved(with_pairs(values, 40), {.pairs = 3, .method = GetParam()}),
                           with_reciprocals(values)),
            1e-9);
  EXPECT_LE(
      spectrum_error(solved(with_pairs({1.0, -1.0}, 40), {.pairs = 2, .method = GetParam()}), {1, 1, -1, -1}),
      1e-6);
}

TEST_P(Methods, ALowRankA1HasFewerPairsThanWereAskedFor) {
  Problem p = random_problem(50, 3);
  p.a1 = random_matrix<Complex>(50, 3, 4) * random_matrix<Complex>(3, 50, 5);
  const PairsOptions options{.pairs = 8, .method = GetParam()};
  const auto expected = nearest(companion_spectrum(p.a1.transpose(), p.a0, p.a1), 6, attenuation);
  EXPECT_LE(spectrum_error(solved(p, options), expected), 1e-10);
  EXPECT_THAT(palindromic_pairs(p.a0, p.a1, options).warnings,
              testing::ElementsAre(testing::HasSubstr("only 3 of 8")));
  p.a1.setZero();
  EXPECT_TRUE(solved(p, options).empty());
}

TEST(Pairs, UnitsDoNotMatter) {
  const std::vector<Complex> values = {{0.3, 0.8}, {-0.5, 0.1}};
  const Problem p = with_pairs(values, 30);
  const RealVector d = RealVector::LinSpaced(30, -12, 12).array().exp();
  for (const double scale : {1e-200, 1.0, 1e200}) {
    const Problem scaled{scale * d.asDiagonal() * p.a0 * d.asDiagonal(),
                         scale * d.asDiagonal() * p.a1 * d.asDiagonal()};
    EXPECT_LE(spectrum_error(solved(scaled, {.pairs = 2}), with_reciprocals(values)), 1e-11) << scale;
  }
}

TEST(Pairs, ASearchThatIsCutShortSaysSo) {
  const Problem p = random_problem(120, 1);
  const auto spectrum =
      palindromic_pairs(p.a0, p.a1, {.pairs = 12, .near = Complex(0.6, 0.5), .max_restarts = 0});
  EXPECT_FALSE(spectrum.converged);
  EXPECT_THAT(spectrum.warnings, testing::Contains(testing::HasSubstr("may be missing")));
}

TEST(Pairs, ASingularProblemAndBadInputAreRefused) {
  Problem p = random_problem(30, 1);
  EXPECT_THROW(palindromic_pairs(p.a1, p.a1), InputError);
  EXPECT_THROW(palindromic_pairs(p.a0, p.a1, {.pairs = 0}), InputError);
  EXPECT_THROW(palindromic_pairs(p.a0, p.a1, {.near = 0}), InputError);
  const ComplexMatrix x = random_matrix<Complex>(30, 29, 2);
  p = random_problem(29, 1);
  EXPECT_THROW(palindromic_pairs(x * p.a0 * x.transpose(), x * p.a1 * x.transpose(), {.pairs = 2}),
               SolveError);
}

TEST(Refinement, SeparatesAClusterThatIsNarrowerThanItsFirstShift) {
  const Complex centre(0.17, 0.23);
  const Problem p = with_pairs({centre, centre * (1 + 3e-7), centre * (1 - 3e-7)}, 12);
  const auto exact = palindromic_eigenvalues(p.a0, p.a1, {.vectors = true}).pairs;
  std::vector<CheckedPair> pairs = {{exact[0]}};
  pairs[0].vector += 1e-2 * exact[1].vector;
  pairs[0].reciprocal_vector += 1e-2 * exact[2].reciprocal_vector;
  DenseQuadratic problem(p.a0, p.a1);
  check_pairs(problem, pairs);
  ASSERT_FALSE(pairs[0].accepted(0));
  refine_pairs(problem, pairs, {});
  EXPECT_TRUE(pairs[0].accepted(0));
  EXPECT_LE(std::abs(pairs[0].value - exact[0].value), 1e-12);
}

TEST(Fallback, TshiraTakesOverWhereGtshiraFailsItsCheckAndTheResultSaysSo) {
  const Problem p = with_pairs({0.5, 0.25}, 12);
  DenseQuadratic problem(p.a0, p.a1);
  for (const bool spoilt : {false, true}) {
    KrylovMethod used = KrylovMethod::gtshira;
    const auto solve = [&](const PairsRequest& request) {
      ComplexVector start;
      Pairs pairs = find_pairs(problem, request, start);
      if (spoilt && request.method == KrylovMethod::gtshira) pairs.list[0].residual = 1e-9;
      return pairs;
    };
    const ReciprocalSpectrum found = estimated_spectrum(problem, {{.pairs = 1, .near = 0.24}}, solve, &used);
    EXPECT_TRUE(found.converged);
    EXPECT_LE(std::abs(found.pairs.at(0).value - 0.25), 1e-12);
    EXPECT_EQ(used == KrylovMethod::tshira, spoilt);
    EXPECT_EQ(found.warnings.size(), spoilt ? 1U : 0U);
  }
}

TEST(Warnings, APairThatRoundingMovesFurtherThanPromisedIsReported) {
  // The error grows as 1/λ, through the promised 1e-6 and on beyond the common warning at 1e-5.
  int between = 0;
  for (int bits = 20; bits <= 33; ++bits) {
    const double tiny = std::ldexp(1.0, -bits);
    Problem p{ComplexMatrix::Identity(2, 2), ComplexMatrix::Constant(2, 2, 0.125)};
    p.a1(1, 1) += tiny;
    const ReciprocalSpectrum found = palindromic_pairs(p.a0, p.a1, {.pairs = 2});
    const double error = found.pairs.at(1).error_estimate / std::abs(found.pairs.at(1).value);
    EXPECT_EQ(found.warnings.empty(), error <= 1e-6) << bits;
    between += error > 1e-6 && error < 1e-5 ? 1 : 0;
  }
  EXPECT_GT(between, 0);
}

}  // namespace
}  // namespace isotrope::test
