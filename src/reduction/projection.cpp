#include "reduction/projection.hpp"

#include <algorithm>
#include <cstring>
#include <numeric>

#include "core/counting.hpp"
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

std::vector<Index> BasisSize::positions_after(const BasisSize& later) const {
  const std::vector<Index> kept = positions_in(later);
  std::vector<Index> fresh = counting<Index>(later.total());
  std::erase_if(fresh, [&](Index i) { return std::ranges::binary_search(kept, i); });
  return fresh;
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

void weighted_block(const ComplexVector& weights, const std::vector<RealMatrix>& terms, Index row,
                    Index column, ComplexView sum, bool lower) {
  if (sum.size() == 0) return;
  constexpr Index least_entries = 16384;
  parallel_ranges(sum.cols(), 1 + least_entries / sum.rows(), [&](Index start, Index length) {
    std::vector<const double*> columns(weights.size());
    with_widest_registers([&](auto /*lanes*/) {
      for (Index j = start; j < start + length; ++j) {
        const Index top = lower ? std::clamp<Index>(column + j - row, 0, sum.rows()) : 0;
        sum.col(j).head(top).setZero();
        for (Index k = 0; k < weights.size(); ++k) columns[k] = terms[k].col(column + j).data() + row + top;
        combine(weights, columns, sum.rows() - top, sum.col(j).data() + top);
      }
    });
  });
}

ComplexMatrix weighted_rows(const ComplexVector& weights, const std::vector<RealMatrix>& terms, Index first,
                            Index count) {
  ComplexMatrix sum(count, terms[0].cols());
  weighted_block(weights, terms, first, 0, sum);
  return sum;
}

}  // namespace isotrope
