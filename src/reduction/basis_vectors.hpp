/// The local rows of a basis V, kept so that a product for one term of the cell reads little more than the
/// rows in which that term has entries. Nothing here communicates.
///
/// Terms that each fill a part of the bay, as the masses of two materials do, cut the rows into groups. A
/// local term has a copy of its few rows instead.
#pragma once

#include "reduction/columns.hpp"
#include "reduction/split_terms.hpp"

namespace isotrope {

class BasisVectors {
 public:
  BasisVectors(const SplitTerms& terms, Index rows);

  /// `added` has so many columns for each face, and then those of the interior.
  void append(ConstRealView added, Index shapes);

  /// V·c, with `negligible` as in BasisRows.
  [[nodiscard]] RealMatrix times(ConstRealView c, double negligible = 0) const;
  /// Sets the rows of term k in u to those of V·c, and may change the others.
  void set_times_for(Index k, ConstRealView c, RealMatrix& u) const;
  /// Vᵀf, for forces that are listed in the rows of term k.
  [[nodiscard]] RealMatrix transposed_times_for(Index k, ConstRealView f) const;
  /// V·c and Vᵀf for the interior part alone.
  [[nodiscard]] RealMatrix interior_times(ConstRealView c) const;
  [[nodiscard]] RealMatrix interior_transposed_times(ConstRealView f) const;
  [[nodiscard]] RealMatrix some_rows(const std::vector<Row>& rows) const;

 private:
  struct Group {
    /// Ascending.
    std::vector<Row> rows;
    BasisRows vectors{std::ssize(rows)};
  };
  /// A group that a term needs, and where each of its rows stands among the term's, or −1.
  struct Use {
    std::size_t group;
    std::vector<Row> places;
  };

  /// Puts `rows_of(a group's vectors)` in their places in u, for each of these groups.
  void assemble(const std::vector<Use>& uses, RealMatrix& u, const auto& rows_of) const;

  Index rows_;
  std::vector<Group> groups_;
  /// The first are those of the static matrix, which have each row once.
  std::vector<std::vector<Use>> uses_;
};

}  // namespace isotrope
