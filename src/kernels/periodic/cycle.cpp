#include "kernels/periodic/cycle.hpp"

#include "core/views.hpp"
#include "kernels/factorizations.hpp"

namespace isotrope {
namespace periodic {

template <class Scalar>
void Cycle<Scalar>::flush_from(std::size_t first_factor) {
  for (std::size_t i = first_factor; i < period(); ++i) {
    if (pending_[i].empty() && pending_[next(i)].empty()) continue;
    isotrope::rotate_rows<Scalar>(
        factor(i).middleCols(window_.end, std::max<Index>(extent_.end - window_.end, 0)),
        pending_[row_space(i)]);
    isotrope::rotate_columns<Scalar>(
        factor(i).middleRows(extent_.begin, std::max<Index>(window_.begin - extent_.begin, 0)),
        pending_[column_space(i)]);
  }
  for (std::size_t i = 0; i < product_.bases.size(); ++i)
    if (product_.bases[i].size() > 0) isotrope::rotate_columns<Scalar>(product_.bases[i], pending_[i]);
  for (auto& rotations : pending_) rotations.clear();
}

template <class Scalar>
void Cycle<Scalar>::transform_outside(Range window, const std::vector<Matrix<Scalar>>& unitary) {
  const auto from_right = [](View<Scalar> a, const Matrix<Scalar>& q) {
    if (a.size() > 0) a = a * q;
  };
  for (std::size_t i = 0; i < period(); ++i) {
    auto right = factor(i).block(window.begin, window.end, window.size(), extent_.end - window.end);
    if (right.size() > 0) right = unitary[row_space(i)].adjoint() * right;
    from_right(factor(i).block(extent_.begin, window.begin, window.begin - extent_.begin, window.size()),
               unitary[column_space(i)]);
  }
  for (std::size_t i = 0; i < product_.bases.size(); ++i)
    if (product_.bases[i].size() > 0)
      from_right(product_.bases[i].middleCols(window.begin, window.size()), unitary[i]);
}

template <class Scalar>
Rotation<Scalar> Cycle<Scalar>::pass(std::size_t i, Index p, Rotation<Scalar> g, bool on_rows) const {
  // The 2 × 2 block comes first and in registers: the next factor waits for nothing else.
  Matrix<Scalar>& t = factor(i);
  Scalar t11 = t(p, p);
  Scalar t12 = t(p, p + 1);
  Scalar t21 = 0;
  Scalar t22 = t(p + 1, p + 1);
  Rotation<Scalar> left = g;
  Rotation<Scalar> right = g;
  if (on_rows) {
    left.apply(t11, t21);
    left.apply(t12, t22);
    right = zeroing_first(t21, t22).conjugated();
  }
  right.conjugated().apply(t11, t12);
  right.conjugated().apply(t21, t22);
  if (!on_rows) {
    left = zeroing_second(t11, t21);
    left.apply(t11, t21);
    left.apply(t12, t22);
  }
  t(p, p) = t11;
  t(p, p + 1) = t12;
  t(p + 1, p + 1) = t22;
  if (on_rows) rotate_rows(i, p, left, p + 2);
  rotate_columns(i, p, right, p);
  if (!on_rows) rotate_rows(i, p, left, p + 2);
  return on_rows ? right : left;
}

template <class Scalar>
Rotation<Scalar> Cycle<Scalar>::pass_backward(Index p, Rotation<Scalar> g, std::size_t last) {
  record(next(last), p, g);
  for (std::size_t i = last; i > 0 && !g.is_identity(); --i) {
    g = pass(i, p, g, inverted(i));
    record(i, p, g);
  }
  return g;
}

template <class Scalar>
Rotation<Scalar> Cycle<Scalar>::pass_forward(Index p, Rotation<Scalar> g) {
  record(next(0), p, g);
  for (std::size_t i = 1; i < period() && !g.is_identity(); ++i) {
    g = pass(i, p, g, !inverted(i));
    record(next(i), p, g);
  }
  return g;
}

template <class Scalar>
Rotations<Scalar> Cycle<Scalar>::pass_all(const Rotations<Scalar>& rotations, bool forward) {
  constexpr Index radius = 32;
  flush();
  Rotations<Scalar> result;
  result.reserve(rotations.size());
  for (const auto& [p, g] : rotations) {
    if (p < window_.begin || p + 2 > window_.end || window_.size() > 2 * radius) {
      flush_from(1);
      window_ = {std::max(extent_.begin, p - radius), std::min(extent_.end, p + radius)};
    }
    result.push_back({p, forward ? pass_forward(p, g) : pass_backward(p, g)});
  }
  flush_from(1);
  return result;
}

template <class Scalar>
void Cycle<Scalar>::turn_all(const Rotations<Scalar>& rotations, Range reach) {
  const Rotations<Scalar> passed = pass_backward(rotations);
  isotrope::rotate_rows<Scalar>(h().middleCols(reach.begin, extent_.end - reach.begin), rotations);
  isotrope::rotate_columns<Scalar>(h().middleRows(extent_.begin, reach.end - extent_.begin), passed);
}

template <class Scalar>
void restore_hessenberg(Cycle<Scalar>& cycle, Range block) {
  for (Index column = block.begin; column + 2 < block.end; ++column)
    cycle.turn_all(fold_up<Scalar>(cycle.h().col(column), column + 1, block.end - 1),
                   {column + 1, block.end});
}

namespace {

/// Makes factor i triangular by a transformation of space i, which also reaches factor i − 1.
template <class Scalar>
void triangularize(Product<Scalar>& product, std::size_t i) {
  auto& [a, exponent] = product.factors[i];
  if (a.isUpperTriangular(0)) return;
  Matrix<Scalar> q;
  if (exponent > 0) {
    const Qr<Scalar> qr(a);
    a = qr.r();
    q = qr.q(a.rows());
  } else {
    q = triangularize_from_right(a);
  }
  auto& before = product.factors[i - 1];
  if (before.exponent > 0)
    before.matrix = before.matrix * q;
  else
    before.matrix = q.adjoint() * before.matrix;
  if (!product.bases.empty() && product.bases[i].size() > 0) product.bases[i] = product.bases[i] * q;
}

}  // namespace

template class Cycle<double>;
template class Cycle<Complex>;
template void restore_hessenberg(Cycle<double>&, Range);
template void restore_hessenberg(Cycle<Complex>&, Range);

}  // namespace periodic

template <class Scalar>
void reduce_to_hessenberg_triangular(Product<Scalar>& product) {
  const periodic::Oriented oriented(product);
  for (std::size_t i = product.factors.size() - 1; i > 0; --i) periodic::triangularize(product, i);
  periodic::Cycle cycle(product);
  periodic::restore_hessenberg(cycle, {0, product.order()});
}

template void reduce_to_hessenberg_triangular(Product<double>&);
template void reduce_to_hessenberg_triangular(Product<Complex>&);

}  // namespace isotrope
