/// Seeded problems whose eigenvalues are known exactly, in any units. A canonical form with short binary
/// entries is mixed by integer matrices of determinant 1 and scaled by powers of 2, and no step rounds.
#pragma once

#include <gmock/gmock.h>

#include "core/structure.hpp"
#include "isotrope/core/results.hpp"
#include "support/matrices.hpp"

namespace isotrope::test {

enum class Eigenvalues { simple, jordan, cluster, graded };

struct Mixer {
  RealMatrix forward;
  RealMatrix back;
};

/// The random choices of one problem. They do not depend on `span`, the most bits by which a unit changes.
class Draw {
 public:
  Draw(std::uint64_t seed, int span, Eigenvalues kind = Eigenvalues::simple)
      : seed_(seed), span_(span), kind_(kind) {}

  int between(int low, int high) {
    return low + static_cast<int>((random_at(seed_, position_++) / std::sqrt(12.0) + 0.5) * (high - low + 1));
  }
  RealVector units(Index n) {
    RealVector d(n);
    for (double& unit : d) unit = std::ldexp(1.0, between(-span_, span_));
    return d;
  }
  RealVector symplectic_units(Index n) {
    RealVector d = units(2 * n);
    d.tail(n) = d.head(n).cwiseInverse();
    return d;
  }

  Mixer mixer(Index n) {
    Mixer x{RealMatrix::Identity(n, n), RealMatrix::Identity(n, n)};
    for (Index step = 0; n > 1 && step < 3 * n / 2; ++step) {
      const Index i = step % n;
      const Index j = (i + between(1, static_cast<int>(n) - 1)) % n;
      const double sign = 2 * between(0, 1) - 1;
      x.forward.row(i) += sign * x.forward.row(j);
      x.back.col(j) -= sign * x.back.col(i);
    }
    return x;
  }
  RealMatrix symplectic(Index n) {
    const Mixer x = mixer(n);
    RealMatrix s = RealMatrix::Zero(2 * n, 2 * n);
    s.topLeftCorner(n, n) = x.forward;
    s.bottomRightCorner(n, n) = x.back.transpose();
    for (Index i = 0; i < n; ++i) s.row(n + i) += between(-1, 1) * s.row(i);
    return s;
  }

  /// Upper triangular, with its eigenvalues between −8 and 0.
  RealMatrix stable(Index n) {
    RealMatrix t = RealMatrix::Zero(n, n);
    for (Index i = 0; i < n; ++i) t(i, i) = -static_cast<double>(16 * i + 2 * between(1, 6) + 1) / 16;
    const Index k = std::min<Index>(n, between(2, 4));
    for (Index i = 1; i < k; ++i) {
      if (kind_ == Eigenvalues::jordan) t(i, i) = t(0, 0), t(i - 1, i) = 1;
      if (kind_ == Eigenvalues::cluster) t(i, i) = t(i - 1, i - 1) - between(0, 1) * 0x1p-28;
      if (kind_ == Eigenvalues::graded) t(i, i) *= std::ldexp(1.0, -between(5, 20));
    }
    return t;
  }

 private:
  std::uint64_t seed_;
  std::uint64_t position_ = 0;
  int span_;
  Eigenvalues kind_;
};

inline RealMatrix in_units(const RealVector& rows, const RealMatrix& a, const RealVector& columns) {
  return rows.asDiagonal() * a * columns.asDiagonal();
}

inline RealMatrix blocks(const RealMatrix& a, const RealMatrix& b, const RealMatrix& c, const RealMatrix& d) {
  RealMatrix all(a.rows() + d.rows(), a.cols() + d.cols());
  all << a, b, c, d;
  return all;
}

struct ExactProblem {
  std::vector<RealMatrix> matrices;
  std::vector<Complex> values = {};

  void apply(const RealMatrix& x, const RealVector& d) {
    for (RealMatrix& a : matrices) a = in_units(d, x.transpose() * a * x, d);
  }
};

/// A0 and A1 of order 2n, with (λ − S)(λ + T) above the diagonal. σ = −1 makes it anti-palindromic.
inline ExactProblem exact_palindromic(Draw& draw, Index n, double sign = 1) {
  const RealMatrix s = draw.stable(n);
  const RealMatrix t =
      -(RealVector::LinSpaced(n, 1, static_cast<double>(n)) / 32).asDiagonal().toDenseMatrix();
  const RealMatrix zero = 0 * s;
  ExactProblem p{{blocks(zero, t - s, sign * (t - s).transpose(), zero),
                  blocks(zero, -sign * s * t, RealMatrix::Identity(n, n), zero)}};
  for (Index i = 0; i < n; ++i)
    p.values.insert(p.values.end(), {s(i, i), 1 / s(i, i), -t(i, i), -1 / t(i, i)});
  const RealMatrix x = draw.mixer(2 * n).forward;
  p.apply(x, draw.units(2 * n));
  return p;
}

/// M, G and K of order 2n, with (λ − S)(λ + T) above the diagonal, and in a unit of time of their own.
inline ExactProblem exact_gyroscopic(Draw& draw, Index n) {
  const RealMatrix s = draw.stable(n);
  const RealMatrix t =
      (8 + RealVector::LinSpaced(n, 1, static_cast<double>(n)).array()).matrix().asDiagonal();
  const RealMatrix zero = 0 * s;
  const RealMatrix one = RealMatrix::Identity(n, n);
  const double unit = draw.units(1)(0);
  ExactProblem p{{blocks(zero, one, one, zero) / unit / unit,
                  blocks(zero, t - s, (s - t).transpose(), zero) / unit,
                  blocks(zero, -s * t, (-s * t).transpose(), zero)}};
  for (Index i = 0; i < n; ++i)
    p.values.insert(p.values.end(), {unit * s(i, i), -unit * s(i, i), unit * t(i, i), -unit * t(i, i)});
  const RealMatrix x = draw.mixer(2 * n).forward;
  p.apply(x, draw.units(2 * n));
  return p;
}

/// Each value, then its reciprocal.
inline Spectrum listed(const ReciprocalSpectrum& pairs) {
  Spectrum all{Status(pairs), {}, pairs.infinite};
  for (const ReciprocalPair& pair : pairs.pairs) {
    all.values.insert(all.values.end(), {pair.value, pair.reciprocal});
    all.residuals.insert(all.residuals.end(), {pair.residual, pair.reciprocal_residual});
    all.error_estimates.insert(all.error_estimates.end(),
                               {pair.error_estimate, pair.error_estimate * std::norm(pair.reciprocal)});
  }
  return all;
}

/// The distance to the nearest true value, which is itself known to half a unit in the last place.
inline double true_error(Complex value, const std::vector<Complex>& truth) {
  return std::abs(value - std::ranges::min(truth, {}, [&](Complex z) { return std::abs(z - value); }));
}

/// Counts how often estimates are far above the errors, and expects none below.
struct EstimateTally {
  int count = 0;
  int far_above = 0;

  void add(const Spectrum& found, const std::vector<Complex>& truth) {
    ASSERT_EQ(found.error_estimates.size(), found.values.size());
    for (std::size_t j = 0; j < found.values.size(); ++j) {
      const double error = true_error(found.values[j], truth);
      const double last_place = epsilon * std::abs(found.values[j]);
      EXPECT_GE(found.error_estimates[j] + last_place, error) << found.values[j];
      far_above += found.error_estimates[j] > 100 * std::max(error, last_place) ? 1 : 0;
      ++count;
    }
  }
};

}  // namespace isotrope::test
