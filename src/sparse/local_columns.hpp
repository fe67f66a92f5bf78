/// Numbers for the columns that a rank's rows reach, so that no list needs the length of the whole matrix.
#pragma once

#include <unordered_map>

#include "sparse/layout.hpp"

namespace isotrope {

/// The rank's own rows come first, and then the halo in the order in which it is met.
class LocalColumns {
 public:
  explicit LocalColumns(const Layout& layout) : layout_(layout), global_(layout.rows()) {}

  /// Adds the column if it is new.
  Row take(Row column) {
    if (const Row local = layout_.local(column); local >= 0) return local;
    const auto [known, fresh] = halo_.try_emplace(column, static_cast<Row>(global_.size()));
    if (fresh) global_.push_back(column);
    return known->second;
  }
  /// Of a column that has been taken.
  [[nodiscard]] Row local(Row column) const {
    const Row own = layout_.local(column);
    return own >= 0 ? own : halo_.at(column);
  }
  [[nodiscard]] const std::vector<Row>& global() const { return global_; }

 private:
  const Layout& layout_;
  std::vector<Row> global_;
  std::unordered_map<Row, Row> halo_;
};

/// Global column numbers for each of this rank's rows, in any order and with repeats.
struct RowLists {
  std::vector<std::size_t> offsets;
  std::vector<Row> columns;
};

/// The union of the lists, without repeats and in local columns.
inline RowLists merged(const std::vector<const RowLists*>& lists, Index rows, LocalColumns& columns) {
  RowLists result{{0}, {}};
  std::vector<Row> last_row(rows, -1);
  for (Row i = 0; i < rows; ++i) {
    for (const RowLists* list : lists) {
      for (auto k = list->offsets[i]; k < list->offsets[i + 1]; ++k) {
        const Row j = columns.take(list->columns[k]);
        if (j >= std::ssize(last_row)) last_row.resize(j + 1, -1);
        if (last_row[j] != i) result.columns.push_back(j);
        last_row[j] = i;
      }
    }
    result.offsets.push_back(result.columns.size());
  }
  return result;
}

}  // namespace isotrope
