#include "waves/quadrature.hpp"

#include <gtest/gtest.h>

#include "core/random.hpp"

namespace isotrope::test {
namespace {

Quadrature integral_of(const std::function<Complex(double)>& f) {
  const auto integrand = [&](const std::vector<double>& nodes) {
    ComplexMatrix values(1, nodes.size());
    for (Index i = 0; const double x : nodes) values(0, i++) = f(x);
    return values;
  };
  return integrate(integrand, {-1, 1}, [](const Quadrature&) { return RealVector::Constant(1, 1e-4); });
}

TEST(Quadrature, ItsErrorCoversAPoleHoweverNearTheAxis) {
  for (int seed = 0; seed < 40; ++seed) {
    const Complex pole(random_at(seed, 0) / 2, std::pow(10, -seed / 5.0));
    const Quadrature found = integral_of([&](double x) { return 1.0 / (x - pole); });
    EXPECT_TRUE(found.converged) << pole;
    EXPECT_LE(std::abs(found.value(0) - std::log(1.0 - pole) + std::log(-1.0 - pole)), found.error(0))
        << pole;
  }
}

TEST(Quadrature, SaysWhenThereIsNoIntegral) {
  EXPECT_FALSE(integral_of([](double x) { return 1 / std::pow(x - 0.3, 2); }).converged);
}

TEST(Quadrature, APartOfAPanelKeepsItsPolynomial) {
  const Quadrature whole = integral_of([](double x) { return std::pow(x, 12); });
  ASSERT_EQ(whole.panels.size(), 1);
  EXPECT_NEAR(whole.panels[0].part(0.2, 0.9).integral()(0).real(),
              (std::pow(0.9, 13) - std::pow(0.2, 13)) / 13, 1e-15);
}

}  // namespace
}  // namespace isotrope::test
