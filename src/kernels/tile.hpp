/// The part of a matrix product that stays in registers. Use it within `with_widest_registers`.
#pragma once

#include <cstring>

#include "isotrope/core/types.hpp"
#include "kernels/registers.hpp"

namespace isotrope {

/// So many doubles make a cache line.
inline constexpr Index line_doubles = 8;

/// A tile of three registers by so many columns leaves just enough registers for its factors.
inline constexpr int tile_registers = 3;
template <int Lanes>
inline constexpr int tile_columns = Lanes == 8 ? 8 : 4;

inline Index pieces_in(Index size, Index piece) { return (size + piece - 1) / piece; }

/// Calls `work(Width<size>())` for a `size` that is a multiple of `Step` up to `Most`.
template <int Most, int Step = 1>
void with_size(Index size, const auto& work) {
  if (size == Most) return work(Width<Most>());
  if constexpr (Most > Step) with_size<Most - Step, Step>(size, work);
}

template <int Lanes, int Registers = tile_registers, int Columns = tile_columns<Lanes>>
struct Tile {
  using Type = typename Register<Lanes>::Type;
  static constexpr Index rows = Index{Registers} * Lanes;
  static constexpr Index columns = Columns;

  Type sums[Columns][Registers] = {};

  /// Adds the product of the `rows` entries from `left` on with the row `right[0]`, `right[step]`, …
  void add(const double* left, const double* right, Index step) {
    Type entries[Registers];
#pragma GCC unroll 3
    for (Index i = 0; i < Registers; ++i) std::memcpy(&entries[i], left + i * Lanes, sizeof(Type));
#pragma GCC unroll 8
    for (Index j = 0; j < Columns; ++j) {
#pragma GCC unroll 3
      for (Index i = 0; i < Registers; ++i) sums[j][i] += entries[i] * right[j * step];
    }
  }

  void subtract_column(Index j, double* target) const {
#pragma GCC unroll 3
    for (Index i = 0; i < Registers; ++i) {
      Type rest;
      std::memcpy(&rest, target + i * Lanes, sizeof rest);
      rest -= sums[j][i];
      std::memcpy(target + i * Lanes, &rest, sizeof rest);
    }
  }

  void store(double* target, Index stride) const {
#pragma GCC unroll 24
    for (Index i = 0; i < columns * Registers; ++i) {
      const Type sum = sums[i / Registers][i % Registers];
      std::memcpy(target + i / Registers * stride + i % Registers * Lanes, &sum, sizeof sum);
    }
  }
};

}  // namespace isotrope
