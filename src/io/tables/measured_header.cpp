#include "io/tables/measured_header.hpp"

#include <algorithm>

namespace isotrope {
namespace {

bool starts_like_number(std::string_view text) {
  const std::size_t first = text.find_first_not_of("\"+-. ");
  return first != not_found && is_digit(text[first]);
}

/// Between blanks, a unit in brackets belongs to the word before it. If `wide`, so does any word after one
/// blank.
std::vector<TableCell> split_heading_cells(std::string line, char separator, bool wide) {
  if (const std::size_t first = line.find_first_not_of(' ');
      first != not_found && (line[first] == '#' || line[first] == '%'))
    line[first] = ' ';
  std::vector<TableCell> cells = split_cells(line, separator);
  if (separator != ' ' || cells.empty()) return cells;
  const auto is_bracket = [](const TableCell& cell) {
    return cell.text.starts_with('(') || cell.text.starts_with('[');
  };
  const bool units_alone = is_bracket(cells[0]);
  std::vector<TableCell> joined;
  std::ptrdiff_t open = 0;
  for (const TableCell& cell : cells) {
    if (!joined.empty() &&
        (open > 0 || (is_bracket(cell) && !units_alone) || (wide && cell.begin == joined.back().end + 1))) {
      joined.back().text.append(" ").append(cell.text);
      joined.back().end = cell.end;
    } else {
      joined.push_back(cell);
    }
    for (const char c : cell.text) open += c == '(' || c == '[' ? 1 : c == ')' || c == ']' ? -1 : 0;
  }
  return joined;
}

/// Some cell is a unit and no more, and none is a number or names a quantity, as the header under a title
/// does.
bool is_row_of_units(const std::vector<TableCell>& cells) {
  const auto is_unit = [](const TableCell& cell) {
    const auto unit = parse_unit(plainly_spelled(cell.text));
    return unit && measure_of(*unit);
  };
  const auto says_more = [](const TableCell& cell) {
    return (cell.text != "1" && parse_real(cell.text)) ||
           Heading(cell.text).named().value_or(Measure::frequency) != Measure::frequency;
  };
  return std::ranges::any_of(cells, is_unit) && std::ranges::none_of(cells, says_more);
}

std::optional<MeasuredHeader> as_header(std::span<const NumberedLine> lines, std::size_t k, char separator,
                                        bool wide) {
  MeasuredHeader header{k, k + 1, separator, split_heading_cells(lines[k].text, separator, wide)};
  if (header.cells.size() < 2) return std::nullopt;
  // Units alone must not pass for the header that says which of them are parts or phases.
  if (k > 0 && is_row_of_units(header.cells) &&
      Heading(lines[k - 1].text).part() != Heading::Part::magnitude &&
      std::ranges::none_of(header.cells, [](const TableCell& cell) {
        return !cell.text.empty() && !Heading(cell.text).subject().empty();
      })) {
    return std::nullopt;
  }
  std::vector<TableCell> units;
  if (k + 1 < lines.size()) units = split_heading_cells(lines[k + 1].text, separator, wide);
  if (is_row_of_units(units)) {
    // Between blanks, only equal counts say which unit is whose.
    if (separator == ' ' && units.size() != header.cells.size()) return std::nullopt;
    ++header.first_row;
  } else {
    units.clear();
  }
  header.cells.resize(std::max(header.cells.size(), units.size()));
  units.resize(header.cells.size());
  for (std::size_t j = 0; j < units.size(); ++j)
    header.headings.emplace_back(header.cells[j].text, units[j].text);
  const auto measures = header.measures();
  const bool values =
      std::ranges::any_of(measures, [](auto measure) { return measure && measure != Measure::frequency; });
  return values && std::ranges::count(measures, Measure::frequency) > 0 ? std::optional(std::move(header))
                                                                        : std::nullopt;
}

/// A title such as "Decay rate over frequency" looks like a header, but the real one follows it.
bool fits_first_row(const MeasuredHeader& header, std::span<const NumberedLine> lines) {
  const auto cells = header.first_cells(lines);
  const auto measures = header.measures();
  const auto frequency =
      static_cast<std::size_t>(std::ranges::find(measures, Measure::frequency) - measures.begin());
  return frequency < cells.size() && starts_like_number(cells[frequency].text) &&
         (header.separator != ' ' || cells.size() == header.cells.size());
}

}  // namespace

bool NumberedLine::is_comment() const {
  return trimmed(text).starts_with('#') && !is_spreadsheet_error(trimmed(text));
}

std::vector<TableCell> split_cells(std::string_view line, char separator) {
  std::vector<TableCell> cells(1);
  bool quoted = false;
  for (std::size_t at = 0; at < line.size(); ++at) {
    const char c = line[at];
    TableCell& cell = cells.back();
    if (!quoted && (c == separator || (separator == ' ' && c == '\t'))) {
      if (separator != ' ' || cell.end > 0) cells.emplace_back();
      continue;
    }
    if (cell.end == 0) cell.begin = at;
    cell.end = at + 1;
    quoted ^= c == '"';
    if (c != '"') cell.text += c;
  }
  for (TableCell& cell : cells) cell.text = std::string(trimmed(cell.text));
  while (!cells.empty() && cells.back().text.empty()) cells.pop_back();
  return cells;
}

std::vector<TableCell> MeasuredHeader::first_cells(std::span<const NumberedLine> lines) const {
  const auto below = lines.subspan(first_row);
  const auto row = std::ranges::find_if_not(below, &NumberedLine::is_comment);
  return row == below.end() ? std::vector<TableCell>() : split_cells(row->text, separator);
}

std::vector<std::optional<Measure>> MeasuredHeader::measures() const {
  const auto is_value = [](const Heading& heading) {
    return heading.named() && heading.named() != Measure::frequency && heading.part() != Heading::Part::other;
  };
  const bool named = std::ranges::any_of(headings, is_value);
  std::vector<std::optional<Measure>> result;
  for (const Heading& heading : headings) {
    const auto measure = heading.named() || named ? heading.named() : heading.implied();
    result.push_back(heading.part() == Heading::Part::other ? std::nullopt : measure);
  }
  return result;
}

std::optional<MeasuredHeader> find_measured_header(std::span<const NumberedLine> lines) {
  constexpr std::size_t longest_header = 1U << 16U;
  constexpr auto layouts = std::to_array<std::pair<char, bool>>(
      {{';', false}, {'\t', false}, {',', false}, {' ', true}, {' ', false}});
  std::optional<MeasuredHeader> fallback;
  for (std::size_t k = 0; k < std::min(lines.size(), most_lines_above_values); ++k) {
    // Every name or unit of a frequency has one of these letters, which no number has.
    const auto may_name_frequency = [&](std::size_t j) {
      return j < lines.size() && lines[j].text.find_first_of("fFhHsS") != not_found;
    };
    if (lines[k].text.size() > longest_header || !(may_name_frequency(k) || may_name_frequency(k + 1)))
      continue;
    for (const auto& [separator, wide] : layouts) {
      auto header = as_header(lines, k, separator, wide);
      if (header && fits_first_row(*header, lines)) return header;
      if (header && (!fallback || fallback->first_row <= k)) fallback = std::move(header);
    }
  }
  return fallback;
}

}  // namespace isotrope
