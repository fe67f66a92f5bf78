#include "waves/greens_function.hpp"

#include <gtest/gtest.h>

#include "kernels/factorizations.hpp"
#include "support/matrices.hpp"

namespace isotrope::test {
namespace {

/// Chains with these ratios, mixed by a rotation. Half a chain has the stiffness (1/λ − λ)/2.
void expect_reflections(const ComplexVector& ratios) {
  const Index f = ratios.size();
  const ComplexMatrix q = Qr<double>(random_matrix<double>(f, f, 1)).q(f).cast<Complex>();
  const auto mixed = [&](const ComplexVector& own) -> ComplexMatrix {
    return q * own.asDiagonal() * q.transpose();
  };
  const ComplexVector half = (ratios.cwiseInverse() - ratios) / 2;
  // The springs make each chain's ends alike in stiffness, however fast it decays.
  const ComplexVector springs = (ratios.cwiseInverse() + ratios).cwiseAbs().cwiseMax(1).cwiseInverse();
  const ComplexMatrix own = mixed(springs.cwiseProduct(ratios + half)) + ComplexMatrix::Identity(f, f);
  ComplexMatrix bay(2 * f, 2 * f);
  bay << own, -mixed(springs), -mixed(springs), own;
  const GreensFunction green(Lu<Complex>(bay).solve(ComplexMatrix::Identity(2 * f, 2 * f)),
                             ComplexMatrix::Zero(2 * f, 1));
  const Eigen::ArrayXcd stiffness = springs.cwiseProduct(half);
  for (const bool ahead : {true, false})
    EXPECT_LE((green.reflection(ahead) - mixed((1.0 - stiffness) / (1.0 + stiffness))).norm(), 1e-11);
}

TEST(GreensFunction, ReflectsAsEndlessChainsDoWhetherFewWavesTravelOrAll) {
  ComplexVector ratios(12);
  for (const Index travelling : {0, 1, 5, 12}) {
    SCOPED_TRACE(travelling);
    for (Index i = 0; i < ratios.size(); ++i) {
      const auto k = static_cast<double>(i);
      ratios(i) = i < travelling ? std::polar(1 - std::pow(0.3, k + 3), -0.3 - k / 5) : std::pow(0.2, k + 1);
    }
    expect_reflections(ratios);
  }
}

}  // namespace
}  // namespace isotrope::test
