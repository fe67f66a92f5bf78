/// Node coordinates from input decks and tables.
#include <algorithm>
#include <filesystem>

#include <fmt/core.h>

#include "io/matrices/unknown_lists.hpp"
#include "io/text/file_kind.hpp"

namespace isotrope {
namespace {

constexpr int deepest_include = 16;
constexpr int most_includes = 1000;
/// Ansys lists three angles after the coordinates.
constexpr std::size_t ansys_width = 7;

/// A line such as "*Node, nset=all". Abaqus ignores its blanks and, but for paths, its case.
class Keyword {
 public:
  explicit Keyword(std::string_view line)
      : line_(line), name_(squeezed(line.substr(1, line.find(',') - 1))) {}

  [[nodiscard]] const std::string& name() const { return name_; }

  /// Empty if the parameter is not there.
  [[nodiscard]] std::string parameter(std::string_view key) const {
    for (std::size_t comma = line_.find(','); comma != not_found; comma = line_.find(',', comma + 1)) {
      const auto part = std::string_view(line_).substr(comma + 1, line_.find(',', comma + 1) - comma - 1);
      const std::size_t equals = part.find('=');
      if (equals == not_found || squeezed(part.substr(0, equals)) != key) continue;
      std::string value(trimmed(part.substr(equals + 1)));
      std::erase(value, '"');
      return value;
    }
    return "";
  }

 private:
  static std::string squeezed(std::string_view text) {
    std::string word = lower_case(trimmed(text));
    std::erase(word, ' ');
    return word;
  }

  std::string line_;
  std::string name_;
};

/// An Abaqus or CalculiX deck, with the files that it includes.
class Deck {
 public:
  std::vector<Node> read(TextReader& in) && {
    folder_ = std::filesystem::path(in.path()).parent_path();
    read_lines(in, 0);
    return std::move(nodes_);
  }

 private:
  void read_lines(TextReader& in, int depth) {
    while (in.next()) {
      if (in.line().starts_with("**")) continue;
      if (in.line().starts_with('*')) {
        start_block(in, depth);
      } else {
        read_data(in);
      }
    }
  }

  void start_block(TextReader& in, int depth) {
    std::string line(in.line());
    while (line.ends_with(',') && line.size() < longest_line && in.next()) {
      // A keyword may go on in the next line, but people also leave a comma behind.
      if (in.line().starts_with('*') || in.line().find('=') == not_found) {
        in.put_back();
        break;
      }
      line += in.line();
    }
    const Keyword keyword(line);
    if (keyword.name() != "include") {
      block_ = keyword.name();
      data_lines_ = 0;
      if (block_ != "node") return check(keyword, in);
      if (const std::string system = lower_case(keyword.parameter("system"));
          !system.empty() && system != "r") {
        in.fail("the nodes are not in Cartesian coordinates");
      }
    }
    if (const std::string file = keyword.parameter("input"); !file.empty()) include(file, in, depth);
  }

  void check(const Keyword& keyword, const TextReader& in) {
    if (keyword.name() == "instance" && ++instances_ > 1) {
      in.fail(
          "the model has several instances, whose nodes Abaqus numbers anew: write the deck without parts "
          "and assemblies, and export the matrices from that");
    }
    if (keyword.name() == "nmap" || keyword.name() == "transform") {
      in.fail(
          fmt::format("*{} is not supported: give nodes and unknowns in the global system", keyword.name()));
    }
  }

  void include(std::string file, const TextReader& in, int depth) {
    if (depth == deepest_include || ++includes_ > most_includes) {
      in.fail(fmt::format(
          "there are more than {} included files, or they are more than {} deep: does one include itself?",
          most_includes, deepest_include));
    }
    std::ranges::replace(file, '\\', '/');
    if (std::error_code ignored; !is_regular_file(folder_ / file, ignored)) {
      in.fail(fmt::format("the included file {} is missing", excerpt(file)));
    }
    TextReader inner(folder_ / file);
    read_lines(inner, depth + 1);
  }

  /// A coordinate that is left out is 0.
  static Point read_point(TextReader& in) {
    Point point{};
    for (double& coordinate : point) {
      const std::string_view text = in.has_field() ? in.word("a coordinate") : "";
      if (!text.empty()) coordinate = in.to_real(text, "a coordinate");
    }
    return point;
  }

  void read_data(TextReader& in) {
    ++data_lines_;
    if (block_ == "node") {
      // Three more fields may give a shell's normal. Other counts come of decimal commas.
      if (in.fields().size() > 4 && in.fields().size() != 7)
        in.fail("expected label, x, y, z, found " + excerpt(in.line()));
      nodes_.push_back({in.integer("a node label"), read_point(in)});
    } else if (block_ == "instance" && data_lines_ == 1) {
      const Point shift = read_point(in);
      for (Node& node : nodes_) std::ranges::transform(node.at, shift, node.at.begin(), std::plus());
    } else if (block_ == "instance" || block_ == "system") {
      in.fail(fmt::format(
          "this *{} moves the nodes: write the deck without parts and assemblies, in the global system",
          block_));
    }
  }

  std::filesystem::path folder_;
  std::vector<Node> nodes_;
  std::string block_;
  std::int64_t data_lines_ = 0;
  int instances_ = 0;
  int includes_ = 0;
};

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

/// Cuts a line of Ansys's NWRITE, (I9, 6G21.13E3) or the older (I8, 6G20.13), whose numbers may touch and
/// whose last zeros are left out. Empty for any other line.
std::vector<std::string_view> cut_ansys_line(std::string_view line) {
  constexpr std::size_t digits = 13;
  line = line.substr(0, line.find_last_not_of(' ') + 1);
  const std::size_t label_width =
      std::min(line.find_first_not_of("0123456789", line.find_first_not_of(' ')), line.size());
  if (!line.starts_with(' ') || (label_width != 8 && label_width != 9)) return {};
  std::vector<std::string_view> cells{trimmed(line.substr(0, label_width))};
  const std::size_t width = label_width + 12;
  for (std::size_t at = label_width; at < line.size(); at += width) {
    cells.push_back(trimmed(line.substr(at, width)));
    if (cells.back().size() <= digits || !parse_real(cells.back()) || cells.size() > ansys_width) return {};
  }
  cells.resize(ansys_width, "0");
  return cells;
}

std::vector<Node> read_node_table(TextReader& in) {
  std::vector<Node> nodes;
  std::array<std::size_t, 4> columns{};
  for (DataLines lines(in); lines.next();) {
    if (nodes.empty()) columns = find_node_columns(lines, in.fields().size());
    const auto cut = cut_ansys_line(lines.headings().empty() ? in.raw_line() : "");
    const auto cell = [&](std::size_t k, const char* what) {
      return cut.empty() ? lines.cell(columns.at(k), what) : cut[k];
    };
    Node& node = nodes.emplace_back(Node{in.to_integer(cell(0, "a node label"), "a node label")});
    for (std::size_t k = 0; k < 3; ++k) node.at[k] = in.to_real(cell(k + 1, "a coordinate"), "a coordinate");
    const auto cells = cut.empty() ? in.fields() : std::span(cut);
    const bool has_angles =
        cells.size() == ansys_width && (lines.headings().empty() || lines.column({"thxy"}));
    if (has_angles &&
        !std::ranges::all_of(cells.subspan(4), [](auto angle) { return parse_real(angle) == 0.0; })) {
      in.fail("expected label, x, y, z and at most three angles of 0, found " + excerpt(in.line()));
    }
  }
  return nodes;
}

std::vector<Node> read_any_nodes(TextReader& in) {
  const FileKind kind = recognise(in.peek());
  if (kind == FileKind::input_deck) return Deck().read(in);
  if (kind == FileKind::bulk_data) return read_grid_points(in);
  if (kind == FileKind::table) return read_node_table(in);
  fail_at(in.path(), fmt::format("expected node coordinates, but the file is {}", spelled(kind)));
}

}  // namespace

std::vector<Node> read_nodes(const std::string& path) {
  TextReader in(path);
  std::vector<Node> nodes = read_any_nodes(in);
  if (nodes.empty()) fail_at(path, "the file defines no nodes");
  std::ranges::sort(nodes, {}, &Node::label);
  const auto clash = std::ranges::adjacent_find(
      nodes, [](const Node& a, const Node& b) { return a.label == b.label && a.at != b.at; });
  if (clash != nodes.end())
    fail_at(path, fmt::format("node {} is defined twice, in different places", clash->label));
  nodes.erase(std::unique(nodes.begin(), nodes.end()), nodes.end());
  return nodes;
}

}  // namespace isotrope
