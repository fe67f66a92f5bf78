/// The local rows of a tall matrix V that grows by columns and never moves. Nothing here communicates.
#pragma once

#include <algorithm>
#include <array>
#include <vector>

#include "core/entries.hpp"
#include "core/views.hpp"

namespace isotrope {

class Columns {
 public:
  explicit Columns(Index rows);

  [[nodiscard]] Index rows() const { return rows_; }
  [[nodiscard]] Index count() const { return count_; }
  void append(ConstRealView columns);

  /// u += V·c. If c has fewer rows than V has columns, the last columns are left out.
  void add_times(ConstRealView c, RealMatrix& u) const;
  /// Vᵀ·f.
  [[nodiscard]] RealMatrix transposed_times(ConstRealView f) const;
  [[nodiscard]] RealMatrix some_rows(const std::vector<Row>& rows) const;

 private:
  /// Calls `visit(block, its first column)` for the first `count` columns.
  void for_each_block(Index count, const auto& visit) const;

  Index rows_, block_width_;
  Index count_ = 0;
  std::vector<RealMatrix> blocks_;
};

/// The same rows of the three parts of a basis: the left constraint modes, the right ones and the interior
/// part.
struct BasisRows {
  std::array<Columns, 3> parts;

  explicit BasisRows(Index rows) : parts{Columns(rows), Columns(rows), Columns(rows)} {}

  /// `added` has so many columns for each face, and then those of the interior.
  void append(ConstRealView added, Index shapes);
  /// V·c, without the last columns of each part as far as they add less than `negligible` of each column's
  /// norm.
  [[nodiscard]] RealMatrix times(ConstRealView c, double negligible = 0) const;
  [[nodiscard]] RealMatrix transposed_times(ConstRealView f) const;
  [[nodiscard]] RealMatrix some_rows(const std::vector<Row>& rows) const;
  [[nodiscard]] Index count() const { return parts[0].count() + parts[1].count() + parts[2].count(); }
};

/// On all threads, since a tall matrix of zeros is mostly page faults and memory traffic.
RealMatrix tall_zeros(Index rows, Index columns);
RealMatrix tall_copy(const RealMatrix& a);

/// The rows of A at these places, with 0 for −1.
RealMatrix tall_rows(ConstRealView a, const std::vector<Row>& places);
/// The reverse, for places that are all in A.
void set_rows(RealMatrix& a, const std::vector<Row>& places, const RealMatrix& some);
/// `work` for such rows at ascending places, with no copy if they are all of A.
auto on_rows(ConstRealView a, const std::vector<Row>& places, const auto& work) {
  if (std::ssize(places) == a.rows() && std::ranges::count(places, -1) == 0) return work(a);
  return work(tall_rows(a, places));
}

/// A ← A·B for a tall A and a B with no more columns than rows, on all threads and in place.
void combine_columns(RealMatrix& a, ConstRealView b);

/// A·B and Aᵀ·B for a tall A, on all threads.
RealMatrix tall_product(ConstRealView a, ConstRealView b);
RealMatrix tall_inner_product(ConstRealView a, ConstRealView b);

}  // namespace isotrope
