#include "io/matrices/unknown_lists.hpp"

#include <algorithm>
#include <unordered_map>

#include <fmt/core.h>

#include "io/text/file_kind.hpp"

namespace isotrope {
namespace {

std::int64_t to_direction(std::string_view word, const TextReader& in) {
  // Ansys's labels, in the order of Abaqus's numbers where it has them.
  static const std::unordered_map<std::string, int> labels{
      {"ux", 1}, {"uy", 2}, {"uz", 3}, {"rotx", 4}, {"roty", 5}, {"rotz", 6}, {"x", 1},    {"y", 2},
      {"z", 3},  {"rx", 4}, {"ry", 5}, {"rz", 6},   {"warp", 7}, {"pres", 8}, {"volt", 9}, {"temp", 11}};
  if (const auto found = labels.find(lower_case(word)); found != labels.end()) return found->second;
  const auto number = parse_integer(word);
  if (!number || *number < 0) in.fail("expected a direction, 1 to 6 or UX to ROTZ, found " + excerpt(word));
  return *number;
}

/// CalculiX's 12.3.
Dof to_dof(std::string_view word, const TextReader& in) {
  const std::size_t mark = word.find_first_of(".,");
  if (mark == std::string_view::npos)
    in.fail("expected node.direction, such as 12.3, found " + excerpt(word));
  return {in.to_integer(word.substr(0, mark), "a node label"),
          in.to_integer(word.substr(mark + 1), "a direction")};
}

/// Where a list of unknowns has what. The node and the direction may share a column.
struct DofColumns {
  std::optional<std::size_t> row;
  std::size_t node = 0;
  std::size_t direction = 0;
};

DofColumns find_dof_columns(DataLines& lines, std::size_t width) {
  const auto node = lines.column({"node", "grid", "label"});
  const auto direction = lines.column({"dof", "direction", "dir", "component"});
  if (node && direction && node != direction) {
    DofColumns columns{lines.column({"row", "eqn", "equation"}), *node, *direction};
    if (!columns.row && std::min(*node, *direction) > 0 && !lines.headings()[0].empty()) columns.row = 0;
    return columns;
  }
  lines.expect_width(std::min<std::size_t>(width, 3));
  return width == 1 ? DofColumns{} : width == 2 ? DofColumns{{}, 0, 1} : DofColumns{0, 1, 2};
}

/// Any text will do, since a title may look like a line of another kind of file.
FileKind require_text(TextReader& in, std::string_view what) {
  const FileKind kind = recognise(in.peek());
  if (is_binary(kind))
    fail_at(in.path(), fmt::format("expected {} as text, but the file is {}", what, spelled(kind)));
  return kind;
}

}  // namespace

std::string spelled(const Dof& dof) { return fmt::format("node {}, direction {}", dof.node, dof.direction); }

std::vector<Row> read_face(const std::string& path, Row order) {
  TextReader in(path);
  const bool has_size_line = require_text(in, "a list of rows") == FileKind::matrix_market;
  DataLines lines(in);
  if (has_size_line) lines.next();
  std::vector<Row> rows;
  std::unordered_map<std::int64_t, std::int64_t> listed;
  const auto add = [&](std::string_view text) {
    const std::int64_t row = in.to_integer(text, "a row of the matrices");
    if (row < 1 || row > order)
      in.fail(fmt::format("expected a row of the matrices from 1 to {}, found {}", order, row));
    if (const auto [earlier, fresh] = listed.emplace(row, in.line_number()); !fresh) {
      in.fail(fmt::format("row {} is listed twice, first on line {}", row, earlier->second));
    }
    rows.push_back(static_cast<Row>(row - 1));
  };
  // Only a heading that is just "row" picks a column: "Left face, by row" may stand above two rows a line.
  while (lines.next()) {
    const auto& headings = lines.headings();
    const auto column = std::ranges::find(headings, "row");
    if (column != headings.end() && lines.titles().back().find_first_of(";,\t") != std::string::npos) {
      add(lines.cell(column - headings.begin(), "a row of the matrices"));
    } else {
      std::ranges::for_each(in.fields(), add);
    }
  }
  if (rows.empty()) fail_at(path, "the file lists no rows");
  return rows;
}

std::vector<Dof> read_dofs(const std::string& path) {
  TextReader in(path);
  require_text(in, "a list of unknowns");
  std::vector<std::pair<std::int64_t, Dof>> numbered;
  std::optional<DofColumns> columns;
  for (DataLines lines(in); lines.next();) {
    if (!columns) columns = find_dof_columns(lines, in.fields().size());
    const std::int64_t row =
        columns->row ? in.to_integer(lines.cell(*columns->row, "a row"), "a row") : std::ssize(numbered) + 1;
    if (row < 1) in.fail(fmt::format("rows count from 1, not from {}", row));
    const std::string_view node = lines.cell(columns->node, "a node label");
    numbered.emplace_back(row, columns->node == columns->direction
                                   ? to_dof(node, in)
                                   : Dof{in.to_integer(node, "a node label"),
                                         to_direction(lines.cell(columns->direction, "a direction"), in)});
  }
  if (numbered.empty()) fail_at(path, "the file lists no unknowns");
  std::ranges::sort(numbered);
  std::vector<Dof> dofs;
  for (const auto& [row, dof] : numbered) {
    dofs.push_back(dof);
    if (row < std::ssize(dofs)) fail_at(path, fmt::format("row {} is listed twice", row));
    if (row > std::ssize(dofs)) fail_at(path, fmt::format("row {} is missing", dofs.size()));
  }
  std::vector<Dof> sorted = dofs;
  std::ranges::sort(sorted);
  if (const auto twin = std::ranges::adjacent_find(sorted); twin != sorted.end()) {
    fail_at(path, spelled(*twin) + " is listed twice");
  }
  return dofs;
}

}  // namespace isotrope
