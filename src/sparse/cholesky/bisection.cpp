#include "sparse/cholesky/bisection.hpp"

#include <algorithm>
#include <array>

#include "core/counting.hpp"

namespace isotrope {
namespace {

/// On the root, for each pivot the first one that it is joined to.
std::vector<Row> first_neighbours(std::span<const Row> row, std::span<const Row> column, Row pivots,
                                  const Comm& comm) {
  std::vector<std::array<Row, 2>> own;
  for (std::size_t k = 0; k < row.size(); ++k) {
    const auto [j, i] = std::minmax(row[k], column[k]);
    if (i >= pivots) continue;
    if (own.empty() || own.back()[0] != i) own.push_back({i, j});
    own.back()[1] = std::min(own.back()[1], j);
  }
  std::vector<Row> first = counting<Row>(comm.is_root() ? pivots : 0);
  for (const auto& [i, j] : comm.gather(std::move(own))) first[i] = std::min(first[i], j);
  return first;
}

}  // namespace

Bisection::Bisection(std::span<const Row> row, std::span<const Row> column, Row pivots, const Comm& comm) {
  const auto reach = comm.size() > 1 ? first_neighbours(row, column, pivots, comm) : std::vector<Row>();
  if (comm.is_root()) split(reach, {0, pivots, 0, comm.size()});
  comm.broadcast(parts_);
}

/// If the second part starts at m, the separator starts at the first row from there on that reaches back
/// beyond m. Takes the m that leaves the least to the busier half.
void Bisection::split(const std::vector<Row>& reach, Part part) {
  if (part.ranks == 1) return parts_.push_back(part);
  const int lower = first_half(part.ranks);
  const int upper = part.ranks - lower;
  // A row of the separator is dense.
  constexpr double separator_weight = 3;
  double least = 1.0 * (part.end - part.begin) / lower;
  Row middle = part.end;
  Row separator = part.end;
  // The rows from m on that may yet start a separator, with the first at the back.
  std::vector<Row> candidates;
  for (Row m = part.end - 1; m > part.begin; --m) {
    candidates.push_back(m);
    while (!candidates.empty() && reach[candidates.back()] >= m) candidates.pop_back();
    const Row start = candidates.empty() ? part.end : candidates.back();
    const double cost = std::max(1.0 * (m - part.begin) / lower, 1.0 * (start - m) / upper) +
                        separator_weight * (part.end - start) / part.ranks;
    if (cost < least) std::tie(least, middle, separator) = std::tuple(cost, m, start);
  }
  split(reach, {part.begin, middle, part.first_rank, lower});
  split(reach, {middle, separator, part.first_rank + lower, upper});
  parts_.push_back({separator, part.end, part.first_rank, part.ranks});
}

std::vector<Bisection::Part> Bisection::path(int rank) const {
  std::vector<Part> own = parts_;
  std::erase_if(own, [&](const Part& part) { return !part.holds(rank); });
  return own;
}

int Bisection::holder(Row row) const {
  const Part& part = *std::ranges::upper_bound(parts_, row, {}, &Part::end);
  if (part.ranks == 1) return part.first_rank;
  return part.first_rank +
         static_cast<int>((std::int64_t{row - part.begin + 1} * part.ranks - 1) / (part.end - part.begin));
}

}  // namespace isotrope
