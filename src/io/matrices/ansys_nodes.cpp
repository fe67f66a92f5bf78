/// Ansys's nodes: the NBLOCK of an archive, and the file of NWRITE. Both have a label, three coordinates and
/// three angles in fixed columns, where numbers may touch and a line's last zeros are left out.
#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "io/matrices/unknown_lists.hpp"
#include "io/text/fortran_format.hpp"

namespace isotrope {
namespace {

/// x, y, z, THXY, THYZ, THZX.
using NodeNumbers = std::array<double, 6>;

Node ansys_node(std::int64_t label, const NodeNumbers& n) {
  return {label, {n[0], n[1], n[2]}, ansys_axes({n[3], n[4], n[5]})};
}

/// Nothing unless each number fills its column: it has all its digits, or ends where the column does.
std::optional<NodeNumbers> cut_nwrite_numbers(std::string_view text, std::size_t width) {
  // The significant digits of G16.9, and of G20.13 and G21.13.
  const std::size_t digits = width < 20 ? 9 : 13;
  NodeNumbers numbers{};
  if (text.size() > numbers.size() * width) return std::nullopt;
  for (std::size_t k = 0; k * width < text.size(); ++k) {
    const std::string_view cell = text.substr(k * width, width);
    const auto number = parse_real(trimmed(cell));
    const bool fills = trimmed(cell).size() > digits || (cell.size() == width && cell.back() != ' ');
    if (!number || !fills || is_digit(cell[0])) return std::nullopt;
    // Other tables have a temperature or a normal where NWRITE has angles, so these must look like Fortran's
    // format G: an exponent just if the size is below 0.1, and either a leading "0." or blanks in the
    // exponent's place.
    const bool in_format_g =
        cell.size() < width || cell.back() == ' ' || cell.find(" 0.") != not_found || cell.starts_with("-0.");
    if (k >= 3 && *number != 0 &&
        !(in_format_g && (std::abs(*number) < 0.1) == (cell.find('E') != not_found)))
      return std::nullopt;
    numbers.at(k) = *number;
  }
  return numbers;
}

/// After a format such as (3i9,6e21.13e3), whose first integer is the label. The block ends with -1, alone or
/// in a command N.
void read_node_block(TextReader& in, std::vector<Node>& nodes) {
  in.require_next("the format of NBLOCK", "!");
  std::string format = lower_case(in.line());
  std::erase_if(format, [](char c) { return c == ' ' || c == '(' || c == ')'; });
  const std::size_t comma = format.find(',');
  if (comma == not_found) in.fail("expected a format such as (3i9,6e21.13e3), found " + excerpt(in.line()));
  const FortranFormat integers = parse_fortran_format(format.substr(0, comma), in);
  const FortranFormat reals = parse_fortran_format(format.substr(comma + 1), in);
  const std::size_t start = integers.per_line * integers.width;
  while (true) {
    in.require_next("the -1 that closes NBLOCK", "!");
    if (in.line().starts_with("-1") || lower_case(in.line().substr(0, 2)) == "n,") return in.put_back();
    const std::string_view line(in.raw_line().data(), in.line().data() + in.line().size());
    // The format G leaves blanks where the exponent would be.
    const bool aligned = line.size() >= start && (line.size() - start) % reals.width == 0;
    NodeNumbers numbers{};
    if ((!aligned && format.find('g') == not_found) || line.size() > start + numbers.size() * reals.width)
      in.fail(fmt::format("the node does not fit the format ({}): {}", format, excerpt(line)));
    for (std::size_t k = 0; start + k * reals.width < line.size(); ++k) {
      const std::string_view cell = trimmed(line.substr(start + k * reals.width, reals.width));
      if (!cell.empty()) numbers.at(k) = in.to_real(cell, k < 3 ? "a coordinate" : "an angle");
    }
    nodes.push_back(
        ansys_node(in.to_integer(trimmed(line.substr(0, integers.width)), "a node label"), numbers));
  }
}

/// A command's name and arguments, in lower case.
std::vector<std::string> split_command(std::string_view command) {
  std::vector<std::string> fields;
  for (std::size_t start = 0, end = 0; end != not_found; start = end + 1) {
    end = command.find(',', start);
    fields.push_back(lower_case(trimmed(command.substr(start, end - start))));
  }
  fields.resize(std::max<std::size_t>(fields.size(), 8));
  return fields;
}

/// Whether the command makes, moves, turns or renumbers nodes. Four letters name a command.
bool changes_nodes(const std::vector<std::string>& command, bool after_nodes) {
  constexpr std::array changing{"ngen", "nmod", "nrot", "nang", "nora", "norl", "nsym",
                                "nsca", "nrea", "fill", "move", "tran", "/inp"};
  const std::string name = command[0].substr(0, 4);
  if (command[0].find('=') != not_found) return false;
  if (name == "numo" || name == "numc" || name == "numm")
    return after_nodes && (command[1] == "node" || command[1] == "all");
  return std::ranges::count(changing, name) > 0;
}

class Archive {
 public:
  explicit Archive(TextReader& in) : in_(in) {}

  std::vector<Node> nodes() && {
    while (in_.next("!")) {
      in_.cut_comment("!");
      const std::string line(in_.line());
      if (line.empty() || (!is_letter(line[0]) && line[0] != '/')) continue;
      // A dollar sign parts commands, except in a comment or a title.
      const std::string start = lower_case(line.substr(0, 4));
      if (start == "/com" || start == "/tit") continue;
      for (std::size_t at = 0, end = 0; end != not_found; at = end + 1) {
        end = line.find('$', at);
        run(split_command(std::string_view(line).substr(at, end - at)));
      }
    }
    return std::move(nodes_);
  }

 private:
  void run(const std::vector<std::string>& command) {
    const std::string& name = command[0];
    if (changes_nodes(command, !nodes_.empty()))
      in_.fail(fmt::format("{} changes the nodes, and is not applied: write them with CDWRITE or NWRITE",
                           upper_case(name)));
    if (name == "csys") global_ = command[1].empty() || command[1] == "0";
    // Defining a system makes it the active one, except in the form that CDWRITE uses.
    constexpr std::array defining{"local", "clocal", "cs", "cskp", "cswpla"};
    if (std::ranges::count(defining, name) > 0 && !command[1].starts_with("r5")) global_ = false;
    if (name != "nblock" && name != "n") return;
    if (name == "n" && command[1].starts_with("r5") && command[3] == "-1") return;
    if (!global_)
      in_.fail("the nodes are given in a local coordinate system: write them with CDWRITE or NWRITE");
    name == "n" ? add_node(command) : read_node_block(in_, nodes_);
  }

  void add_node(const std::vector<std::string>& command) {
    if (command[1].starts_with("r5"))
      in_.fail("the archive is unblocked: write it with CDWRITE's default, BLOCKED");
    NodeNumbers numbers{};
    for (std::size_t k = 0; k < numbers.size(); ++k)
      numbers[k] = command[k + 2].empty() ? 0 : in_.to_real(command[k + 2], "a coordinate or an angle");
    nodes_.push_back(ansys_node(in_.to_integer(command[1], "a node label"), numbers));
  }

  TextReader& in_;
  std::vector<Node> nodes_;
  bool global_ = true;
};

}  // namespace

/// The format is (I9, 6G21.13E3), and was (I8, 6G20.13) and (I8, 6G16.9).
std::optional<Node> parse_nwrite_line(std::string_view line) {
  line = line.substr(0, line.find_last_not_of(' ') + 1);
  const std::size_t label_width =
      std::min(line.find_first_not_of("0123456789", line.find_first_not_of(' ')), line.size());
  if (!line.starts_with(' ') || (label_width != 8 && label_width != 9)) return std::nullopt;
  const auto label = parse_integer(trimmed(line.substr(0, label_width)));
  for (const std::size_t width : {21, 20, 16}) {
    const auto numbers = cut_nwrite_numbers(line.substr(label_width), width);
    if (label && numbers) return ansys_node(*label, *numbers);
  }
  return std::nullopt;
}

std::vector<Node> read_ansys_archive(TextReader& in) { return Archive(in).nodes(); }

}  // namespace isotrope
