/// The header of a table of measured values, among whatever an analyser or a person wrote above the numbers.
#pragma once

#include <span>

#include "io/tables/heading.hpp"
#include "io/text/text_reader.hpp"

namespace isotrope {

struct NumberedLine {
  std::int64_t number = 0;
  std::string text;

  [[nodiscard]] bool is_comment() const;
};

struct TableCell {
  std::string text;
  /// Where in its line it starts and ends.
  std::size_t begin = 0;
  std::size_t end = 0;
};

/// Splits at one character outside double quotes, and keeps empty cells but for the last. Blanks separate in
/// runs.
std::vector<TableCell> split_cells(std::string_view line, char separator);

struct MeasuredHeader {
  /// Among the lines: the header, and the first after it and its units.
  std::size_t line = 0;
  std::size_t first_row = 0;
  char separator = ',';
  std::vector<TableCell> cells;
  std::vector<Heading> headings;

  /// Those of the first row that is no comment.
  [[nodiscard]] std::vector<TableCell> first_cells(std::span<const NumberedLine> lines) const;
  /// What each column holds. Units alone tell only if no heading names a measured quantity.
  [[nodiscard]] std::vector<std::optional<Measure>> measures() const;
};

inline constexpr std::size_t most_lines_above_values = 1000;

/// The first line that names a frequency and a quantity, and has a number under the frequency. For want of
/// that, the last that names both.
std::optional<MeasuredHeader> find_measured_header(std::span<const NumberedLine> lines);

}  // namespace isotrope
