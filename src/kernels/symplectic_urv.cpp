/// The blocked URV decomposition of a matrix.
///
/// The orthogonal symplectic [U1 −U2; U2 U1] acts on [x; y] as the unitary U1 + iU2 does on x + iy. So the
/// paper's reflector, rotation and second reflector are together one complex reflector, and the reduction
/// takes the shape of a bidiagonalisation. Rows k and n + k are stored side by side, as are the columns: a
/// column is then a complex vector as it stands, and the unreduced part is a trailing block.
///
/// Within a panel the updates are delayed (Dongarra, Sorensen and Hammarling 1989), and the two products
/// with the unreduced part that a step needs share one pass over it (Howell et al. 2008).
#include "kernels/symplectic_urv.hpp"

#include <algorithm>
#include <array>

#include "core/huge_pages.hpp"
#include "core/lapack.hpp"
#include "core/views.hpp"
#include "isotrope/core/interruption.hpp"
#include "kernels/chained_products.hpp"
#include "kernels/factorizations.hpp"

namespace isotrope {
namespace {

/// The steps in a panel. Each adds 4 to the rank of the delayed update.
constexpr Index panel_steps = 24;
constexpr Complex unit_i(0, 1);

Complex* as_complex(double* x) { return reinterpret_cast<Complex*>(x); }
Eigen::Map<ComplexVector> as_complex(RealVector& x) { return {as_complex(x.data()), x.size() / 2}; }

/// The real columns [z, iz] for a complex z that is 0 above `tail`.
RealMatrix with_turned(const ComplexVector& tail, Index rows) {
  RealMatrix pair = RealMatrix::Zero(rows, 2);
  Eigen::Map<ComplexMatrix>(as_complex(pair.data()), rows / 2, 2).bottomRows(tail.size()) << tail,
      unit_i * tail;
  return pair;
}

/// sums −= B·Aᵀ·V, for thin A and B.
void subtract_delayed(ConstRealView b, ConstRealView a, const RealMatrix& v, RealMatrix& sums) {
  chained_products(a, v, b, sums, false, [](Index /*first*/, Index count, std::array<double, 2>* rows) {
    for (Index i = 0; i < count; ++i) rows[i] = {-rows[i][0], -rows[i][1]};
  });
}

/// Reflectors in LAPACK's storage.
struct Reflectors {
  ComplexMatrix v;
  ComplexVector tau;

  Reflectors(Index rows, Index count)
      : v(ComplexMatrix::Zero(rows, count)), tau(ComplexVector::Zero(count)) {}

  void set(Index j, const Reflector<Complex>& h) {
    v.col(j).tail(h.v.size()) = h.v;
    tau(j) = std::conj(h.tau);
  }

  /// Applies them all, the first one first, to `count` vectors that are `stride` complex numbers apart.
  void reflect(Complex* vectors, Index count, Index stride) const {
    const Index k = std::min(v.rows(), v.cols());
    if (k == 0 || count == 0) return;
    ComplexMatrix t(k, k);
    ComplexMatrix work(count, k);
    LAPACKE_zlarft_work(LAPACK_COL_MAJOR, 'F', 'C', v.rows(), k, v.data(), v.rows(), tau.data(), t.data(), k);
    LAPACKE_zlarfb_work(LAPACK_COL_MAJOR, 'L', 'C', 'F', 'C', v.rows(), count, k, v.data(), v.rows(),
                        t.data(), k, vectors, stride, work.data(), count);
  }
};

/// Some steps on the unreduced part. Its true value is A − L·Rᵀ until `update` is called.
class Panel {
 public:
  Panel(RealView a, Index steps)
      : from_left(a.rows() / 2, steps),
        from_right(a.rows() / 2 - 1, steps),
        a_(a),
        l_(a.rows(), 4 * steps),
        r_(a.rows(), 4 * steps) {}

  /// Clears column j below the diagonal, and then row n + j outside the Hessenberg form of R22ᵀ.
  void step(Index j) {
    const Index order = a_.rows();
    RealVector column = a_.col(2 * j) - l() * r().row(2 * j).transpose();
    const Reflector<Complex> left(as_complex(column).tail(order / 2 - j));
    from_left.set(j, left);

    RealVector row(order);
    RealMatrix image = RealMatrix::Zero(order, 2);
    reflect_from_left(left, j, row, image);
    if (left.v.size() == 1) return;
    // The factor −i sends what is left of the row to the second half of the columns.
    const Reflector<Complex> right(-unit_i * as_complex(row).tail(order / 2 - j - 1));
    from_right.set(j, right);
    reflect_from_right(right, j, -unit_i * as_complex(row)(j + 1), image);
  }

  void update() { a_.noalias() -= l() * r().transpose(); }

  Reflectors from_left;
  Reflectors from_right;

 private:
  [[nodiscard]] Eigen::Ref<const RealMatrix> l() const { return l_.leftCols(rank_); }
  [[nodiscard]] Eigen::Ref<const RealMatrix> r() const { return r_.leftCols(rank_); }

  void delay(const RealMatrix& left, const RealMatrix& right) {
    l_.middleCols(rank_, 2) = left;
    r_.middleCols(rank_, 2) = right;
    rank_ += 2;
  }

  /// Also finds the new `row` n + j, and the `image` A·[c, ic] for c = −i·(that row from entry j + 2 on).
  void reflect_from_left(const Reflector<Complex>& h, Index j, RealVector& row, RealMatrix& image) {
    const Index order = a_.rows();
    const RealMatrix v = with_turned(h.v, order);
    const RealMatrix u = with_turned(h.tau * h.v, order);
    RealMatrix y = RealMatrix::Zero(order, 2);
    subtract_delayed(r(), l(), v, y);
    row.noalias() = -r() * l().row(2 * j + 1).transpose();
    chained_products(a_, v, a_, image, j % 2 == 0,
                     [&](Index first, Index count, std::array<double, 2>* rows) {
                       for (Index i = first; i < first + count; ++i, ++rows) {
                         y(i, 0) += (*rows)[0];
                         y(i, 1) += (*rows)[1];
                         row(i) += a_(2 * j + 1, i) - u(2 * j + 1, 0) * y(i, 0) - u(2 * j + 1, 1) * y(i, 1);
                         *rows = {};
                         if (i % 2 == 0 || i < 2 * j + 4) continue;
                         rows[-1] = {row(i), row(i - 1)};
                         rows[0] = {-row(i - 1), row(i)};
                       }
                     });
    delay(u, y);
  }

  /// The reflector's vector is e1 + c/(head − β), so `image` spares a second pass over A.
  void reflect_from_right(const Reflector<Complex>& h, Index j, Complex head, const RealMatrix& image) {
    const Index order = a_.rows();
    const RealMatrix w = with_turned(h.v, order);
    RealMatrix x(order, 2);
    constexpr double underflows = 1e-140;  // Products with a smaller row have lost their digits.
    if (h.tau == 0.0 || std::abs(h.beta) < underflows) {
      x.noalias() = a_ * w;
    } else {
      const Complex factor = 1.0 / (head - h.beta);
      x.col(0) = a_.col(2 * j + 2) + factor.real() * image.col(0) + factor.imag() * image.col(1);
      x.col(1) = a_.col(2 * j + 3) + factor.real() * image.col(1) - factor.imag() * image.col(0);
    }
    subtract_delayed(l(), r(), w, x);
    delay(x, with_turned(h.tau * h.v, order));
  }

  RealView a_;
  RealMatrix l_;
  RealMatrix r_;
  Index rank_ = 0;
};

/// Moves row and column k to 2k, and n + k to 2k + 1.
void interleave(RealMatrix& a) {
  const Index n = a.rows() / 2;
  Eigen::PermutationMatrix<Eigen::Dynamic> shuffle(2 * n);
  RealVector column;
  for (Index j = 0; j < 2 * n; ++j) {
    shuffle.indices()(j) = static_cast<int>(j / 2 + n * (j % 2));
    column = a.col(j);
    for (Index i = 0; i < n; ++i) as_complex(&a(0, j))[i] = {column(i), column(n + i)};
  }
  a = a * shuffle;
}

/// The finished rows of [R11 R12] still meet reflectors from the right. Row 2i waits for them in column 2i,
/// which has fallen free.
void store_rows_as_columns(RealView unreduced, Index count) {
  const auto finished = Eigen::seqN(0, count, 2);
  const RealMatrix rows = unreduced(finished, Eigen::all);
  for (Index i = 0; i < count; ++i) unreduced.col(2 * i) = rows.row(i);
}

/// diag(1, the product of the reflectors).
ComplexMatrix multiplied_out(Reflectors reflectors, Index n) {
  ComplexMatrix v = ComplexMatrix::Identity(n, n);
  if (n < 2) return v;
  LAPACKE_zungqr(LAPACK_COL_MAJOR, n - 1, n - 1, n - 1, reflectors.v.data(), n - 1, reflectors.tau.data());
  v.bottomRightCorner(n - 1, n - 1) = reflectors.v.leftCols(n - 1);
  return v;
}

}  // namespace

SymplecticUrv symplectic_urv(RealMatrix a, bool with_v) {
  const Index n = a.rows() / 2;
  interleave(a);
  Reflectors all(with_v && n > 0 ? n - 1 : 0, n);
  for (Index k = 0; k < n; k += panel_steps) {
    Interruptible::poll();
    const Index steps = std::min(panel_steps, n - k);
    const Index order = 2 * (n - k);
    Panel panel(a.bottomRightCorner(order, order), steps);
    for (Index j = 0; j < steps; ++j) panel.step(j);
    panel.update();
    panel.from_left.reflect(as_complex(&a(2 * k, 1)), k, 2 * n);
    panel.from_right.reflect(as_complex(a.data()) + k + 1, k, 2 * n);
    store_rows_as_columns(a.bottomRightCorner(order, order), steps);
    if (!with_v) continue;
    all.v.block(k, k, n - k - 1, steps) = panel.from_right.v;
    all.tau.segment(k, steps) = panel.from_right.tau;
  }
  RealMatrix hessenberg = large_matrix<double>(n, n);
  RealMatrix triangle = large_matrix<double>(n, n);
  hessenberg.setZero();
  triangle.setZero();
  for (Index j = 0; j < n; ++j) {
    for (Index i = 0; i <= j; ++i) triangle(i, j) = a(2 * j, 2 * i);
    for (Index i = 0; i < std::min(j + 2, n); ++i) hessenberg(i, j) = -a(2 * j + 1, 2 * i + 1);
  }
  a.resize(0, 0);
  SymplecticUrv urv;
  urv.squares.factors.push_back({std::move(hessenberg)});
  urv.squares.factors.push_back({std::move(triangle)});
  if (with_v) urv.v = multiplied_out(std::move(all), n);
  return urv;
}

}  // namespace isotrope
