#include "sparse/layout.hpp"

#include <algorithm>
#include <numeric>

#include "core/random.hpp"

namespace isotrope {

Layout::Layout(Comm comm, std::vector<Row> segments, std::vector<Row> cuts)
    : comm_(comm), segments_(std::move(segments)), cuts_(std::move(cuts)) {
  for (const Row length : segments_) {
    pieces_.push_back({order_ + cut(length, comm_.rank()), order_ + cut(length, comm_.rank() + 1),
                       static_cast<Row>(rows_.size())});
    for (Row row = pieces_.back().begin; row < pieces_.back().end; ++row) rows_.push_back(row);
    order_ += length;
  }
}

Layout Layout::with_own_size(Comm comm, Row size) {
  std::vector<Row> cuts = comm.gather_all(std::vector{size});
  cuts.insert(cuts.begin(), 0);
  std::partial_sum(cuts.begin(), cuts.end(), cuts.begin());
  return {comm, {cuts.back()}, cuts};
}

Index Layout::size(std::size_t segment) const {
  return cut(segments_[segment], comm_.rank() + 1) - cut(segments_[segment], comm_.rank());
}

int Layout::owner(Row row) const {
  if (comm_.size() == 1) return 0;
  if (!cuts_.empty()) return static_cast<int>(std::ranges::upper_bound(cuts_, row) - cuts_.begin()) - 1;
  auto length = segments_.begin();
  while (row >= *length) row -= *length++;
  return static_cast<int>(((std::int64_t{row} + 1) * comm_.size() - 1) / *length);
}

Layout Layout::first(std::size_t count) const {
  return {comm_, {segments_.begin(), segments_.begin() + static_cast<Index>(count)}, cuts_};
}

RealMatrix Layout::identity() const {
  RealMatrix result = RealMatrix::Zero(size(), order_);
  for (Index i = 0; i < size(); ++i) result(i, rows_[i]) = 1;
  return result;
}

template <class Scalar>
Matrix<Scalar> Layout::random(Index columns, std::uint64_t seed) const {
  Matrix<Scalar> result(size(), columns);
  for (Index j = 0; j < columns; ++j) {
    for (Index i = 0; i < size(); ++i) {
      const auto position = static_cast<std::uint64_t>(2 * (j * order_ + rows_[i]));
      result(i, j) = random_at(seed, position);
      if constexpr (is_complex<Scalar>) result(i, j).imag(random_at(seed, position + 1));
    }
  }
  return result;
}

template RealMatrix Layout::random(Index, std::uint64_t) const;
template ComplexMatrix Layout::random(Index, std::uint64_t) const;

}  // namespace isotrope
