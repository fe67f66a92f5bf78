/// The residuals and error estimates of pairs of eigenvalues. The two-sided Rayleigh functional of a right
/// vector x and a left vector y is the root of y★S(λ)x = 0 next to λ. For a simple eigenvalue its error is of
/// the order of the product of the vectors' errors, so its distance from λ estimates the error of λ.
#pragma once

#include <array>

#include "kernels/factorizations.hpp"
#include "structured/palindromic/quadratic.hpp"
#include "structured/reciprocal.hpp"

namespace isotrope::palindromic {

struct Assessment {
  /// (6.3) of Huang, Lin and Qian (2008), for each member.
  std::array<double, 2> residuals = {};
  /// The relative error of λ, as the two-sided Rayleigh functional estimates it.
  double error = 0;
  /// The relative change of λ that a change of every entry in its last place can bring, to first order.
  double uncertainty = 0;
  /// ‖A1·x‖ / (‖A1‖‖x‖): the residual that the first vector would have with λ = 0.
  double residual_at_zero = 0;
  /// The relative error of λ, from both `error` and `uncertainty`. It holds at a double root too.
  double estimate = 0;
};

/// The coefficients times the vectors of some pairs, from which a residual for any λ costs O(n).
class Images {
 public:
  Images(const Quadratic& problem, const ComplexMatrix& x)
      : problem_(problem),
        x_(x),
        a0_norm_(frobenius_norm(problem.a0)),
        a1_norm_(frobenius_norm(problem.a1)),
        rising_(problem.star_times(problem.a1, x)),
        level_(problem.a0 * x),
        falling_(problem.sign * problem.a1 * x) {
    const RealMatrix sizes = magnitudes(x);
    const RealMatrix right = sizes(Eigen::all, Eigen::seqN(0, x.cols() / 2, 2));
    const RealMatrix left = sizes(Eigen::all, Eigen::seqN(1, x.cols() / 2, 2));
    const RealMatrix a1 = magnitudes(problem.a1);
    bounds_.resize(3, right.cols());
    bounds_.row(0) = left.cwiseProduct(a1 * right).colwise().sum();
    bounds_.row(1) = left.cwiseProduct(magnitudes(problem.a0) * right).colwise().sum();
    bounds_.row(2) = right.cwiseProduct(a1 * left).colwise().sum();
  }

  /// S(λ) times one column.
  [[nodiscard]] ComplexVector residual(Index column, Complex lambda) const {
    return lambda * rising_.col(column) + level_.col(column) + (1.0 / lambda) * falling_.col(column);
  }

  /// Also gives the root of y★S(λ)x that is nearest to λ.
  [[nodiscard]] std::pair<Assessment, Complex> assess(Index pair, Complex lambda) const {
    const Index j = 2 * pair;
    const double size = std::abs(lambda);
    const ComplexVector y = problem_.dual(x_.col(j + 1));
    const auto left = [&](const ComplexVector& v) { return y.dot(v); };
    // y★S(λ(1 + δ))x·(1 + δ) = value + slope·δ + curvature·δ².
    const double terms = bounds_(0, pair) / size + bounds_(1, pair) + bounds_(2, pair) * size;
    const double unit = terms > 0 ? terms : 1;
    const Complex value = left(residual(j, lambda)) / unit;
    const Complex curvature = lambda * left(rising_.col(j)) / unit;
    const Complex slope = 2.0 * curvature + left(level_.col(j)) / unit;
    const Complex step = smaller_root(value, slope, curvature);
    const Complex delta = slope == 0.0 && curvature == 0.0 ? 0 : step;
    const double weight = (size + 1 / size) * a1_norm_ + a0_norm_;
    const auto relative = [&](const ComplexVector& v, Index column) {
      return frobenius_norm(v) / frobenius_norm(x_.col(column));
    };
    return {{{relative(residual(j, lambda), j) / weight,
              relative(residual(j + 1, problem_.partner(lambda)), j + 1) / weight},
             std::abs(delta),
             epsilon / std::abs(slope),
             relative(falling_.col(j), j) / a1_norm_,
             std::abs(delta) + std::min(epsilon / std::abs(slope), std::sqrt(epsilon / std::abs(curvature))) +
                 epsilon},
            lambda + lambda * delta};
  }

 private:
  const Quadratic& problem_;
  const ComplexMatrix& x_;
  double a0_norm_;
  double a1_norm_;
  /// A1★·X, A0·X and σA1·X: the coefficients of λ, 1 and 1/λ in S(λ)·X.
  ComplexMatrix rising_;
  ComplexMatrix level_;
  ComplexMatrix falling_;
  /// For each pair, |y|ᵀ|A||x| with A1, A0 and A1ᵀ.
  RealMatrix bounds_;
};

}  // namespace isotrope::palindromic
