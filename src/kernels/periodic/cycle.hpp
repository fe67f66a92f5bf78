/// Bulge chasing in a Hessenberg-triangular product (Bojanczyk, Golub and Van Dooren 1992). A rotation on one
/// side of a triangular factor fills in one subdiagonal entry. The rotation on the other side that removes it
/// acts on the next factor too, and so on round the cycle to the Hessenberg factor H. One such round is a
/// similarity of the product, called a turn here.
///
/// Rotations reach a window on the diagonal at once, and the rest of the factors and the bases later, in one
/// pass over the memory.
#pragma once

#include <algorithm>

#include "kernels/periodic_schur.hpp"

namespace isotrope::periodic {

/// The rows or columns from `begin` up to, but without, `end`.
struct Range {
  Index begin = 0;
  Index end = 0;

  [[nodiscard]] Index size() const { return end - begin; }
};

/// While it lives, s_0 = +1: a product with s_0 = −1 is replaced by its inverse, which has the same Schur
/// form.
template <class Scalar>
class Oriented {
 public:
  explicit Oriented(Product<Scalar>& product) : product_(product), flipped_(product.factors[0].exponent < 0) {
    flip();
  }
  Oriented(const Oriented&) = delete;
  Oriented& operator=(const Oriented&) = delete;
  ~Oriented() { flip(); }

  [[nodiscard]] bool flipped() const { return flipped_; }

 private:
  void flip() {
    if (!flipped_) return;
    auto& [factors, bases] = product_;
    std::reverse(factors.begin() + 1, factors.end());
    for (auto& factor : factors) factor.exponent = -factor.exponent;
    if (bases.size() < 2) return;
    std::swap(bases[0], bases[1]);
    std::reverse(bases.begin() + 2, bases.end());
  }

  Product<Scalar>& product_;
  bool flipped_;
};

/// A product with s_0 = +1 under transformation. H is factor 0: its rows lie in space 0.
template <class Scalar>
class Cycle {
 public:
  explicit Cycle(Product<Scalar>& product)
      : product_(product), extent_{0, product.order()}, pending_(product.factors.size()) {}

  [[nodiscard]] const Product<Scalar>& product() const { return product_; }
  [[nodiscard]] std::size_t period() const { return pending_.size(); }
  [[nodiscard]] Matrix<Scalar>& factor(std::size_t i) const { return product_.factors[i].matrix; }
  [[nodiscard]] Matrix<Scalar>& h() const { return factor(0); }
  [[nodiscard]] bool inverted(std::size_t i) const { return product_.factors[i].exponent < 0; }
  [[nodiscard]] std::size_t next(std::size_t i) const { return i + 1 == period() ? 0 : i + 1; }
  [[nodiscard]] std::size_t row_space(std::size_t i) const { return inverted(i) ? next(i) : i; }
  [[nodiscard]] std::size_t column_space(std::size_t i) const { return inverted(i) ? i : next(i); }
  [[nodiscard]] Range window() const { return window_; }

  /// The order of the diagonal block of H that starts at p, or that ends just before p.
  [[nodiscard]] Index block_from(Index p) const {
    return p + 1 < h().rows() && h()(p + 1, p) != Scalar(0) ? 2 : 1;
  }
  [[nodiscard]] Index block_before(Index p) const { return p > 1 ? block_from(p - 2) : 1; }

  /// For eigenvalues alone: lets everything outside this diagonal block go stale.
  void confine(Range extent) {
    focus(extent);
    extent_ = extent;
  }

  /// Every rotation until the next call must lie within `window`.
  void focus(Range window) {
    flush();
    window_ = window;
  }

  /// Brings the factors and the bases up to date.
  void flush() { flush_from(0); }

  /// Applies a unitary matrix for each space to all but the diagonal block `window`.
  void transform_outside(Range window, const std::vector<Matrix<Scalar>>& unitary);

  /// Whether a rotation is due to anything outside the window.
  [[nodiscard]] bool has_outside() const {
    return window_.begin > extent_.begin || window_.end < extent_.end || !product_.bases.empty();
  }

  /// Notes a rotation of a space, which the caller applies to both its factors within the window.
  void record(std::size_t space, Index p, Rotation<Scalar> g) { pending_[space].push_back({p, g}); }

  /// Rows p and p + 1 of factor i, from column `from` on.
  void rotate_rows(std::size_t i, Index p, Rotation<Scalar> g, Index from) const {
    Matrix<Scalar>& a = factor(i);
    Scalar* const x = a.data() + p + from * a.rows();
    rotate(x, x + 1, window_.end - from, a.rows(), g);
  }

  /// Columns p and p + 1 of factor i, above row `to`.
  void rotate_columns(std::size_t i, Index p, Rotation<Scalar> g, Index to) const {
    Matrix<Scalar>& a = factor(i);
    Scalar* const x = a.data() + window_.begin + p * a.rows();
    rotate(x, x + a.rows(), to - window_.begin, 1, g.conjugated());
  }

  /// Takes a rotation of space `last` + 1 through the triangular factors `last`, …, 1, and returns the
  /// rotation of space 1 that is due to the columns of H.
  Rotation<Scalar> pass_backward(Index p, Rotation<Scalar> g, std::size_t last);
  Rotation<Scalar> pass_backward(Index p, Rotation<Scalar> g) { return pass_backward(p, g, period() - 1); }

  /// Takes a rotation of space 1 through all triangular factors, and returns the one due to the rows of H.
  Rotation<Scalar> pass_forward(Index p, Rotation<Scalar> g);

  /// A similarity of the product that keeps the triangular factors so. H is touched in `reach` alone: its
  /// rows from column `reach.begin` on, and its columns above row `reach.end`.
  void turn(Index p, Rotation<Scalar> g, Range reach) {
    if (g.is_identity()) return;
    rotate_rows(0, p, g, reach.begin);
    rotate_columns(0, p, pass_backward(p, g), reach.end);
  }

  /// The turn that annihilates H(p + 1, column), for a column left of p.
  void annihilate(Index p, Index column, Index reach_end) {
    Scalar& upper = h()(p, column);
    Scalar& lower = h()(p + 1, column);
    const auto g = zeroing_second(upper, lower);
    g.apply(upper, lower);
    lower = 0;
    turn(p, g, {column + 1, reach_end});
  }

  /// Takes a whole sequence through the triangular factors and the bases, and leaves H to the caller.
  Rotations<Scalar> pass_backward(const Rotations<Scalar>& rotations) { return pass_all(rotations, false); }
  Rotations<Scalar> pass_forward(const Rotations<Scalar>& rotations) { return pass_all(rotations, true); }

  /// A sequence of turns, with `reach` as for one.
  void turn_all(const Rotations<Scalar>& rotations, Range reach);

 private:
  void flush_from(std::size_t first_factor);
  Rotations<Scalar> pass_all(const Rotations<Scalar>& rotations, bool forward);

  /// Applies g to one side of a triangular factor, and returns the rotation of the other side that mends it.
  Rotation<Scalar> pass(std::size_t i, Index p, Rotation<Scalar> g, bool on_rows) const;

  Product<Scalar>& product_;
  Range extent_;
  Range window_;
  std::vector<Rotations<Scalar>> pending_;
};

/// Makes the diagonal block `block` of H upper Hessenberg. Below the block, its columns must be zero.
template <class Scalar>
void restore_hessenberg(Cycle<Scalar>& cycle, Range block);

}  // namespace isotrope::periodic
