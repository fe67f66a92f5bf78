#include "sparse/cholesky/supernodes.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "core/counting.hpp"
#include "isotrope/core/errors.hpp"

namespace isotrope {
namespace {

/// Sorts the positions up to `count` by `key(position)`, which lies below `keys`. Returns where each starts.
std::vector<std::uint32_t> sort_positions(std::size_t count, Row keys, const auto& key,
                                          std::vector<std::uint32_t>& sorted) {
  std::vector<std::uint32_t> offsets(keys + 2);
  for (std::size_t k = 0; k < count; ++k) ++offsets[key(k) + 2];
  std::partial_sum(offsets.begin(), offsets.end(), offsets.begin());
  sorted.resize(count);
  for (std::uint32_t k = 0; k < count; ++k) sorted[offsets[key(k) + 1]++] = k;
  return offsets;
}

/// The parent of each pivot, which is `pivots` for a root.
/// Liu's algorithm, with path compression in `ancestor`.
std::vector<Row> elimination_tree(const Entries& lower, Row pivots) {
  std::vector<std::uint32_t> by_rows;
  const auto offsets = sort_positions(
      lower.row.size(), lower.rows, [&](std::size_t k) { return lower.row[k]; }, by_rows);
  std::vector<Row> parent(pivots, pivots);
  std::vector<Row> ancestor(pivots, pivots);
  for (Row i = 0; i < pivots; ++i) {
    for (auto k = offsets[i]; k < offsets[i + 1]; ++k) {
      for (Row j = lower.column[by_rows[k]]; j < i; j = std::exchange(ancestor[j], i)) {
        if (ancestor[j] == pivots) parent[j] = i;
      }
    }
  }
  return parent;
}

/// The position of each row when every subtree is consecutive.
std::vector<Row> postorder(const std::vector<Row>& parent, Row order) {
  const auto pivots = static_cast<Row>(parent.size());
  std::vector<Row> size(pivots + 1, 1);
  for (Row j = 0; j < pivots; ++j) size[parent[j]] += size[j];
  std::vector<Row> place = counting<Row>(order);
  // For each row, the end of the room that is left for its children.
  std::vector<Row> end(pivots + 1, pivots);
  for (Row j = pivots - 1; j >= 0; --j) {
    place[j] = end[j] = end[parent[j]] - 1;
    end[parent[j]] -= size[j];
  }
  return place;
}

/// Narrow blocks cost more in calls than their zeros would in arithmetic.
bool worth_merging(int width, double share_of_zeros) {
  return width <= 4 || share_of_zeros < (width <= 16 ? 0.5 : width <= 48 ? 0.1 : 0.03);
}

}  // namespace

Supernodes::Supernodes(const Entries& lower, Row pivots) {
  if (lower.row.size() >= std::numeric_limits<std::uint32_t>::max())
    throw SolveError("a rank has more than 2³² entries to factorise. Use more ranks");
  const std::vector<Row> parent = elimination_tree(lower, pivots);
  place_ = postorder(parent, lower.rows);
  offsets_ = sort_positions(
      lower.row.size(), pivots, [&](std::size_t k) { return place_[lower.column[k]]; }, entries_);
  std::vector<int> children(pivots + 1);
  for (const Row j : parent) ++children[j < pivots ? place_[j] : pivots];

  std::vector<Row> seen_by(lower.rows, -1);
  std::vector<Row> rows;
  std::vector<double> zeros;
  for (Row j = 0; j < pivots;) {
    Node node{.first = j, .first_descendant = nodes_.size()};
    rows.clear();
    const auto take = [&](Row row) {
      if (std::exchange(seen_by[row], node.first) != node.first) rows.push_back(row);
    };
    take(j);
    for (const auto k : entries(j)) take(place_[lower.row[k]]);
    for (int left = children[j]; left > 0; --left) {
      const Node& child = nodes_[node.first_descendant - 1];
      for (const Row row : this->rows(child).subspan(child.width)) take(row);
      node.first_descendant = child.first_descendant;
    }
    std::ranges::sort(rows);
    // A column joins its only child if it brings no row of its own.
    const auto known = [&](std::uint32_t k) { return seen_by[place_[lower.row[k]]] == node.first; };
    for (++j; j < pivots && children[j] == 1 && std::ranges::all_of(entries(j), known);) ++j;
    node.width = j - node.first;
    rows.erase(rows.begin(), rows.begin() + node.width);
    close(node, rows, zeros);
  }
  nodes_.push_back({pivots, 0, lower.rows - pivots, rows_.size(), 0});
  for (Row row = pivots; row < lower.rows; ++row) rows_.push_back(row);
  rows_.shrink_to_fit();
}

/// Appends a node, after it has taken in its last children as long as that adds few zeros.
void Supernodes::close(Node node, const std::vector<Row>& below, std::vector<double>& zeros) {
  const auto count = static_cast<int>(below.size());
  double own = 0;
  while (nodes_.size() > node.first_descendant) {
    const Node& child = nodes_.back();
    const int width = node.width + child.width;
    const double all = own + zeros.back() + 1.0 * child.width * (width + count - child.height);
    if (!worth_merging(width, all / (width * (0.5 * (width + 1) + count)))) break;
    own = all;
    node.first = child.first;
    node.width = width;
    rows_.resize(child.start);
    nodes_.pop_back();
    zeros.pop_back();
  }
  node.start = rows_.size();
  node.height = node.width + count;
  for (int j = 0; j < node.width; ++j) rows_.push_back(node.first + j);
  rows_.insert(rows_.end(), below.begin(), below.end());
  nodes_.push_back(node);
  zeros.push_back(own);
}

/// Takes the root off the largest subtree until each is a small part of a thread's share.
Supernodes::Schedule Supernodes::schedule(int threads, int power) const {
  std::vector<double> before = {0};
  for (const Node& node : nodes_) before.push_back(before.back() + node.width * std::pow(node.height, power));
  const auto work = [&](std::size_t root) {
    return before[root + 1] - before[nodes_[root].first_descendant];
  };
  const double largest = threads == 1 ? 2 * before.back() : before.back() / (6 * threads);
  Schedule result;
  for (std::size_t s = nodes_.size(); s-- > 0;) {
    const bool whole = s + 1 < nodes_.size() && work(s) <= largest;
    (whole ? result.subtrees : result.top).push_back(s);
    if (whole) s = nodes_[s].first_descendant;
  }
  std::ranges::stable_sort(result.subtrees, std::greater(), work);
  std::ranges::reverse(result.top);
  return result;
}

}  // namespace isotrope
