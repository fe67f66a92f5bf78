/// The URV decomposition of a pencil: Algorithm 3 of Benner, Mehrmann and Xu (1998). Each step of the paper's
/// inner loops is one rotation of a chain here, and a whole chain goes through one matrix before it meets the
/// next.
#include "kernels/factorizations.hpp"
#include "kernels/rotation_chain.hpp"
#include "kernels/symplectic_urv.hpp"

namespace isotrope {
namespace {

/// A, and E = [E11 E12; 0 Fᵀ] with E11 and F upper triangular.
class PencilReduction {
 public:
  PencilReduction(RealMatrix a, RealMatrix e) : n_(a.rows() / 2), a_(std::move(a)) {
    // With the last n columns reversed, one QR decomposition gives both triangles.
    e.rightCols(n_).rowwise().reverseInPlace();
    const Qr<double> qr(std::move(e));
    qr.adjoint_times(a_);
    a_.bottomRows(n_).colwise().reverseInPlace();
    const RealMatrix r = qr.r();
    e11_ = r.topLeftCorner(n_, n_);
    e12_ = r.topRightCorner(n_, n_).rowwise().reverse();
    f_ = r.bottomRightCorner(n_, n_).reverse().transpose();
  }

  /// Clears column k of A below the diagonal.
  void reduce_column(Index k) {
    const auto lower = chain_to_last<double>(a_.col(k).tail(n_), k);
    const auto right = pass_from_right(f_, lower);
    follow(k, pass_from_right(e11_, right), lower, right);

    cross_halves(k);

    const auto upper = chain_to_first<double>(a_.col(k).head(n_), k);
    const auto back = pass_from_left(e11_, upper);
    follow(k, upper, pass_from_left(f_, back), back);
    a_.col(k).tail(2 * n_ - k - 1).setZero();
  }

  /// Clears row n + k of A outside the Hessenberg form of A22ᵀ. As for a matrix, one complex reflector does
  /// the work of the paper's three transformations.
  void reduce_row(Index k) {
    const Index m = n_ - k - 1;
    auto left = a_.middleCols(k + 1, m);
    auto right = a_.rightCols(m);
    ComplexVector row(m);
    row.real() = right.row(n_ + k);
    row.imag() = -left.row(n_ + k);
    const Reflector<Complex> h(std::move(row));
    const auto [v1, v2] = real_form(h.v);
    const auto [u1, u2] = real_form(h.tau * h.v);
    const RealMatrix image = left * v1 + right * v2;
    left.noalias() -= image * u1.transpose();
    right.noalias() -= image * u2.transpose();
    left.row(n_ + k).setZero();
    right.row(n_ + k).tail(m - 1).setZero();
  }

  [[nodiscard]] Product<double> squares() const {
    return {{{-a_.bottomRightCorner(n_, n_).transpose(), 1},
             {f_, -1},
             {e11_, -1},
             {a_.topLeftCorner(n_, n_), 1}}};
  }

 private:
  /// The real and the imaginary part of [z, iz].
  static std::pair<RealMatrix, RealMatrix> real_form(const ComplexVector& z) {
    ComplexMatrix both(z.size(), 2);
    both << z, Complex(0, 1) * z;
    return {both.real(), both.imag()};
  }

  /// Brings A and E12 up to date with the chains for the upper rows, the lower rows and the columns of E.
  void follow(Index k, const Rotations<double>& upper, const Rotations<double>& lower,
              const Rotations<double>& columns) {
    rotate_rows(a_.topRightCorner(n_, 2 * n_ - k), upper);
    rotate_rows(a_.bottomRightCorner(n_, 2 * n_ - k), lower);
    rotate_rows(e12_, upper);
    rotate_columns(e12_, columns);
  }

  /// Moves the last entry of column k to the upper half, and removes what that puts into E21.
  void cross_halves(Index k) {
    const Index last = n_ - 1;
    const auto g = zeroing_second(a_(last, k), a_(n_ + last, k));
    rotate_rows(a_, last, n_ + last, g);
    double fill = 0;
    g.apply(e11_(last, last), fill);
    for (Index j = 0; j < n_; ++j) g.apply(e12_(last, j), f_(j, last));

    const auto z = zeroing_first(fill, f_(last, last));
    z.apply(fill, f_(last, last));
    for (Index i = 0; i < n_; ++i) z.apply(e11_(i, last), e12_(i, last));
  }

  Index n_;
  RealMatrix a_;
  RealMatrix e11_;
  RealMatrix e12_;
  RealMatrix f_;
};

}  // namespace

Product<double> generalized_symplectic_urv(RealMatrix a, RealMatrix e) {
  const Index n = a.rows() / 2;
  PencilReduction reduction(std::move(a), std::move(e));
  for (Index k = 0; k < n; ++k) {
    reduction.reduce_column(k);
    if (k + 1 < n) reduction.reduce_row(k);
  }
  return reduction.squares();
}

}  // namespace isotrope
