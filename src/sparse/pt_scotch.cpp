/// Nested dissection by PT-Scotch (Chevalier and Pellegrini, 2008), on a graph that stays distributed.
#include <cstdio>

// It needs these two before it.
#include <mpi.h>
#include <ptscotch.h>

#include "isotrope/core/errors.hpp"
#include "sparse/graph.hpp"

namespace isotrope {
namespace {

class ScotchOrdering {
 public:
  explicit ScotchOrdering(const Comm& comm) : comm_(OwnedComm::duplicate(comm.handle())) {
    SCOTCH_contextInit(&context_);
    SCOTCH_dgraphInit(&source_, comm_.handle());
    SCOTCH_dgraphInit(&graph_, comm_.handle());
    SCOTCH_stratInit(&strategy_);
  }
  ScotchOrdering(const ScotchOrdering&) = delete;
  ScotchOrdering& operator=(const ScotchOrdering&) = delete;
  ~ScotchOrdering() {
    if (begun_) SCOTCH_dgraphOrderExit(&graph_, &ordering_);
    SCOTCH_stratExit(&strategy_);
    SCOTCH_dgraphExit(&graph_);
    SCOTCH_dgraphExit(&source_);
    SCOTCH_contextExit(&context_);
  }

  /// The position of each of this rank's vertices.
  std::vector<Row> positions(const Graph& own) {
    const auto copy = [](const std::vector<Row>& from, std::vector<SCOTCH_Num>& to) {
      // Scotch takes a null pointer for a list that the graph lacks.
      to.reserve(from.size() + 1);
      to.assign(from.begin(), from.end());
      return to.data();
    };
    const SCOTCH_Num edges = own.offsets.back();
    check(SCOTCH_dgraphBuild(&source_, 0, own.size(), own.size(), copy(own.offsets, offsets_), nullptr,
                             copy(own.weights, weights_), nullptr, edges, edges,
                             copy(own.neighbours, neighbours_), nullptr, nullptr));
    // Its own threads would call MPI, and give another order each time.
    check(SCOTCH_contextThreadSpawn(&context_, 1, nullptr));
    check(SCOTCH_contextOptionSetNum(&context_, SCOTCH_OPTIONNUMDETERMINISTIC, 1));
    check(SCOTCH_contextBindDgraph(&context_, &source_, &graph_));
    constexpr double imbalance = 0.02;
    check(SCOTCH_stratDgraphOrderBuild(&strategy_, SCOTCH_STRATDEFAULT, comm_.size(), 0, imbalance));
    check(SCOTCH_dgraphOrderInit(&graph_, &ordering_));
    begun_ = true;
    check(SCOTCH_dgraphOrderCompute(&graph_, &ordering_, &strategy_));
    std::vector<SCOTCH_Num> result(own.size() + 1);
    check(SCOTCH_dgraphOrderPerm(&graph_, &ordering_, result.data()));
    return {result.begin(), result.end() - 1};
  }

 private:
  void check(int status) const {
    if (comm_.any(status != 0)) throw SolveError("PT-Scotch could not order the matrix");
  }

  OwnedComm comm_;
  std::vector<SCOTCH_Num> offsets_, weights_, neighbours_;
  SCOTCH_Context context_{};
  SCOTCH_Dgraph source_{};
  SCOTCH_Dgraph graph_{};
  SCOTCH_Strat strategy_{};
  SCOTCH_Dordering ordering_{};
  bool begun_ = false;
};

}  // namespace

std::vector<Row> dissect_by_pt_scotch(const Graph& own, const Comm& comm) {
  const std::vector<Row> position = comm.gather(ScotchOrdering(comm).positions(own));
  std::vector<Row> order(position.size());
  for (Row i = 0; const Row place : position) order[place] = i++;
  return order;
}

}  // namespace isotrope
