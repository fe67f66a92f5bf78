#include "isotrope/krylov/operator.hpp"

#include <gmock/gmock.h>

#include "kernels/factorizations.hpp"
#include "support/quadratics.hpp"
#include "support/sparse.hpp"

namespace isotrope::test {
namespace {

/// Dense matrices behind functions. Of several ranks the first holds no rows, and the others ever more.
struct Hidden {
  Hidden(Index n, double scale = 1)
      : a0(random_matrix<Complex>(n, n, 1)), a1(scale * random_matrix<Complex>(n, n, 2)) {
    a0 = scale * (a0 + a0.transpose()).eval();
    const auto cut = [&](Index rank) {
      return n * rank * (rank - 1) / (world().size() * (world().size() - 1));
    };
    first = world().size() == 1 ? 0 : cut(world().rank());
    rows = world().size() == 1 ? n : cut(world().rank() + 1) - first;
  }

  [[nodiscard]] ComplexMatrix gathered(ConstComplexView x) const {
    ComplexMatrix all = ComplexMatrix::Zero(a0.rows(), x.cols());
    all.middleRows(first, rows) = x;
    return summed<Complex>(world(), all);
  }

  [[nodiscard]] PalindromicOperator::Times times(const ComplexMatrix& a) const {
    return [this, a](ConstComplexView x) -> ComplexMatrix {
      return ComplexMatrix(a * gathered(x)).middleRows(first, rows);
    };
  }

  [[nodiscard]] ComplexMatrix at(Complex lambda) const {
    return lambda * lambda * a1.transpose() + lambda * a0 + a1;
  }

  [[nodiscard]] PalindromicOperator problem() const {
    const auto factorize = [this](Complex lambda) {
      return [this, lu = Lu<Complex>(at(lambda))](ConstComplexView b, bool transposed) -> ComplexMatrix {
        return (transposed ? lu.solve_transposed(gathered(b)) : lu.solve(gathered(b)))
            .middleRows(first, rows);
      };
    };
    return {rows, times(a0), times(a1), times(a1.transpose()), factorize, MPI_COMM_WORLD};
  }

  ComplexMatrix a0, a1;
  Index first = 0;
  Index rows = 0;
};

TEST(Operator, GivesThePairsOfItsMatricesOnTheCallersRows) {
  const Complex shift(0.6, 0.5);
  for (const auto& [n, scale] :
       {std::pair<Index, double>(1, 1), {5, 1}, {50, 1}, {50, 1e-120}, {50, 1e120}}) {
    for (const KrylovMethod method : {KrylovMethod::gtshira, KrylovMethod::tshira}) {
      const Hidden hidden(n, scale);
      const int pairs = n == 1 ? 1 : 3;
      const auto found =
          palindromic_pairs(hidden.problem(), {.pairs = pairs, .near = shift, .method = method});
      EXPECT_TRUE(found.converged) << testing::PrintToString(found.warnings);
      const auto expected =
          nearest(companion_spectrum(hidden.a1.transpose(), hidden.a0, hidden.a1), std::size_t{2} * pairs,
                  [&](Complex z) { return std::abs(z + 1.0 / z - shift - 1.0 / shift); });
      EXPECT_LE(spectrum_error(both_members(found), expected), 1e-11) << n;
      for (const ReciprocalPair& pair : found.pairs) {
        EXPECT_LE((hidden.at(pair.value) * hidden.gathered(pair.vector)).norm(),
                  1e-14 * (hidden.a0.norm() + 2 * hidden.a1.norm()));
      }
    }
  }
}

TEST(Operator, MistakesInItsFunctionsAreNamed) {
  const Hidden hidden(40);
  const auto refused = [&](const char* naming, const auto& spoil) {
    PalindromicOperator problem = hidden.problem();
    spoil(problem);
    EXPECT_THAT([&] { palindromic_pairs(problem, {.pairs = 2}); },
                testing::ThrowsMessage<InputError>(testing::HasSubstr(naming)));
  };
  refused("needs all", [](auto& problem) { problem.a1 = nullptr; });
  refused("rows", [](auto& problem) { problem.rows = 0; });
  refused("MPI_COMM_NULL", [](auto& problem) { problem.comm = MPI_COMM_NULL; });
  refused("A0 is not symmetric", [&](auto& problem) { problem.a0 = hidden.times(hidden.a1); });
  refused("plain transpose",
          [&](auto& problem) { problem.a1_transposed = hidden.times(hidden.a1.adjoint()); });
  refused("not finite", [&](auto& problem) { problem.a0 = hidden.times(hidden.a0 * infinity); });
  refused("the result of a1 is",
          [](auto& problem) { problem.a1 = [](ConstComplexView) { return ComplexMatrix(); }; });
  refused("solve with P(λ)ᵀ", [](auto& problem) {
    problem.factorize = [right = problem.factorize](Complex lambda) {
      return [solve = right(lambda)](ConstComplexView b, bool) { return solve(b, false); };
    };
  });
}

TEST(Operator, ASingularShiftIsMoved) {
  const Hidden hidden(40);
  PalindromicOperator problem = hidden.problem();
  int refusals = 1;
  problem.factorize = [&, right = problem.factorize](Complex lambda) {
    return refusals-- > 0 ? nullptr : right(lambda);
  };
  const PairsOptions options{.pairs = 2, .near = 0.5};
  EXPECT_LE(spectrum_error(both_members(palindromic_pairs(problem, options)),
                           both_members(palindromic_pairs(hidden.a0, hidden.a1, options))),
            1e-12);
  refusals = 100;
  EXPECT_THROW(palindromic_pairs(problem, options), SolveError);
}

}  // namespace
}  // namespace isotrope::test
