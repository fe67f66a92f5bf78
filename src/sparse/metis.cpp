/// Nested dissection by METIS. The first of some ranks finds a separator, and passes one side to the first of
/// their second half, until each rank has a subdomain to order by itself.
#include <array>
#include <stdexcept>

#include <metis.h>

#include "core/counting.hpp"
#include "sparse/graph.hpp"

namespace isotrope {
namespace {

static_assert(std::is_same_v<idx_t, Row>, "METIS must be built with 32-bit indices");

constexpr Row in_separator = 2;

std::array<idx_t, METIS_NOPTIONS> metis_options() {
  std::array<idx_t, METIS_NOPTIONS> options{};
  METIS_SetDefaultOptions(options.data());
  options[METIS_OPTION_COMPRESS] = 0;
  return options;
}

void require_success(int status) {
  if (status == METIS_ERROR_MEMORY) throw std::bad_alloc();
  if (status != METIS_OK) throw std::runtime_error("METIS could not order the matrix");
}

std::vector<Row> order_alone(Graph& graph) {
  Row size = graph.size();
  std::vector<Row> order = counting<Row>(size);
  if (graph.neighbours.empty()) return order;
  std::vector<Row> position(size);
  auto options = metis_options();
  require_success(METIS_NodeND(&size, graph.offsets.data(), graph.neighbours.data(), graph.weights.data(),
                               options.data(), order.data(), position.data()));
  return order;
}

/// 0, 1 or `in_separator` for each vertex, so that the two sides weigh as their ranks do.
std::vector<Row> sides_for(Graph& graph, int ranks) {
  constexpr Row too_small_to_share = 16;
  Row size = graph.size();
  std::vector<Row> side(size);
  if (size < too_small_to_share || graph.neighbours.empty()) return side;
  auto options = metis_options();
  options[METIS_OPTION_UFACTOR] = 10;  // The imbalance, in thousandths.
  Row cut = 0;
  if (ranks % 2 == 0) {
    require_success(METIS_ComputeVertexSeparator(&size, graph.offsets.data(), graph.neighbours.data(),
                                                 graph.weights.data(), options.data(), &cut, side.data()));
    return side;
  }
  // METIS finds uneven parts only by cutting edges. Their ends on the larger side then separate them.
  const real_t share = static_cast<real_t>(first_half(ranks)) / static_cast<real_t>(ranks);
  std::array<real_t, 2> shares = {share, 1 - share};
  Row constraints = 1;
  Row parts = 2;
  require_success(METIS_PartGraphRecursive(&size, &constraints, graph.offsets.data(), graph.neighbours.data(),
                                           graph.weights.data(), nullptr, nullptr, &parts, shares.data(),
                                           nullptr, options.data(), &cut, side.data()));
  for (Row i = 0; i < size; ++i) {
    for (const Row j : graph.of(i)) side[i] = side[i] == 0 && side[j] == 1 ? in_separator : side[i];
  }
  return side;
}

/// `members` ascend, and are all vertices of one side.
Graph subgraph(const Graph& graph, const std::vector<Row>& members) {
  std::vector<Row> number(graph.size(), -1);
  for (Row k = 0; const Row i : members) number[i] = k++;
  Graph part;
  for (const Row i : members) {
    for (const Row j : graph.of(i)) {
      if (number[j] >= 0) part.neighbours.push_back(number[j]);
    }
    part.close(graph.weights[i]);
  }
  return part;
}

/// All of the ranks from `first` on call this. Only that one has the graph, and gets the order.
std::vector<Row> order_among(Graph graph, const Comm& comm, int first, int ranks) {
  if (ranks == 1) return order_alone(graph);
  const int lower = first_half(ranks);
  const int second = first + lower;
  if (comm.rank() >= second) {
    const bool leading = comm.rank() == second;
    for (auto* list : {&graph.weights, &graph.offsets, &graph.neighbours}) {
      if (leading) comm.receive(*list, first);
    }
    const std::vector<Row> order = order_among(std::move(graph), comm, second, ranks - lower);
    if (leading) comm.send(order, first);
    return {};
  }
  if (comm.rank() != first) return order_among({}, comm, first, lower);

  std::array<std::vector<Row>, 3> members;
  for (Row i = 0; const Row side : sides_for(graph, ranks)) members.at(side).push_back(i++);
  for (const Graph other = subgraph(graph, members[1]);
       const auto* list : {&other.weights, &other.offsets, &other.neighbours})
    comm.send(*list, second);
  graph = subgraph(graph, members[0]);
  std::vector<Row> order = order_among(std::move(graph), comm, first, lower);
  for (Row& i : order) i = members[0][i];
  std::vector<Row> others;
  comm.receive(others, second);
  for (const Row i : others) order.push_back(members[1][i]);
  order.insert(order.end(), members[in_separator].begin(), members[in_separator].end());
  return order;
}

}  // namespace

std::vector<Row> dissect_by_metis(Graph own, const Comm& comm) {
  std::vector<Row> order;
  if (comm.size() == 1) {
    comm.agree([&] { order = order_alone(own); });
    return order;
  }
  std::adjacent_difference(own.offsets.begin(), own.offsets.end(), own.offsets.begin());
  if (!comm.is_root()) own.offsets.erase(own.offsets.begin());
  Graph whole{comm.gather(std::move(own.weights)), comm.gather(std::move(own.offsets)),
              comm.gather(std::move(own.neighbours))};
  std::partial_sum(whole.offsets.begin(), whole.offsets.end(), whole.offsets.begin());
  return order_among(std::move(whole), comm, 0, comm.size());
}

}  // namespace isotrope
