/// Nested dissection. It serves twice: as the order of elimination, and, since consecutive rows of that order
/// form the subdomains, as the partition among the ranks.
#pragma once

#include <vector>

#include "core/entries.hpp"
#include "sparse/comm.hpp"

namespace isotrope {

/// METIS is the quicker, but one rank finds the first separator in the whole graph. PT-Scotch keeps the graph
/// distributed, and is chosen where that is large and the ranks are many.
enum class Orderer { automatic, metis, pt_scotch };

/// Collective. Orders the graph of the matrices, in which row i is vertex `vertex[i]`, or is left out if that
/// is −1. Returns the position of each of the `vertices`.
std::vector<Row> nested_dissection(const std::vector<Entries>& matrices, const std::vector<Row>& vertex,
                                   Row vertices, const Comm& comm, Orderer orderer = Orderer::automatic);

}  // namespace isotrope
