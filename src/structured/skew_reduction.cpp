#include "structured/skew_reduction.hpp"

#include "isotrope/core/errors.hpp"

namespace isotrope {
namespace {

/// The step that both reductions repeat. Of a row or column that `target` holds, zeroes the top half from
/// `first` on and the bottom half after `first`: down the top half, across, and up the bottom half.
template <class Scalar, class Target>
void eliminate(SkewForm<Scalar>& form, Target&& target, Index first) {
  const auto down = conjugated(chain_to_last(target.top(), first));
  target.rotate(down, form.rotate_top(down));
  const Index last = target.top().size() - 1;
  const auto across = zeroing_first(target.top()(last), target.bottom()(last)).conjugated();
  form.rotate_across(across);
  target.rotate_across(across);
  const auto up = conjugated(chain_to_first(target.bottom(), first));
  target.rotate(form.rotate_bottom(up), up);
}

/// Column j of K, reduced from the left. The earlier columns are finished.
template <class Scalar>
struct ColumnOfK {
  Matrix<Scalar>& k;
  Index j;
  Index n = k.rows() / 2;

  [[nodiscard]] Vector<Scalar> top() const { return k.col(j).head(n); }
  [[nodiscard]] Vector<Scalar> bottom() const { return k.col(j).tail(n); }
  void rotate(const Rotations<Scalar>& upper, const Rotations<Scalar>& lower) {
    rotate_rows_by_chain<Scalar>(k.topRightCorner(n, 2 * n - j), conjugated(upper));
    rotate_rows_by_chain<Scalar>(k.bottomRightCorner(n, 2 * n - j), conjugated(lower));
  }
  void rotate_across(Rotation<Scalar> g) {
    rotate_rows(k.rightCols(2 * n - j), n - 1, 2 * n - 1, g.conjugated());
  }
};

/// Row i of K, reduced from the right. The earlier rows are finished.
template <class Scalar>
struct RowOfK {
  Matrix<Scalar>& k;
  Index i;
  Index n = k.rows() / 2;

  [[nodiscard]] Vector<Scalar> top() const { return k.row(i).head(n).transpose(); }
  [[nodiscard]] Vector<Scalar> bottom() const { return k.row(i).tail(n).transpose(); }
  void rotate(const Rotations<Scalar>& upper, const Rotations<Scalar>& lower) {
    rotate_columns<Scalar>(k.bottomLeftCorner(2 * n - i, n), upper);
    rotate_columns<Scalar>(k.bottomRightCorner(2 * n - i, n), lower);
  }
  void rotate_across(Rotation<Scalar> g) { rotate_columns(k.bottomRows(2 * n - i), n - 1, 2 * n - 1, g); }
};

/// Column j of a skew-symmetric matrix, reduced from both sides. Of N11 and N22 the upper triangles count.
struct SkewColumn {
  RealMatrix n11;
  RealMatrix n21;
  RealMatrix n22;
  Index j = 0;
  Index n = n21.rows();

  [[nodiscard]] RealVector top() const { return -n11.row(j).transpose(); }
  [[nodiscard]] RealVector bottom() const { return n21.col(j); }
  void rotate(const Rotations<double>& upper, const Rotations<double>& lower) {
    rotate_skew(n11, upper, j);
    rotate_columns<double>(n21, upper);
    rotate_rows_by_chain<double>(n21.rightCols(n - j), lower);
    rotate_skew(n22, lower);
  }
  void rotate_across(Rotation<double> g) {
    const Index last = n - 1;
    for (Index i = j; i < last; ++i) g.adjoint().apply(n11(i, last), n21(last, i));
    for (Index i = 0; i < last; ++i) g.apply(n21(i, last), n22(i, last));
  }
};

}  // namespace

Product<double> reduce_skew_pencil(SkewForm<double> form, const RealMatrix& n) {
  const Index half = n.rows() / 2;
  SkewColumn column{n.topLeftCorner(half, half), n.bottomLeftCorner(half, half),
                    n.bottomRightCorner(half, half)};
  for (; column.j + 1 < half; ++column.j) {
    eliminate(form, column, column.j + 1);
    column.n21.col(column.j).tail(half - column.j - 2).setZero();
  }
  Product<double> product{{{std::move(column.n21), +1}}};
  RealMatrix bottom = std::move(form).append_inverse(product);
  if (bottom.size() > 0) product.bases[0] = std::move(bottom);
  return product;
}

template <class Scalar>
Product<Scalar> reduce_urv(SkewForm<Scalar> left, Matrix<Scalar> k, SkewForm<Scalar> right) {
  const Index n = k.rows() / 2;
  for (Index j = 0; j < n; ++j) {
    eliminate(left, ColumnOfK<Scalar>{k, j}, j);
    k.col(j).tail(n - j - 1).setZero();
    if (j + 1 == n) break;
    eliminate(right, RowOfK<Scalar>{k, j}, j + 1);
    k.row(j).tail(n - j - 2).setZero();
  }
  Product<Scalar> product{{{k.topRightCorner(n, n).transpose(), +1}}};
  Matrix<Scalar> left_bottom = std::move(left).append_inverse(product);
  const std::size_t middle = product.factors.size();
  product.factors.push_back({k.bottomLeftCorner(n, n), +1});
  Matrix<Scalar> right_bottom = std::move(right).append_inverse(product);
  if (right_bottom.size() > 0) {
    product.bases[0] = std::move(right_bottom);
    product.bases[middle] = std::move(left_bottom);
  }
  return product;
}

template Product<double> reduce_urv(SkewForm<double>, RealMatrix, SkewForm<double>);
template Product<Complex> reduce_urv(SkewForm<Complex>, ComplexMatrix, SkewForm<Complex>);

}  // namespace isotrope
