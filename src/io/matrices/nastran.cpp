/// Nastran's bulk data in small, large and free fields: DMIG matrices and GRID points.
#include <algorithm>
#include <complex>
#include <numbers>
#include <utility>

#include <fmt/core.h>

#include "io/matrices/unknown_lists.hpp"

namespace isotrope {
namespace {

constexpr std::size_t small_field = 8;
constexpr std::size_t most_names = 1000;

/// Goes through the cards of one kind, and through each card's fields across its continuation lines.
class Cards {
 public:
  Cards(TextReader& in, std::string kind) : in_(in), kind_(std::move(kind)) {}

  bool next() {
    while (next_line()) {
      if (keyword_ == "enddata") return false;
      if (keyword_ == kind_ || keyword_ == kind_ + "*") return split();
      if (keyword_.starts_with(kind_ + " ") || is_indented_card()) {
        in_.fail("the card's fields must be in columns of 8 or 16 characters, or have commas between them");
      }
    }
    return false;
  }

  /// Whether the card has more fields, if only blank ones.
  bool more() {
    if (taken_ < fields_.size()) return true;
    if (ended_ || !next_line()) return false;
    ended_ = !keyword_.empty() && keyword_[0] != '+' && keyword_[0] != '*';
    if (!ended_ && !is_indented_card()) return split();
    ended_ = true;
    held_ = true;
    return false;
  }

  /// Blank past the card's end.
  std::string text() { return more() ? std::string(fields_[taken_++]) : ""; }
  /// Blank fields are 0.
  std::int64_t integer(std::string_view what) {
    const std::string field = text();
    if (field.find('.') != not_found)
      in_.fail(fmt::format("expected {}, found the real number {}", what, excerpt(field)));
    return field.empty() ? 0 : in_.to_integer(field, what);
  }
  std::optional<double> real(std::string_view what) {
    const std::string field = text();
    return field.empty() ? std::nullopt : std::optional(in_.to_real(field, what));
  }
  /// At the line of the last field that was taken.
  [[noreturn]] void fail(std::string_view cause) const { fail_at(in_.path(), line_number_, cause); }

 private:
  bool next_line() {
    if (std::exchange(held_, false)) return true;
    if (!in_.next("$")) return false;
    in_.cut_comment("$");
    line_ = in_.raw_line();
    free_ = line_.find(',') != not_found;
    if (!free_ && line_.find('\t') != not_found) expand_tabs();
    keyword_ = lower_case(trimmed(line_.substr(0, free_ ? line_.find(',') : small_field)));
    if (keyword_.ends_with('*')) std::erase(keyword_, ' ');
    return true;
  }

  void expand_tabs() {
    expanded_.clear();
    for (const char c : line_)
      expanded_.append(c == '\t' ? small_field - expanded_.size() % small_field : 1, c == '\t' ? ' ' : c);
    line_ = expanded_;
  }

  [[nodiscard]] bool is_indented_card() const {
    return line_.starts_with(' ') && lower_case(trimmed(line_).substr(0, kind_.size())) == kind_;
  }

  bool split() {
    const bool large = keyword_.starts_with('*') || keyword_.ends_with('*');
    const std::size_t count = large ? 4 : 8;
    const std::size_t width = large ? 2 * small_field : small_field;
    fields_.clear();
    if (free_) {
      for (std::size_t comma = line_.find(','); comma != not_found; comma = line_.find(',', comma + 1)) {
        fields_.push_back(trimmed(line_.substr(comma + 1, line_.find(',', comma + 1) - comma - 1)));
      }
      if (fields_.size() == count + 1) fields_.pop_back();  // The name of the continuation.
    } else {
      for (std::size_t at = small_field; at < line_.size() && fields_.size() < count; at += width) {
        fields_.push_back(trimmed(line_.substr(at, width)));
      }
    }
    fields_.resize((std::max(fields_.size(), count) + count - 1) / count * count);
    taken_ = 0;
    ended_ = false;
    line_number_ = in_.line_number();
    return true;
  }

  TextReader& in_;
  std::string kind_;
  std::string_view line_;
  std::string expanded_;
  std::string keyword_;
  bool free_ = false;
  /// The current line starts the next card.
  bool held_ = false;
  bool ended_ = false;
  std::vector<std::string_view> fields_;
  std::size_t taken_ = 0;
  std::int64_t line_number_ = 0;
};

struct Form {
  bool symmetric = false;
  bool complex = false;
  bool polar = false;
};

/// Takes a DMIG card's name, and adds it to `names` if it is new.
std::string read_name(Cards& cards, std::vector<std::string>& names) {
  std::string name = upper_case(cards.text());
  if (name.empty()) cards.fail("the DMIG card has no name");
  if (std::ranges::count(names, name) == 0) names.push_back(name);
  if (names.size() > most_names) cards.fail(fmt::format("the file has more than {} matrices", most_names));
  return name;
}

/// The fields IFO, TIN, TOUT and POLAR. Nothing for a rectangular matrix.
std::optional<Form> read_form(Cards& cards) {
  const std::int64_t form = cards.integer("the form, IFO");
  const std::int64_t type = cards.integer("the type, TIN");
  cards.text();
  if (form == 2 || form == 9) return std::nullopt;
  if (form != 1 && form != 6) cards.fail(fmt::format("the form IFO must be 1, 2, 6 or 9, not {}", form));
  if (type < 0 || type > 4) cards.fail(fmt::format("the type TIN must be 1 to 4, not {}", type));
  return Form{.symmetric = form == 6, .complex = type > 2, .polar = cards.integer("the flag POLAR") > 0};
}

void read_column(Cards& cards, std::int64_t point, DofNumbers& numbers, Entries& entries) {
  const auto unknown = [&](std::int64_t node, std::int64_t component) {
    if (node < 1 || component < 0 || component > 6) {
      cards.fail(fmt::format("expected a point from 1 and a component from 0 to 6, found {} and {}", node,
                             component));
    }
    return numbers({node, component});
  };
  const Row column = unknown(point, cards.integer("a component"));
  if (!cards.text().empty()) cards.fail("the field after a DMIG column's component must be blank");
  while (cards.more()) {
    const std::int64_t node = cards.integer("a point");
    const std::int64_t component = cards.integer("a component");
    const auto real = cards.real("a value");
    const auto imaginary = cards.real("an imaginary part");
    if (node == 0 && component == 0 && !real && !imaginary) continue;
    if (!real) cards.fail(fmt::format("the entry for point {} has no value", node));
    entries.add(unknown(node, component), column, *real, imaginary.value_or(0));
  }
}

void apply_form(const Form& form, Entries& entries) {
  entries.complex = true;
  for (std::size_t k = 0; k < entries.real.size(); ++k) {
    if (!form.complex && entries.imaginary[k] != 0) {
      fail_at(entries.name, "the header card says that the matrix is real, but it has imaginary parts");
    }
    if (!form.polar) continue;
    const auto value = entries.real[k] * std::polar(1.0, entries.imaginary[k] * std::numbers::pi / 180);
    entries.real[k] = value.real();
    entries.imaginary[k] = value.imag();
  }
}

/// Each rank takes its turn at the columns.
Form read_dmig_share(TextReader& in, const std::string& wanted, DofNumbers& numbers, Entries& entries,
                     const Comm& comm) {
  std::vector<std::string> names;
  std::optional<Form> form;
  int headers = 0;
  std::int64_t turn = 0;
  for (Cards cards(in, "dmig"); cards.next();) {
    const std::string name = read_name(cards, names);
    if (name != (wanted.empty() ? names[0] : wanted)) continue;
    if (const std::int64_t point = cards.integer("a point, or 0"); point == 0) {
      if (++headers > 1) cards.fail(fmt::format("{} has a second header card", name));
      form = read_form(cards);
    } else if ((headers == 0 || form) && turn++ % comm.size() == comm.rank()) {
      read_column(cards, point, numbers, entries);
    }
  }
  const std::string& name = names.at(pick_matrix(in.path(), wanted, names));
  if (headers == 0) fail_at(in.path(), fmt::format("{} has no header card, with 0 in its third field", name));
  if (!form) fail_at(in.path(), fmt::format("{} is rectangular, and only the forms 1 and 6 are read", name));
  apply_form(*form, entries);
  return *form;
}

}  // namespace

std::vector<std::string> dmig_names(TextReader& in) {
  std::vector<std::string> names;
  for (Cards cards(in, "dmig"); cards.next();) read_name(cards, names);
  return names;
}

MatrixFile read_dmig(TextReader& in, const std::string& name, const Comm& comm) {
  MatrixFile file{.format = "Nastran DMIG", .entries = {.name = in.path()}};
  DofNumbers numbers;
  Form form;
  comm.agree([&] { form = read_dmig_share(in, upper_case(name), numbers, file.entries, comm); });
  numbers.finish(file, comm);
  apply_symmetry(file.entries, form.symmetric ? Mirroring::symmetric : Mirroring::general, comm);
  return file;
}

std::vector<Node> read_grid_points(TextReader& in) {
  std::vector<Node> nodes;
  for (Cards cards(in, "grid"); cards.next();) {
    Node& node = nodes.emplace_back(Node{.label = cards.integer("a grid point's number")});
    const bool placed_locally = cards.integer("the coordinate system CP") != 0;
    for (double& coordinate : node.at) coordinate = cards.real("a coordinate").value_or(0);
    if (cards.integer("the coordinate system CD") != 0 || placed_locally) {
      cards.fail(fmt::format(
          "grid point {} uses a local coordinate system: export the model in the basic one", node.label));
    }
  }
  return nodes;
}

}  // namespace isotrope
