/// The TOML of a case file: its syntax, its keys and their types. case_file.cpp gives them meaning.
#pragma once

#include <filesystem>

#include <toml++/toml.h>

#include "io/cases/case_file.hpp"

namespace isotrope {

/// Refuses bad syntax, a later version, unknown tables and unknown keys. Then applies the overrides in turn.
toml::table parse_case(const std::string& text, const std::string& path,
                       const std::vector<Override>& overrides = {});

/// Whether the value is a list with a number or a table for each direction, and not one table over frequency.
bool lists_directions(const toml::node& node);

class CaseTable;
/// One [[support]] and one [[damper]].
Support read_support(const CaseTable& table);
Damper read_damper(const CaseTable& table);

void apply_override(toml::table& root, const Override& change, const std::string& path);

/// One table. A getter without a fallback fails if its key is missing.
class CaseTable {
 public:
  CaseTable(const toml::table& table, std::string title, std::string path)
      : table_(&table), title_(std::move(title)), path_(std::move(path)) {}

  /// The one [name], or all the [[name]], of a parsed case.
  static std::vector<CaseTable> all(const toml::table& root, std::string_view name, const std::string& path);

  [[nodiscard]] bool has(std::string_view key) const { return table_->contains(key); }
  [[nodiscard]] bool is_list(std::string_view key) const { return (*table_)[key].is_array(); }
  /// "case.toml:12", for the key or else for the table.
  [[nodiscard]] std::string origin(std::string_view key = {}) const;
  [[noreturn]] void fail(std::string_view key, std::string_view cause) const;
  /// Fails unless exactly one of the keys is there. True for the first.
  [[nodiscard]] bool either(std::string_view first, std::string_view second) const;
  /// Fails if `key` is there and `needed` is not.
  void needs(std::string_view key, std::string_view needed) const;

  [[nodiscard]] double number(std::string_view key) const { return to_number(at(key), key); }
  [[nodiscard]] double number(std::string_view key, double fallback) const {
    return has(key) ? number(key) : fallback;
  }
  [[nodiscard]] double positive(std::string_view key) const;
  [[nodiscard]] int whole(std::string_view key, int least, int most) const;
  /// `count` numbers, or any number but none if it is 0.
  [[nodiscard]] std::vector<double> numbers(std::string_view key, std::size_t count = 0) const;
  /// The place of the key's text among the choices, in any letter case.
  [[nodiscard]] int choice(std::string_view key, const std::vector<std::string>& choices) const;
  /// A name, or a tag as decimal text. Empty if the key is missing.
  [[nodiscard]] std::string group(std::string_view key) const;
  /// A path, resolved against the case file's folder.
  [[nodiscard]] std::string file(std::string_view key) const;
  [[nodiscard]] std::string optional_file(std::string_view key) const { return has(key) ? file(key) : ""; }
  /// A number or rows of [hz, value]. 0 if the key is missing.
  [[nodiscard]] FrequencyTable over_frequency(std::string_view key) const;
  [[nodiscard]] std::array<FrequencyTable, 3> along_axes(std::string_view key) const;
  /// One number or table for all of `count` directions, or a list with one of either for each. 0 if the key
  /// is missing.
  [[nodiscard]] std::vector<FrequencyTable> for_directions(std::string_view key, std::size_t count) const;

 private:
  [[nodiscard]] const toml::node& at(std::string_view key) const;
  [[nodiscard]] std::string text(std::string_view key) const;
  [[nodiscard]] double to_number(const toml::node& node, std::string_view key) const;
  [[nodiscard]] FrequencyTable to_frequency_table(const toml::node& node, std::string_view key) const;

  const toml::table* table_;
  std::string title_;
  std::string path_;
};

}  // namespace isotrope
