/// Which ranks eliminate which rows of a matrix that is in nested dissection order. The ranks are halved
/// again and again, each half takes a part of the rows, and the two share the separator that follows them:
/// the subtree-to-subcube mapping of George, Liu and Ng (1989).
#pragma once

#include <span>

#include "core/entries.hpp"
#include "sparse/comm.hpp"

namespace isotrope {

class Bisection {
 public:
  /// Consecutive rows, and the consecutive ranks that eliminate them.
  struct Part {
    Row begin, end;
    int first_rank, ranks;

    [[nodiscard]] bool holds(int rank) const { return rank >= first_rank && rank < first_rank + ranks; }
  };

  /// Collective. Finds the separators among the first `pivots` rows from the pattern, of which any rank may
  /// hold any entry. So any order will do, though one that is no dissection leaves most to one rank.
  Bisection(std::span<const Row> row, std::span<const Row> column, Row pivots, const Comm& comm);

  /// The parts of a rank: its own, and then the separators above it.
  [[nodiscard]] std::vector<Part> path(int rank) const;
  /// The rank that brings the right-hand side of a pivot.
  [[nodiscard]] int holder(Row row) const;

 private:
  void split(const std::vector<Row>& reach, Part part);

  /// In the order of the rows.
  std::vector<Part> parts_;
};

}  // namespace isotrope
