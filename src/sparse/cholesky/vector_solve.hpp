/// The solve with a supernodal Cholesky factor for a single vector. Most supernodes are so small that a call
/// of BLAS would cost more than their arithmetic, so these are plain loops that read the factor once each
/// way.
#pragma once

#include <cstring>
#include <vector>

#include "kernels/chained_products.hpp"

namespace isotrope {

/// y −= factor·x, and xᵀy, for the entries from `i` to `end`.
template <int Lanes>
void subtract_multiple(double factor, const double* x, double* y, int i, int end) {
  for (typename Register<Lanes>::Type a, b; i + Lanes <= end; i += Lanes) {
    std::memcpy(&a, x + i, sizeof a);
    std::memcpy(&b, y + i, sizeof b);
    b -= factor * a;
    std::memcpy(y + i, &b, sizeof b);
  }
  for (; i < end; ++i) y[i] -= factor * x[i];
}

template <int Lanes>
double partial_dot(const double* x, const double* y, int i, int end) {
  typename Register<Lanes>::Type sums[2] = {};
  for (typename Register<Lanes>::Type a, b; i + 2 * Lanes <= end;) {
#pragma GCC unroll 2
    for (auto& sum : sums) {
      std::memcpy(&a, x + i, sizeof a);
      std::memcpy(&b, y + i, sizeof b);
      sum += a * b;
      i += Lanes;
    }
  }
  double total = sum_of_lanes<Lanes>(sums[0] + sums[1]);
  for (; i < end; ++i) total += x[i] * y[i];
  return total;
}

/// x ← (LLᵀ)⁻¹x. A panel has `width` columns of L from `values + start` on, each of `height` entries, and
/// their `rows`, with its own on top.
void solve_by_panels(const auto& panels, const double* values, RealVector& x) {
  std::vector<double> work(x.size());
  double* const own = work.data();
  with_widest_registers([&]<int Lanes>(Width<Lanes>) {
    for (const auto& node : panels) {
      for (int i = 0; i < node.height; ++i) own[i] = x(node.rows[i]);
      for (int j = 0; j < node.width; ++j) {
        const double* column = values + node.start + Index{j} * node.height;
        subtract_multiple<Lanes>(own[j] /= column[j], column, own, j + 1, node.height);
      }
      for (int i = 0; i < node.height; ++i) x(node.rows[i]) = own[i];
    }
    for (std::size_t s = panels.size(); s-- > 0;) {
      const auto& node = panels[s];
      // The processor foresees only reads that go forwards.
      constexpr int line = 8;
      const Index size = Index{node.width} * node.height;
      for (Index ahead = 0; ahead < std::min<Index>(size, 4096); ahead += line)
        __builtin_prefetch(values + node.start + size - 1 - ahead);
      for (int i = 0; i < node.height; ++i) own[i] = x(node.rows[i]);
      for (int j = node.width - 1; j >= 0; --j) {
        const double* column = values + node.start + Index{j} * node.height;
        x(node.rows[j]) = own[j] = (own[j] - partial_dot<Lanes>(column, own, j + 1, node.height)) / column[j];
      }
    }
  });
}

}  // namespace isotrope
