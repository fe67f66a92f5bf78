#include "io/cases/inferred_labels.hpp"

#include <algorithm>

#include <fmt/core.h>

namespace isotrope {

void check_inferred_labels(const std::vector<Node>& nodes, const std::vector<Dof>& dofs,
                           const std::vector<MatrixFile>& matrices, const std::string& path,
                           const Comm& comm) {
  if (std::ranges::none_of(nodes, [](const Node& node) { return node.neighbour.has_value(); })) return;
  std::vector<const Node*> owners;
  for (const Dof& dof : dofs) owners.push_back(find_node(nodes, dof.node));
  // A node that is fixed, or tied to others, may have no couplings at all.
  std::vector<double> with_any(nodes.size());
  std::vector<double> with_neighbour(nodes.size());
  const auto note = [&](Row i, Row j) {
    if (owners[i] == nullptr || owners[i] == owners[j]) return;
    with_any[owners[i] - nodes.data()] = 1;
    if (owners[i]->neighbour == dofs[j].node) with_neighbour[owners[i] - nodes.data()] = 1;
  };
  for (const MatrixFile& matrix : matrices) {
    const Entries& entries = matrix.entries;
    for (std::size_t k = 0; k < entries.row.size(); ++k) {
      note(entries.row[k], entries.column[k]);
      note(entries.column[k], entries.row[k]);
    }
  }
  comm.sum_all(with_any);
  comm.sum_all(with_neighbour);
  for (std::size_t k = 0; k < nodes.size(); ++k) {
    const Node* other = nodes[k].neighbour ? find_node(nodes, *nodes[k].neighbour) : nullptr;
    if (other == nullptr || other == &nodes[k] || with_neighbour[k] > 0 ||
        with_any[k] * with_any[other - nodes.data()] == 0)
      continue;
    fail_at(
        path,
        fmt::format(
            "the matrices number the assembly's nodes in another way than the deck: they do not couple nodes "
            "{} and {} "
            "of one element. Write the deck without parts and assemblies, and export the matrices from that",
            nodes[k].label, other->label));
  }
}

}  // namespace isotrope
