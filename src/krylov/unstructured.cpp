#include "krylov/unstructured.hpp"

#include <fmt/core.h>

#include "core/blocks.hpp"
#include "core/counting.hpp"
#include "isotrope/core/errors.hpp"
#include "kernels/periodic_schur.hpp"
#include "krylov/anasazi.hpp"
#include "krylov/estimates.hpp"
#include "structured/accuracy.hpp"
#include "structured/reciprocal.hpp"

namespace isotrope {
namespace {

/// What a method without the structure is held to.
constexpr double unstructured_residual = 1e-10;

/// [0 I; −A1 −A0] − λ[I 0; 0 A1ᵀ], with the eigenvectors (x, λx), shifted to s and to 1/s by one LU.
class Companion {
 public:
  Companion(Quadratic& problem, Complex mu) : problem_(problem), n_(problem.layout().size()) {
    // The shift is set a little off, so that it is neither ±1 nor an eigenvalue that the user has copied.
    shift_ = reciprocal_roots(mu + Complex(0.006, 0.008) * std::max(1.0, std::abs(mu))).value;
    if (!problem.factorize(shift_)) throw SolveError("the problem is singular at the shift");
  }

  [[nodiscard]] Complex shift() const { return shift_; }

  /// Has the eigenvalues 1/(λ − s), or with `mirrored` 1/(λ − 1/s).
  [[nodiscard]] ComplexMatrix resolvent(const ComplexMatrix& z, bool mirrored) const {
    const Complex s = mirrored ? 1.0 / shift_ : shift_;
    const ComplexMatrix b =
        problem_.a1_transposed(z.bottomRows(n_) + s * z.topRows(n_)) + problem_.a0(z.topRows(n_));
    ComplexMatrix w(z.rows(), z.cols());
    w.topRows(n_) = problem_.solve(b, mirrored) * (mirrored ? -shift_ * shift_ : -1.0);
    w.bottomRows(n_) = z.topRows(n_) + s * w.topRows(n_);
    return w;
  }

  /// Has the eigenvalues 1/(μ − μ0). One shift alone would rank the zeros of A1 above half the unit circle.
  [[nodiscard]] ComplexMatrix filter(const ComplexMatrix& z) const {
    return (shift_ * resolvent(z, false) - resolvent(z, true) / shift_) / (shift_ - 1.0 / shift_);
  }

 private:
  Quadratic& problem_;
  Index n_;
  Complex shift_;
};

/// From the eigenvectors of the Gram matrix (SVQB). That squares the condition, so it is done twice, and
/// eigenvalues near rounding are dropped.
ComplexMatrix orthonormal_range(const Comm& comm, ComplexMatrix x) {
  constexpr double dependent = 1e-13;
  normalize_columns(comm, x);
  for (int pass = 0; pass < 2; ++pass) {
    const Svd<Complex> gram(summed<Complex>(comm, x.adjoint() * x));
    const Index rank = (gram.values.array() > dependent * gram.values(0)).count();
    x = x * (gram.u.leftCols(rank) * gram.values.head(rank).cwiseSqrt().cwiseInverse().asDiagonal());
  }
  return x;
}

/// λ and 1/λ share one θ, so a vector of the filter mixes theirs. Rayleigh–Ritz with one resolvent parts
/// them.
Spectrum separated(const ComplexMatrix& mixed, const Companion& companion, const Quadratic& problem) {
  const Comm& comm = problem.layout().comm();
  ComplexMatrix both(mixed.rows(), 2 * mixed.cols());
  both.leftCols(mixed.cols()) = mixed;
  both.rightCols(mixed.cols()) = companion.resolvent(mixed, false);
  const ComplexMatrix basis = orthonormal_range(comm, both);
  Product<Complex> small{{{summed<Complex>(comm, basis.adjoint() * companion.resolvent(basis, false))}}};
  small.accumulate();
  reduce_to_hessenberg_triangular(small);
  Spectrum spectrum;
  for (const auto& value : periodic_schur(small))
    spectrum.values.push_back(companion.shift() + 1.0 / value.value());
  std::vector<Index> all = counting<Index>(basis.cols());
  ComplexMatrix x = basis.topRows(problem.layout().size()) * periodic_eigenvectors(small, all);
  normalize_columns(comm, x);
  const auto lambda = Eigen::Map<ComplexVector>(spectrum.values.data(), x.cols()).asDiagonal();
  const RealVector sizes =
      column_norms(comm, (problem.a1_transposed(x) * lambda + problem.a0(x)) * lambda + problem.a1(x));
  for (const Index j : all) spectrum.residuals.push_back(sizes(j) / problem.norms().at(spectrum.values[j]));
  spectrum.vectors = x;
  return spectrum;
}

/// The best of the accepted eigenvalues, with their error estimates.
Spectrum best_of(const Quadratic& problem, const Spectrum& all,
                 const std::function<double(Complex)>& distance, std::size_t count) {
  std::vector<Index> order = counting<Index>(all.values.size());
  std::erase_if(order, [&](Index j) { return !(all.residuals[j] <= unstructured_residual); });
  std::ranges::stable_sort(order, {}, [&](Index j) { return distance(all.values[j]); });
  const std::vector<Index> accepted = order;
  order.resize(std::min(order.size(), count));
  Spectrum best{.vectors = all.vectors(Eigen::all, order)};
  for (const Index j : order) {
    best.values.push_back(all.values[j]);
    best.residuals.push_back(all.residuals[j]);
    const Index partner = std::ranges::min(
        accepted, {}, [&](Index i) { return std::abs(all.values[i] * all.values[j] - 1.0); });
    best.error_estimates.push_back(
        first_order_error(problem, all.values[j], all.vectors.col(j), all.vectors.col(partner)));
  }
  best.error_estimates = widened_for_clusters(best.values, best.error_estimates);
  warn_of_errors(best, best.values, best.error_estimates);
  return best;
}

}  // namespace

Spectrum unstructured_eigenvalues(Quadratic& problem, const PairsOptions& options) {
  const Layout& layout = problem.layout();
  if (layout.comm().any(options.tolerance != accepted_residual || options.start.size() > 0 ||
                        options.monitor))
    throw InputError("Krylov–Schur takes no tolerance, start vector or monitor");
  const Complex centre = options.near ? *options.near + 1.0 / *options.near : 0;
  const Companion companion(problem, centre);
  const double offset = std::abs(companion.shift() + 1.0 / companion.shift() - centre);
  // The radius of the disc in μ that must have been searched, if λ is the last one wanted.
  const auto distance = [&](Complex lambda) {
    return options.near ? std::abs(lambda + 1.0 / lambda - centre) : std::abs(lambda) + 1 / std::abs(lambda);
  };
  // Anasazi is real here, so it gets the real parts above the imaginary ones, and finds conj(θ) beside each
  // θ.
  const RealOperator apply = [&](const RealMatrix& x) { return unfolded(companion.filter(folded(x))); };
  const std::size_t wanted = 2 * static_cast<std::size_t>(options.pairs);
  KrylovSchurProblem search{layout.comm(),
                            apply,
                            {},
                            apply(layout.random<double>(8, 1).reshaped(4 * layout.size(), 2)),
                            4 * Index{options.pairs} + 4};
  if (search.basis_size() + 4 >= 4 * Index{layout.order()}) {
    throw InputError(
        fmt::format("order {} is too small for Krylov–Schur with {} pairs", layout.order(), options.pairs));
  }
  Spectrum best;
  for (int attempt = 0; attempt < 4 && search.basis_size() + 4 < 4 * Index{layout.order()};
       ++attempt, search.count *= 2) {
    const KrylovSchurResult found = krylov_schur(search);
    if (std::ssize(found.values) < search.count) break;
    best = best_of(problem, separated(folded(found.vectors), companion, problem), distance, wanted);
    const double reach =
        1 / std::abs(std::ranges::min(found.values, {}, [](Complex z) { return std::abs(z); }));
    if (best.values.size() == wanted && distance(best.values.back()) + offset < reach) return best;
  }
  best.converged = false;
  best.warnings.push_back(fmt::format(
      "Krylov–Schur found {} of {} eigenvalues, and better ones may be missing", best.values.size(), wanted));
  return best;
}

}  // namespace isotrope
