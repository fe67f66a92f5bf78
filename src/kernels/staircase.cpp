#include "kernels/staircase.hpp"

#include <algorithm>

#include "core/structure.hpp"
#include "isotrope/core/errors.hpp"
#include "kernels/factorizations.hpp"

namespace isotrope {
namespace {

/// A singular value counts as zero up to this times the factor's Frobenius norm: the rounding of the data at
/// first, and later that of all steps so far.
double negligible(Index step) { return (step == 0 ? 4 : 100 * static_cast<double>(step)) * epsilon; }

/// A unitary matrix whose last `lost` columns span the subspace that is split off.
template <class Scalar>
struct Split {
  Matrix<Scalar> basis;
  Index lost = 0;

  [[nodiscard]] auto kept() const { return basis.leftCols(basis.cols() - lost); }
};

template <class Scalar>
Split<Scalar> null_space(const Matrix<Scalar>& a, double threshold) {
  constexpr double margin = 100;  // For the estimate, and for the difference between the norms.
  const double norm = a.cwiseAbs().colwise().sum().maxCoeff();
  if (Lu<Scalar>(a).reciprocal_condition() * norm > margin * threshold) return {};
  Svd<Scalar> svd(a, SingularVectors::full);
  return {std::move(svd.v), (svd.values.array() <= threshold).count()};
}

/// The subspace to the left of a factor that corresponds to `split` on its right: an image, or a preimage.
template <class Scalar>
Split<Scalar> carried_across(const Factor<Scalar>& factor, const Split<Scalar>& split, double threshold) {
  const Index n = factor.matrix.rows();
  if (factor.exponent < 0) return {Qr<Scalar>(factor.matrix.adjoint() * split.kept()).q(n), split.lost};
  const Svd<Scalar> image(factor.matrix * split.basis.rightCols(split.lost), SingularVectors::full);
  if (image.values.minCoeff() <= threshold) refuse_singular("pencil");
  return {image.u.rowwise().reverse(), split.lost};
}

/// Splits off the null space of an inverted factor, and returns its dimension.
template <class Scalar>
Index deflate(std::vector<Factor<Scalar>>& factors, std::size_t inverted, const RealVector& norms,
              Index step) {
  const std::size_t count = factors.size();
  std::vector<Split<Scalar>> splits(count);
  splits[inverted] = null_space(factors[inverted].matrix, negligible(step) * norms(inverted));
  if (splits[inverted].lost == 0) return 0;
  for (std::size_t back = 1; back < count; ++back) {
    const std::size_t i = (inverted + count - back) % count;
    splits[i] = carried_across(factors[i], splits[(i + 1) % count], negligible(step + 1) * norms(i));
  }
  for (std::size_t i = 0; i < count; ++i) {
    const std::size_t next = (i + 1) % count;
    const bool direct = factors[i].exponent > 0;
    const Matrix<Scalar> half = factors[i].matrix * splits[direct ? next : i].kept();
    factors[i].matrix = splits[direct ? i : next].kept().adjoint() * half;
  }
  return splits[inverted].lost;
}

}  // namespace

template <class Scalar>
Index count_infinite(std::vector<Factor<Scalar>> factors) {
  RealVector norms(factors.size());
  for (std::size_t i = 0; i < factors.size(); ++i) norms(i) = factors[i].matrix.norm();
  Index infinite = 0;
  for (Index step = 0;; ++step) {
    const Index before = infinite;
    for (std::size_t i = 0; i < factors.size() && factors[i].matrix.size() > 0; ++i)
      if (factors[i].exponent < 0) infinite += deflate(factors, i, norms, step);
    if (infinite == before) return infinite;
  }
}

template <class Scalar>
Index nullity(const Matrix<Scalar>& a) {
  return (Svd<Scalar>(a, SingularVectors::none).values.array() <= negligible(0) * a.norm()).count();
}

void declare_infinite(ProductEigenvalues& values, Index count, bool real_product) {
  using enum ProductEigenvalue::Kind;
  if (std::ranges::count(values, singular, &ProductEigenvalue::kind) > 0) refuse_singular("pencil");
  count -= std::ranges::count(values, infinite, &ProductEigenvalue::kind);
  while (count > 0) {
    // Of a conjugate pair this finds the first, and the other follows it.
    const auto largest = std::ranges::max_element(values, {}, [](const auto& z) { return z.scaled.log2(); });
    const Index width = real_product && largest->scaled.mantissa().imag() != 0 ? 2 : 1;
    if (largest->kind != finite || width > count) return;
    std::fill_n(largest, width, ProductEigenvalue{infinite});
    count -= width;
  }
}

template Index nullity(const RealMatrix&);
template Index nullity(const ComplexMatrix&);
template Index count_infinite(std::vector<Factor<double>>);
template Index count_infinite(std::vector<Factor<Complex>>);

}  // namespace isotrope
