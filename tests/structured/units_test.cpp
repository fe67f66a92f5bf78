/// What every dense solver owes its caller: units change nothing, estimates hold, and few digits are warned
/// of.
#include "isotrope/dense.hpp"
#include "kernels/factorizations.hpp"
#include "support/exact_problems.hpp"
#include "support/hamiltonians.hpp"

namespace isotrope::test {
namespace {

using testing::Contains;
using testing::Each;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::ThrowsMessage;

struct Solved {
  Spectrum found;
  std::vector<Complex> truth;
};

/// H = [T I; 0 −Tᵀ] beside S = I. With `chain`, both get a Jordan block of that order at infinity in each
/// half.
ExactProblem canonical_pencil(Draw& draw, Index chain = 0) {
  const Index finite = draw.between(2, 5);
  const Index n = finite + chain;
  RealMatrix a = RealMatrix::Identity(n, n);
  RealMatrix e = a;
  a.topLeftCorner(finite, finite) = draw.stable(finite);
  e.diagonal().tail(chain).setZero();
  for (Index i = finite + 1; i < n; ++i) e(i - 1, i) = 1;
  const RealMatrix coupling = (a.diagonal().array() < -0.1).cast<double>().matrix().asDiagonal();
  ExactProblem p{{blocks(a, coupling, 0 * a, -a.transpose()), blocks(e, 0 * e, 0 * e, e.transpose())}};
  for (Index i = 0; i < finite; ++i) p.values.insert(p.values.end(), {a(i, i), -a(i, i)});
  return p;
}

RealMatrix symplectic_inverse(const RealMatrix& x) { return -times_j(j_times(x.transpose())); }

/// A Hamiltonian matrix, and the change of its coordinates.
ExactProblem exact_matrix(Draw& draw) {
  ExactProblem p = canonical_pencil(draw);
  const Index n = p.matrices[0].rows() / 2;
  RealMatrix x = draw.symplectic(n);
  x *= draw.symplectic_units(n).asDiagonal();
  p.matrices = {symplectic_inverse(x) * p.matrices[0] * x, x};
  return p;
}

/// H, S, Z and the change of coordinates.
ExactProblem exact_even_pencil(Draw& draw) {
  ExactProblem p = canonical_pencil(draw, draw.between(0, 2));
  const Index n = p.matrices[0].rows() / 2;
  RealMatrix x = draw.mixer(2 * n).forward;
  x *= draw.units(2 * n).asDiagonal();
  RealMatrix z = p.matrices[1];
  z.bottomRightCorner(n, n).setIdentity();
  z = draw.symplectic(n) * z * x;
  p.matrices = {symplectic_inverse(x) * p.matrices[0] * x, symplectic_inverse(x) * p.matrices[1] * x,
                draw.symplectic_units(n).asDiagonal() * z, x};
  return p;
}

/// H + iS/2, which moves each eigenvalue by i/2.
ComplexMatrix moved_up(ExactProblem& p, const RealMatrix& s) {
  for (Complex& value : p.values) value += Complex(0, 0.5);
  return p.matrices[0].cast<Complex>() + Complex(0, 0.5) * s;
}

Solved real_matrix(Draw draw, const SpectrumOptions& options) {
  const ExactProblem p = exact_matrix(draw);
  return {hamiltonian_eigenvalues(p.matrices[0], options), p.values};
}

Solved complex_matrix(Draw draw, const SpectrumOptions& options) {
  ExactProblem p = exact_matrix(draw);
  const ComplexMatrix h = moved_up(p, RealMatrix::Identity(p.matrices[0].rows(), p.matrices[0].rows()));
  return {hamiltonian_eigenvalues(h, options), p.values};
}

Solved real_shh(Draw draw, const SpectrumOptions& options) {
  const ExactProblem p = exact_even_pencil(draw);
  return {shh_eigenvalues(p.matrices[1], p.matrices[0], options), p.values};
}

Solved complex_shh(Draw draw, const SpectrumOptions& options) {
  ExactProblem p = exact_even_pencil(draw);
  const ComplexMatrix h = moved_up(p, p.matrices[1]);
  return {shh_eigenvalues(ComplexMatrix(p.matrices[1]), h, options), p.values};
}

Solved factored_shh(Draw draw, const SpectrumOptions& options) {
  const ExactProblem p = exact_even_pencil(draw);
  return {shh_factored_eigenvalues(p.matrices[2], p.matrices[0], options), p.values};
}

void mix_pencil(Draw& draw, ExactProblem& p) {
  const Index n = p.matrices[0].rows() / 2;
  const RealMatrix left = draw.mixer(2 * n).forward;
  const RealMatrix right = draw.symplectic(n);
  const RealVector rows = draw.units(2 * n);
  const RealVector columns = draw.symplectic_units(n);
  for (RealMatrix& a : p.matrices) a = in_units(rows, left * a * right, columns);
}

Solved hamiltonian_pencil(Draw draw, const SpectrumOptions& options) {
  ExactProblem p = canonical_pencil(draw, draw.between(0, 2));
  mix_pencil(draw, p);
  return {hamiltonian_pencil_eigenvalues(p.matrices[0], p.matrices[1], options), p.values};
}

Solved symplectic_pencil(Draw draw, const SpectrumOptions& options) {
  ExactProblem p = canonical_pencil(draw);
  p.matrices = {p.matrices[0] + p.matrices[1], p.matrices[0] - p.matrices[1]};
  for (Complex& value : p.values) value = (value + 1.0) / (value - 1.0);
  mix_pencil(draw, p);
  return {symplectic_eigenvalues(p.matrices[0], p.matrices[1], options), p.values};
}

Solved lossless(Draw draw, const SpectrumOptions& options) {
  const ExactProblem p = canonical_pencil(draw, draw.between(0, 2));
  const Index order = p.matrices[0].rows();
  const Mixer x = draw.mixer(order);
  const RealMatrix y = draw.mixer(order).forward;
  const RealVector rows = draw.units(order);
  const RealVector columns = draw.units(order);
  return {lossless_eigenvalues(
              in_units(rows, times_j(x.forward) * x.forward.transpose(), rows),
              in_units(rows.cwiseInverse(), -x.back.transpose() * j_times(p.matrices[0]) * y, columns),
              in_units(rows, x.forward * p.matrices[1] * y, columns), options),
          p.values};
}

Solved gyroscopic(Draw draw, const SpectrumOptions& options) {
  const ExactProblem p = exact_gyroscopic(draw, 4);
  return {gyroscopic_eigenvalues(p.matrices[0], p.matrices[1], p.matrices[2], options), p.values};
}

Solved product(Draw draw, const SpectrumOptions& options) {
  const Index n = 6;
  const RealMatrix t = draw.stable(n);
  std::vector<Mixer> x;
  for (int i = 0; i < 3; ++i) {
    const RealVector d = draw.units(n);
    x.push_back(draw.mixer(n));
    x[i] = {d.asDiagonal() * x[i].forward, x[i].back * d.cwiseInverse().asDiagonal()};
  }
  const std::vector<RealMatrix> factors = {x[0].forward * t * x[1].back, x[2].forward * x[1].back,
                                           x[2].forward * x[0].back};
  return {product_eigenvalues(factors, {{1, -1, 1}, options.vectors, true, options.error_estimates}),
          {t.diagonal().begin(), t.diagonal().end()}};
}

template <PalindromicMethod method>
Solved palindromic(Draw draw, const SpectrumOptions& options) {
  const ExactProblem p = exact_palindromic(draw, 4);
  return {listed(palindromic_eigenvalues(p.matrices[0].cast<Complex>(), p.matrices[1].cast<Complex>(),
                                         {method, options.vectors})),
          p.values};
}

Solved anti_palindromic(Draw draw, const SpectrumOptions& options) {
  const ExactProblem p = exact_palindromic(draw, 4, -1);
  return {listed(anti_palindromic_eigenvalues(p.matrices[0].cast<Complex>(), p.matrices[1].cast<Complex>(),
                                              {.vectors = options.vectors})),
          p.values};
}

struct Solver {
  const char* name;
  Solved (*solve)(Draw, const SpectrumOptions&);
};

class EverySolver : public testing::TestWithParam<Solver> {};
INSTANTIATE_TEST_SUITE_P(
    Dense, EverySolver,
    testing::Values(Solver{"RealMatrix", real_matrix}, Solver{"ComplexMatrix", complex_matrix},
                    Solver{"RealShh", real_shh}, Solver{"ComplexShh", complex_shh},
                    Solver{"FactoredShh", factored_shh}, Solver{"HamiltonianPencil", hamiltonian_pencil},
                    Solver{"SymplecticPencil", symplectic_pencil}, Solver{"Lossless", lossless},
                    Solver{"Gyroscopic", gyroscopic}, Solver{"Product", product},
                    Solver{"Sa1", palindromic<PalindromicMethod::sa1>},
                    Solver{"Sa2", palindromic<PalindromicMethod::sa2>},
                    Solver{"AntiPalindromic", anti_palindromic}),
    [](const auto& test) { return test.param.name; });

TEST_P(EverySolver, UnitsChangeNeitherTheAnswerNorTheVerdict) {
  for (std::uint64_t seed = 0; seed < 20; ++seed) {
    for (const int span : {0, 5, 30, 100}) {
      SCOPED_TRACE(testing::Message() << "seed " << seed << ", span " << span);
      const auto [found, truth] = GetParam().solve({seed, span}, {.vectors = true});
      EXPECT_LE(spectrum_error(found.values, truth), 1e-8);
      EXPECT_TRUE(found.converged);
      EXPECT_THAT(found.warnings, IsEmpty());
      EXPECT_THAT(found.residuals, Each(testing::Le(1e-10)));
    }
  }
}

TEST_P(EverySolver, AnEstimateIsNeverBelowTheErrorAndSeldomFarAbove) {
  using enum Eigenvalues;
  EstimateTally tally;
  for (std::uint64_t seed = 0; seed < 20; ++seed) {
    for (const Eigenvalues kind : {simple, jordan, cluster, graded}) {
      SCOPED_TRACE(testing::Message() << "seed " << seed << ", kind " << static_cast<int>(kind));
      const auto [found, truth] = GetParam().solve({seed, 20, kind}, {.error_estimates = true});
      tally.add(found, truth);
    }
  }
  EXPECT_LE(tally.far_above, tally.count / 10);
}

TEST_P(EverySolver, FewDigitsAreWarnedOfUnasked) {
  int poor = 0;
  for (std::uint64_t seed = 0; seed < 40; ++seed) {
    const auto [found, truth] = GetParam().solve({seed, 20, Eigenvalues::jordan}, {});
    const double error = spectrum_error(found.values, truth);
    if (error <= 1e-5) continue;
    ++poor;
    EXPECT_THAT(found.warnings, Contains(HasSubstr("five correct digits"))) << seed;
    EXPECT_EQ(found.error_estimates.size(), found.values.size());
  }
  EXPECT_GT(poor, 0);
}

/// The basis lies in the span of the first canonical coordinates, row by row.
/// Extreme units can make the basis itself ill-conditioned, which must then be said.
void expect_stable_basis(const Subspace<double>& found, const ExactProblem& p, bool extreme) {
  const Index count = std::ssize(p.values) / 2;
  std::vector<Complex> stable = p.values;
  std::erase_if(stable, [](Complex value) { return value.real() > 0; });
  EXPECT_TRUE(found.converged);
  EXPECT_LE(spectrum_error(found.values, stable), 1e-9);
  ASSERT_EQ(found.basis.cols(), count);
  EXPECT_LE((found.basis.transpose() * found.basis - RealMatrix::Identity(count, count)).norm(), 1e-13);
  const RealMatrix others = p.matrices.back().bottomRows(found.basis.rows() - count).rowwise().normalized();
  if (extreme && !found.warnings.empty()) {
    EXPECT_THAT(found.warnings, Each(HasSubstr("the basis may have")));
    return;
  }
  EXPECT_LE((others * found.basis).norm(), extreme ? 1e-5 : 1e-8);
}

TEST(Units, ChangeNoStableSubspace) {
  for (std::uint64_t seed = 0; seed < 20; ++seed) {
    for (const int span : {0, 12, 26}) {
      SCOPED_TRACE(testing::Message() << "seed " << seed << ", span " << span);
      Draw draw(seed, span);
      const ExactProblem pencil = exact_even_pencil(draw);
      expect_stable_basis(shh_subspace(pencil.matrices[1], pencil.matrices[0]), pencil, span > 12);
      expect_stable_basis(shh_factored_subspace(pencil.matrices[2], pencil.matrices[0]), pencil, span > 12);
      const ExactProblem matrix = exact_matrix(draw);
      expect_stable_basis(hamiltonian_subspace(matrix.matrices[0]), matrix, span > 12);
    }
  }
}

TEST(Units, BalancingCanBeTurnedOff) {
  for (const auto solve : {real_shh, factored_shh, lossless, gyroscopic})
    EXPECT_THROW(solve({1, 100}, {.balance = false}), SolveError);
}

TEST(Units, APenaltyHidesNoLackOfStructure) {
  const RealMatrix m = RealMatrix::Identity(3, 3);
  const RealMatrix k{{1e22, 0, 0}, {0, 2, 1}, {0, -0.5, 2}};
  const auto refused = ThrowsMessage<InputError>(HasSubstr("of the entries around it"));
  EXPECT_THAT([&] { gyroscopic_eigenvalues(m, 0 * m, k); }, refused);
  EXPECT_THAT([&] { palindromic_eigenvalues(k.cast<Complex>(), m.cast<Complex>()); }, refused);
  EXPECT_THAT([&] { hamiltonian_eigenvalues(blocks(0 * m, m, -k, 0 * m)); }, refused);
}

TEST(Warnings, ADoubtfulInfiniteEigenvalueIsReported) {
  const RealMatrix h = blocks(RealMatrix::Zero(2, 2), RealMatrix{{2, 1}, {1, 2}}, -RealMatrix{{3, 1}, {1, 2}},
                              RealMatrix::Zero(2, 2));
  for (const double mass : {0.0, 1e-40}) {
    const Spectrum found = shh_eigenvalues(RealMatrix(RealVector{{1, mass, 1, mass}}.asDiagonal()), h);
    EXPECT_EQ(found.infinite, 2);
    EXPECT_EQ(found.warnings.size(), mass > 0 ? 1 : 0);
  }
}

TEST(Warnings, LargeProblemsAreScreened) {
  EXPECT_THAT(hamiltonian_eigenvalues(random_hamiltonian(150, 1)).warnings, IsEmpty());
  RealMatrix f = RealVector::LinSpaced(150, 1, 150).asDiagonal();
  f.diagonal().segment(70, 5).setConstant(70.5);
  f.diagonal(1).segment(70, 4).setConstant(100);
  EXPECT_THAT(hamiltonian_eigenvalues(with_spectrum_of(f, 0, 1)).warnings, Contains(HasSubstr("10 of 300")));
  f = RealVector::LinSpaced(150, 1e-12, 149).asDiagonal();
  EXPECT_THAT(hamiltonian_eigenvalues(with_spectrum_of(f, 0, 1)).warnings, Contains(HasSubstr("2 of 300")));
}

TEST(Warnings, AStableValueThatMayBeImaginaryIsReported) {
  const RealMatrix f{{0, 3}, {-3, 0}};
  int split = 0;
  for (std::uint64_t seed = 0; seed < 10; ++seed) {
    const auto found = hamiltonian_subspace(
        ComplexMatrix(scrambled(hamiltonian_of(f, RealMatrix::Identity(2, 2), 0 * f), seed)));
    if (found.values.empty()) continue;
    ++split;
    EXPECT_THAT(found.warnings, Contains(HasSubstr("imaginary axis")));
  }
  EXPECT_GT(split, 0);
}

TEST(AntiPalindromic, NoPairIsRefinedOntoTheForcedEigenvalues) {
  for (std::uint64_t seed = 0; seed < 200; ++seed) {
    Draw draw(seed, 0);
    const double s = draw.between(2, 5);
    const double t = -draw.between(6, 9);
    ExactProblem p{{RealMatrix{{0, -s - t, 0}, {s + t, 0, 0}, {0, 0, 0}},
                    RealMatrix{{0, -s * t, 0}, {1, 0, 0}, {0, 0, 1}}}};
    RealMatrix x = RealMatrix::Identity(3, 3);
    for (int step = 0; step < 2; ++step) {
      const int i = draw.between(0, 2);
      x.row(i) -= x.row((i + draw.between(1, 2)) % 3);
    }
    p.apply(x, RealVector::Ones(3));
    const Spectrum found = listed(anti_palindromic_eigenvalues(
        p.matrices[0].cast<Complex>(), p.matrices[1].cast<Complex>(), {.vectors = true}));
    EXPECT_LE(spectrum_error(found.values, {s, t, 1 / s, 1 / t}), 1e-12) << seed;
    EXPECT_THAT(found.warnings, IsEmpty()) << seed;
  }
}

/// A string of five masses that whirls in two planes. Those at the ends have their own mass and spring.
ExactProblem whirling_string(double end_mass, double end_spring) {
  RealMatrix k = 2 * RealMatrix::Identity(5, 5);
  k.diagonal(1).setConstant(-1);
  k.diagonal(-1).setConstant(-1);
  k(0, 0) = k(4, 4) = end_spring;
  const RealMatrix m = RealVector{{end_mass, 1, 1, 1, end_mass}}.asDiagonal();
  return {{blocks(m, 0 * m, 0 * m, m), blocks(0 * m, m / 4, -m / 4, 0 * m), blocks(k, 0 * k, 0 * k, k)}};
}

Spectrum solved(const ExactProblem& p) {
  return gyroscopic_eigenvalues(p.matrices[0], p.matrices[1], p.matrices[2], {.vectors = true});
}

TEST(GyroscopicRotor, PenaltySpringsSpoilNeitherTheLowModesNorTheirOwn) {
  for (const double spring : {1e16, 1e22, 1e40}) {
    std::vector<Complex> expected;
    for (const double square : {2 - std::sqrt(2), 2.0, 2 + std::sqrt(2), spring, spring})
      for (const double whirl : {-0.125, 0.125})
        for (const double sign : {-1, 1})
          expected.emplace_back(0, sign * (std::sqrt(square + 1.0 / 64) + whirl));
    const Spectrum found = solved(whirling_string(1, spring));
    EXPECT_LE(spectrum_error(found.values, expected), 1e-12) << spring;
    EXPECT_THAT(found.warnings, IsEmpty());
    EXPECT_THAT(found.residuals, Each(testing::Le(1e-13)));
    for (const Complex value : found.values) EXPECT_EQ(value.real(), 0);
  }
}

TEST(GyroscopicRotor, ASingularMassIsTheLimitOfALightOne) {
  const Spectrum massless = solved(whirling_string(0, 2));
  EXPECT_EQ(massless.infinite, 8);
  EXPECT_THAT(massless.warnings, IsEmpty());
  Spectrum light = solved(whirling_string(1e-30, 2));
  EXPECT_EQ(light.infinite, 0);
  EXPECT_THAT(light.warnings, IsEmpty());
  EXPECT_NEAR(std::abs(light.values.back()) / 1e15, std::sqrt(2), 1e-12);
  light.values.resize(12);
  EXPECT_LE(spectrum_error(massless.values, light.values), 1e-12);
  ExactProblem mixed = whirling_string(0, 2);
  mixed.apply(Draw(1, 0).mixer(10).forward, Draw(2, 20).units(10));
  EXPECT_LE(spectrum_error(solved(mixed).values, light.values), 1e-10);
}

TEST(Palindromic, APairThatRefinementCarriesOntoItsNeighbourGetsItsOwnValueBack) {
  for (std::uint64_t seed = 0; seed < 400; ++seed) {
    Draw draw(seed, 0, Eigenvalues::cluster);
    const ExactProblem p = exact_palindromic(draw, 4);
    for (const PalindromicMethod method : {PalindromicMethod::sa1, PalindromicMethod::sa2}) {
      const auto found = palindromic_eigenvalues(ComplexMatrix(p.matrices[0]), ComplexMatrix(p.matrices[1]),
                                                 {.method = method});
      EXPECT_TRUE(found.converged) << seed;
      // A cluster is up to 6e-8 of its size wide.
      EXPECT_LE(spectrum_error(listed(found).values, p.values), 6e-8) << seed;
    }
  }
}

}  // namespace
}  // namespace isotrope::test
