/// A real distributed matrix without its zeros and its empty rows, for many products.
#pragma once

#include <optional>

#include "sparse/matrix.hpp"

namespace isotrope {

class CompactMatrix {
 public:
  /// Collective. Takes one value for each position of the pattern, and keeps the local rows from `first` on.
  CompactMatrix(const Pattern& pattern, std::span<const double> values, Index first = 0);

  /// The local rows that have entries, ascending.
  [[nodiscard]] const std::vector<Row>& rows() const { return rows_; }

  /// Collective. Those rows of A·x. Reads only the rows of `x` in whose columns some rank has entries.
  [[nodiscard]] RealMatrix times(ConstRealView x) const;
  /// Collective. All local rows of A·x.
  [[nodiscard]] RealMatrix times_in_full(ConstRealView x) const;
  /// Collective. Adds those to `sum`.
  void add_times(ConstRealView x, RealMatrix& sum) const;

 private:
  void multiply(ConstRealView x, RealMatrix& result, std::span<const Row> sum_rows) const;

  std::vector<Row> rows_;
  /// The local rows of x that are read. `columns_` counts these, and then the halo.
  std::vector<Row> inputs_;
  std::vector<std::size_t> offsets_;
  std::vector<Row> columns_;
  std::vector<double> values_;
  std::optional<Transfer> halo_;
};

}  // namespace isotrope
