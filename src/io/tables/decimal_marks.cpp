#include "io/tables/decimal_marks.hpp"

#include <algorithm>
#include <array>

#include "io/text/fields.hpp"

namespace isotrope {
namespace {

/// The number without its thousands marks, if they stand before groups of three digits. Otherwise as it is.
std::string ungrouped(std::string_view cell) {
  constexpr std::array<std::string_view, 7> marks{",", ".", "'", " ", "\u2019", "\u00A0", "\u202F"};
  const std::size_t sign = cell.starts_with('-') || cell.starts_with('+') ? 1 : 0;
  const std::size_t first = cell.find_first_not_of("0123456789", sign);
  if (first == not_found || first == sign || first > sign + 3 || cell[sign] == '0') return std::string(cell);
  std::string_view rest = cell.substr(first);
  const auto* mark = std::ranges::find_if(marks, [&](auto known) { return rest.starts_with(known); });
  std::string plain(cell.substr(0, first));
  while (mark != marks.end() && rest.starts_with(*mark)) {
    rest.remove_prefix(mark->size());
    if (std::min(rest.find_first_not_of("0123456789"), rest.size()) != 3) return std::string(cell);
    plain += rest.substr(0, 3);
    rest.remove_prefix(3);
  }
  // In 1.250e-9 the point is a decimal one.
  return rest.empty() || rest[0] == '.' || rest[0] == ',' ? plain.append(rest) : std::string(cell);
}

}  // namespace

void DecimalMarks::note(std::string_view cell) {
  if (may_be_thousands(cell)) return;
  const std::string plain = ungrouped(cell);
  if (!parse_real(plain)) return;
  point |= plain.find('.') != not_found;
  comma |= plain.find(',') != not_found;
  hundreds |= cell.size() >= 3 && std::ranges::all_of(cell, is_digit);
}

std::optional<double> parse_marked(std::string_view cell, const DecimalMarks& column,
                                   const DecimalMarks& table, char usual) {
  if (!may_be_thousands(cell)) return parse_real(ungrouped(cell));
  const char mark = cell[cell.size() - 4];
  for (const DecimalMarks* marks : {&column, &table}) {
    if (marks->point != marks->comma)
      return parse_real(marks->point == (mark == '.') ? std::string(cell) : ungrouped(cell));
  }
  return mark == usual && !column.hundreds ? parse_real(cell) : std::nullopt;
}

}  // namespace isotrope
