#include "kernels/periodic/sweeps.hpp"

#include "kernels/periodic/double_shift.hpp"

namespace isotrope::periodic {
namespace {

/// Moves a bulge one place down, to rows p and beyond. At the top of the block, brings it in.
template <class Scalar>
void advance(Cycle<Scalar>& cycle, Range block, const Bulge& bulge, Index p) {
  const Index reach = std::min(p + bulge.shifts + 2, block.end);
  if (p == block.begin) {
    const auto [upper, lower] = opening_rotations(cycle.product(), p, bulge);
    cycle.turn(p + 1, lower, {p, reach});
    cycle.turn(p, upper, {p, reach});
    return;
  }
  if (bulge.shifts == 2 && p + 2 < block.end) {
    if constexpr (!is_complex<Scalar>) return chase_double_shift(cycle, {p, p + 1}, block.end);
    cycle.annihilate(p + 1, p - 1, reach);
  }
  cycle.annihilate(p, p - 1, reach);
}

template <class Scalar>
void chase_chain(Cycle<Scalar>& cycle, Range block, std::span<const Bulge> chain) {
  constexpr Index spacing = is_complex<Scalar> ? 2 : 3;
  const Index length = spacing * (std::ssize(chain) - 1);
  const Index stride = std::max<Index>(length, 12);
  // `front` is the place of the first bulge, which goes on past the end until the last one has left.
  for (Index start = block.begin; start - length < block.end - 1; start += stride) {
    cycle.focus({std::max(block.begin, start - length), std::min(block.end, start + stride + spacing - 1)});
    for (Index front = start; front < start + stride; ++front) {
      for (Index p = front; const Bulge& bulge : chain) {
        if (p >= block.begin && p < block.end - 1) advance(cycle, block, bulge, p);
        p -= spacing;
      }
    }
  }
}

/// The zero-shift sweep upwards: H is made triangular from the right, and Hessenberg again from the left.
template <class Scalar>
void reverse_zero_shift_sweep(Cycle<Scalar>& cycle, Range block) {
  Matrix<Scalar>& h = cycle.h();
  Rotations<Scalar> rotations;
  for (Index p = block.end - 2; p >= block.begin; --p) {
    rotations.push_back({p, zeroing_first(h(p + 1, p), h(p + 1, p + 1)).conjugated()});
    cycle.rotate_columns(0, p, rotations.back().rotation, p + 2);
    h(p + 1, p) = 0;
  }
  for (const auto& [p, g] : rotations) cycle.rotate_rows(0, p, cycle.pass_forward(p, g), p);
}

/// Chases a zero of an inverted factor to the top of the block. The zero absorbs each rotation that comes
/// round.
template <class Scalar>
void deflate_infinite(Cycle<Scalar>& cycle, Range block, std::size_t i, Index zero) {
  Matrix<Scalar>& t = cycle.factor(i);
  for (Index p = zero - 1; p >= block.begin; --p) {
    const auto g = zeroing_first(t(p, p), t(p, p + 1)).conjugated();
    cycle.rotate_columns(i, p, g, p + 1);
    t(p, p) = 0;
    const Index reach = std::min(p + 3, block.end);
    cycle.rotate_columns(0, p, cycle.pass_backward(p, g, i - 1), reach);
    if (p + 2 < block.end) cycle.annihilate(p + 1, p, reach);
  }
  const Index top = block.begin;
  cycle.turn(top, zeroing_second(cycle.h()(top, top), cycle.h()(top + 1, top)), {top, top + 2});
  cycle.h()(top + 1, top) = 0;
}

}  // namespace

template <class Scalar>
void sweep(Cycle<Scalar>& cycle, Range block, const Bulge& bulge) {
  if constexpr (!is_complex<Scalar>) {
    if (bulge.shifts == 2 && block.size() > 3) {
      advance(cycle, block, bulge, block.begin);
      chase_double_shift(cycle, {block.begin + 1, block.end - 2}, block.end);
      return advance(cycle, block, bulge, block.end - 2);
    }
  }
  for (Index p = block.begin; p < block.end - 1; ++p) advance(cycle, block, bulge, p);
}

template <class Scalar>
void multishift_sweep(Cycle<Scalar>& cycle, Range block, std::span<const Bulge> bulges) {
  // A longer chain shares each pass over the memory among more rotations, but widens the window.
  constexpr std::size_t longest = 14;
  for (std::size_t chains = (bulges.size() + longest - 1) / longest; chains > 0; --chains) {
    const std::size_t count = bulges.size() / chains;
    chase_chain(cycle, block, bulges.first(count));
    bulges = bulges.subspan(count);
  }
}

template <class Scalar>
void zero_shift_sweep(Cycle<Scalar>& cycle, Range block) {
  Matrix<Scalar>& h = cycle.h();
  Rotations<Scalar> rotations;
  for (Index p = block.begin; p < block.end - 1; ++p) {
    rotations.push_back({p, zeroing_second(h(p, p), h(p + 1, p))});
    cycle.rotate_rows(0, p, rotations.back().rotation, p);
    h(p + 1, p) = 0;
  }
  for (const auto& [p, g] : rotations) cycle.rotate_columns(0, p, cycle.pass_backward(p, g), p + 2);
}

template <class Scalar>
void deflate_zero(Cycle<Scalar>& cycle, Range block, std::size_t i, Index p) {
  if (cycle.inverted(i)) return deflate_infinite(cycle, block, i, p);
  // The zero absorbs the last rotation of each sweep, so H stays split on both sides of it.
  zero_shift_sweep(cycle, {block.begin, p + 1});
  reverse_zero_shift_sweep(cycle, {p, block.end});
}

template void sweep(Cycle<double>&, Range, const Bulge&);
template void sweep(Cycle<Complex>&, Range, const Bulge&);
template void multishift_sweep(Cycle<double>&, Range, std::span<const Bulge>);
template void multishift_sweep(Cycle<Complex>&, Range, std::span<const Bulge>);
template void zero_shift_sweep(Cycle<double>&, Range);
template void zero_shift_sweep(Cycle<Complex>&, Range);
template void deflate_zero(Cycle<double>&, Range, std::size_t, Index);
template void deflate_zero(Cycle<Complex>&, Range, std::size_t, Index);

}  // namespace isotrope::periodic
