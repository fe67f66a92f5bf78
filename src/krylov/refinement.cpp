#include "krylov/refinement.hpp"

#include <algorithm>

#include "structured/reciprocal.hpp"

namespace isotrope {
namespace {

/// For the coefficients of yᵀP(λ)x, the step to the two-sided Rayleigh functional: the root of f0·λ² + f1·λ +
/// f2 that is nearer to `lambda`, less `lambda`.
Complex step_to_root(const ComplexVector& f, Complex lambda) {
  return smaller_root((f(0) * lambda + f(1)) * lambda + f(2), 2.0 * f(0) * lambda + f(1), f(0));
}

/// The products of the coefficients with both vectors of some pairs: x in column 2k, and y beside it.
class Products {
 public:
  Products(const Quadratic& problem, std::span<const CheckedPair> pairs)
      : comm_(problem.layout().comm()), x_(problem.layout().size(), 2 * pairs.size()) {
    for (Index j = 0; const CheckedPair& pair : pairs) {
      x_.col(j++) = pair.vector;
      x_.col(j++) = pair.reciprocal_vector;
    }
    normalize_columns(comm_, x_);
    a0_ = problem.a0(x_);
    a1_ = problem.a1(x_);
    a1t_ = problem.a1_transposed(x_);
  }

  /// P(λ)x, and P(λ)ᵀy = λ²P(1/λ)y.
  [[nodiscard]] ComplexMatrix residuals(Index k, Complex lambda) const {
    ComplexMatrix r(x_.rows(), 2);
    r.col(0) = (lambda * a1t_.col(2 * k) + a0_.col(2 * k)) * lambda + a1_.col(2 * k);
    r.col(1) = (lambda * a1_.col(2 * k + 1) + a0_.col(2 * k + 1)) * lambda + a1t_.col(2 * k + 1);
    return r;
  }

  /// The coefficients of yᵀP(λ)x, the highest first.
  [[nodiscard]] ComplexVector forms(Index k) const {
    const auto form = [&](const ComplexMatrix& ax) {
      return x_.col(2 * k + 1).cwiseProduct(ax.col(2 * k)).sum();
    };
    return summed<Complex>(comm_, ComplexVector{{form(a1t_), form(a0_), form(a1_)}});
  }

  void fill(Index k, const QuadraticNorms& norms, CheckedPair& pair) const {
    const RealVector sizes = column_norms(comm_, residuals(k, pair.value) / norms.at(pair.value));
    pair.vector = x_.col(2 * k);
    pair.reciprocal_vector = x_.col(2 * k + 1);
    pair.residual = sizes(0);
    pair.reciprocal_residual = sizes(1);
    const ComplexVector f = forms(k);
    pair.error = std::abs(step_to_root(f, pair.value));
    pair.slope = 2.0 * f(0) * pair.value + f(1);
    if (std::isnan(sizes.sum() + pair.error))
      pair.residual = pair.reciprocal_residual = pair.error = infinity;
  }

 private:
  Comm comm_;
  ComplexMatrix x_, a0_, a1_, a1t_;
};

/// Above 1, a pair asks for refinement.
double badness(const CheckedPair& pair, const Accuracy& accuracy) {
  return std::max(pair.worst_residual() / accuracy.residual,
                  pair.relative_error(accuracy.floor) / (accepted_error_at(accuracy.tolerance) / 200));
}

CheckedPair refined(Quadratic& problem, const QuadraticNorms& norms, CheckedPair best,
                    const Accuracy& accuracy, double offset) {
  // A shift beside λ keeps the copies of a repeated eigenvalue apart. Near ±1 it must stay nearer than 1/λ.
  constexpr int most_steps = 8;
  const double gap = std::clamp(std::abs(best.value - best.reciprocal), std::sqrt(epsilon), 1.0);
  if (!problem.factorize(best.value * (1.0 + offset * gap * Complex(0.6, 0.8)))) return best;
  CheckedPair pair = best;
  Products products(problem, {&pair, 1});
  for (int step = 0, idle = 0; step < most_steps && idle < 2 && badness(best, accuracy) > 0.1; ++step) {
    const ComplexMatrix r = products.residuals(0, pair.value);
    pair.vector -= problem.solve(r.col(0), false);
    pair.reciprocal_vector -= problem.solve(r.col(1), true);
    products = Products(problem, {&pair, 1});
    const Complex change = step_to_root(products.forms(0), pair.value);
    pair.value += change;
    products.fill(0, norms, pair);
    // λ is now the root for these vectors, so only its last change says how far it may still be off.
    pair.error = std::max(pair.error, std::abs(change));
    // A large step has left for another eigenvalue, which the list may hold already.
    constexpr double largest_step = 0.1;
    if (!(std::abs(pair.value - best.value) < largest_step * std::abs(best.value))) break;
    idle = badness(pair, accuracy) < badness(best, accuracy) / 2 ? 0 : idle + 1;
    if (badness(pair, accuracy) < badness(best, accuracy)) best = pair;
  }
  best.reciprocal = 1.0 / best.value;
  if (std::abs(best.value) > 1) best.turn();
  return best;
}

}  // namespace

void check_pairs(const Quadratic& problem, std::vector<CheckedPair>& pairs) {
  constexpr std::size_t block = 6;
  const QuadraticNorms norms = problem.norms();
  for (std::size_t start = 0; start < pairs.size(); start += block) {
    const auto some = std::span(pairs).subspan(start, std::min(block, pairs.size() - start));
    const Products products(problem, some);
    for (Index k = 0; CheckedPair & pair : some) products.fill(k++, norms, pair);
  }
}

void refine_pairs(Quadratic& problem, std::vector<CheckedPair>& pairs, const Accuracy& accuracy) {
  for (CheckedPair& pair : pairs) {
    if (badness(pair, accuracy) <= 1) continue;
    // A step removes only the vectors of eigenvalues that are further away than the shift. So in a cluster,
    // the shift has to come nearer.
    for (const double offset : {1e-5, 1e-8, 1e-11}) {
      pair = refined(problem, problem.norms(), pair, accuracy, offset);
      if (pair.worst_residual() <= accuracy.tolerance) break;
    }
  }
}

}  // namespace isotrope
