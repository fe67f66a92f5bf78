/// The Hermitian palindromic problem S(λ) = λA1ᴴ + A0 + A1/λ. For a pole −ω on the unit circle, the Cayley
/// transform λ = ω(1 + μ)/(1 − μ) gives
///
///     (1 − μ²)·S(λ) = μ²M + μG + K,    M = −S(−ω),  G = 2(ωA1ᴴ − ω̄A1),  K = S(ω),
///
/// with M and K Hermitian and G skew-Hermitian. If M is regular, that has the eigenvalues of the even pencil
/// [K 0; 0 M] + μ[G M; −M 0], which the method of Benner, Byers, Mehrmann and Xu finds in exact pairs
/// (μ, −μ̄). These are the pairs (λ, 1/λ̄), and an imaginary μ is a λ on the unit circle.
#include <algorithm>
#include <numbers>

#include "kernels/inverse_iteration.hpp"
#include "kernels/staircase.hpp"
#include "structured/even_pencil.hpp"
#include "structured/palindromic/methods.hpp"

namespace isotrope::palindromic {
namespace {

/// The ω, among a few arbitrary ones, for which S(−ω) is furthest from singular.
Complex cayley_centre(const Quadratic& problem) {
  constexpr int candidates = 5;
  Complex best;
  double furthest = 0;
  for (int k = 0; k < candidates; ++k) {
    const Complex omega = std::polar(1.0, 0.4321 + 2 * std::numbers::pi * k / candidates);
    const ComplexMatrix s = problem.at(-omega);
    const double distance = Lu<Complex>(s).reciprocal_condition() * frobenius_norm(s);
    if (distance > furthest) furthest = distance, best = omega;
  }
  if (furthest == 0) refuse_singular("problem");
  return best;
}

/// Each μ, or +∞.
std::vector<Complex> cayley_eigenvalues(const Quadratic& problem, Complex omega) {
  const Index n = problem.order();
  const ComplexMatrix half = 2.0 * omega * problem.a1.adjoint();
  ComplexMatrix k = ComplexMatrix::Zero(2 * n, 2 * n);
  ComplexMatrix m = k;
  k.topLeftCorner(n, n) = problem.at(omega);
  k.bottomRightCorner(n, n) = -problem.at(-omega);
  impose_structure(k, Structure::hermitian);
  m.topLeftCorner(n, n) = half.adjoint() - half;
  m.topRightCorner(n, n) = -k.bottomRightCorner(n, n);
  m.bottomLeftCorner(n, n) = k.bottomRightCorner(n, n);
  EvenPencil<Complex> pencil(SkewPart::plain, j_times(m), j_times(k));
  pencil.infinite = 0;
  return even_eigenvalues(pencil);
}

/// Each λ followed by its partner, nearest the unit circle first.
std::vector<Complex> paired_values(const Quadratic& problem) {
  // Rounding can push a multiple eigenvalue off the circle, as a pair of about this width.
  const double circle_width = 100 * epsilon * std::sqrt(static_cast<double>(problem.order()));
  const Complex omega = cayley_centre(problem);
  std::vector<Complex> values;
  std::vector<Complex> inside;
  for (const Complex mu : cayley_eigenvalues(problem, omega)) {
    const bool finite = std::isfinite(mu.real());
    // The distance of λ from the circle is about 2·Re μ/(1 + |μ|²), the same for both members of a pair.
    if (!finite || 2 * std::abs(mu.real()) <= circle_width * (1 + std::norm(mu))) {
      const Complex lambda = finite ? omega * (1.0 + mu) / (1.0 - mu) : -omega;
      values.insert(values.end(), 2, lambda / std::abs(lambda));
    } else if (mu.real() < 0) {
      // A tiny λ has the absolute error of one of size 1. Refinement needs a start other than 0.
      inside.push_back(mu == -1.0 ? epsilon : omega * (1.0 + mu) / (1.0 - mu));
    }
  }
  std::ranges::stable_sort(inside, std::greater(), [](Complex z) { return std::abs(z); });
  for (const Complex lambda : inside) values.insert(values.end(), {lambda, problem.partner(lambda)});
  return values;
}

}  // namespace

Pairs hermitian_pairs(const Quadratic& problem, bool complete) {
  // [0 I; −A1 −A0] − λ[I 0; 0 A1ᴴ], with the vectors (x, λx), serves for ranks and for inverse iteration.
  const Index n = problem.order();
  ComplexMatrix a = ComplexMatrix::Zero(2 * n, 2 * n);
  ComplexMatrix e = ComplexMatrix::Identity(2 * n, 2 * n);
  const double size = (frobenius_norm(problem.a0) + frobenius_norm(problem.a1)) / std::sqrt(n);
  if (size == 0) refuse_singular("problem");
  a.topRightCorner(n, n).setIdentity();
  a.bottomRows(n) << -problem.a1 / size, -problem.a0 / size;
  e.bottomRightCorner(n, n) = problem.a1.adjoint() / size;

  const Index trivial = complete ? 0 : count_infinite<Complex>({{a, +1}, {e, -1}});
  std::vector<Complex> values = paired_values(problem);
  values.resize(std::max<Index>(std::ssize(values) - 2 * trivial, 0));
  const ComplexMatrix z = pencil_eigenvectors(std::move(a), std::move(e), values);
  Pairs pairs{ComplexVector::Map(values.data(), z.cols()), ComplexMatrix(n, z.cols())};
  for (Index j = 0; j < pairs.count(); ++j) {
    pairs.vectors.col(2 * j) = z.col(2 * j).head(n);
    pairs.vectors.col(2 * j + 1) = pairs.own_partner(j) ? z.col(2 * j).head(n) : z.col(2 * j + 1).tail(n);
  }
  return pairs;
}

}  // namespace isotrope::palindromic
