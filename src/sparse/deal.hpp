/// Sends items to the ranks that they belong to.
#pragma once

#include <numeric>
#include <vector>

#include "core/entries.hpp"
#include "sparse/comm.hpp"

namespace isotrope {

/// An entry of a real matrix on its way.
struct RealEntry {
  Row row, column;
  double value;
};

/// Collective. `produce(send)` calls `send(rank, item)` for each item, and is run twice: first to count.
template <class Item>
std::vector<Item> deal(const Comm& comm, const auto& produce) {
  std::vector<std::size_t> next(comm.size());
  produce([&](int rank, const Item&) { ++next[rank]; });
  const std::size_t total = std::accumulate(next.begin(), next.end(), std::size_t{0});
  if (comm.size() > 1) comm.require_countable(total);
  const std::vector<int> counts(next.begin(), next.end());
  std::exclusive_scan(next.begin(), next.end(), next.begin(), std::size_t{0});
  std::vector<Item> items(total);
  produce([&](int rank, const Item& item) { items[next[rank]++] = item; });
  return comm.exchange(std::move(items), counts);
}

}  // namespace isotrope
