#include "krylov/shira.hpp"

#include <gtest/gtest.h>

#include "isotrope/core/errors.hpp"
#include "isotrope/structured/gyroscopic.hpp"
#include "support/quadratics.hpp"
#include "support/sparse.hpp"

namespace isotrope::test {
namespace {

/// A string that moves along itself at `speed` times that of its waves. Above 1, K is indefinite.
struct MovingString {
  RealMatrix m, g, k;

  MovingString(Index n, double speed) : m(RealMatrix::Zero(n, n)), g(m), k(m) {
    const auto size = static_cast<double>(n);
    m.diagonal().setConstant(4 / (6 * size));
    k.diagonal().setConstant(2 * size * (1 - speed * speed));
    for (const Index side : {-1, 1}) {
      m.diagonal(side).setConstant(1 / (6 * size));
      g.diagonal(side).setConstant(speed * static_cast<double>(side));
      k.diagonal(side).setConstant(-size * (1 - speed * speed));
    }
  }

  [[nodiscard]] std::vector<Complex> reference() const {
    return companion_spectrum(m * 1e3, g * 1e3, k * 1e3);
  }

  [[nodiscard]] Spectrum by_shira(const PairsOptions& options) const {
    auto spectrum = gyroscopic_pairs(entries_of(m), entries_of(g), entries_of(k), {}, world(), options);
    EXPECT_TRUE(spectrum.converged) << testing::PrintToString(spectrum.warnings);
    for (const double residual : spectrum.residuals) EXPECT_LE(residual, 1e-13);
    return spectrum;
  }
};

TEST(Shira, FindsThePairsNearestARealAnImaginaryOrAComplexShift) {
  const MovingString string(60, 0.4);
  const auto all = string.reference();
  for (const Complex shift : {Complex(0), Complex(3), Complex(0, 20), Complex(2, 30)}) {
    const auto values = string.by_shira({.pairs = 5, .near = shift}).values;
    EXPECT_LE(
        spectrum_error(values, nearest(all, 10, [&](Complex z) { return std::abs(z * z - shift * shift); })),
        1e-9)
        << shift;
    for (std::size_t i = 0; i < values.size(); i += 2) {
      EXPECT_EQ(values[i], -values[i + 1]);
      EXPECT_EQ(values[i].real(), 0);
    }
  }
}

TEST(Shira, RestartsInRealArithmeticAmongComplexQuadruples) {
  MovingString problem(80, 0);
  const RealMatrix b = random_matrix<double>(80, 80, 1);
  problem.m.setIdentity();
  problem.k = b + b.transpose();
  problem.g = (b - b.transpose()) / 4;
  const auto spectrum = problem.by_shira({.pairs = 12, .near = Complex(0, 1)});
  EXPECT_GT(spectrum.restarts, 0);
  const auto expected = nearest(problem.reference(), 26, [](Complex z) { return std::abs(z * z + 1.0); });
  ASSERT_EQ(spectrum.values.size(), 24U);
  for (const Complex value : spectrum.values) {
    EXPECT_LE(spectrum_error(nearest(expected, 1, [&](Complex z) { return std::abs(z - value); }), {value}),
              1e-10);
  }
}

TEST(Shira, AShiftOnAnEigenvalueIsMovedAndSmallProblemsGiveAllTheyHave) {
  const MovingString string(40, 0.4);
  const auto first = string.by_shira({.pairs = 3}).values;
  EXPECT_LE(spectrum_error(string.by_shira({.pairs = 3, .near = first[0]}).values, first), 1e-11);
  const MovingString small(2, 0.4);
  EXPECT_LE(spectrum_error(small.by_shira({.pairs = 5}).values, small.reference()), 1e-12);
  EXPECT_THROW(
      gyroscopic_pairs(entries_of(string.m), entries_of(string.m), entries_of(string.k), {}, world(), {}),
      InputError);
}

TEST(Gyroscopic, TheDenseMethodChecksItsInput) {
  const MovingString string(4, 0.4);
  EXPECT_THROW(gyroscopic_eigenvalues(string.m, string.m, string.k), InputError);
  EXPECT_THROW(gyroscopic_eigenvalues(string.m, string.g, string.k.topLeftCorner(3, 3)), InputError);
  EXPECT_THROW(gyroscopic_eigenvalues(0 * string.m, 0 * string.g, 0 * string.k), SolveError);
  EXPECT_TRUE(gyroscopic_eigenvalues(RealMatrix(), RealMatrix(), RealMatrix()).values.empty());
}

TEST(Gyroscopic, TheDenseMethodGivesAllEigenvaluesWithTheirVectors) {
  for (const double speed : {0.4, 1.3}) {
    const MovingString string(15, speed);
    const Spectrum spectrum = gyroscopic_eigenvalues(string.m, string.g, string.k, {.vectors = true});
    EXPECT_LE(spectrum_error(spectrum.values, string.reference()), 1e-10);
    for (const double residual : spectrum.residuals) EXPECT_LE(residual, 1e-13);
  }
}

}  // namespace
}  // namespace isotrope::test
