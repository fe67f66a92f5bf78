#include "structured/hamiltonian_blocks.hpp"

#include <algorithm>

#include "core/counting.hpp"
#include "kernels/real_schur.hpp"
#include "kernels/symplectic_balance.hpp"
#include "kernels/symplectic_urv.hpp"

namespace isotrope {
namespace {

/// The balls that rounding errors may move the eigenvalues of B within. `scale` is ‖S‖‖T‖ for B = −ST.
RealVector radii(const RealMatrix& b, const std::vector<Complex>& values, double scale) {
  constexpr double safety = 10;
  const double least = safety * scale * epsilon;
  RealVector radius = least * condition_numbers(b);
  // A first-order bound means nothing beyond the next eigenvalue. Uncapped, as in the paper, the ball of one
  // defective eigenvalue swallows the whole spectrum.
  for (Index i = 0; i < radius.size(); ++i) {
    double nearest = infinity;
    for (Index j = 0; j < radius.size(); ++j)
      if (j != i) nearest = std::min(nearest, squared_modulus(values[i] - values[j]));
    radius(i) = std::fmin(radius(i), least + safety * std::sqrt(nearest));
  }
  return radius;
}

/// For each eigenvalue, the position of the first one in its cluster. Clusters whose balls meet the
/// non-positive real axis get n: a test of the values alone misses double imaginary eigenvalues.
std::vector<Index> clusters(const RealMatrix& b, double scale) {
  const Index n = b.rows();
  const std::vector<Complex> values = diagonal_eigenvalues(b);
  const RealVector radius = radii(b, values, scale);
  std::vector<Index> keys = counting<Index>(n);
  const auto relabel = [&](Index from, Index to) {
    if (from != to) std::ranges::replace(keys, from, to);
  };
  for (Index i = 0; i < n; ++i) {
    for (Index j = 0; j < i; ++j) {
      const double reach = radius(i) + radius(j);
      if (squared_modulus(values[i] - values[j]) <= reach * reach || (j == i - 1 && splits_block(b, i)))
        relabel(std::max(keys[i], keys[j]), std::min(keys[i], keys[j]));
    }
  }
  for (Index i = 0; i < n; ++i) {
    const double distance = values[i].real() <= 0 ? std::abs(values[i].imag()) : std::abs(values[i]);
    if (distance <= radius(i)) relabel(keys[i], n);
  }
  return keys;
}

std::vector<Index> block_sizes(const std::vector<Index>& keys, Index min_block) {
  const Index n = std::ssize(keys);
  const Index regular = n - std::ranges::count(keys, n);
  std::vector<Index> sizes;
  for (Index first = 0, end = 1; end <= regular; ++end) {
    const bool cut = end == regular ||
                     (keys[end] != keys[end - 1] && end - first >= min_block && regular - end >= min_block);
    if (!cut) continue;
    sizes.push_back(end - first);
    first = end;
  }
  if (regular < n) sizes.push_back(n - regular);
  return sizes;
}

}  // namespace

SquareBlocks square_blocks(ConstRealView h, Index min_block) {
  RealMatrix scaled = h;
  normalize(scaled);
  auto [squares, v] = symplectic_urv(scaled, true);
  squares.accumulate(0);
  periodic_schur(squares);
  const RealMatrix& s = squares.factors[0].matrix;
  const RealMatrix& t = squares.factors[1].matrix;

  // The later stages keep the form of H² to ε‖H‖² and no better, so swaps may work on the product itself.
  RealSchur b(s * t.triangularView<Eigen::Upper>(), std::move(squares.bases[0]));
  std::vector<Index> keys = clusters(b.t, s.norm() * t.norm());
  b.sort(keys);
  Eigen::Map<RealMatrix> parts(reinterpret_cast<double*>(v.data()), 2 * v.rows(), v.cols());
  parts *= b.z;
  return {std::move(v), block_sizes(keys, min_block)};
}

}  // namespace isotrope
