/// Plane rotations, one at a time or in sequences. Rows are multiplied by G and columns by Gᴴ, so that the
/// same rotation on both sides is a similarity.
#pragma once

#include <cmath>
#include <vector>

#include "core/scalars.hpp"
#include "core/views.hpp"

namespace isotrope {

/// Unlike std::conj, keeps a real number real.
inline double conjugate(double x) { return x; }
inline Complex conjugate(Complex z) { return std::conj(z); }

/// |x|², without the square root that std::norm may take.
inline double squared_modulus(double x) { return x * x; }
inline double squared_modulus(Complex z) { return z.real() * z.real() + z.imag() * z.imag(); }

/// |re| + |im|: a cheap modulus for comparisons.
inline double magnitude(double x) { return std::abs(x); }
inline double magnitude(Complex z) { return std::abs(z.real()) + std::abs(z.imag()); }

/// G = [c s; −s̄ c] with c real: unitary, of determinant 1.
template <class Scalar>
struct Rotation {
  double c = 1;
  Scalar s = 0;

  [[nodiscard]] Rotation adjoint() const { return {c, -s}; }
  [[nodiscard]] Rotation conjugated() const { return {c, conjugate(s)}; }
  [[nodiscard]] bool is_identity() const { return s == Scalar(0) && c == 1; }

  /// [x; y] ← G·[x; y].
  void apply(Scalar& x, Scalar& y) const {
    const Scalar first = c * x + s * y;
    y = c * y - conjugate(s) * x;
    x = first;
  }
};

/// `zeroing_second` for arguments whose squares overflow or underflow.
template <class Scalar>
Rotation<Scalar> zeroing_second_with_scaling(Scalar a, Scalar b);

/// G·[a; b] = [r; 0]. Exactly the identity if b is 0. For a row, [a b]·Gᴴ = [r 0], take `.conjugated()`.
template <class Scalar>
inline Rotation<Scalar> zeroing_second(Scalar a, Scalar b) {
  if (b == Scalar(0)) return {};
  constexpr double safe = 1e150;  // A product of two squares stays in range.
  const double first = squared_modulus(a);
  const double both = first + squared_modulus(b);
  if (!(first > 1 / safe && both < safe)) return zeroing_second_with_scaling(a, b);
  const double length = std::sqrt(is_complex<Scalar> ? first * both : both);
  if constexpr (is_complex<Scalar>)
    return {first / length, (a / length) * conjugate(b)};
  else
    return {std::abs(a) / length, b / std::copysign(length, a)};
}

/// G·[a; b] = [0; r]. Exactly the identity if a is 0. For a row, [a b]·Gᴴ = [0 r], take `.conjugated()`.
template <class Scalar>
inline Rotation<Scalar> zeroing_first(Scalar a, Scalar b) {
  return zeroing_second(b, a).conjugated().adjoint();
}

/// [x[i·stride]; y[i·stride]] ← G·[…] for i < count. Fastest with stride 1, or else with y = x + 1.
template <class Scalar>
void rotate(Scalar* x, Scalar* y, Index count, Index stride, Rotation<Scalar> g);

/// Rows i and j of a matrix or block ← G·(those rows).
template <class Block, class Scalar>
void rotate_rows(Block&& a, Index i, Index j, Rotation<Scalar> g) {
  if (a.cols() > 0) rotate(a.data() + i, a.data() + j, a.cols(), a.outerStride(), g);
}

/// Columns i and j of a matrix or block ← (those columns)·Gᴴ.
template <class Block, class Scalar>
void rotate_columns(Block&& a, Index i, Index j, Rotation<Scalar> g) {
  if (a.rows() > 0)
    rotate(a.data() + i * a.outerStride(), a.data() + j * a.outerStride(), a.rows(), 1, g.conjugated());
}

/// A rotation in the plane (position, position + 1).
template <class Scalar>
struct PlacedRotation {
  Index position = 0;
  Rotation<Scalar> rotation;
};

template <class Scalar>
using Rotations = std::vector<PlacedRotation<Scalar>>;

template <class Scalar>
Rotations<Scalar> conjugated(Rotations<Scalar> rotations) {
  for (auto& placed : rotations) placed.rotation = placed.rotation.conjugated();
  return rotations;
}

/// Folds the entries `first` to `last` of x into the first of them, and returns the rotations that did it.
/// Those that have nothing to do are left out, unless the result is to be a whole `chain`.
template <class Scalar>
Rotations<Scalar> fold_up(std::type_identity_t<Eigen::Ref<Vector<Scalar>>> x, Index first, Index last,
                          bool chain = false) {
  Rotations<Scalar> rotations;
  for (Index p = last - 1; p >= first; --p) {
    if (x(p + 1) == Scalar(0) && !chain) continue;
    rotations.push_back({p, zeroing_second(x(p), x(p + 1))});
    rotations.back().rotation.apply(x(p), x(p + 1));
    x(p + 1) = 0;
  }
  return rotations;
}

/// The same into the last of them.
template <class Scalar>
Rotations<Scalar> fold_down(std::type_identity_t<Eigen::Ref<Vector<Scalar>>> x, Index first, Index last,
                            bool chain = false) {
  Rotations<Scalar> rotations;
  for (Index p = first; p < last; ++p) {
    if (x(p) == Scalar(0) && !chain) continue;
    rotations.push_back({p, zeroing_first(x(p), x(p + 1))});
    rotations.back().rotation.apply(x(p), x(p + 1));
    x(p) = 0;
  }
  return rotations;
}

/// A ← G_last ⋯ G_first·A, strip by strip in the cache: several times as fast as one rotation at a time.
template <class Scalar>
void rotate_rows(std::type_identity_t<View<Scalar>> a, const Rotations<Scalar>& rotations);

/// A ← A·G_firstᴴ ⋯ G_lastᴴ, likewise.
template <class Scalar>
void rotate_columns(std::type_identity_t<View<Scalar>> a, const Rotations<Scalar>& rotations);

}  // namespace isotrope
