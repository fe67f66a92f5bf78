/// Three waves of the strip in dense.cpp, from functions alone. P(λ)/λ is tridiagonal, and its own transpose.
#include <cstdio>
#include <numbers>

#include <isotrope/krylov/operator.hpp>

int main() {
  using namespace isotrope;
  constexpr Index n = 2000;
  static constexpr double d = 4.5;
  const auto a1 = [](ConstComplexView x) -> ComplexMatrix { return -x; };
  const auto a0 = [](ConstComplexView x) {
    ComplexMatrix y = d * x;
    y.topRows(n - 1) -= x.bottomRows(n - 1);
    y.bottomRows(n - 1) -= x.topRows(n - 1);
    return y;
  };
  const auto factorize = [](Complex lambda) {
    ComplexVector pivots = ComplexVector::Constant(n, d - lambda - 1.0 / lambda);
    for (Index i = 1; i < n; ++i) pivots(i) -= 1.0 / pivots(i - 1);
    return [=](ConstComplexView b, bool /*transposed*/) {
      ComplexMatrix x = b / lambda;
      for (Index i = 1; i < n; ++i) x.row(i) += x.row(i - 1) / pivots(i - 1);
      x.row(n - 1) /= pivots(n - 1);
      for (Index i = n - 2; i >= 0; --i) x.row(i) = (x.row(i) + x.row(i + 1)) / pivots(i);
      return x;
    };
  };

  const PalindromicOperator strip{.rows = n, .a0 = a0, .a1 = a1, .a1_transposed = a1, .factorize = factorize};
  const auto result = palindromic_pairs(strip, {.pairs = 3, .near = 0.5});

  for (const auto& pair : result.pairs)
    std::printf("%.14f, residual %.0e\n", pair.value.real(), pair.residual);
  const Complex sum = result.pairs.at(0).value + result.pairs.at(0).reciprocal;
  return result.converged && std::abs(sum - d + 2 * std::cos(std::numbers::pi / (n + 1))) < 1e-12 ? 0 : 1;
}
