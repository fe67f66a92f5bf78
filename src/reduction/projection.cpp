#include "reduction/projection.hpp"

#include <cstring>
#include <numeric>

#include "kernels/registers.hpp"

namespace isotrope {

std::vector<Index> BasisSize::positions_in(const BasisSize& later) const {
  std::vector<Index> positions(total());
  std::iota(positions.begin(), positions.begin() + face, 0);
  std::iota(positions.begin() + face, positions.begin() + 2 * face, later.face);
  std::iota(positions.begin() + 2 * face, positions.end(), 2 * later.face);
  return positions;
}

ComplexMatrix BasisSize::padded(const ComplexMatrix& coordinates, const BasisSize& later) const {
  ComplexMatrix result = ComplexMatrix::Zero(later.total(), coordinates.cols());
  result.topRows(face) = coordinates.topRows(face);
  result.middleRows(later.face, face) = coordinates.middleRows(face, face);
  result.middleRows(2 * later.face, interior) = coordinates.bottomRows(interior);
  return result;
}

namespace {

/// sum += weight·x, for `length` entries.
void add_multiple(Complex weight, const double* x, Index length, Complex* sum) {
  using Four = Register<4>::Type;
  const Four twice = {weight.real(), weight.imag(), weight.real(), weight.imag()};
  Index i = 0;
  for (; i + 2 <= length; i += 2) {
    Four two;
    std::memcpy(&two, sum + i, sizeof two);
    two += twice * Four{x[i], x[i], x[i + 1], x[i + 1]};
    std::memcpy(static_cast<void*>(sum + i), &two, sizeof two);
  }
  if (i < length) sum[i] += weight * x[i];
}

}  // namespace

/// A column at a time, so that the sum stays in the cache.
ComplexMatrix weighted_sum(const ComplexVector& weights, const std::vector<RealMatrix>& terms,
                           Index first_row, bool lower) {
  ComplexMatrix sum(terms[0].rows() - first_row, terms[0].cols());
  with_widest_registers([&](auto /*lanes*/) {
    for (Index j = 0; j < sum.cols() && sum.rows() > 0; ++j) {
      sum.col(j).setZero();
      const Index top = lower ? j : 0;
      for (Index k = 0; k < weights.size(); ++k) {
        add_multiple(weights(k), &terms[k](first_row + top, j), sum.rows() - top, &sum(top, j));
      }
    }
  });
  return sum;
}

}  // namespace isotrope
