/// The implicit double-shift step of Francis. Its two rotations go round the product together. So each factor
/// is passed over once and not twice, and its 3 × 3 block on the diagonal, which alone decides the next
/// rotations, stays in registers.
#include "kernels/periodic/double_shift.hpp"

#include <cstring>

#include "kernels/registers.hpp"

namespace isotrope::periodic {
namespace {

/// Of three lines, `lower` rotates the last two, and then `upper` the first two.
struct RotationPair {
  Rotation<double> lower;
  Rotation<double> upper;

  template <class Type>
  void apply(Type& x, Type& y, Type& z) const {
    const Type middle = lower.c * y + lower.s * z;
    z = lower.c * z - lower.s * y;
    y = upper.c * middle - upper.s * x;
    x = upper.c * x + upper.s * middle;
  }

  /// Three adjacent columns of `count` rows.
  template <int Lanes>
  void rotate_columns(double* x, Index count, Index stride) const {
    using Type = typename Register<Lanes>::Type;
    for (; count >= Lanes; count -= Lanes, x += Lanes) {
      Type u;
      Type v;
      Type w;
      std::memcpy(&u, x, sizeof u);
      std::memcpy(&v, x + stride, sizeof v);
      std::memcpy(&w, x + 2 * stride, sizeof w);
      apply(u, v, w);
      std::memcpy(x, &u, sizeof u);
      std::memcpy(x + stride, &v, sizeof v);
      std::memcpy(x + 2 * stride, &w, sizeof w);
    }
    if constexpr (Lanes > 2)
      rotate_columns<Lanes / 2>(x, count, stride);
    else if (count > 0)
      apply(x[0], x[stride], x[2 * stride]);
  }

  /// Three adjacent rows of `count` columns. The first two share a register.
  void rotate_rows(double* x, Index count, Index stride) const {
    using Type = Register<2>::Type;
    const Type of_first = {upper.c, -upper.s};
    const Type of_middle = {upper.s, upper.c};
    const Type of_second = lower.c * of_middle;
    const Type of_third = lower.s * of_middle;
    for (; count > 0; --count, x += stride) {
      const Type top = of_first * x[0] + of_second * x[1] + of_third * x[2];
      x[2] = lower.c * x[2] - lower.s * x[1];
      std::memcpy(x, &top, sizeof top);
    }
  }
};

/// Applies the pair to one side of the triangular block at `t`, and returns the pair that mends it from the
/// other.
RotationPair pass_block(double* t, Index stride, RotationPair g, bool on_rows) {
  double t11 = t[0], t12 = t[stride], t13 = t[2 * stride];
  double t21 = 0, t22 = t[stride + 1], t23 = t[2 * stride + 1];
  double t32 = 0, t33 = t[2 * stride + 2];
  RotationPair other;
  if (on_rows) {
    g.lower.apply(t22, t32), g.lower.apply(t23, t33);
    other.lower = zeroing_first(t32, t33);
    other.lower.apply(t12, t13), other.lower.apply(t22, t23), other.lower.apply(t32, t33);
    g.upper.apply(t11, t21), g.upper.apply(t12, t22), g.upper.apply(t13, t23);
    other.upper = zeroing_first(t21, t22);
    other.upper.apply(t11, t12), other.upper.apply(t21, t22);
  } else {
    g.lower.apply(t12, t13), g.lower.apply(t22, t23), g.lower.apply(t32, t33);
    other.lower = zeroing_second(t22, t32);
    other.lower.apply(t22, t32), other.lower.apply(t23, t33);
    g.upper.apply(t11, t12), g.upper.apply(t21, t22);
    other.upper = zeroing_second(t11, t21);
    other.upper.apply(t11, t21), other.upper.apply(t12, t22), other.upper.apply(t13, t23);
  }
  t[0] = t11, t[stride] = t12, t[2 * stride] = t13;
  t[stride + 1] = t22, t[2 * stride + 1] = t23, t[2 * stride + 2] = t33;
  return other;
}

/// Folds three entries of a column into the first.
RotationPair folding(double* x) {
  double first = x[0], second = x[1], third = x[2];
  RotationPair g{.lower = zeroing_second(second, third)};
  g.lower.apply(second, third);
  g.upper = zeroing_second(first, second);
  g.upper.apply(first, second);
  x[0] = first, x[1] = 0, x[2] = 0;
  return g;
}

}  // namespace

void chase_double_shift(Cycle<double>& cycle, Range places, Index end) {
  const Index stride = cycle.h().rows();
  const Index top = cycle.window().begin;
  const Index right = cycle.window().end;
  const bool recording = cycle.has_outside();
  with_widest_registers([&cycle, places, end, stride, top, right, recording](auto lanes) {
    double* const h = cycle.h().data();
    for (Index p = places.begin; p < places.end; ++p) {
      const auto record = [&](std::size_t space, const RotationPair& g) {
        if (recording) cycle.record(space, p + 1, g.lower), cycle.record(space, p, g.upper);
      };
      const RotationPair first = folding(h + p + (p - 1) * stride);
      record(0, first);
      RotationPair g = first;
      first.rotate_rows(h + p + p * stride, right - p, stride);
      for (std::size_t i = cycle.period() - 1; i > 0; --i) {
        double* const column = cycle.factor(i).data() + p * stride;
        const bool on_rows = cycle.inverted(i);
        const RotationPair other = pass_block(column + p, stride, g, on_rows);
        const RotationPair of_rows = on_rows ? g : other;
        const RotationPair of_columns = on_rows ? other : g;
        of_columns.rotate_columns<lanes()>(column + top, p - top, stride);
        of_rows.rotate_rows(column + p + 3 * stride, right - p - 3, stride);
        record(i, g = other);
      }
      g.rotate_columns<lanes()>(h + top + p * stride, std::min(p + 4, end) - top, stride);
    }
  });
}

}  // namespace isotrope::periodic
