#include "kernels/eigenvalue_errors.hpp"

#include <algorithm>
#include <numbers>
#include <optional>
#include <utility>

#include "core/counting.hpp"
#include "core/limits.hpp"
#include "core/random.hpp"
#include "kernels/complex_form.hpp"
#include "kernels/factorizations.hpp"

namespace isotrope {
namespace {

using Positions = std::vector<Index>;

/// The logarithm, in which eigenvalues of any size can be compared. That of 0 or ∞ is merely far out.
Complex logarithm_of(const ProductEigenvalue& value) {
  constexpr double far_out = 1e9;
  if (value.kind == ProductEigenvalue::Kind::infinite || value.kind == ProductEigenvalue::Kind::singular)
    return far_out;
  if (value.scaled.is_zero()) return -far_out;
  return {std::numbers::ln2 * value.scaled.log2(), std::arg(value.scaled.mantissa())};
}

std::vector<Complex> logarithms_of(const ProductEigenvalues& values) {
  std::vector<Complex> result(values.size());
  std::ranges::transform(values, result.begin(), logarithm_of);
  return result;
}

/// The squared distance of two logarithms.
double separation(Complex a, Complex b) {
  const double turn = std::abs(a.imag() - b.imag());
  return squared_modulus(Complex(a.real() - b.real(), std::min(turn, 2 * std::numbers::pi - turn)));
}

/// A candidate of its own for each value. The values with the nearest ones choose first.
Positions matching(const std::vector<Complex>& values, const std::vector<Complex>& candidates) {
  Positions free = counting<Index>(candidates.size());
  const auto nearest = [&](Index i) {
    return std::ranges::min_element(free, {}, [&](Index j) { return separation(values[i], candidates[j]); });
  };
  Positions order = counting<Index>(values.size());
  std::vector<double> gaps;
  for (const Index i : order) gaps.push_back(separation(values[i], candidates[*nearest(i)]));
  std::ranges::stable_sort(order, {}, [&](Index i) { return gaps[i]; });
  Positions result(values.size());
  for (const Index i : order) {
    const auto chosen = nearest(i);
    result[i] = *chosen;
    free.erase(chosen);
  }
  return result;
}

Scaled modulus_of(const Scaled& z) { return {std::abs(z.mantissa()), z.exponent()}; }

/// What the errors δ_i of the terms t_i can do to ∏t_i^±1.
struct Spread {
  Scaled value = 1;
  /// Bounds of the change, and from below of the modulus.
  Scaled change = 0;
  Scaled least = 1;
  bool bounded = true;

  void multiply(Complex term, double error, int exponent) {
    const double size = std::abs(term);
    if (exponent > 0) {
      change = change * (size + error) + modulus_of(value) * error;
      least = least * std::max(size - error, 0.0);
      value = value * term;
    } else {
      bounded = bounded && size > error;
      if (bounded) change = (change + modulus_of(value) * (error / size)) / (size - error);
      least = least / (size + error);
      value = value / term;
    }
    bounded = bounded && std::isfinite(error);
  }
};

/// Columns in each space, with Yᴴ·X = I.
struct Bases {
  std::vector<ComplexMatrix> right;
  std::vector<ComplexMatrix> left;
};

struct Cluster {
  Positions positions;
  /// Empty if they are not known yet, or cannot be found.
  Bases bases = {};
  bool examined = false;
};

/// The eigenvalues of a triangular product, in clusters that rounding errors keep apart.
class Clusters {
 public:
  explicit Clusters(Product<Complex> form) : form_(std::move(form)), owner_(counting<Index>(form_.order())) {
    for (auto& [t, exponent] : form_.factors) {
      norms_.push_back(frobenius_norm(t));
      // Far below rounding, and yet every eigenvalue is finite and has a logarithm.
      const double tiny = epsilon * epsilon * (norms_.back() > 0 ? norms_.back() : 1);
      for (Complex& entry : t.diagonal()) entry = magnitude(entry) < tiny ? tiny : entry;
    }
    const std::size_t count = form_.factors.size();
    for (std::size_t i = 0; i < count; ++i) {
      const auto& [t, exponent] = form_.factors[count - 1 - i];
      adjoint_.factors.push_back({t.adjoint().reverse(), exponent});
      adjoint_.bases.emplace_back(form_.bases[(count - i) % count].rowwise().reverse());
    }
    values_ = schur_eigenvalues(form_);
    logarithms_ = logarithms_of(values_);
    for (const Index p : owner_) clusters_.push_back({{p}});
  }

  [[nodiscard]] const std::vector<Complex>& logarithms() const { return logarithms_; }
  [[nodiscard]] const Cluster& of(Index position) const { return clusters_[owner_[position]]; }

  /// Merges until the clusters of the `wanted` positions stand apart.
  void separate(const Positions& wanted) {
    find_vectors(wanted);
    for (bool merged = true; merged;) {
      std::vector<std::pair<Index, Index>> links;
      for (const Index p : wanted) {
        Cluster& cluster = clusters_[owner_[p]];
        if (std::exchange(cluster.examined, true)) continue;
        if (cluster.positions.size() > 1) cluster.bases = by_reordering(cluster.positions);
        const RealVector conditions = biorthogonalize(cluster.bases);
        for (const Index member : cluster.positions)
          if (const auto other = inseparable_neighbour(member, conditions)) links.emplace_back(p, *other);
      }
      for (const auto& [p, other] : links) merge(owner_[p], owner_[other]);
      merged = !links.empty();
    }
  }

 private:
  [[nodiscard]] Positions mirrored(Positions positions) const {
    for (Index& p : positions) p = form_.order() - 1 - p;
    return positions;
  }

  /// The spaces of the adjoint product run the other way round.
  static std::vector<ComplexMatrix> turned(std::vector<ComplexMatrix> spaces) {
    std::reverse(spaces.begin() + 1, spaces.end());
    return spaces;
  }

  void find_vectors(const Positions& wanted) {
    const auto right = periodic_eigenvector_chains(form_, wanted);
    const auto left = turned(periodic_eigenvector_chains(adjoint_, mirrored(wanted)));
    for (std::size_t j = 0; j < wanted.size(); ++j) {
      Bases& bases = clusters_[wanted[j]].bases;
      for (const ComplexMatrix& x : right) bases.right.emplace_back(x.col(j).stableNormalized());
      for (const ComplexMatrix& y : left) bases.left.emplace_back(y.col(j).stableNormalized());
    }
  }

  [[nodiscard]] Bases by_reordering(const Positions& positions) const {
    const auto leading = [](Product<Complex> form, const Positions& chosen) {
      std::vector<bool> selected(form.order());
      for (const Index p : chosen) selected[p] = true;
      if (!reorder(form, selected)) form.bases.clear();
      for (ComplexMatrix& basis : form.bases) basis.conservativeResize(Eigen::NoChange, std::ssize(chosen));
      return form.bases;
    };
    Bases bases{leading(form_, positions), leading(adjoint_, mirrored(positions))};
    if (bases.right.empty() || bases.left.empty()) return {};
    return {std::move(bases.right), turned(std::move(bases.left))};
  }

  /// Returns the norm of the spectral projector in each space. They are infinite if there are no bases.
  RealVector biorthogonalize(Bases& bases) const {
    RealVector conditions = RealVector::Constant(std::ssize(norms_), infinity);
    for (std::size_t i = 0; i < bases.left.size(); ++i) {
      ComplexMatrix& y = bases.left[i];
      y = Lu<Complex>(y.adjoint() * bases.right[i]).solve(y.adjoint()).adjoint();
      conditions(i) = frobenius_norm(y) / std::sqrt(static_cast<double>(y.cols()));
    }
    if (conditions.allFinite()) return conditions;
    bases = {};
    return conditions.setConstant(infinity);
  }

  /// The nearest eigenvalue of another cluster that the errors of the Schur form could mix with the one at p.
  [[nodiscard]] std::optional<Index> inseparable_neighbour(Index p, const RealVector& conditions) const {
    constexpr double margin = 100;  // The second-order error is then a hundredth of the first-order one.
    Spread spread;
    for (std::size_t i = 0; i < norms_.size(); ++i) {
      const auto& [t, exponent] = form_.factors[i];
      const double condition = conditions(exponent > 0 ? i : (i + 1) % norms_.size());
      spread.multiply(t(p, p), margin * epsilon * norms_[i] * condition, exponent);
    }
    const double reach = spread.bounded ? spread.change.log2() : infinity;
    const double floor = spread.least.log2() - 1;
    std::optional<Index> nearest;
    double least = infinity;
    for (Index q = 0; q < form_.order(); ++q) {
      const double gap = separation(logarithms_[p], logarithms_[q]);
      if (owner_[q] == owner_[p] || gap >= least || logarithms_[q].real() / std::numbers::ln2 < floor)
        continue;
      if ((values_[q].scaled - values_[p].scaled).log2() <= reach) least = gap, nearest = q;
    }
    return nearest;
  }

  void merge(Index kept, Index absorbed) {
    if (kept == absorbed) return;
    Positions positions = std::move(clusters_[kept].positions);
    for (const Index p : std::exchange(clusters_[absorbed], {}).positions)
      positions.push_back(p), owner_[p] = kept;
    clusters_[kept] = {std::move(positions)};
  }

  Product<Complex> form_;
  /// Flipped, so that it is upper triangular too.
  Product<Complex> adjoint_;
  std::vector<double> norms_;
  ProductEigenvalues values_;
  std::vector<Complex> logarithms_;
  Positions owner_;
  std::vector<Cluster> clusters_;
};

/// The small product of one cluster, and the size of the noise in each of its entries.
struct Projection {
  std::vector<Factor<Complex>> factors;
  std::vector<RealMatrix> noise;
};

/// All clusters side by side, so that the work is in matrix products.
std::vector<Projection> projected(const std::vector<Factor<Complex>>& factors,
                                  const std::vector<const Bases*>& all) {
  const Index n = factors[0].matrix.rows();
  // A sum of n terms gathers some √n rounding errors.
  const double rounding = (2 + std::sqrt(static_cast<double>(n)) / 2) * epsilon;
  Positions starts = {0};
  for (const Bases* bases : all) starts.push_back(starts.back() + bases->right[0].cols());
  std::vector<Projection> result(all.size());
  for (std::size_t i = 0; i < factors.size(); ++i) {
    const auto& [a, exponent] = factors[i];
    const std::size_t from = exponent > 0 ? (i + 1) % factors.size() : i;
    const std::size_t to = exponent > 0 ? i : (i + 1) % factors.size();
    ComplexMatrix x(n, starts.back());
    for (std::size_t c = 0; c < all.size(); ++c)
      x.middleCols(starts[c], starts[c + 1] - starts[c]) = all[c]->right[from];
    const ComplexMatrix images = a * x;
    const RealMatrix squares = RealMatrix(a.cwiseAbs2()) * RealMatrix(x.cwiseAbs2());
    for (std::size_t c = 0; c < all.size(); ++c) {
      const ComplexMatrix& y = all[c]->left[to];
      const RealMatrix weights = y.cwiseAbs2().transpose();
      const ComplexMatrix small = y.adjoint() * ComplexMatrix(images.middleCols(starts[c], y.cols()));
      // Yᴴ·X = I holds only up to rounding too.
      const RealMatrix overlap = weights * RealMatrix(all[c]->right[to].cwiseAbs2());
      RealMatrix noise = weights * RealMatrix(squares.middleCols(starts[c], y.cols()));
      noise += overlap * RealMatrix(small.cwiseAbs2());
      result[c].factors.push_back({small, exponent});
      result[c].noise.emplace_back(rounding * noise.cwiseSqrt());
    }
  }
  return result;
}

EigenvalueError simple_error(const Projection& projection, const Scaled& value) {
  Spread spread;
  bool vanishes = false;
  for (std::size_t i = 0; i < projection.factors.size(); ++i) {
    const auto& [t, exponent] = projection.factors[i];
    const double noise = projection.noise[i](0, 0);
    spread.multiply(t(0, 0), noise, exponent);
    // The second term is the error of second order that the vectors leave.
    vanishes = vanishes || (exponent > 0 && std::abs(t(0, 0)) <= noise + std::pow(1e3 * epsilon, 2));
  }
  if (!spread.bounded) return {infinity};
  return {Scaled(2) * modulus_of(spread.value - value) + spread.change, vanishes};
}

std::vector<EigenvalueError> cluster_errors(const Projection& projection, const ProductEigenvalues& values) {
  constexpr int samples = 4;
  const Index k = projection.factors[0].matrix.rows();
  // The eigenvalues of a Jordan block stand on a ring, so a sample is within π/k of the radius from each.
  const double safety = 2 + static_cast<double>(std::min<Index>(k, 6));
  std::vector<EigenvalueError> errors(values.size());
  ProductEigenvalues first(values.size());
  for (int sample = 0; sample < samples; ++sample) {
    Product<Complex> product{projection.factors};
    for (std::size_t i = 0; i < product.factors.size(); ++i) {
      const RealVector random = random_vector(2 * k * k, samples * i + sample) / 2;
      for (Index j = 0; j < k * k; ++j)
        product.factors[i].matrix(j) += projection.noise[i](j) * Complex(random(2 * j), random(2 * j + 1));
    }
    reduce_to_hessenberg_triangular(product);
    const ProductEigenvalues found = periodic_eigenvalues(std::move(product), {.negligible = 0});
    for (std::size_t j = 0; const Index position : matching(logarithms_of(values), logarithms_of(found))) {
      const ProductEigenvalue& near = found[position];
      const bool finite =
          near.kind == ProductEigenvalue::Kind::finite || near.kind == ProductEigenvalue::Kind::zero;
      const Scaled distance = finite ? Scaled(safety) * modulus_of(near.scaled - values[j].scaled) : infinity;
      if (distance.log2() > errors[j].size.log2()) errors[j].size = distance;
      if (sample == 0) first[j] = near;
      if (sample > 0 && finite && (near.scaled - first[j].scaled).log2() + 1 >= first[j].scaled.log2())
        errors[j].may_be_zero = true;
      ++j;
    }
  }
  return errors;
}

std::vector<EigenvalueError> errors_from_form(const std::vector<Factor<Complex>>& factors,
                                              Product<Complex> form, const std::vector<Scaled>& values) {
  ProductEigenvalues given;
  for (const Scaled& value : values) given.push_back({ProductEigenvalue::Kind::finite, value});
  Clusters clusters(std::move(form));
  const Positions positions = matching(logarithms_of(given), clusters.logarithms());
  clusters.separate(positions);
  std::vector<const Bases*> all;
  std::vector<Positions> members;
  for (Index j = 0; j < std::ssize(values); ++j) {
    const Bases* bases = &clusters.of(positions[j]).bases;
    if (bases->right.empty()) continue;
    const std::size_t place = std::ranges::find(all, bases) - all.begin();
    if (place == all.size()) all.push_back(bases), members.emplace_back();
    members[place].push_back(j);
  }
  std::vector<EigenvalueError> errors(values.size(), {infinity});
  for (std::size_t c = 0; const Projection& projection : projected(factors, all)) {
    const Positions& own = members[c++];
    if (projection.noise[0].size() == 1) {
      errors[own[0]] = simple_error(projection, values[own[0]]);
      continue;
    }
    ProductEigenvalues some;
    for (const Index j : own) some.push_back(given[j]);
    for (std::size_t j = 0; const EigenvalueError& error : cluster_errors(projection, some))
      errors[own[j++]] = error;
  }
  return errors;
}

}  // namespace

template <class Scalar>
std::vector<EigenvalueError> eigenvalue_errors(const std::vector<Factor<Scalar>>& factors,
                                               const std::vector<Scaled>& values, int exponent) {
  if (values.empty()) return {};
  constexpr double copies = 10;  // Of each factor: two Schur forms with bases, their reordering, and vectors.
  require_memory(copies * sizeof(Complex) * static_cast<double>(factors.size() * factors[0].matrix.size()),
                 "estimating the errors");
  Product<Scalar> form{factors};
  form.accumulate();
  reduce_to_hessenberg_triangular(form);
  periodic_schur(form, {.negligible = 0});
  std::vector<EigenvalueError> errors;
  if constexpr (is_complex<Scalar>) {
    errors = errors_from_form(factors, std::move(form), values);
  } else {
    std::vector<Factor<Complex>> complex;
    for (const auto& [a, sign] : factors) complex.push_back({a.template cast<Complex>(), sign});
    errors = errors_from_form(complex, complex_schur_form(std::exchange(form, {})), values);
  }
  for (EigenvalueError& error : errors)
    error.size = {error.size.mantissa(), error.size.exponent() + exponent};
  return errors;
}

template std::vector<EigenvalueError> eigenvalue_errors(const std::vector<Factor<double>>&,
                                                        const std::vector<Scaled>&, int);
template std::vector<EigenvalueError> eigenvalue_errors(const std::vector<Factor<Complex>>&,
                                                        const std::vector<Scaled>&, int);

}  // namespace isotrope
