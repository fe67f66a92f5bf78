/// The URV decomposition of a matrix: Algorithm 4 of Benner, Mehrmann and Xu (1998), blocked.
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
#include <cstring>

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
/// Up to this n, delaying the updates costs more than it saves.
constexpr Index largest_small = 128;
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

/// x −= factor[0]·(the first column of a pair) + factor[1]·(its second), for an even length.
template <int Lanes>
void subtract_pair(double* __restrict x, const double* pair, Index length, std::array<double, 2> factor,
                   Index i = 0) {
  using Type = typename Register<Lanes>::Type;
  for (; i + Lanes <= length; i += Lanes) {
    Type entry;
    Type first;
    Type second;
    std::memcpy(&entry, x + i, sizeof entry);
    std::memcpy(&first, pair + i, sizeof first);
    std::memcpy(&second, pair + length + i, sizeof second);
    entry = entry - factor[0] * first - factor[1] * second;
    std::memcpy(x + i, &entry, sizeof entry);
  }
  if constexpr (Lanes > 2) subtract_pair<2>(x, pair, length, factor, i);
}

/// The same steps with each reflector applied at once, for a matrix that stays in the cache anyway.
class SmallReduction {
 public:
  explicit SmallReduction(RealMatrix& a) : a_(a), v_(2 * a.rows()), u_(v_.size()), image_(v_.size()) {}

  /// Leaves R11 transposed, as the panels do.
  void run(Reflectors* from_right) {
    const Index n = a_.rows() / 2;
    for (Index j = 0; j < n; ++j) {
      prepare(Reflector<Complex>(ComplexVector::Map(as_complex(&a_(2 * j, 2 * j)), n - j)));
      reflect_columns(a_.bottomRightCorner(2 * (n - j), 2 * (n - j)));
      // Of the finished columns, only the odd ones reach below the diagonal.
      if (j > 0)
        reflect_columns(
            Eigen::Map<RealMatrix, 0, Eigen::OuterStride<>>(&a_(2 * j, 1), 2 * (n - j), j, 4 * n));
      if (j + 1 == n) break;
      RealVector row = a_.row(2 * j + 1).tail(2 * (n - j - 1));
      const Reflector<Complex> right(-unit_i * as_complex(row));
      if (from_right != nullptr) from_right->set(j, right);
      prepare(right);
      reflect_rows(a_.rightCols(row.size()));
    }
    for (Index j = 0; j < n; ++j)
      for (Index i = 0; i < j; ++i) a_(2 * j, 2 * i) = a_(2 * i, 2 * j);
  }

 private:
  /// The real columns V = [v, iv] and U = [τv, iτv], so that the reflector is I − U·Vᵀ.
  void prepare(const Reflector<Complex>& h) {
    const Index length = h.v.size();
    for (Index i = 0; i < length; ++i) {
      const Complex v = h.v(i);
      const Complex u = h.tau * v;
      as_complex(v_)(i) = v, as_complex(v_)(length + i) = {-v.imag(), v.real()};
      as_complex(u_)(i) = u, as_complex(u_)(length + i) = {-u.imag(), u.real()};
    }
  }

  /// A −= U·(VᵀA).
  void reflect_columns(RealView a) const {
    with_widest_registers([&](auto lanes) {
      using Group = ColumnGroup<lanes()>;
      for (Index first = 0; first < a.cols(); first += lanes()) {
        typename Group::Weights dots = {};
        Group(a, first).add_dots(v_.data(), dots);
        for (Index j = first; j < std::min<Index>(first + lanes(), a.cols()); ++j)
          subtract_pair<lanes()>(&a(0, j), u_.data(), a.rows(), dots[j - first]);
      }
    });
  }

  /// A −= (AV)·Uᵀ.
  void reflect_rows(RealView a) {
    const Index length = a.cols();
    image_.setZero();
    with_widest_registers([&](auto lanes) {
      using Group = ColumnGroup<lanes()>;
      for (Index first = 0; first < length; first += lanes()) {
        typename Group::Weights weights = {};
        for (Index j = first; j < std::min<Index>(first + lanes(), length); ++j)
          weights[j - first] = {v_(j), v_(length + j)};
        Group(a, first).add_product(weights, image_.data());
      }
      for (Index j = 0; j < length; ++j)
        subtract_pair<lanes()>(&a(0, j), image_.data(), a.rows(), {u_(j), u_(length + j)});
    });
  }

  RealMatrix& a_;
  RealVector v_;
  RealVector u_;
  RealVector image_;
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
  const bool small = n <= largest_small;
  if (small) SmallReduction(a).run(with_v ? &all : nullptr);
  for (Index k = 0; k < n && !small; k += panel_steps) {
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
