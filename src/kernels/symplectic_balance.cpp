#include "kernels/symplectic_balance.hpp"

#include <algorithm>
#include <cmath>

#include "core/counting.hpp"
#include "core/scalars.hpp"

namespace isotrope {
namespace {

/// Scaling converges in a few sweeps, but for reducible matrices, where it would go on for ever.
constexpr int most_sweeps = 40;
/// Keeps scaled vectors and their squares in range.
constexpr double widest = 0x1p200;

/// What column i adds to ‖H‖² when it is multiplied by d, with its mirror image in row n + i.
struct ColumnWeight {
  double ordinary = 0;
  double corner = 0;

  ColumnWeight(const RealMatrix& h, Index i, Index partner) : corner(h(partner, i) * h(partner, i)) {
    // The diagonal does not change, but counting it stops a scaling that would gain nothing and harm the
    // eigenvectors (James, Langou and Lowery 2014).
    ordinary =
        2 * (h.col(i).head(partner).squaredNorm() + h.col(i).tail(h.rows() - partner - 1).squaredNorm());
  }
  [[nodiscard]] double at(double d) const { return (ordinary + corner * d * d) * d * d; }
};

/// The best power of two for column i, whose inverse goes to column n + i.
double best_factor(const RealMatrix& h, Index i) {
  const Index n = h.rows() / 2;
  const ColumnWeight first(h, i, n + i);
  const ColumnWeight second(h, n + i, i);
  if (first.at(1) == 0 || second.at(1) == 0) return 1;
  const auto weight = [&](double d) { return first.at(d) + second.at(1 / d); };
  double d = 1;
  while (weight(2 * d) < weight(d)) d *= 2;
  while (weight(d / 2) < weight(d)) d /= 2;
  // A step must lower these lines' share of ‖H‖² by a tenth, so that the sweeps end.
  constexpr double worthwhile = 0.9;
  return weight(d) < worthwhile * weight(1) ? d : 1;
}

}  // namespace

template <class Scalar>
int normalize(Matrix<Scalar>& a) {
  const double largest = a.size() == 0 ? 0 : a.cwiseAbs().maxCoeff();
  if (largest == 0) return 0;
  const int exponent = std::ilogb(largest);
  // In two steps, since the inverse of a subnormal number overflows.
  a = a * std::ldexp(1.0, -exponent / 2) * std::ldexp(1.0, exponent / 2 - exponent);
  return exponent;
}

template int normalize(RealMatrix&);
template int normalize(ComplexMatrix&);

std::vector<double> isolate_eigenvalues(RealMatrix& h) {
  const Index n = h.rows() / 2;
  std::vector<Index> others(2 * n);  // The nonzeros off the diagonal in each column, of the rows that remain.
  for (Index j = 0; j < 2 * n; ++j) others[j] = (h.col(j).array() != 0).count() - (h(j, j) != 0 ? 1 : 0);
  std::vector<Index> kept = counting<Index>(2 * n);
  std::vector<double> values;
  while (true) {
    const auto empty = std::ranges::find(kept, 0, [&](Index j) { return others[j]; });
    if (empty == kept.end()) break;
    const Index k = *empty % n;
    values.push_back(h(k, k));
    std::erase_if(kept, [&](Index j) { return j % n == k; });
    for (const Index j : kept) others[j] -= (h(k, j) != 0 ? 1 : 0) + (h(n + k, j) != 0 ? 1 : 0);
  }
  if (!values.empty()) h = h(kept, kept).eval();
  return values;
}

RealVector balance_hamiltonian(RealMatrix& h) {
  const Index n = h.rows() / 2;
  RealVector scales = RealVector::Ones(2 * n);
  bool changed = true;
  for (int sweep = 0; changed && sweep < most_sweeps; ++sweep) {
    changed = false;
    for (Index i = 0; i < n; ++i) {
      const double d = std::clamp(best_factor(h, i) * scales(i), 1 / widest, widest) / scales(i);
      if (d == 1) continue;
      for (const auto& [j, factor] : {std::pair(i, d), std::pair(n + i, 1 / d)}) {
        h.col(j) *= factor;
        h.row(j) /= factor;
        scales(j) *= factor;
      }
      changed = true;
    }
  }
  return scales;
}

RealVector balance_rows(RealMatrix& a, RealMatrix& e) {
  if (a.size() == 0) return {};
  RealVector factors = a.cwiseAbs().cwiseMax(e.cwiseAbs()).rowwise().maxCoeff();
  for (double& factor : factors) factor = unit_scale(factor);
  a.array().colwise() *= factors.array();
  e.array().colwise() *= factors.array();
  return factors;
}

}  // namespace isotrope
