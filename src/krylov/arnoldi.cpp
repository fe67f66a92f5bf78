#include "krylov/arnoldi.hpp"

#include <algorithm>

#include "core/blocks.hpp"
#include "core/counting.hpp"
#include "core/structure.hpp"

namespace isotrope {
namespace {

/// What is left of a vector after orthogonalisation is rounding if it has shrunk by this much.
constexpr double vanished = 20 * epsilon;
constexpr int most_passes = 4;
/// The basis is transformed in pieces of so many rows, which spares the memory of a copy.
constexpr Index cached_rows = 2048;

/// One pass of Gram–Schmidt against the real columns Y and against JY, which adds the coefficients in Y to
/// `total`. Returns whether w has kept at least half its square.
///
/// On a large problem this is bound by memory. So the halves of Y count as columns of their own, and each
/// block of their rows serves both halves of w while it is in the cache.
bool project_out(const Comm& comm, ConstRealView y, RealVector& w, Eigen::Ref<RealVector> total) {
  constexpr Index block = 1024;
  const Index n = w.size() / 2;
  const Index m = y.cols();
  const Eigen::Map<const RealMatrix> halves(y.data(), n, 2 * m);
  Eigen::Map<RealMatrix> parts(w.data(), n, 2);
  const Index blocks = m > 0 ? (n + block - 1) / block : 0;
  // The second pass begins with the rows that the first has left in the cache.
  const auto by_blocks = [&](bool downwards, const auto& work) {
    for (Index k = 0; k < blocks; ++k) {
      const Index i = block * (downwards ? k : blocks - 1 - k);
      const Index rows = std::min(block, n - i);
      for (const Index half : {0, 1})
        work(halves.middleRows(i, rows), parts.col(half).segment(i, rows), half);
    }
  };
  RealMatrix dots = RealMatrix::Zero(2 * m + 1, 2);
  by_blocks(true, [&](const auto& some, auto part, Index half) {
    dots.col(half).head(2 * m).noalias() += some.transpose() * part;
  });
  dots(2 * m, 0) = w.squaredNorm();
  dots = summed<double>(comm, dots);
  RealMatrix weights(2 * m, 2);
  for (Index k = 0; k < m; ++k) {
    const double own = dots(2 * k, 0) + dots(2 * k + 1, 1);
    const double turned = dots(2 * k + 1, 0) - dots(2 * k, 1);
    weights.middleRows(2 * k, 2) << own, -turned, turned, own;
    total(k) += own;
  }
  by_blocks(false,
            [&](const auto& some, auto part, Index half) { part.noalias() -= some * weights.col(half); });
  return weights.col(0).squaredNorm() <= dots(2 * m, 0) / 2;
}

/// `orthogonalize` for one real basis. Most of a new vector lies in the last few columns. With those taken
/// out first, one pass over all is enough as a rule, by the test of Daniel, Gragg, Kaufman and Stewart
/// (1976).
RealVector orthogonalize_real(const Comm& comm, ConstRealView y, RealVector& w) {
  RealVector total = RealVector::Zero(y.cols());
  const Index recent = std::min<Index>(y.cols(), 4);
  project_out(comm, y.rightCols(recent), w, total.tail(recent));
  for (int pass = 0; pass < most_passes && !project_out(comm, y, w, total);) ++pass;
  return total;
}

}  // namespace

template <class Scalar>
IsotropicArnoldi<Scalar>::IsotropicArnoldi(SkewHamiltonianPencil<Scalar> pencil, Index columns)
    : pencil_(std::move(pencil)) {
  reserve(std::min<Index>(columns, pencil_.layout.order() + 2));
}

template <class Scalar>
void IsotropicArnoldi<Scalar>::reserve(Index columns) {
  if (columns <= y_.cols()) return;
  const Index capacity = std::max(columns, y_.cols() * 3 / 2);
  y_.conservativeResize(2 * pencil_.layout.size(), capacity);
  if (generalized()) z_.conservativeResize(y_.rows(), capacity);
  h_.conservativeResizeLike(Matrix<Scalar>::Zero(capacity, capacity));
  r_.conservativeResizeLike(Matrix<Scalar>::Identity(capacity, capacity));
}

/// Makes w orthogonal to `own` and to J·conj(`other`), and returns its coefficients in `own`. Those in the
/// second block would be 0 but for rounding. Classical Gram–Schmidt, twice, and more after heavy
/// cancellation.
template <class Scalar>
Vector<Scalar> IsotropicArnoldi<Scalar>::orthogonalize(Vector<Scalar>& w, ConstView<Scalar> own,
                                                       ConstView<Scalar> other) const {
  if constexpr (!is_complex<Scalar>) {
    if (!generalized()) return orthogonalize_real(pencil_.layout.comm(), own, w);
  }
  Vector<Scalar> total = Vector<Scalar>::Zero(own.cols());
  for (int pass = 1; pass <= most_passes; ++pass) {
    // BLAS complains of a matrix without rows, as a rank has it when there are more ranks than unknowns.
    Vector<Scalar> products = Vector<Scalar>::Zero(own.cols() + other.cols() + 1);
    if (w.size() > 0) products << own.adjoint() * w, other.transpose() * j_times(w), w.squaredNorm();
    products = summed<Scalar>(pencil_.layout.comm(), products);
    if (w.size() > 0) {
      w.noalias() -= own * products.head(own.cols());
      w += j_times((other * products.segment(own.cols(), other.cols()).conjugate().eval()).conjugate());
    }
    total += products.head(own.cols());
    const Index last = products.size() - 1;
    if (pass > 1 && products.head(last).squaredNorm() <= std::real(products(last)) / 2) break;
  }
  return total;
}

template <class Scalar>
bool IsotropicArnoldi<Scalar>::start_at_random(std::uint64_t seed) {
  // With gᵀJY = 0 for the locked columns, Kg is isotropic to Z by itself and stays in the range.
  Vector<Scalar> g = pencil_.layout.template random<Scalar>(2, seed).reshaped();
  orthogonalize(g, z().leftCols(locked_), y_.leftCols(locked_));
  return start_from(pencil_.times(g));
}

template <class Scalar>
bool IsotropicArnoldi<Scalar>::start_from(Vector<Scalar> y) {
  size_ = locked_;
  if (locked_ == pencil_.layout.order()) return false;
  const double before = norm(y);
  orthogonalize(y, y_.leftCols(locked_), z().leftCols(locked_));
  const double after = norm(y);
  y_.col(locked_) = y / after;
  return after > vanished * before;
}

/// (5.20): N·z_j = Σ r_ij·y_i. The paper's (5.19) is misprinted; the coefficients are z_iᴴN⁻¹y_j.
template <class Scalar>
void IsotropicArnoldi<Scalar>::extend_z() {
  const Index j = size_;
  Vector<Scalar> w = pencil_.solve(y_.col(j));
  const Vector<Scalar> coefficients = orthogonalize(w, z_.leftCols(j), y_.leftCols(j + 1));
  const double diagonal = 1 / norm(w);
  z_.col(j) = diagonal * w;
  r_.col(j).setZero();
  r_.col(j).head(j) = -diagonal * (r_.topLeftCorner(j, j) * coefficients);
  r_(j, j) = diagonal;
}

template <class Scalar>
bool IsotropicArnoldi<Scalar>::step() {
  reserve(size_ + 2);
  if (generalized()) extend_z();
  const Index j = size_++;
  Vector<Scalar> w = pencil_.times(z().col(j));
  const double before = norm(w);
  h_.col(j).setZero();
  h_.col(j).head(size_) = orthogonalize(w, y_.leftCols(size_), z().leftCols(size_));
  const double beta = norm(w);
  if (size_ == pencil_.layout.order() || !(beta > vanished * before)) return false;
  h_(size_, j) = beta;
  y_.col(size_) = w / beta;
  return true;
}

template <class Scalar>
Product<Scalar> IsotropicArnoldi<Scalar>::projected(Index first, Index count) const {
  Product<Scalar> product{{{h_.block(first, first, count, count), +1}}};
  if (generalized()) product.factors.push_back({r_.block(first, first, count, count), -1});
  product.accumulate();
  return product;
}

template <class Scalar>
std::vector<RitzValue> IsotropicArnoldi<Scalar>::ritz_values(double tolerance) {
  const Index m = active();
  schur_ = projected(locked_, m);
  const auto values = periodic_schur(schur_, {.negligible = 0});
  const ComplexMatrix v = periodic_eigenvectors(schur_, counting<Index>(m), schur_.factors.size() - 1);
  const ComplexMatrix r = r_.block(locked_, locked_, m, m);
  const RealVector lengths = (r * v).colwise().norm();
  const double beta = std::abs(h_(size_, size_ - 1));
  std::vector<RitzValue> ritz;
  for (Index i = 0; i < m; ++i) {
    // Remark 5.1: ‖Kz − θNz‖ = β·|v_m|, set beside ‖θNz‖. A last entry below ε is as small as can be known.
    const double last = std::abs(v(m - 1, i));
    const Complex value = values[i].value();
    ritz.push_back({value, last <= epsilon || beta * last <= tolerance * std::abs(value) * lengths(i)});
  }
  return ritz;
}

/// The norm is the product of the subdiagonal of H·R⁻¹, with β as its last entry.
template <class Scalar>
double IsotropicArnoldi<Scalar>::log_residual() const {
  double sum = 0;
  for (Index j = locked_; j < size_; ++j) sum += std::log(std::abs(h_(j + 1, j)) / std::abs(r_(j, j)));
  return sum;
}

template <class Scalar>
void IsotropicArnoldi<Scalar>::adopt(const Product<Scalar>& form, Index kept) {
  const Index m = active();
  const auto left = form.bases.front().leftCols(kept);
  const auto right = form.bases.back().leftCols(kept);
  const auto update = [&](Matrix<Scalar>& small, const Matrix<Scalar>& transformed) {
    small.block(0, locked_, locked_, kept) = small.block(0, locked_, locked_, m) * right;
    small.block(locked_, locked_, small.rows() - locked_, kept).setZero();
    small.block(locked_, locked_, kept, kept) = transformed.topLeftCorner(kept, kept);
  };
  update(h_, form.factors.front().matrix);
  const auto combine = [&](Matrix<Scalar>& basis, const auto& change) {
    for (Index i = 0; i < basis.rows(); i += cached_rows) {
      auto rows = basis.block(i, locked_, std::min(cached_rows, basis.rows() - i), m);
      rows.leftCols(kept) = rows * change;
    }
  };
  combine(y_, left);
  if (generalized()) {
    update(r_, form.factors.back().matrix);
    combine(z_, right);
  }
  size_ = locked_ + kept;
}

template <class Scalar>
void IsotropicArnoldi<Scalar>::restart(const std::vector<Complex>& shifts) {
  const Index m = active();
  const Index kept = m - std::ssize(shifts);
  Product<Scalar> form = projected(locked_, m);
  apply_shifts(form, shifts);
  // The paper drops the first term of the new residual, which vanishes only in exact arithmetic.
  Vector<Scalar> residual = y_.middleCols(locked_, m) *
                                (form.bases.front().col(kept) * form.factors.front().matrix(kept, kept - 1)) +
                            y_.col(size_) * (h_(size_, size_ - 1) * form.bases.back()(m - 1, kept - 1));
  adopt(form, kept);
  h_.col(size_ - 1).head(size_) += orthogonalize(residual, y_.leftCols(size_), z().leftCols(size_));
  const double beta = norm(residual);
  h_(size_, size_ - 1) = beta;
  if (beta == 0) {
    residual = pencil_.layout.template random<Scalar>(2, size_).reshaped();
    orthogonalize(residual, y_.leftCols(size_), z().leftCols(size_));
  }
  y_.col(size_) = residual / norm(residual);
}

template <class Scalar>
Index IsotropicArnoldi<Scalar>::lock(const std::vector<RitzValue>& ritz) {
  std::vector<bool> selected;
  for (const RitzValue& value : ritz) selected.push_back(value.converged);
  // After a refused swap, only those that were on top already are sure to be there.
  const bool moved = reorder(schur_, selected);
  const Index count = moved ? std::count(selected.begin(), selected.end(), true)
                            : std::find(selected.begin(), selected.end(), false) - selected.begin();
  const auto values = schur_eigenvalues(schur_);
  for (Index i = 0; i < count; ++i) locked_values_.push_back(values[i].value());
  adopt(schur_, count);
  locked_ = size_;
  return count;
}

template <class Scalar>
ComplexMatrix IsotropicArnoldi<Scalar>::take_eigenvectors(const std::vector<Index>& positions) {
  size_ = locked_;
  y_.conservativeResize(Eigen::NoChange, locked_);
  if (generalized()) z_.conservativeResize(Eigen::NoChange, locked_);
  if (positions.empty()) return ComplexMatrix(y_.rows(), 0);
  const Product<Scalar> form = projected(0, locked_);
  const ComplexMatrix small = periodic_eigenvectors(form, positions, form.factors.size() - 1);
  if constexpr (is_complex<Scalar>) {
    return z().leftCols(locked_) * small;
  } else {
    ComplexMatrix vectors(y_.rows(), small.cols());
    for (Index i = 0; i < y_.rows(); i += cached_rows) {
      const Index rows = std::min(cached_rows, y_.rows() - i);
      vectors.middleRows(i, rows) = real_times(z().block(i, 0, rows, locked_), small);
    }
    return vectors;
  }
}

template class IsotropicArnoldi<double>;
template class IsotropicArnoldi<Complex>;

}  // namespace isotrope
