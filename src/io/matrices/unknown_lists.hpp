/// The files that say what a matrix's rows are: face lists, unknowns and nodes. No reader communicates.
#pragma once

#include "fem/mesh.hpp"
#include "io/matrices/matrix_formats.hpp"
#include "io/text/data_lines.hpp"

namespace isotrope {

/// Rows from 1 to `order`, none twice, in any layout. The result counts from 0.
std::vector<Row> read_face(const std::string& path, Row order);

/// The unknown of each row: CalculiX's .dof, Ansys's .mapping, or a table of node and direction.
std::vector<Dof> read_dofs(const std::string& path);

struct Node {
  std::int64_t label = 0;
  Point at{};

  bool operator==(const Node&) const = default;
};

/// By ascending label: from an Abaqus or CalculiX deck, Nastran GRID cards, or a table of label, x, y, z.
std::vector<Node> read_nodes(const std::string& path);
/// Nastran's part of that, in the file's order.
std::vector<Node> read_grid_points(TextReader& in);

/// "node 12, direction 3".
std::string spelled(const Dof& dof);

}  // namespace isotrope
