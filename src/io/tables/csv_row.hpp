/// One row of a CSV table of results.
#pragma once

#include <cmath>

#include <fmt/core.h>

#include "isotrope/waves/runs.hpp"

namespace isotrope {

inline constexpr int csv_version = 1;

/// Each cell comes with its column's name, so the header cannot drift from the rows.
class CsvRow {
 public:
  void number(std::string_view column, std::optional<double> value) {
    add(column, value && std::isfinite(*value) ? fmt::format("{}", *value) : "");
  }
  void complex(std::string_view column, std::string_view unit, std::optional<Complex> value) {
    number(fmt::format("{}_re{}", column, unit), value ? value->real() : std::optional<double>());
    number(fmt::format("{}_im{}", column, unit), value ? value->imag() : std::optional<double>());
  }
  /// A spreadsheet would run a cell that starts like a formula. An apostrophe keeps it text.
  void text(std::string_view column, std::string_view value) {
    const auto first = value.find_first_not_of(" \t\r\n");
    std::string cell =
        first != value.npos && std::string_view("=+-@").find(value[first]) != value.npos ? "'" : "";
    for (const char c : value) cell.append(c == '"' ? 2 : 1, c);
    add(column, cell.find_first_of(",;\"\t\r\n") == cell.npos ? cell : '"' + cell + '"');
  }
  void flag(std::string_view column, bool value) { add(column, value ? "true" : "false"); }

  void finish(const std::optional<Parameter>& parameter) {
    text("parameter", parameter ? parameter->key : "");
    number("parameter_value", parameter ? parameter->value : std::optional<double>());
    number("format_version", csv_version);
  }
  [[nodiscard]] std::string header() const { return header_.substr(1) + '\n'; }
  [[nodiscard]] std::string cells() const { return cells_.substr(1) + '\n'; }

 private:
  void add(std::string_view column, std::string_view cell) {
    header_.append(",").append(column);
    cells_.append(",").append(cell);
  }

  std::string header_;
  std::string cells_;
};

}  // namespace isotrope
