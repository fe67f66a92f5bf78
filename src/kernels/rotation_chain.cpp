#include "kernels/rotation_chain.hpp"

#include <algorithm>
#include <cstring>
#include <utility>

#include "isotrope/core/interruption.hpp"
#include "kernels/registers.hpp"

namespace isotrope {
namespace {

/// The rotations that are made one by one in a diagonal block before the rest of their rows is updated.
constexpr Index window = 24;

template <class Scalar>
void rotate_row_pair(Matrix<Scalar>& a, Index row, Index begin, Index end, Rotation<Scalar> g) {
  for (Index j = begin; j < end; ++j) g.apply(a(row, j), a(row + 1, j));
}

/// One stage of a transposition: exchanges the off-diagonal blocks of order Step.
template <int Step, class Type, std::size_t... Lane>
void exchange_blocks(Type* tile, std::index_sequence<Lane...> lanes) {
  constexpr int width = sizeof...(Lane);
#pragma GCC unroll 8
  for (int i = 0; i < width; ++i) {
    if ((i & Step) != 0) continue;
    const Type u = tile[i];
    const Type v = tile[i + Step];
    tile[i] = __builtin_shufflevector(u, v, ((Lane & Step) != 0 ? width + Lane - Step : Lane)...);
    tile[i + Step] = __builtin_shufflevector(u, v, ((Lane & Step) != 0 ? width + Lane : Lane + Step)...);
  }
  if constexpr (2 * Step < width) exchange_blocks<2 * Step>(tile, lanes);
}

/// Applies a chain to `Lanes` columns. A square tile is transposed in registers so that each holds a row, and
/// the row that two rotations share is carried along. Returns how many rotations that took care of.
template <int Lanes, bool Rising>
Index rotate_tiles(double* a, Index stride, const Rotations<double>& chain) {
  using Type = typename Register<Lanes>::Type;
  const Index count = std::ssize(chain) / Lanes * Lanes;
  const PlacedRotation<double>* placed = chain.data();
  double* row = a + placed->position + (Rising ? 0 : 1);
  Type carried = {};
  for (int j = 0; j < Lanes; ++j) carried[j] = row[j * stride];
  for (Index done = 0; done < count; done += Lanes, row += Rising ? Lanes : -Lanes) {
    Type tile[Lanes];
#pragma GCC unroll 8
    for (int j = 0; j < Lanes; ++j)
      std::memcpy(&tile[j], row + (Rising ? 1 : -Lanes) + j * stride, sizeof(Type));
    exchange_blocks<1>(tile, std::make_index_sequence<Lanes>());
#pragma GCC unroll 8
    for (int i = 0; i < Lanes; ++i, ++placed) {
      const double c = placed->rotation.c;
      const double s = Rising ? placed->rotation.s : -placed->rotation.s;
      const Type next = tile[Rising ? i : Lanes - 1 - i];
      tile[Rising ? i : Lanes - 1 - i] = c * carried + s * next;
      carried = -s * carried + c * next;
    }
    exchange_blocks<1>(tile, std::make_index_sequence<Lanes>());
#pragma GCC unroll 8
    for (int j = 0; j < Lanes; ++j)
      std::memcpy(row + (Rising ? 0 : 1 - Lanes) + j * stride, &tile[j], sizeof(Type));
  }
  for (int j = 0; j < Lanes; ++j) row[j * stride] = carried[j];
  return count;
}

/// Walks a chain along the diagonal of an upper triangle. `step(placed, end)` rotates two whole columns, and
/// two rows up to column `end`, and returns the rotation of the rows. Rows lie across the storage, so the
/// rest of them is rotated here, a panel of columns at a time.
template <class Scalar, class Step>
void walk(Matrix<Scalar>& t, const Rotations<Scalar>& chain, const Step& step) {
  if (chain.empty()) return;
  Interruptible::poll();
  const Index count = std::ssize(chain);
  const bool rising = chain.front().position <= chain.back().position;
  const auto panel = [&](Index start) {
    const auto [low, high] =
        std::minmax(chain[start].position, chain[std::min(start + window, count) - 1].position);
    return t.middleCols(low + 1, high + 1 - low);
  };
  Rotations<Scalar> rows;
  rows.reserve(chain.size());
  for (Index start = 0; start < count; start += window) {
    const Index stop = std::min(start + window, count);
    if (rising) rotate_rows_by_chain<Scalar>(panel(start), rows);
    const Index end = chain[rising ? stop - 1 : start].position + 2;
    for (Index i = start; i < stop; ++i) rows.push_back({chain[i].position, step(chain[i], end)});
  }
  for (Index start = 0; !rising && start + window < count; start += window)
    rotate_rows_by_chain<Scalar>(panel(start), Rotations<Scalar>(rows.begin() + start + window, rows.end()));
  rotate_rows_by_chain<Scalar>(
      t.rightCols(t.cols() - std::max(chain.front().position, chain.back().position) - 2), rows);
}

}  // namespace

template <class Scalar>
void rotate_rows_by_chain(std::type_identity_t<View<Scalar>> a, const Rotations<Scalar>& chain) {
  if constexpr (is_complex<Scalar>) {
    rotate_rows<Scalar>(a, chain);
  } else if (!chain.empty()) {
    const bool rising = chain.front().position <= chain.back().position;
    const Index stride = a.outerStride();
    with_widest_registers([&](auto lanes) {
      for (Index start = 0; start < a.cols(); start += lanes()) {
        double* const corner = a.data() + start * stride;
        const Index columns = std::min<Index>(lanes(), a.cols() - start);
        Index done = 0;
        if (columns == lanes())
          done = rising ? rotate_tiles<lanes(), true>(corner, stride, chain)
                        : rotate_tiles<lanes(), false>(corner, stride, chain);
        for (; done < std::ssize(chain); ++done) {
          const auto [i, g] = chain[done];
          for (Index j = 0; j < columns; ++j) g.apply(corner[i + j * stride], corner[i + 1 + j * stride]);
        }
      }
    });
  }
}

template <class Scalar>
Rotations<Scalar> pass_from_right(Matrix<Scalar>& t, const Rotations<Scalar>& chain) {
  Rotations<Scalar> left;
  left.reserve(chain.size());
  walk(t, chain, [&](const PlacedRotation<Scalar>& placed, Index end) {
    const Index i = placed.position;
    rotate_columns(t.topRows(i + 2), i, i + 1, placed.rotation);
    const auto g = zeroing_second(t(i, i), t(i + 1, i));
    rotate_row_pair(t, i, i, end, g);
    t(i + 1, i) = 0;
    left.push_back({i, g});
    return g;
  });
  return left;
}

template <class Scalar>
Rotations<Scalar> pass_from_left(Matrix<Scalar>& t, const Rotations<Scalar>& chain) {
  Rotations<Scalar> right;
  right.reserve(chain.size());
  walk(t, chain, [&](const PlacedRotation<Scalar>& placed, Index end) {
    const Index i = placed.position;
    rotate_row_pair(t, i, i, end, placed.rotation);
    const auto g = zeroing_first(t(i + 1, i), t(i + 1, i + 1)).conjugated();
    rotate_columns(t.topRows(i + 2), i, i + 1, g);
    t(i + 1, i) = 0;
    right.push_back({i, g});
    return placed.rotation;
  });
  return right;
}

template <class Scalar>
void rotate_skew(Matrix<Scalar>& upper, const Rotations<Scalar>& chain, Index first_row) {
  // A rotation has determinant 1, so the 2 × 2 block in its own plane stays as it is.
  walk(upper, chain, [&](const PlacedRotation<Scalar>& placed, Index end) {
    const Index i = placed.position;
    rotate_columns(upper.middleRows(first_row, i - first_row), i, i + 1, placed.rotation.conjugated());
    rotate_row_pair(upper, i, i + 2, end, placed.rotation);
    return placed.rotation;
  });
}

template void rotate_rows_by_chain<double>(RealView, const Rotations<double>&);
template void rotate_rows_by_chain<Complex>(ComplexView, const Rotations<Complex>&);
template Rotations<double> pass_from_right(RealMatrix&, const Rotations<double>&);
template Rotations<Complex> pass_from_right(ComplexMatrix&, const Rotations<Complex>&);
template Rotations<double> pass_from_left(RealMatrix&, const Rotations<double>&);
template Rotations<Complex> pass_from_left(ComplexMatrix&, const Rotations<Complex>&);
template void rotate_skew(RealMatrix&, const Rotations<double>&, Index);
template void rotate_skew(ComplexMatrix&, const Rotations<Complex>&, Index);

}  // namespace isotrope
