/// Nastran's DMIG matrices (direct matrix input at grid points). A header card, with 0 in its third field,
/// gives the form and the type. Each further card is a column, named by a grid point and a component, and
/// lists its entries by the same two numbers.
#include <algorithm>
#include <complex>
#include <numbers>

#include <fmt/core.h>

#include "io/matrices/matrix_formats.hpp"
#include "io/matrices/nastran_cards.hpp"

namespace isotrope {
namespace {

constexpr std::size_t most_names = 1000;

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
  for (Cards cards(in, {"dmig"}); cards.next();) {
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
  for (Cards cards(in, {"dmig"}); cards.next();) read_name(cards, names);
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

}  // namespace isotrope
