/// The solve with a supernodal Cholesky factor for a single vector. Most supernodes are so small that a call
/// of BLAS would cost more than their arithmetic, so these are plain loops that read the factor once each
/// way, a few columns at a time.
#pragma once

#include <cstring>
#include <vector>

#include "kernels/chained_products.hpp"

namespace isotrope {

/// The loops run over the end of a column to that of a register. So a factor ends in so many zeros.
inline constexpr int factor_padding = 8;

/// The processor does not foresee reads that jump between short columns. So each read asks for the entry that
/// lies this far on: in the next few columns, or in a later supernode.
inline Index fetch_distance(Index columns, int height) {
  constexpr Index least = 512;
  return std::max(least, columns * height);
}

/// Eliminates the entries of x from `j` on with `Count` columns of L, of which `l` is the first. It spoils
/// the entries after `height`.
template <int Lanes, int Count>
void forward_columns(const double* l, int height, int j, double* x) {
  const double* const later = l + fetch_distance(Count, height);
  double solved[Count];
#pragma GCC unroll 4
  for (Index c = 0; c < Count; ++c) {
    __builtin_prefetch(later + c * height + j);
    double rest = x[j + c];
#pragma GCC unroll 4
    for (Index k = 0; k < c; ++k) rest -= l[k * height + j + c] * solved[k];
    x[j + c] = solved[c] = rest * (1 / l[c * height + j + c]);
  }
  for (int i = j + Count; i < height; i += Lanes) {
    typename Register<Lanes>::Type a;
    typename Register<Lanes>::Type b;
    std::memcpy(&b, x + i, sizeof b);
#pragma GCC unroll 4
    for (Index c = 0; c < Count; ++c) {
      __builtin_prefetch(later + c * height + i);
      std::memcpy(&a, l + c * height + i, sizeof a);
      b -= solved[c] * a;
    }
    std::memcpy(x + i, &b, sizeof b);
  }
}

/// The transpose of that. The entries after `height` are 0.
template <int Lanes, int Count>
void backward_columns(const double* l, int height, int j, double* x) {
  const double* const later = l - fetch_distance(Count, height);
  typename Register<Lanes>::Type sums[Count] = {};
  for (int i = j + Count; i < height; i += Lanes) {
    typename Register<Lanes>::Type a;
    typename Register<Lanes>::Type b;
    std::memcpy(&b, x + i, sizeof b);
#pragma GCC unroll 4
    for (Index c = 0; c < Count; ++c) {
      __builtin_prefetch(later + c * height + i);
      std::memcpy(&a, l + c * height + i, sizeof a);
      sums[c] += a * b;
    }
  }
#pragma GCC unroll 4
  for (Index c = Count - 1; c >= 0; --c) {
    __builtin_prefetch(later + c * height + j);
    double rest = x[j + c] - sum_of_lanes<Lanes>(sums[c]);
#pragma GCC unroll 4
    for (Index k = Count - 1; k > c; --k) rest -= l[c * height + j + k] * x[j + k];
    x[j + c] = rest * (1 / l[c * height + j + c]);
  }
}

/// x ← (LLᵀ)⁻¹x. A panel has `width` columns of L from `values + start` on, each of `height` entries, and
/// their `rows`, with its own on top.
void solve_by_panels(const auto& panels, const double* values, RealVector& x) {
  constexpr int together = 4;
  std::vector<double> work(x.size() + factor_padding);
  double* const own = work.data();
  with_widest_registers([&]<int Lanes>(Width<Lanes>) {
    static_assert(Lanes <= factor_padding);
    const auto gather = [&](const auto& node) {
      for (int i = 0; i < node.height; ++i) own[i] = x(node.rows[i]);
      std::fill_n(own + node.height, Lanes, 0);
    };
    for (const auto& node : panels) {
      gather(node);
      const auto column = [&](Index j) { return values + node.start + j * node.height; };
      int j = 0;
      for (; j + together <= node.width; j += together)
        forward_columns<Lanes, together>(column(j), node.height, j, own);
      for (; j < node.width; ++j) forward_columns<Lanes, 1>(column(j), node.height, j, own);
      for (int i = 0; i < node.height; ++i) x(node.rows[i]) = own[i];
    }
    for (std::size_t s = panels.size(); s-- > 0;) {
      const auto& node = panels[s];
      gather(node);
      const auto column = [&](Index j) { return values + node.start + j * node.height; };
      int j = node.width;
      for (; j % together != 0; --j) backward_columns<Lanes, 1>(column(j - 1), node.height, j - 1, own);
      for (j -= together; j >= 0; j -= together)
        backward_columns<Lanes, together>(column(j), node.height, j, own);
      std::copy_n(own, node.width, &x(node.rows[0]));
    }
  });
}

}  // namespace isotrope
