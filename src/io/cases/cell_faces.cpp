#include "io/cases/cell_faces.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include <fmt/core.h>

#include "fem/end_faces.hpp"

namespace isotrope {
namespace {

/// Relative. It lets a period be given to four digits, as 0.5455 m for 6/11 m.
constexpr double period_tolerance = 2e-4;

/// The free unknowns of a node, by direction.
using Unknowns = std::map<std::int64_t, Row>;

/// Abaqus's internal nodes have negative labels, and Nastran's scalar points the component 0.
bool has_place(const Dof& dof) { return dof.node >= 0 && dof.direction != 0; }

/// The model's direction, from 1, as Geometry counts it. −1 for what is no translation or rotation.
int rail_direction(std::int64_t direction, const CellFiles& files) {
  if (direction > 6) return -1;
  const auto axis = (direction - 1) % 3;
  return (direction > 3 ? 3 : 0) + (axis == files.axis ? 2 : axis == files.up ? 1 : 0);
}

void check_period(const CellFiles& files, const Box& box) {
  const auto fits = [&](double length) {
    return std::abs(length - files.period) <= period_tolerance * files.period;
  };
  const double length = box.extent(2);
  if (fits(length)) return;
  const char* advice = "if some nodes lie beyond the end faces, list the faces as left and right";
  if (fits(box.extent(0)) || fits(box.extent(1))) advice = "they do along another axis, so set axis and up";
  if (fits(length / 1000)) advice = "for a model in millimetres, set unit = \"mm\"";
  fail_at(files.origin, fmt::format("the period is {} m, but the nodes in {} span {:g} m along {}: {}",
                                    files.period, files.nodes, length, "xyz"[files.axis], advice));
}

void match_faces(const CellFiles& files, const std::vector<Node>& nodes,
                 const std::vector<Unknowns>& unknowns, UnitCell& cell) {
  std::vector<Row> moving;
  std::vector<Point> points;
  for (Row node = 0; node < std::ssize(nodes); ++node) {
    if (unknowns[node].empty()) continue;
    moving.push_back(node);
    points.push_back(cell.geometry.nodes[node]);
  }
  if (moving.empty()) fail_at(files.nodes, "none of the nodes has a free unknown");
  check_period(files, bounding_box(points));
  const auto label = [&](Row k) { return nodes[moving[k]].label; };
  const EndFaces faces =
      match_end_faces(points, files.nodes, [&](Row k) { return std::to_string(label(k)); });
  const auto add = [&](std::vector<Row>& face, Row own, Row other) {
    for (const auto& [direction, row] : unknowns[moving[own]]) {
      if (!unknowns[moving[other]].contains(direction)) {
        fail_at(
            files.origin,
            fmt::format(
                "the end faces do not match: {} is free, but at its partner, node {}, it is fixed or missing",
                spelled(Dof{label(own), direction}), label(other)));
      }
      face.push_back(row);
    }
  };
  for (std::size_t k = 0; k < faces.left.size(); ++k) {
    add(cell.left, faces.left[k], faces.right[k]);
    add(cell.right, faces.right[k], faces.left[k]);
  }
}

}  // namespace

void set_faces(const FaceList& left, const FaceList& right, Row first, const std::vector<bool>& fixed,
               UnitCell& cell) {
  if (left.rows.size() != right.rows.size()) {
    fail_at(right.name, fmt::format("the faces do not match: this file lists {} rows, and {} lists {}",
                                    right.rows.size(), left.name, left.rows.size()));
  }
  for (const FaceList* face : {&left, &right}) {
    const auto outside = std::ranges::find_if(face->rows, [&](Row row) { return row >= cell.order; });
    if (outside != face->rows.end())
      fail_at(face->name,
              fmt::format("row {} is outside the cell's {} unknowns", *outside + first, cell.order));
  }
  std::vector<bool> on_left(cell.order);
  for (const Row row : left.rows) on_left[row] = true;
  for (std::size_t k = 0; k < left.rows.size(); ++k) {
    const Row own = right.rows[k];
    const Row partner = left.rows[k];
    if (on_left[own])
      fail_at(right.name, fmt::format("row {} is on both faces: {} lists it too", own + first, left.name));
    if (fixed[partner] != fixed[own]) {
      fail_at(right.name,
              fmt::format("the faces do not match: of row {} and its partner on the left, row {}, "
                          "only one is fixed or empty",
                          own + first, partner + first));
    }
    if (fixed[partner]) continue;
    cell.left.push_back(partner);
    cell.right.push_back(own);
  }
  if (cell.left.empty()) fail_at(left.name, "every unknown on the faces is fixed");
}

void read_faces(const CellFiles& files, const std::vector<bool>& fixed, UnitCell& cell) {
  const FaceList left{files.left, read_face(files.left, cell.order)};
  set_faces(left, {files.right, read_face(files.right, cell.order)}, 1, fixed, cell);
}

void place_unknowns(const CellFiles& files, const std::vector<Node>& nodes, const std::vector<Dof>& dofs,
                    const std::vector<bool>& fixed, UnitCell& cell) {
  Geometry& geometry = cell.geometry;
  for (const Node& node : nodes)
    geometry.nodes.push_back(in_rail_frame(node.at, files.unit, files.axis, files.up));
  geometry.node.assign(dofs.size(), -1);
  geometry.direction.assign(dofs.size(), 0);
  std::vector<Unknowns> unknowns(nodes.size());
  for (Row row = 0; row < std::ssize(dofs); ++row) {
    if (fixed[row] || !has_place(dofs[row])) continue;
    const Node* found = find_node(nodes, dofs[row].node);
    if (found == nullptr) {
      fail_at(files.nodes,
              fmt::format("node {} is not defined, though the matrices have unknowns at it", dofs[row].node));
    }
    const auto node = static_cast<Row>(found - nodes.data());
    unknowns[node][dofs[row].direction] = row;
    if (const int direction = rail_direction(dofs[row].direction, files); direction >= 0) {
      geometry.node[row] = node;
      geometry.direction[row] = static_cast<std::int8_t>(direction);
    }
  }
  if (files.left.empty()) match_faces(files, nodes, unknowns, cell);
}

}  // namespace isotrope
