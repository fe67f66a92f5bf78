#include "io/cases/case_table.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "core/suggestion.hpp"
#include "io/cases/case_keys.hpp"
#include "io/text/text_reader.hpp"
#include "isotrope/core/errors.hpp"

namespace isotrope {

std::vector<CaseTable> CaseTable::all(const toml::table& root, std::string_view name,
                                      const std::string& path) {
  std::vector<CaseTable> found;
  const bool repeated = case_tables().find(name)->second.repeated;
  for (const toml::table* table : tables_of(root, name)) {
    found.emplace_back(*table, repeated ? fmt::format("[[{}]]", name) : fmt::format("[{}]", name), path);
  }
  return found;
}

std::string CaseTable::origin(std::string_view key) const {
  const std::int64_t line = has(key) ? line_of(*table_->get(key)) : 0;
  return fmt::format("{}:{}", path_, line > 0 ? line : line_of(*table_));
}

void CaseTable::fail(std::string_view key, std::string_view cause) const { fail_at(origin(key), cause); }

bool CaseTable::either(std::string_view first, std::string_view second) const {
  if (has(first) != has(second)) return has(first);
  fail(second,
       fmt::format("{} needs either {} or {}{}", title_, first, second, has(first) ? ", not both" : ""));
}

void CaseTable::needs(std::string_view key, std::string_view needed) const {
  if (has(key) && !has(needed))
    fail(key, fmt::format("{} goes with {}, which {} lacks", key, needed, title_));
}

const toml::node& CaseTable::at(std::string_view key) const {
  if (!has(key)) fail(key, fmt::format("{} lacks the key {}", title_, key));
  return *table_->get(key);
}

double CaseTable::to_number(const toml::node& node, std::string_view key) const {
  if (const auto* integer = node.as_integer()) return static_cast<double>(integer->get());
  const auto* real = node.as_floating_point();
  if (real == nullptr) {
    fail(key, fmt::format("expected a number for {}{}", key,
                          node.is_string() ? ", without quotes or a unit" : ""));
  }
  if (!std::isfinite(real->get())) fail(key, fmt::format("{} must be finite, not {}", key, real->get()));
  return real->get();
}

double CaseTable::positive(std::string_view key) const {
  const double value = number(key);
  if (value <= 0) fail(key, fmt::format("{} must be positive, not {}", key, value));
  return value;
}

int CaseTable::whole(std::string_view key, int least, int most) const {
  const double value = number(key);
  if (value < least || value > most || value != std::trunc(value)) {
    fail(key, fmt::format("{} must be a whole number from {} to {}, not {}", key, least, most, value));
  }
  return static_cast<int>(value);
}

std::vector<double> CaseTable::numbers(std::string_view key, std::size_t count) const {
  const auto* list = at(key).as_array();
  if (list == nullptr || list->empty() || (count > 0 && list->size() != count)) {
    fail(key, fmt::format("{} must be a list of {} numbers in brackets", key,
                          count > 0 ? std::to_string(count) : "one or more"));
  }
  std::vector<double> values;
  for (const auto& item : *list) values.push_back(to_number(item, key));
  return values;
}

std::string CaseTable::text(std::string_view key) const {
  std::string value = at(key).value_or("");
  if (value.empty()) fail(key, fmt::format("{} must be text in quotes, and not empty", key));
  return value;
}

int CaseTable::choice(std::string_view key, const std::vector<std::string>& choices) const {
  const std::string value = lower_case(trimmed(text(key)));
  const auto found = std::ranges::find(choices, value);
  if (found == choices.end()) {
    fail(key, fmt::format("{} cannot be {}: {}", key, excerpt(value), did_you_mean(value, choices)));
  }
  return static_cast<int>(found - choices.begin());
}

std::string CaseTable::group(std::string_view key) const {
  if (!has(key)) return "";
  return at(key).is_integer() ? std::to_string(at(key).as_integer()->get()) : text(key);
}

std::string CaseTable::file(std::string_view key) const {
  std::string name = text(key);
  if (std::ranges::any_of(name, [](unsigned char c) { return c < ' '; })) {
    fail(key, fmt::format("the path for {} holds a control character: write it with / in place of \\", key));
  }
  const auto folder = std::filesystem::path(path_).parent_path();
  if (std::error_code ignored; !exists(folder / name, ignored)) std::ranges::replace(name, '\\', '/');
  return folder / name;
}

FrequencyTable CaseTable::to_frequency_table(const toml::node& node, std::string_view key) const {
  const auto* list = node.as_array();
  if (list == nullptr) return to_number(node, key);
  std::vector<std::pair<double, double>> rows;
  for (const auto& item : *list) {
    const auto* row = item.as_array();
    if (row != nullptr && row->size() == 2)
      rows.emplace_back(to_number((*row)[0], key), to_number((*row)[1], key));
  }
  if (rows.empty() || rows.size() != list->size()) {
    fail(key, fmt::format("a table over frequency for {} must look like [[hz, value], [hz, value]]", key));
  }
  return FrequencyTable(std::move(rows));
}

FrequencyTable CaseTable::over_frequency(std::string_view key) const {
  return has(key) ? to_frequency_table(at(key), key) : FrequencyTable();
}

std::array<FrequencyTable, 3> CaseTable::along_axes(std::string_view key) const {
  const auto* list = at(key).as_array();
  if (list == nullptr || list->size() != 3)
    fail(key, fmt::format("{} must be a list of three values, [x, y, z]", key));
  return {to_frequency_table((*list)[0], key), to_frequency_table((*list)[1], key),
          to_frequency_table((*list)[2], key)};
}

bool lists_directions(const toml::node& node) {
  const auto is_row = [](const toml::node& item) {
    return item.is_array() && !item.as_array()->empty() && !item.as_array()->front().is_array();
  };
  return node.is_array() && std::none_of(node.as_array()->begin(), node.as_array()->end(), is_row);
}

std::vector<FrequencyTable> CaseTable::for_directions(std::string_view key, std::size_t count) const {
  std::vector<FrequencyTable> values;
  if (!has(key) || !lists_directions(at(key))) {
    values.assign(count, over_frequency(key));
    return values;
  }
  for (const auto& item : *at(key).as_array()) values.push_back(to_frequency_table(item, key));
  if (values.size() != count) {
    fail(key, fmt::format(
                  "{} must be one value, a list of {}, or a table over frequency, [[hz, value], [hz, value]]",
                  key, count == 2 ? "two, [lateral, vertical]" : "three, [x, y, z]"));
  }
  return values;
}

}  // namespace isotrope
