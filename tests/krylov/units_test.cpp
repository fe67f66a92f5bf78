/// The sparse solvers in any units, their error estimates, and problems with a singular mass or no inverse.
#include "bloch/sparse_pairs.hpp"
#include "core/counting.hpp"
#include "krylov/shira.hpp"
#include "structured/accuracy.hpp"
#include "support/exact_problems.hpp"
#include "support/sparse.hpp"

namespace isotrope::test {
namespace {

using testing::Contains;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::ThrowsMessage;

Spectrum shira_pairs(const ExactProblem& p, const PairsOptions& options) {
  return gyroscopic_pairs(entries_of(p.matrices[0]), entries_of(p.matrices[1]), entries_of(p.matrices[2]),
                          counting<Row>(p.matrices[0].rows()), world(), options);
}

/// Beside 20 unknowns whose eigenvalues are further from the unit circle.
ExactProblem wide_palindromic(Draw draw) {
  ExactProblem p = exact_palindromic(draw, 4);
  const RealVector d = draw.units(20);
  const RealMatrix zero = RealMatrix::Zero(8, 20);
  p.matrices[0] = blocks(p.matrices[0], zero, zero.transpose(),
                         in_units(d, RealVector::LinSpaced(20, 1e7, 2e7).asDiagonal(), d));
  p.matrices[1] = blocks(p.matrices[1], zero, zero.transpose(), in_units(d, RealMatrix::Identity(20, 20), d));
  return p;
}

ReciprocalSpectrum sparse_pairs(const ExactProblem& p, const PairsOptions& options) {
  return palindromic_pairs(entries_of(p.matrices[0]), entries_of(p.matrices[1]),
                           counting<Row>(p.matrices[0].rows()), world(), {options});
}

/// The `count` values of least `level`, without a warning.
void expect_best(const Spectrum& found, std::vector<Complex> truth, std::size_t count,
                 double (*level)(Complex)) {
  std::ranges::sort(truth, {}, level);
  truth.resize(count);
  EXPECT_LE(spectrum_error(found.values, truth), 1e-9);
  EXPECT_TRUE(found.converged);
  EXPECT_THAT(found.warnings, IsEmpty());
}

TEST(SparseUnits, ChangeNothingForShira) {
  for (std::uint64_t seed = 0; seed < 4; ++seed) {
    for (const int span : {0, 12, 60}) {
      SCOPED_TRACE(testing::Message() << "seed " << seed << ", span " << span);
      Draw draw(seed, span);
      const ExactProblem p = exact_gyroscopic(draw, 6);
      const Spectrum found = shira_pairs(p, {.pairs = 3});
      expect_best(found, p.values, 6, [](Complex z) { return std::abs(z); });
      const auto& m = p.matrices;
      for (Index j = 0; const Complex z : found.values) {
        const double size = std::norm(z) * m[0].norm() + std::abs(z) * m[1].norm() + m[2].norm();
        EXPECT_LE(((z * z * m[0] + z * m[1] + m[2]).eval() * found.vectors.col(j)).norm() / size,
                  2 * found.residuals[j] + epsilon);
        EXPECT_LE(found.residuals[j], 1e-12);
        EXPECT_NEAR(found.vectors.col(j++).norm(), 1, 1e-14);
      }
    }
  }
}

TEST(SparseUnits, ChangeNothingForPalindromicPairs) {
  const auto level = [](Complex z) { return std::abs(std::log(std::abs(z))); };
  for (std::uint64_t seed = 0; seed < 4; ++seed) {
    for (const int span : {0, 12, 60}) {
      SCOPED_TRACE(testing::Message() << "seed " << seed << ", span " << span);
      const ExactProblem p = wide_palindromic({seed, span});
      const PairsOptions options{.pairs = 3,
                                 .method = seed % 2 == 0 ? KrylovMethod::gtshira : KrylovMethod::tshira};
      const ComplexMatrix a0 = p.matrices[0];
      const ComplexMatrix a1 = p.matrices[1];
      for (const ReciprocalSpectrum& found : {sparse_pairs(p, options), palindromic_pairs(a0, a1, options)}) {
        expect_best(listed(found), p.values, 6, level);
        for (const ReciprocalPair& pair : found.pairs) {
          const Complex z = pair.value;
          const double size = (std::norm(z) + 1) * a1.norm() + std::abs(z) * a0.norm();
          EXPECT_LE(((z * z * a1.transpose() + z * a0 + a1).eval() * pair.vector).norm() / size,
                    2 * pair.residual + epsilon);
          EXPECT_LE(pair.residual, 1e-12);
        }
      }
    }
  }
}

TEST(SparseEstimates, AreNeverBelowTheErrorAndSeldomFarAbove) {
  using enum Eigenvalues;
  EstimateTally gyroscopic;
  EstimateTally palindromic;
  for (std::uint64_t seed = 0; seed < 8; ++seed) {
    for (const Eigenvalues kind : {simple, jordan, cluster}) {
      SCOPED_TRACE(testing::Message() << "seed " << seed << ", kind " << static_cast<int>(kind));
      Draw draw(seed, 20, kind);
      const ExactProblem rotor = exact_gyroscopic(draw, 6);
      gyroscopic.add(shira_pairs(rotor, {.pairs = 5}), rotor.values);
      const ExactProblem track = wide_palindromic(draw);
      palindromic.add(listed(sparse_pairs(track, {.pairs = 5})), track.values);
    }
  }
  for (const EstimateTally& tally : {gyroscopic, palindromic}) {
    EXPECT_LE(tally.far_above, tally.count / 10);
  }
}

TEST(SparseEstimates, HoldForAMemberOfAJordanBlockWhoseFirstOrderErrorIsSmallByChance) {
  const std::vector<Complex> ring = {
      {-0.8128124, -0.0001008}, {-0.8126321, 0.0002726}, {-0.8124338, -0.0001583}, {-0.8123490, 0.0000843}};
  const std::vector<double> estimates = widened_for_clusters(ring, {1.2e-4, 3.1e-5, 1.7e-4, 1.9e-4});
  for (std::size_t j = 0; j < ring.size(); ++j) EXPECT_GE(estimates[j], std::abs(ring[j] + 0.8125));
}

/// A string on which only two points have mass, and whirl.
ExactProblem light_string(Index n) {
  RealMatrix k = 2 * RealMatrix::Identity(n, n);
  k.diagonal(1).setConstant(-1);
  k.diagonal(-1).setConstant(-1);
  RealMatrix m = 0 * k;
  m(2, 2) = m(n - 4, n - 4) = 1;
  return {{blocks(m, 0 * m, 0 * m, m), blocks(0 * m, m / 4, -m / 4, 0 * m), blocks(k, 0 * k, 0 * k, k)}};
}

TEST(Shira, GivesAllFinitePairsIfMoreAreAskedFor) {
  for (const bool mixed : {false, true}) {
    ExactProblem p = light_string(12);
    const std::vector<Complex> finite = shira_pairs(p, {.pairs = 4}).values;
    if (mixed) p.apply(Draw(1, 0).mixer(24).forward, RealVector::Ones(24));
    for (const Complex shift : {Complex(0), Complex(0, 2), Complex(0.5, 1)}) {
      const Spectrum found = shira_pairs(p, {.pairs = 9, .near = shift});
      EXPECT_LE(spectrum_error(found.values, finite), 1e-9) << shift << mixed;
      EXPECT_TRUE(found.converged);
      EXPECT_THAT(found.warnings, Contains(HasSubstr("only 4 of 9")));
    }
  }
}

TEST(Shira, RefusesASingularProblem) {
  for (std::uint64_t seed = 0; seed < 5; ++seed) {
    Draw draw(seed, 10);
    ExactProblem p = exact_gyroscopic(draw, 3);
    p.apply(random_matrix<double>(6, 7, seed), RealVector::Ones(7));
    EXPECT_THAT([&] { shira_pairs(p, {.pairs = 2}); }, ThrowsMessage<SolveError>(HasSubstr("singular")));
  }
}

TEST(SparseStructure, AGrossDefectNamesTheKindOfProblemAlsoBesideAPenalty) {
  ExactProblem p = light_string(8);
  p.matrices[1] = p.matrices[0];
  EXPECT_THAT([&] { shira_pairs(p, {}); }, ThrowsMessage<InputError>(HasSubstr("a damping matrix")));
  p = light_string(8);
  p.matrices[2](0, 0) = 1e22;
  p.matrices[2](3, 4) = 1;
  EXPECT_THAT([&] { shira_pairs(p, {}); }, ThrowsMessage<InputError>(HasSubstr("row 5, column 4")));
}

TEST(SparseUnits, ChangeNothingForKrylovSchur) {
  for (const int span : {0, 12, 60}) {
    SCOPED_TRACE(span);
    const ExactProblem p = wide_palindromic({1, span});
    expect_best(
        unstructured_pairs(entries_of(p.matrices[0]), entries_of(p.matrices[1]), {}, world(), {{.pairs = 3}}),
        p.values, 6, [](Complex z) { return std::abs(std::log(std::abs(z))); });
  }
}

TEST(SparseUnits, ChangeNothingForAHamiltonianMatrixOrPencil) {
  for (std::uint64_t seed = 0; seed < 3; ++seed) {
    for (const int span : {0, 12, 60}) {
      SCOPED_TRACE(testing::Message() << "seed " << seed << ", span " << span);
      Draw draw(seed, span);
      const RealMatrix t = draw.stable(7);
      ExactProblem p{{j_times(blocks(t, 0 * t, 0 * t, -t.transpose())), unit_j(7)}};
      for (const double value : t.diagonal()) p.values.insert(p.values.end(), {value, -value});
      const auto solve = [&](bool pencil) {
        return hamiltonian_pairs(pencil ? std::optional(entries_of(-j_times(p.matrices[1]))) : std::nullopt,
                                 entries_of(-j_times(p.matrices[0])), {}, world(), {.pairs = 3});
      };
      const RealMatrix symplectic = draw.symplectic(7);
      p.apply(symplectic, draw.symplectic_units(7));
      expect_best(solve(false), p.values, 6, [](Complex z) { return std::abs(z); });
      p.apply(RealMatrix::Identity(14, 14), draw.units(14));
      expect_best(solve(true), p.values, 6, [](Complex z) { return std::abs(z); });
    }
  }
}

}  // namespace
}  // namespace isotrope::test
