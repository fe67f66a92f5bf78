#include "kernels/thin_product.hpp"

#include <algorithm>
#include <array>

#include "core/blocks.hpp"
#include "kernels/tile.hpp"

namespace isotrope {
namespace {

/// A complex A is read as a real one with twice the rows.
template <class Scalar>
constexpr Index parts_of = sizeof(Scalar) / sizeof(double);

/// So many doubles of B or C stay in the second cache while A streams past.
constexpr Index cached_doubles = 24'000;

template <class Scalar>
auto* doubles(Scalar* x) {
  return reinterpret_cast<std::conditional_t<std::is_const_v<Scalar>, const double, double>*>(x);
}

/// Adds a tile of A·B to C. For a complex B its columns are A·Re B and A·Im B in turn.
template <class Scalar, class Part>
void add_tile(const Part& tile, double* c, Index stride) {
  constexpr Index lanes = Part::rows / tile_registers;
  using Type = typename Part::Type;
#pragma GCC unroll 24
  for (Index k = 0; k < Part::columns / parts_of<Scalar> * tile_registers; ++k) {
    const Index i = k % tile_registers;
    const Index j = k / tile_registers;
    Type sum;
    std::memcpy(&sum, c + j * stride + i * lanes, sizeof sum);
    sum += tile.sums[j * parts_of<Scalar>][i];
    if constexpr (parts_of<Scalar> == 2) {
      const Type x = tile.sums[2 * j + 1][i];
      if constexpr (lanes == 8)
        sum += Type{x[1], x[0], x[3], x[2], x[5], x[4], x[7], x[6]} * Type{-1, 1, -1, 1, -1, 1, -1, 1};
      else
        sum += Type{x[1], x[0], x[3], x[2]} * Type{-1, 1, -1, 1};
    }
    std::memcpy(c + j * stride + i * lanes, &sum, sizeof sum);
  }
}

/// C += A·B in `strips` strips that are each a tile high. B has `depth` rows of `width` doubles. Each strip
/// of A comes from memory while the tiles of an earlier one are formed.
template <class Scalar, int Lanes>
void multiply_strips(double* c, Index c_stride, const double* a, Index a_stride, const double* b,
                     Index strips, Index depth, Index width) {
  constexpr Index height = Tile<Lanes>::rows;
  constexpr Index ahead = 48;
  constexpr Index lines = (height + line_doubles - 1) / line_doubles;
  const Index tiles = pieces_in(width, tile_columns<Lanes>);
  for (Index strip = 0; strip < strips; ++strip, a += height, c += height) {
    for (Index t = 0, first = 0; t < tiles; ++t) {
      const Index columns = pieces_in((width - first) / parts_of<Scalar>, tiles - t) * parts_of<Scalar>;
      const Index first_line = lines * t / tiles;
      const Index end_line = lines * (t + 1) / tiles;
      with_size<tile_columns<Lanes>, parts_of<Scalar>>(columns, [&](auto size) {
        Tile<Lanes, tile_registers, size()> tile;
        for (Index p = 0; p < depth; ++p) {
          const double* const left = a + p * a_stride;
#pragma GCC unroll 3
          for (Index line = 0; line < lines; ++line) {
            if (line >= first_line && line < end_line) __builtin_prefetch(left + ahead + line * line_doubles);
          }
          tile.add(left, b + p * width + first, 1);
        }
        add_tile<Scalar>(tile, c + first / parts_of<Scalar> * c_stride, c_stride);
      });
      first += columns;
    }
  }
}

/// C += A·B for an A that is whole strips high. It takes a few columns at a time, so that each is read in
/// long runs.
template <class Scalar, int Lanes>
void multiply_slices(View<Scalar> c, ConstView<Scalar> a, const Matrix<Scalar>& b_transposed) {
  constexpr Index parts = parts_of<Scalar>;
  constexpr Index deepest = 32;
  const Index slices = pieces_in(a.cols(), deepest);
  for (Index slice = 0; slice < slices; ++slice) {
    const Index first = a.cols() * slice / slices;
    multiply_strips<Scalar, Lanes>(doubles(c.data()), parts * c.outerStride(), doubles(a.col(first).data()),
                                   parts * a.outerStride(), doubles(b_transposed.col(first).data()),
                                   parts * a.rows() / Tile<Lanes>::rows,
                                   a.cols() * (slice + 1) / slices - first, parts * c.cols());
  }
}

template <class Scalar, int Lanes>
void multiply(View<Scalar> c, ConstView<Scalar> a, ConstView<Scalar> b, double factor) {
  constexpr Index height = Tile<Lanes>::rows / parts_of<Scalar>;
  const Index rows_at_once = cached_doubles / (Tile<Lanes>::rows * b.cols()) * height;
  const Index rest = a.rows() % height;
  const Matrix<Scalar> b_transposed = factor * b.transpose();
  for (Index top = 0; top < a.rows() - rest; top += rows_at_once) {
    const Index rows = std::min(rows_at_once, a.rows() - rest - top);
    multiply_slices<Scalar, Lanes>(c.middleRows(top, rows), a.middleRows(top, rows), b_transposed);
  }
  if (rest == 0) return;
  Matrix<Scalar> strip = Matrix<Scalar>::Zero(height, a.cols());
  Matrix<Scalar> sums = Matrix<Scalar>::Zero(height, c.cols());
  strip.topRows(rest) = a.bottomRows(rest);
  multiply_slices<Scalar, Lanes>(sums, strip, b_transposed);
  c.bottomRows(rest) += sums.topRows(rest);
}

/// Copies B into `height` doubles for each of its rows, and fills up with zeros. For a complex B, one such
/// row goes with Re A and the next with Im A.
template <class Scalar>
void pack_rows(ConstView<Scalar> b, Index height, double* packed) {
  const Index stride = b.outerStride();
  for (Index p = 0; p < b.rows(); ++p, packed += parts_of<Scalar> * height) {
    const Scalar* const row = b.data() + p;
    for (Index j = 0; j < height / parts_of<Scalar>; ++j) {
      const Scalar entry = j < b.cols() ? row[j * stride] : 0;
      if constexpr (parts_of<Scalar> == 1) {
        packed[j] = entry;
      } else {
        packed[2 * j] = packed[height + 2 * j + 1] = entry.real();
        packed[2 * j + 1] = entry.imag();
        packed[height + 2 * j] = -entry.imag();
      }
    }
  }
}

/// A tile is a block of Cᵀ, so that A is read down a few columns. The next few come from memory meanwhile.
template <class Scalar, int Lanes>
void multiply_inner(View<Scalar> c, ConstView<Scalar> a, ConstView<Scalar> b, double factor) {
  constexpr Index parts = parts_of<Scalar>;
  constexpr Index columns = tile_columns<Lanes>;
  const Index registers = pieces_in(parts * b.cols(), Lanes);
  const Index tiles = pieces_in(registers, tile_registers);
  const auto first_lane = [&](Index tile) { return registers * tile / tiles * Lanes; };
  const auto columns_of = [&](auto& matrix, Index tile) {
    const Index first = first_lane(tile) / parts;
    return matrix.middleCols(first, std::min(first_lane(tile + 1) / parts, b.cols()) - first);
  };
  const Index slices = pieces_in(parts * a.rows() * registers * Lanes, cached_doubles);
  RealVector packed(parts * pieces_in(a.rows(), slices) * registers * Lanes);
  const Index stride = parts * a.outerStride();
  // Each tile fetches its share of the rows. This is 1/tiles in fixed point.
  constexpr int pace_bits = 12;
  const Index pace = (Index{1} << pace_bits) / tiles;
  for (Index slice = 0; slice < slices; ++slice) {
    const Index top = a.rows() * slice / slices;
    const Index rows = a.rows() * (slice + 1) / slices - top;
    const Index depth = parts * rows;
    for (Index t = 0; t < tiles; ++t)
      pack_rows<Scalar>(columns_of(b, t).middleRows(top, rows), first_lane(t + 1) - first_lane(t),
                        packed.data() + depth * first_lane(t));
    for (Index done = 0; done < a.cols(); done += columns) {
      // The last tile overlaps the one before.
      const Index first = std::min(done, a.cols() - columns);
      const auto* const right = doubles(a.col(first).data() + top);
      for (Index t = 0; t < tiles; ++t) {
        std::array<Scalar, Tile<Lanes>::rows / parts * columns> sums;
        with_size<tile_registers>((first_lane(t + 1) - first_lane(t)) / Lanes, [&](auto size) {
          Tile<Lanes, size()> tile;
          const double* const left = packed.data() + depth * first_lane(t);
          for (Index p = 0; p < depth; ++p) {
            const Index row = (t * depth + p) * pace >> pace_bits;
            __builtin_prefetch(right + (columns + (p & (columns - 1))) * stride + row, 0, 2);
            tile.add(left + p * tile.rows, right + p, stride);
          }
          tile.store(doubles(sums.data()), Tile<Lanes>::rows);
        });
        auto target = columns_of(c, t);
        for (Index i = 0; i < target.cols(); ++i) {
          for (Index j = done - first; j < columns; ++j)
            target(first + j, i) += factor * sums[j * (Tile<Lanes>::rows / parts) + i];
        }
      }
    }
  }
}

/// Calls `work(lanes)`, unless B is too wide or the registers are too narrow for that to beat BLAS.
template <class Scalar>
bool done_in_registers(ConstView<Scalar> b, const auto& work) {
  if (b.size() == 0 || parts_of<Scalar> * b.cols() > widest_thin_block) return false;
  bool done = false;
  with_widest_registers([&](auto lanes) {
    if constexpr (lanes() >= 4) work(lanes);
    done = lanes() >= 4;
  });
  return done;
}

template <class Scalar>
void add_plain(View<Scalar> c, ConstView<Scalar> a, ConstView<Scalar> b, double factor) {
  if (!done_in_registers<Scalar>(b, [&](auto lanes) { multiply<Scalar, lanes()>(c, a, b, factor); }))
    c.noalias() += factor * a * b;
}

template <class Scalar>
void add_inner(View<Scalar> c, ConstView<Scalar> a, ConstView<Scalar> b, double factor) {
  if (a.cols() < tile_columns<8> ||
      !done_in_registers<Scalar>(b, [&](auto lanes) { multiply_inner<Scalar, lanes()>(c, a, b, factor); }))
    c.noalias() += factor * a.transpose() * b;
}

}  // namespace

void add_product(RealView c, ConstRealView a, ConstRealView b, double factor) {
  add_plain<double>(c, a, b, factor);
}
void add_product(ComplexView c, ConstComplexView a, ConstComplexView b, double factor) {
  add_plain<Complex>(c, a, b, factor);
}
void add_inner_product(RealView c, ConstRealView a, ConstRealView b, double factor) {
  add_inner<double>(c, a, b, factor);
}
void add_inner_product(ComplexView c, ConstComplexView a, ConstComplexView b, double factor) {
  add_inner<Complex>(c, a, b, factor);
}

ComplexMatrix real_thin_product(ConstRealView a, const ComplexMatrix& b) {
  return complex_columns(thin_product<double>(a, real_columns(b)));
}

}  // namespace isotrope
