/// All waves along a strip of springs that is n masses wide. The masses of one row are coupled by A0, and
/// those of neighbouring rows by A1 = −I. Wave j has λ + 1/λ = d − 2·cos(jπ/(n + 1)).
#include <cstdio>
#include <numbers>

#include <isotrope/dense.hpp>

int main() {
  constexpr int n = 6;
  constexpr double d = 4.5;
  const isotrope::ComplexMatrix a1 = -isotrope::ComplexMatrix::Identity(n, n);
  isotrope::ComplexMatrix a0 = -d * a1;
  a0.diagonal(1).setConstant(-1);
  a0.diagonal(-1).setConstant(-1);

  const auto result = isotrope::palindromic_eigenvalues(a0, a1, {.vectors = true});

  bool right = result.converged && result.pairs.size() == n;
  for (int j = 1; const auto& pair : result.pairs) {
    std::printf("%.12f and %.12f, residual %.0e\n", pair.value.real(), pair.reciprocal.real(), pair.residual);
    const double exact = d - 2 * std::cos(j++ * std::numbers::pi / (n + 1));
    right = right && std::abs(pair.value + pair.reciprocal - exact) < 1e-13;
  }
  return right ? 0 : 1;
}
