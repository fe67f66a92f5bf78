/// Node coordinates from tables, and the choice among the readers of nodes.
#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "io/matrices/unknown_lists.hpp"
#include "io/text/file_kind.hpp"

namespace isotrope {
namespace {

/// Ansys lists three angles after the coordinates.
constexpr std::size_t ansys_width = 7;

/// The columns of the label and of x, y and z.
std::array<std::size_t, 4> find_node_columns(DataLines& lines, std::size_t width) {
  const auto x = lines.column({"x"});
  const auto y = lines.column({"y"});
  const auto z = lines.column({"z"});
  if (x && y && z && x != y && y != z && z != x) {
    auto label = lines.column({"node", "grid", "label", "id"});
    for (std::size_t k = 0; !label && k < lines.headings().size(); ++k) {
      if (k != x && k != y && k != z) label = k;
    }
    if (label && label != x && label != y && label != z) return {*label, *x, *y, *z};
  }
  lines.expect_width(width == ansys_width ? ansys_width : 4);
  return {0, 1, 2, 3};
}

/// Three more numbers are a node's angles only if the header says so. Other tables have normals there.
std::optional<Axes> read_angles(DataLines& lines, TextReader& in) {
  const auto xy = lines.column({"thxy"});
  const auto yz = lines.column({"thyz"});
  const auto zx = lines.column({"thzx"});
  const auto angle = [&](std::size_t column) {
    return in.to_real(lines.cell(column, "an angle"), "an angle");
  };
  if (xy && yz && zx) return ansys_axes({angle(*xy), angle(*yz), angle(*zx)});
  const auto cells = in.fields();
  if (cells.size() == ansys_width && (lines.headings().empty() || xy) &&
      !std::ranges::all_of(cells.subspan(4), [](auto cell) { return parse_real(cell) == 0.0; })) {
    in.fail("expected label, x, y, z, or a header that names THXY, THYZ and THZX, found " +
            excerpt(in.line()));
  }
  return std::nullopt;
}

std::vector<Node> read_node_table(TextReader& in) {
  std::vector<Node> nodes;
  std::array<std::size_t, 4> columns{};
  for (DataLines lines(in); lines.next();) {
    if (nodes.empty()) columns = find_node_columns(lines, in.fields().size());
    if (const auto written = parse_nwrite_line(lines.headings().empty() ? in.raw_line() : "")) {
      nodes.push_back(*written);
      continue;
    }
    Node& node =
        nodes.emplace_back(Node{in.to_integer(lines.cell(columns[0], "a node label"), "a node label")});
    for (std::size_t k = 0; k < 3; ++k)
      node.at[k] = in.to_real(lines.cell(columns[k + 1], "a coordinate"), "a coordinate");
    node.axes = read_angles(lines, in);
  }
  return nodes;
}

std::vector<Node> read_any_nodes(TextReader& in) {
  const FileKind kind = recognise(in.peek());
  if (kind == FileKind::input_deck) return read_deck_nodes(in);
  if (kind == FileKind::ansys_archive) return read_ansys_archive(in);
  if (kind == FileKind::bulk_data) return read_grid_points(in);
  if (kind == FileKind::table || kind == FileKind::octave_text) return read_node_table(in);
  fail_at(in.path(), fmt::format("expected node coordinates, but the file is {}", spelled(kind)));
}

}  // namespace

std::vector<Node> read_nodes(const std::string& path) {
  TextReader in(path);
  std::vector<Node> nodes = read_any_nodes(in);
  if (nodes.empty()) fail_at(path, "the file defines no nodes");
  std::ranges::sort(nodes, {}, &Node::label);
  const auto clash = std::ranges::adjacent_find(nodes, [](const Node& a, const Node& b) {
    return a.label == b.label && (a.at != b.at || a.axes != b.axes);
  });
  if (clash != nodes.end())
    fail_at(path, fmt::format("node {} is defined twice, with different places or axes", clash->label));
  const auto same_label = [](const Node& a, const Node& b) { return a.label == b.label; };
  nodes.erase(std::unique(nodes.begin(), nodes.end(), same_label), nodes.end());
  for (const Node& node : nodes) {
    if (!std::isfinite(node.at[0] + node.at[1] + node.at[2]))
      fail_at(path, fmt::format("the coordinates of node {} overflow", node.label));
  }
  return nodes;
}

const Node* find_node(const std::vector<Node>& nodes, std::int64_t label) {
  const auto found = std::ranges::lower_bound(nodes, label, {}, &Node::label);
  return found != nodes.end() && found->label == label ? &*found : nullptr;
}

}  // namespace isotrope
