/// The files that say what a matrix's rows are: face lists, unknowns and nodes. No reader communicates.
#pragma once

#include "io/matrices/coordinate_system.hpp"
#include "io/matrices/matrix_formats.hpp"
#include "io/text/data_lines.hpp"

namespace isotrope {

/// Rows from 1 to `order`, none twice, in any layout. The result counts from 0.
std::vector<Row> read_face(const std::string& path, Row order);

/// The unknown of each row: CalculiX's .dof, Ansys's .mapping, or a table of node and direction.
std::vector<Dof> read_dofs(const std::string& path);

struct Node {
  std::int64_t label = 0;
  /// In the global system.
  Point at{};
  /// The directions of its unknowns, if they are not the global ones.
  std::optional<Axes> axes;
  /// Where the labels are inferred and not read: a node that shares an element with this one, so that the
  /// matrices must couple the two.
  std::optional<std::int64_t> neighbour;

  bool operator==(const Node&) const = default;
};

/// By ascending label: from an Abaqus or CalculiX deck, Nastran's bulk data, Ansys's archive or NWRITE file,
/// or a table of label, x, y, z.
std::vector<Node> read_nodes(const std::string& path);
/// Among nodes in that order. Null if there is none.
const Node* find_node(const std::vector<Node>& nodes, std::int64_t label);

/// The single packages' parts of `read_nodes`, in any order.
std::vector<Node> read_deck_nodes(TextReader& in);
std::vector<Node> read_grid_points(TextReader& in);
std::vector<Node> read_ansys_archive(TextReader& in);
/// Nothing unless the line has the columns of Ansys's NWRITE.
std::optional<Node> parse_nwrite_line(std::string_view line);

/// "node 12, direction 3".
std::string spelled(const Dof& dof);

}  // namespace isotrope
