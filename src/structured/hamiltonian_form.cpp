#include "structured/hamiltonian_form.hpp"

#include <cmath>

#include "core/huge_pages.hpp"
#include "core/structure.hpp"
#include "core/views.hpp"
#include "kernels/factorizations.hpp"
#include "kernels/real_schur.hpp"
#include "kernels/window_product.hpp"

namespace isotrope {
namespace {

/// S ← ZᵀSZ in the rows and columns from `first` on, for the upper triangle of a symmetric S.
void congruence(RealView s, Index first, const RealMatrix& z) {
  const Index size = z.rows();
  auto middle = s.block(first, first, size, size);
  middle.triangularView<Eigen::StrictlyLower>() = middle.transpose();
  transform_columns(s.block(0, first, first + size, size), z);
  transform_rows(s.middleRows(first, size).rightCols(s.cols() - first), z);
}

/// [L R] ← [L R]·S.
void mix(RealView left, RealView right, const RealMatrix& s) {
  if (left.size() == 0) return;
  RealMatrix both(left.rows(), s.rows());
  both << left, right;
  left.noalias() = both * s.leftCols(left.cols());
  right.noalias() = both * s.rightCols(right.cols());
}

}  // namespace

RealMatrix completed(ConstRealView x) {
  RealMatrix s = large_matrix<double>(x.rows(), 2 * x.cols());
  s << x, -j_times(x);
  return s;
}

HamiltonianForm::HamiltonianForm(ConstRealView h) {
  const Index n = h.rows() / 2;
  a_ = h.topLeftCorner(n, n);
  g_ = h.topRightCorner(n, n);
  c_ = h.bottomLeftCorner(n, n);
  q_.setIdentity(2 * n, n);
}

RealMatrix HamiltonianForm::trailing(Index first) const {
  const Index m = a_.rows() - first;
  RealMatrix h = large_matrix<double>(2 * m, 2 * m);
  h.topLeftCorner(m, m) = a_.bottomRightCorner(m, m);
  h.topRightCorner(m, m) = g_.bottomRightCorner(m, m).selfadjointView<Eigen::Upper>();
  h.bottomLeftCorner(m, m) = c_.bottomRightCorner(m, m).selfadjointView<Eigen::Upper>();
  h.bottomRightCorner(m, m) = -a_.bottomRightCorner(m, m).transpose();
  return h;
}

void HamiltonianForm::transform(Index first, const RealMatrix& z) {
  const Index n = a_.rows();
  const Index size = z.rows();
  const bool active = first >= done_;
  transform_columns(a_.block(0, first, active ? n : first + size, size), z);
  transform_rows(a_.middleRows(first, size).rightCols(n - std::min(first, done_)), z);
  congruence(g_, first, z);
  if (active) congruence(c_.bottomRightCorner(remaining(), remaining()), first - done_, z);
  transform_columns(q_.middleCols(first, size), z);
}

void HamiltonianForm::transform_last(const ComplexMatrix& u) {
  const Index k = u.rows();
  const Index first = a_.rows() - k;
  const RealMatrix s = completed(unfolded(u));
  const RealMatrix image = trailing(first) * s;
  a_.bottomRightCorner(k, k).noalias() = s.leftCols(k).transpose() * image.leftCols(k);
  g_.bottomRightCorner(k, k).noalias() = s.leftCols(k).transpose() * image.rightCols(k);
  c_.bottomRightCorner(k, k).noalias() = s.rightCols(k).transpose() * image.leftCols(k);

  mix(a_.topRightCorner(first, k), g_.topRightCorner(first, k), s);
  auto rows = a_.block(first, done_, k, first - done_);
  RealMatrix mirrored = -rows.transpose();
  mix(c_.block(done_, first, first - done_, k), mirrored, s);
  rows = -mirrored.transpose();
  if (first == 0 && q_.isIdentity(0))
    q_ = s.leftCols(k);
  else
    q_.rightCols(k) = completed(q_.rightCols(k)) * s.leftCols(k);
}

double HamiltonianForm::finish(Index count) {
  auto below = a_.middleCols(done_, count).bottomRows(remaining() - count);
  auto coupling = c_.middleRows(done_, count).rightCols(remaining());
  coupling.triangularView<Eigen::StrictlyLower>().setZero();
  const double discarded = std::hypot(below.norm(), coupling.norm());
  below.setZero();
  coupling.setZero();
  const Index first = done_;
  done_ += count;
  const RealSchur block(a_.block(first, first, count, count));
  transform(first, block.z);
  a_.block(first, first, count, count) = block.t;
  return discarded;
}

void HamiltonianForm::deflate(const RealMatrix& x) {
  transform_last(Qr<Complex>(folded(x)).q(remaining()));
  finish(x.cols());
}

void HamiltonianForm::deflate_in_stages(RealMatrix x, const std::vector<Index>& blocks) {
  const Index k = x.cols();
  const Index m = remaining();
  // Rounding errors in place of zeros would set off swaps that have no meaning.
  const double noise = 2 * epsilon * std::sqrt(k);
  const auto stage = [&](Index first, Index end, bool downwards) {
    const Index size = end - first;
    const auto part = x.middleRows(downwards ? m + first : first, size);
    if (size == k || (downwards ? part.topRows(size - k) : part.bottomRows(size - k)).norm() <= noise) return;
    RealMatrix z = Qr<double>(part).q(size);
    if (downwards) z.rowwise().reverseInPlace();
    transform_rows(x.middleRows(first, size), z);
    transform_rows(x.middleRows(m + first, size), z);
    transform(done_ + first, z);
  };
  std::vector<Index> ends = {k};
  for (Index end = 0; const Index size : blocks) ends.push_back(end += size);

  // Gather the lower half of X in its last k rows.
  for (std::size_t i = 1; i < ends.size(); ++i) stage(ends[i - 1] - k, ends[i], true);
  // Move those to the upper half. Both of the paper's ways can fail when the rows are nearly rank deficient;
  // a complex QR decomposition with pivoting is symplectic in any case, and its R is real by isotropy.
  if (x.bottomRows(k).norm() > noise) {
    const ComplexMatrix last = folded(x).bottomRows(k);
    const ComplexMatrix u = Qr<Complex>(last, Pivoting::columns).q(k);
    const ComplexMatrix r = u.adjoint() * last;
    x.middleRows(m - k, k) = r.real();
    x.bottomRows(k) = r.imag();
    transform_last(u);
  }
  // Gather the upper half in its first k rows.
  for (std::size_t i = ends.size() - 1; i > 0; --i) stage(ends[i - 1] - k, ends[i], false);

  // X should now be zero below its first k rows, but small rows magnify a defect of isotropy. A larger rest
  // is removed by the plain deflation, which spoils the block triangular form of H².
  const double harmless = 16 * noise * std::sqrt(ends.size());
  if (x.bottomRows(2 * m - k).norm() > harmless) return deflate(x);
  finish(k);
}

void HamiltonianForm::sort(std::vector<Index>& keys) {
  sort_diagonal(a_.topLeftCorner(done_, done_), keys,
                [&](Index first, const RealMatrix& z) { transform(first, z); });
}

}  // namespace isotrope
