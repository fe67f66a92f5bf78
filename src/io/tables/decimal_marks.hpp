/// Tells thousands from decimals in a table that a spreadsheet wrote. 1,250 may be either, so the other
/// numbers decide: first those of its column, and then those of the whole table.
#pragma once

#include <optional>
#include <string_view>

namespace isotrope {

/// What some numbers show of their decimal mark.
struct DecimalMarks {
  bool point = false;
  bool comma = false;
  /// Some have three or more digits and no mark, as 800 has before 1.000.
  bool hundreds = false;

  void note(std::string_view cell);
};

/// Takes thousands marks too: 1,250.5, 1.250,5, 1 250 and 1'250. Nothing for what is no number, or stays
/// doubtful. `usual` is the decimal mark that goes with the table's separator.
std::optional<double> parse_marked(std::string_view cell, const DecimalMarks& column,
                                   const DecimalMarks& table, char usual);

}  // namespace isotrope
