/// Two products with a matrix in one pass over it (Howell et al. 2008), for factors of two columns.
#pragma once

#include <algorithm>
#include <array>
#include <cstring>

#include "isotrope/core/types.hpp"
#include "kernels/registers.hpp"

namespace isotrope {

template <int Lanes>
double sum_of_lanes(const typename Register<Lanes>::Type& x) {
  if constexpr (Lanes == 2) {
    return x[0] + x[1];
  } else {
    typename Register<Lanes / 2>::Type halves[2];
    std::memcpy(halves, &x, sizeof x);
    return sum_of_lanes<Lanes / 2>(halves[0] + halves[1]);
  }
}

/// Adjacent columns A of an even length, few enough to stay in the cache from one product to the next. Past
/// the edge of the matrix, its last column is repeated. The other factors have two columns.
template <int Count>
class ColumnGroup {
 public:
  using Weights = std::array<std::array<double, 2>, Count>;

  ColumnGroup(ConstRealView a, Index first) : rows_(a.rows()) {
    for (Index j = 0; j < Count; ++j)
      columns_[j] = a.data() + std::min(first + j, a.cols() - 1) * a.outerStride();
  }

  /// dots += Aᵀ·V.
  template <int Lanes = Count>
  void add_dots(const double* v, Weights& dots, Index i = 0) const {
    using Type = typename Register<Lanes>::Type;
    Type partial[Count][2] = {};
    for (; i + Lanes <= rows_; i += Lanes) {
      Type pair[2];
      std::memcpy(&pair[0], v + i, sizeof(Type));
      std::memcpy(&pair[1], v + rows_ + i, sizeof(Type));
#pragma GCC unroll 8
      for (int j = 0; j < Count; ++j) {
        Type entry;
        std::memcpy(&entry, columns_[j] + i, sizeof entry);
        partial[j][0] += entry * pair[0];
        partial[j][1] += entry * pair[1];
      }
    }
#pragma GCC unroll 16
    for (int j = 0; j < 2 * Count; ++j) dots[j / 2][j % 2] += sum_of_lanes<Lanes>(partial[j / 2][j % 2]);
    if constexpr (Lanes > 2) {
      if (i < rows_) add_dots<2>(v, dots, i);
    }
  }

  /// sums += A·weights.
  template <int Lanes = Count>
  void add_product(const Weights& weights, double* __restrict sums, Index i = 0) const {
    using Type = typename Register<Lanes>::Type;
    for (; i + Lanes <= rows_; i += Lanes) {
      Type first;
      Type second;
      std::memcpy(&first, sums + i, sizeof first);
      std::memcpy(&second, sums + rows_ + i, sizeof second);
#pragma GCC unroll 8
      for (int j = 0; j < Count; ++j) {
        Type entry;
        std::memcpy(&entry, columns_[j] + i, sizeof entry);
        first += entry * weights[j][0];
        second += entry * weights[j][1];
      }
      std::memcpy(sums + i, &first, sizeof first);
      std::memcpy(sums + rows_ + i, &second, sizeof second);
    }
    if constexpr (Lanes > 2) add_product<2>(weights, sums, i);
  }

 private:
  Index rows_;
  std::array<const double*, Count> columns_{};
};

/// sums += B·W, in one pass if B is A. `weigh(first, count, rows)` turns some rows of Aᵀ·V into those of W. A
/// pass that starts where the last one ended finds its first columns still in the cache.
void chained_products(ConstRealView a, const RealMatrix& v, ConstRealView b, RealMatrix& sums, bool backwards,
                      const auto& weigh) {
  with_widest_registers([&](auto lanes) {
    using Group = ColumnGroup<lanes()>;
    const Index groups = (a.cols() + lanes() - 1) / lanes();
    for (Index group = 0; group < groups; ++group) {
      const Index first = lanes() * (backwards ? groups - 1 - group : group);
      const Index count = std::min<Index>(lanes(), a.cols() - first);
      typename Group::Weights weights = {};
      Group(a, first).add_dots(v.data(), weights);
      weigh(first, count, weights.data());
      std::fill(weights.begin() + count, weights.end(), std::array<double, 2>{});
      Group(b, first).add_product(weights, sums.data());
    }
  });
}

}  // namespace isotrope
