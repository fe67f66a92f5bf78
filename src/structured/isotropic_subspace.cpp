#include "structured/isotropic_subspace.hpp"

#include <algorithm>
#include <cmath>

#include "core/counting.hpp"
#include "core/structure.hpp"
#include "kernels/factorizations.hpp"
#include "kernels/real_schur.hpp"

namespace isotrope {
namespace {

/// An orthonormal basis X and the results of the two tests.
struct Candidate {
  RealMatrix x;
  /// ‖WX − X(XᵀWX)‖ / ‖H‖.
  double invariance = infinity;
  /// The largest entry of XᵀJX.
  double isotropy = infinity;

  [[nodiscard]] double defect() const { return std::max(invariance, isotropy); }
};

/// XᵀJY.
RealMatrix symplectic_products(const RealMatrix& x, const RealMatrix& y) {
  return x.transpose() * j_times(y);
}

Candidate tested(const RealMatrix& w, RealMatrix x, double norm) {
  const RealMatrix image = w * x;
  const double invariance = (image - x * (x.transpose() * image)).norm() / norm;
  const double isotropy = symplectic_products(x, x).cwiseAbs().maxCoeff();
  return {std::move(x), invariance, isotropy};
}

/// The first half of 2k Schur vectors, whose second half Y belongs to the opposite eigenvalues.
///
/// Eigenvalues λ and μ cause a defect Δ = XᵀJX of ε‖H‖/|λ + μ|, at which the paper gives up. But for WX = XF
/// it satisfies FᵀΔ + ΔF = O(ε‖H‖), and so X − ½Y(XᵀJY)⁻¹Δ is still invariant, and isotropic to O(Δ²).
Candidate first_half(const RealMatrix& w, ConstRealView vectors, double norm) {
  const Index k = vectors.cols() / 2;
  const RealMatrix y = vectors.rightCols(k);
  Candidate best = tested(w, vectors.leftCols(k), norm);
  constexpr int most_steps = 4;
  for (int step = 0; step < most_steps && best.isotropy > 4 * epsilon; ++step) {
    const RealMatrix shift =
        Lu<double>(symplectic_products(best.x, y)).solve(symplectic_products(best.x, best.x) / 2);
    if (!(shift.norm() < 1)) break;
    Candidate next = tested(w, Qr<double>(best.x - y * shift).q(k), norm);
    if (next.defect() >= best.defect()) break;
    best = std::move(next);
  }
  return best;
}

/// W projected on span[E, WE] for E = [e1 … ek]. Its 2k eigenvalues are the square roots of the block's, or,
/// where WE nearly lies in span(E), some of those and as many that mean nothing.
class Projection {
 public:
  Projection(const RealMatrix& w, Index k, double norm)
      : w_(w),
        norm_(norm),
        k_(k),
        basis_(spanned(w, k)),
        image_(w * basis_),
        schur_(basis_.transpose() * image_),
        values_(diagonal_eigenvalues(schur_.t)) {}

  /// The positions of the eigenvalues whose real part has that sign.
  [[nodiscard]] std::vector<Index> side(double sign) const {
    std::vector<Index> chosen;
    for (Index i = 0; i < 2 * k_; ++i)
      if (sign * values_[i].real() > 0) chosen.push_back(i);
    return chosen;
  }

  /// Up to k positions with no opposite pair among them, by the residuals of their eigenvectors. The paper
  /// takes them as they come, which lets the meaningless ones in.
  [[nodiscard]] std::vector<Index> most_accurate() const {
    const RealMatrix residual = image_ * schur_.z - basis_ * (schur_.z * schur_.t);
    RealVector cost = packed_norms(schur_.t, residual * packed_eigenvectors(schur_.t, Side::right));
    constexpr double price_of_reordering = 4;
    for (const Index i : side(1)) cost(i) = price_of_reordering * (cost(i) + epsilon * norm_ / 8);
    std::vector<Index> order = counting<Index>(2 * k_);
    std::ranges::stable_sort(order, {}, [&](Index i) { return cost(i); });
    std::vector<Index> chosen;
    for (const Index i : order) {
      const Index size = values_[i].imag() == 0 ? 1 : 2;
      constexpr double nearly = 0.1;
      const auto opposite = [&](Index j) {
        return std::abs(values_[i] + values_[j]) <= nearly * std::abs(values_[i].real());
      };
      if (values_[i].imag() < 0 || std::ssize(chosen) + size > k_ || std::ranges::any_of(chosen, opposite))
        continue;
      for (Index j = i; j < i + size; ++j) chosen.push_back(j);
    }
    return chosen;
  }

  [[nodiscard]] Candidate subspace(const std::vector<Index>& chosen) const {
    if (std::ssize(chosen) != k_) return {};
    std::vector<Index> keys(2 * k_, 1);
    for (const Index i : chosen) keys[i] = 0;
    return first_half(w_, basis_ * sorted(keys).z, norm_);
  }

  /// Drops the last of the chosen eigenvalues until the others pass, or fewer than half are left.
  [[nodiscard]] RealMatrix part(const std::vector<Index>& chosen, double tolerance) const {
    std::vector<Index> keys(2 * k_, k_);
    for (Index rank = 0; const Index i : chosen) keys[i] = splits_block(schur_.t, i) ? keys[i - 1] : rank++;
    const RealSchur form = sorted(keys);
    const RealMatrix x = basis_ * form.z;
    const RealMatrix residual = image_ * form.z - x * form.t;
    const RealMatrix isotropy = symplectic_products(x, x).cwiseAbs();
    for (Index count = std::ssize(chosen); 2 * count >= k_; --count) {
      if (!splits_block(form.t, count) && residual.leftCols(count).norm() <= tolerance * norm_ &&
          isotropy.topLeftCorner(count, count).maxCoeff() <= tolerance)
        return x.leftCols(count);
    }
    return {};
  }

 private:
  static RealMatrix spanned(const RealMatrix& w, Index k) {
    const Index rest = w.rows() - k;
    RealMatrix basis = RealMatrix::Identity(w.rows(), 2 * k);
    basis.bottomRightCorner(rest, k) = Qr<double>(w.bottomLeftCorner(rest, k), Pivoting::columns).q(k);
    return basis;
  }

  [[nodiscard]] RealSchur sorted(std::vector<Index> keys) const {
    RealSchur form = schur_;
    form.sort(keys);
    return form;
  }

  const RealMatrix& w_;
  double norm_;
  Index k_;
  RealMatrix basis_;
  RealMatrix image_;
  RealSchur schur_;
  std::vector<Complex> values_;
};

/// With the second half reversed, a W that is in Hamiltonian Schur form already needs no iteration.
RealSchur schur_form(RealMatrix w) {
  const Index m = w.rows() / 2;
  w.rightCols(m).rowwise().reverseInPlace();
  w.bottomRows(m).colwise().reverseInPlace();
  RealSchur form(std::move(w));
  form.z.bottomRows(m).colwise().reverseInPlace();
  return form;
}

/// Re λ for each eigenvalue, or 0 if a perturbation of norm `error` can move it to the imaginary axis.
std::vector<double> distances_from_axis(const RealMatrix& t, double error) {
  const std::vector<Complex> values = diagonal_eigenvalues(t);
  const RealVector conditions = condition_numbers(t);
  std::vector<double> distances(values.size());
  for (Index i = 0; i < t.rows(); ++i) {
    const double x = values[i].real();
    // The condition number overstates the reach of a defective eigenvalue, so the pseudospectrum decides. It
    // is sampled on the way too, since another eigenvalue may sit where the way ends.
    const auto reaches = [&](double share) {
      return least_singular_value(t, {share * x, values[i].imag()}) <= error;
    };
    const bool imaginary = splits_block(t, i) ? distances[i - 1] == 0
                           : std::abs(x) <= error
                               ? true
                               : std::abs(x) <= 10 * error * conditions(i) && reaches(0) && reaches(0.57);
    distances[i] = imaginary ? 0 : x;
  }
  return distances;
}

/// The subspace of the eigenvalues at a distance below −margin, if as many lie above the margin.
Candidate left_of(const RealMatrix& w, RealSchur form, const std::vector<double>& distances, double margin,
                  double norm) {
  std::vector<Index> keys;
  for (const double x : distances) keys.push_back(x < -margin ? 0 : x > margin ? 1 : 2);
  const Index k = std::ranges::count(keys, 0);
  if (k == 0 || std::ranges::count(keys, 1) != k) return {};
  form.sort(keys);
  if (keys[k - 1] != 0) return {};
  return first_half(w, form.z.leftCols(2 * k), norm);
}

}  // namespace

SubspaceTests::SubspaceTests(ConstRealView h)
    : norm(h.norm()),
      strict((20 + 5 * std::sqrt(h.rows() / 2.0)) * epsilon),
      lenient(100 * std::sqrt(h.rows() / 2.0) * epsilon),
      noise(strict / std::sqrt(h.rows() / 2.0)) {}

RealMatrix block_subspace(const RealMatrix& w, Index k, const SubspaceTests& tests, bool shrink) {
  // Errors pass from block to block, so a subspace that barely passes is taken only if there is no better.
  const double good = tests.strict / 8;
  if (w.bottomLeftCorner(w.rows() - k, k).norm() <= good * tests.norm)
    return RealMatrix::Identity(w.rows(), k);
  const Projection projection(w, k, tests.norm);
  Candidate best = projection.subspace(projection.side(-1));
  if (best.defect() <= good) return best.x;
  const auto consider = [&](const std::vector<Index>& chosen) {
    if (Candidate other = projection.subspace(chosen); other.defect() < best.defect())
      best = std::move(other);
  };
  const std::vector<Index> accurate = projection.most_accurate();
  consider(accurate);
  if (best.defect() > tests.strict) consider(projection.side(1));
  if (best.defect() <= tests.strict) return best.x;
  return shrink ? projection.part(accurate, tests.strict) : RealMatrix();
}

StableSubspace stable_subspace(const RealMatrix& w, const SubspaceTests& tests) {
  const RealSchur form = schur_form(w);
  const std::vector<double> distances = distances_from_axis(form.t, tests.noise * tests.norm);
  StableSubspace result{.imaginary = std::ranges::count(distances, 0)};
  // After a failure, leave out the eigenvalues nearest to the axis.
  for (double margin = 0; margin < infinity;) {
    if (Candidate found = left_of(w, form, distances, margin, tests.norm); found.defect() <= tests.lenient) {
      result.basis = std::move(found.x);
      break;
    }
    double nearest = infinity;
    for (const double x : distances)
      if (std::abs(x) > margin) nearest = std::min(nearest, std::abs(x));
    margin = 3 * nearest;
  }
  return result;
}

RealMatrix limiting_subspace(const RealMatrix& w, const SubspaceTests& tests) {
  // Adding a multiple of J is a definite perturbation. With the right sign it splits every Jordan block of a
  // solvable Riccati equation across the axis (Mehrmann and Xu 2008).
  const RealMatrix j = unit_j(w.rows() / 2);
  for (double size = epsilon / 4; size <= tests.lenient; size *= 8) {
    for (const double sign : {-1, 1}) {
      const RealMatrix moved = w + sign * size * tests.norm * j;
      const RealSchur form = schur_form(moved);
      const std::vector<double> distances(form.t.diagonal().begin(), form.t.diagonal().end());
      Candidate found = left_of(moved, form, distances, 0, tests.norm);
      if (found.defect() <= tests.lenient && 2 * found.x.cols() == w.rows()) return std::move(found.x);
    }
  }
  return {};
}

}  // namespace isotrope
