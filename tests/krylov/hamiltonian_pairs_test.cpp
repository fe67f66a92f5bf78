/// SHIRA on Hamiltonian matrices and pencils, and the options that all the Krylov solvers share.
#include <gmock/gmock.h>

#include "bloch/sparse_pairs.hpp"
#include "core/counting.hpp"
#include "core/structure.hpp"
#include "isotrope/krylov/operator.hpp"
#include "kernels/factorizations.hpp"
#include "krylov/shira.hpp"
#include "support/quadratics.hpp"
#include "support/sparse.hpp"

namespace isotrope::test {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

struct BandedPencil {
  RealMatrix s, h;

  explicit BandedPencil(Index n, double skew = 0.1)
      : s(random_band<double>(2 * n, 2, 1)), h(random_band<double>(2 * n, 3, 2)) {
    s = RealMatrix::Identity(2 * n, 2 * n) + skew * j_times(s - s.transpose());
    h = j_times(h + h.transpose());
  }

  [[nodiscard]] Spectrum pairs(const PairsOptions& options) const {
    return hamiltonian_pairs(s.isIdentity(0) ? std::nullopt : std::optional(entries_of(s, world(), "S")),
                             entries_of(h, world(), "H"), counting<Row>(h.rows()), world(), options);
  }

  /// The values are eigenvalues, and none that is nearer to the shift is missing.
  void expect_nearest(const Spectrum& found, Complex shift, std::size_t count) const {
    EXPECT_TRUE(found.converged) << testing::PrintToString(found.warnings);
    ASSERT_EQ(found.values.size(), 2 * count);
    const auto level = [&](Complex z) { return std::abs(z * z - shift * shift); };
    std::vector<Complex> all = companion_spectrum(0 * s, -s, h);
    const auto expected = nearest(all, 2 * count, level);
    for (std::size_t j = 0; j < 2 * count; ++j) {
      const Complex z = found.values[j];
      EXPECT_NEAR(level(z), level(expected[j]), 1e-9);
      EXPECT_LE(std::abs(z - nearest(all, 1, [&](Complex other) { return std::abs(other - z); })[0]), 1e-10);
      EXPECT_EQ(z, -found.values[j ^ 1U]);
    }
  }

  /// Each rank holds every so many rows of both halves.
  [[nodiscard]] HamiltonianOperator hidden() const {
    std::vector<Index> rows;
    for (Index i = 0; i < h.rows(); ++i)
      if (i % (h.rows() / 2) % world().size() == world().rank()) rows.push_back(i);
    const auto on_whole = [rows, order = h.rows()](ConstComplexView x, const auto& work) -> ComplexMatrix {
      ComplexMatrix all = ComplexMatrix::Zero(order, x.cols());
      all(rows, Eigen::all) = x;
      return ComplexMatrix(work(summed<Complex>(world(), all)))(rows, Eigen::all);
    };
    const auto times = [=](const ComplexMatrix& a) {
      return
          [=](ConstComplexView x) { return on_whole(x, [&](const ComplexMatrix& all) { return a * all; }); };
    };
    const auto factorize = [=, this](Complex lambda) {
      return [=, lu = Lu<Complex>(h - lambda * s)](ConstComplexView b, bool transposed) {
        return on_whole(b, [&](const ComplexMatrix& all) {
          return transposed ? lu.solve_transposed(all) : lu.solve(all);
        });
      };
    };
    return {std::ssize(rows) / 2, times(h), times(s), factorize, MPI_COMM_WORLD};
  }
};

TEST(HamiltonianPairs, AreThoseNearestAnyShiftFromMatricesOrFunctions) {
  for (const double skew : {0.0, 0.1}) {
    const BandedPencil p(25, skew);
    for (const Complex shift : {Complex(0), Complex(0.7), Complex(0, 1.5), Complex(0.4, 0.9)}) {
      SCOPED_TRACE(testing::Message() << skew << shift);
      const Spectrum found = p.pairs({.pairs = 4, .near = shift});
      p.expect_nearest(found, shift, 4);
      for (Index j = 0; const Complex z : found.values)
        EXPECT_LE(ComplexMatrix((p.h - z * p.s).eval() * found.vectors.col(j++)).norm(), 1e-13 * p.h.norm());
      HamiltonianOperator functions = p.hidden();
      if (skew == 0) functions.s = nullptr;
      p.expect_nearest(hamiltonian_pairs(functions, {.pairs = 4, .near = shift}), shift, 4);
    }
  }
}

TEST(HamiltonianPairs, ScaleWithTheUnitOfTime) {
  const BandedPencil plain(8);
  for (const double unit : {0x1p-600, 0x1p600}) {
    BandedPencil p = plain;
    p.h *= unit;
    const PairsOptions options{.pairs = 2, .near = Complex(0, unit)};
    for (Spectrum found : {p.pairs(options), hamiltonian_pairs(p.hidden(), options)}) {
      for (Complex& value : found.values) value /= unit;
      plain.expect_nearest(found, {0, 1}, 2);
      EXPECT_THAT(found.warnings, testing::IsEmpty());
    }
  }
}

TEST(HamiltonianPairs, AreAllTheFiniteOnesIfMoreAreAskedFor) {
  for (const Index n : {1, 2, 6}) {
    BandedPencil p(n);
    p.expect_nearest(p.pairs({.pairs = 9}), 0, n);
    if (n == 1) continue;
    for (const Index i : {Index(0), n}) p.s.row(i).setZero(), p.s.col(i).setZero();
    const Spectrum found = p.pairs({.pairs = 9});
    p.expect_nearest(found, 0, n - 1);
    EXPECT_THAT(found.warnings, testing::Contains(HasSubstr("of 9 pairs")));
  }
}

TEST(HamiltonianPairs, RefuseWhatLacksTheStructure) {
  const BandedPencil good(4);
  const auto refuses = [](const BandedPencil& p, const std::string& reason) {
    EXPECT_THAT([&] { return p.pairs({}); }, ThrowsMessage<InputError>(HasSubstr(reason)));
    EXPECT_THAT([&] { hamiltonian_pairs(p.hidden()); }, ThrowsMessage<InputError>(HasSubstr(reason)));
  };
  BandedPencil bad = good;
  bad.h = good.s;
  refuses(bad, "H is not Hamiltonian");
  bad = good;
  bad.s = good.h;
  refuses(bad, "S is not skew-Hamiltonian");
  EXPECT_THROW(hamiltonian_pairs({}, entries_of(Complex(0, 1) * good.s), {}, world(), {}), InputError);
  EXPECT_THROW(hamiltonian_pairs({}, entries_of(RealMatrix::Ones(3, 3)), {}, world(), {}), InputError);
  HamiltonianOperator wrong = good.hidden();
  wrong.s = nullptr;
  EXPECT_THAT([&] { hamiltonian_pairs(wrong, {.pairs = 1, .near = 1}); },
              ThrowsMessage<InputError>(HasSubstr("backward error")));
}

/// `solve` gives the first eigenvalue and its whole vector.
void expect_options_heeded(
    const std::function<std::pair<Complex, ComplexVector>(const PairsOptions&)>& solve) {
  int first_converged = 0;
  int steps = 0;
  PairsOptions options{.pairs = 1};
  options.monitor = [&](const PairsProgress& progress) {
    if (first_converged == 0 && progress.converged > 0) first_converged = progress.steps;
    steps = progress.steps;
  };
  const auto [value, vector] = solve(options);
  const int plain = std::exchange(first_converged, 0);
  EXPECT_EQ(steps > 0, world().is_root());
  options.tolerance = 1e-5;
  EXPECT_LE(std::abs(solve(options).first - value), 1e-5);
  EXPECT_EQ(std::exchange(first_converged, 0) < plain, world().is_root());
  options.tolerance = PairsOptions().tolerance;
  options.start = vector;
  EXPECT_LE(std::abs(solve(options).first - value), 1e-11);
  EXPECT_EQ(first_converged < plain, world().is_root());
  options.start.setZero();
  EXPECT_LE(std::abs(solve(options).first - value), 1e-11);
  options.start.resize(3);
  EXPECT_THAT([&] { solve(options); }, ThrowsMessage<InputError>(HasSubstr("start vector")));
  EXPECT_THAT([&] { solve({.tolerance = 0}); }, ThrowsMessage<InputError>(HasSubstr("--tolerance")));
}

TEST(KrylovOptions, ALooserToleranceOrAGoodStartSavesStepsThatTheMonitorCounts) {
  const BandedPencil p(60);
  expect_options_heeded([&](PairsOptions options) {
    options.near = Complex(0.4, 0.9);
    const Spectrum found = p.pairs(options);
    EXPECT_TRUE(found.converged);
    return std::pair<Complex, ComplexVector>(found.values.at(0), found.vectors.col(0));
  });
  // A0 and A1 commute, so a vector belongs to both members of its pair, whatever the shift.
  const RealMatrix q = Qr<double>(random_matrix<double>(80, 80, 1)).q(80);
  const RealMatrix a0 = q * RealVector::LinSpaced(80, 2.5, 9).asDiagonal() * q.transpose();
  expect_options_heeded([&](const PairsOptions& options) {
    const ReciprocalSpectrum found = palindromic_pairs(
        entries_of(a0), entries_of(RealMatrix::Identity(80, 80)), counting<Row>(80), world(), {options});
    EXPECT_TRUE(found.converged);
    return std::pair(found.pairs.at(0).value, found.pairs.at(0).vector);
  });
}

}  // namespace
}  // namespace isotrope::test
