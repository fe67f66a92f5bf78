#include "reduction/projection.hpp"

#include <cstring>
#include <numeric>

#include "kernels/registers.hpp"
#include "sparse/threads.hpp"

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

/// sum = Σ weights(k)·columns[k], for `length` entries. The sums stay in registers.
void combine(const ComplexVector& weights, const std::vector<const double*>& columns, Index length,
             Complex* sum) {
  using Four = Register<4>::Type;
  Index i = 0;
  for (; i + 4 <= length; i += 4) {
    Four real = {};
    Four imaginary = {};
    for (Index k = 0; k < weights.size(); ++k) {
      Four x;
      std::memcpy(&x, columns[k] + i, sizeof x);
      real += weights(k).real() * x;
      imaginary += weights(k).imag() * x;
    }
    const Four first = {real[0], imaginary[0], real[1], imaginary[1]};
    const Four second = {real[2], imaginary[2], real[3], imaginary[3]};
    std::memcpy(static_cast<void*>(sum + i), &first, sizeof first);
    std::memcpy(static_cast<void*>(sum + i + 2), &second, sizeof second);
  }
  for (; i < length; ++i) {
    sum[i] = 0;
    for (Index k = 0; k < weights.size(); ++k) sum[i] += weights(k) * columns[k][i];
  }
}

}  // namespace

ComplexMatrix weighted_rows(const ComplexVector& weights, const std::vector<RealMatrix>& terms, Index first,
                            Index count, bool lower) {
  ComplexMatrix sum(count, terms[0].cols());
  constexpr Index least_entries = 16384;
  parallel_ranges(count > 0 ? sum.cols() : 0, 1 + least_entries / (count + 1),
                  [&](Index start, Index length) {
                    std::vector<const double*> columns(weights.size());
                    with_widest_registers([&](auto /*lanes*/) {
                      for (Index j = start; j < start + length; ++j) {
                        const Index top = lower ? j : 0;
                        sum.col(j).head(top).setZero();
                        for (Index k = 0; k < weights.size(); ++k) columns[k] = &terms[k](first + top, j);
                        combine(weights, columns, count - top, &sum(top, j));
                      }
                    });
                  });
  return sum;
}

}  // namespace isotrope
