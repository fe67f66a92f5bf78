/// Parses a case, and explains what is wrong with its syntax, its version or its keys.
#include <fmt/core.h>

#include "core/suggestion.hpp"
#include "io/cases/case_keys.hpp"
#include "io/cases/case_table.hpp"
#include "io/text/text_reader.hpp"

namespace isotrope {
namespace {

constexpr int newest_version = 1;
constexpr int deepest_nesting = 16;

/// The place of the quote that closes the string which opens at `start`.
std::size_t string_end(std::string_view text, std::size_t start) {
  const char quote = text[start];
  const std::string mark(text.substr(start, 3) == std::string(3, quote) ? 3 : 1, quote);
  std::size_t at = start + mark.size();
  while (at < text.size() && !text.substr(at).starts_with(mark))
    at += quote == '"' && text[at] == '\\' ? 2 : 1;
  while (mark.size() == 3 && at + 3 < text.size() && text[at + 3] == quote) ++at;
  return at + mark.size() - 1;
}

/// The parser and its tables recurse once for each bracket and each dot in a key.
void check_nesting(std::string_view text, const std::string& path) {
  int brackets = 0;
  int dots = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const char c = text[at];
    if (c == '"' || c == '\'') at = string_end(text, at);
    if (c == '#') at = std::min(text.find('\n', at), text.size()) - 1;
    if (c == '[' || c == '{') ++brackets;
    if (c == ']' || c == '}') --brackets;
    if (c == '.') ++dots;
    if (c == ',' || c == '=' || c == '\n') dots = 0;
    if (std::max(brackets, dots) > deepest_nesting) {
      fail_at(path, 1 + std::ranges::count(text.substr(0, at), '\n'),
              fmt::format("lists or keys are nested more than {} deep", deepest_nesting));
    }
  }
}

std::string_view line_at(std::string_view text, std::int64_t number) {
  while (--number > 0) text.remove_prefix(std::min(text.find('\n'), text.size() - 1) + 1);
  return trimmed(text.substr(0, text.find('\n')));
}

/// The likely cause of a syntax error in this line.
std::string_view syntax_hint(std::string_view line) {
  const auto holds = [&](std::string_view part) { return line.find(part) != std::string_view::npos; };
  if (holds("\u201C") || holds("\u201D") || holds("\u2019")) return "use straight quotes";
  if (holds("\u00A0") || holds("\u2212")) return "use plain blanks and minus signs";
  if (holds("\\")) return "write a path with / or put it in single quotes";
  if (holds(",") && !holds("[")) return "write numbers with a decimal point";
  if (!holds("=") && !holds("[")) return "start a comment with #";
  return "numbers look like 0.6 or 210e9 and have no unit, and text needs quotes";
}

void check_version(const toml::table& root, const std::string& path) {
  const toml::node* version = root.get("version");
  if (version == nullptr) return;
  const std::int64_t number = version->value_exact<std::int64_t>().value_or(0);
  if (number < 1) fail_at(path, line_of(*version), "version must be a whole number, from 1");
  if (number > newest_version) {
    fail_at(path, line_of(*version),
            fmt::format(
                "this case has version {}, and this Isotrope reads cases up to version {}: update Isotrope",
                number, newest_version));
  }
}

/// Where a key belongs, if it is known anywhere. Else what it may have been meant to be.
std::string advice(std::string_view key, const Names& choices) {
  std::string guess = did_you_mean(key, choices);
  if (guess.ends_with('?')) return guess;
  if (key == "version" || key == "title") return "it belongs above the first table";
  std::string homes;
  for (const auto& [name, keys] : case_tables()) {
    if (!contains(keys.numeric, key) && !contains(keys.other, key)) continue;
    homes += (homes.empty() ? "" : " or ") + (keys.repeated ? "[[" + name + "]]" : "[" + name + "]");
  }
  return homes.empty() ? guess : "it belongs in " + homes;
}

void check_table(const toml::table& root, std::string_view name, const std::string& path) {
  const toml::node& node = *root.get(name);
  const auto known = case_tables().find(name);
  if (known == case_tables().end()) {
    Names choices = case_table_names();
    choices.insert(choices.end(), {"version", "title"});
    fail_at(path, line_of(node),
            fmt::format("unknown table or key {}: {}", excerpt(name), advice(name, choices)));
  }
  const auto found = tables_of(root, name);
  if (!node.is_table() &&
      !(known->second.repeated && node.is_array() && std::ranges::count(found, nullptr) == 0)) {
    fail_at(path, line_of(node),
            fmt::format("{0} must be a table: write {1}{0}{2} above its keys", name,
                        known->second.repeated ? "[[" : "[", known->second.repeated ? "]]" : "]"));
  }
  Names choices = known->second.numeric;
  choices.insert(choices.end(), known->second.other.begin(), known->second.other.end());
  for (const toml::table* table : found) {
    for (const auto& [key, value] : *table) {
      if (contains(choices, key.str())) continue;
      fail_at(
          path, line_of(value),
          fmt::format("unknown key {} in [{}]: {}", excerpt(key.str()), name, advice(key.str(), choices)));
    }
  }
}

}  // namespace

toml::table parse_case(const std::string& text, const std::string& path,
                       const std::vector<Override>& overrides) {
  check_nesting(text, path);
  toml::table root;
  try {
    root = toml::parse(std::string_view(text), std::string_view());
  } catch (const toml::parse_error& error) {
    const std::int64_t number = error.source().begin.line;
    const std::string_view line = line_at(text, number);
    const bool repeated = error.description().find("redefine") != std::string_view::npos;
    fail_at(path, number,
            fmt::format("{} is not valid TOML: {} ({})", excerpt(line),
                        repeated ? "give each key and table once" : syntax_hint(line), error.description()));
  }
  check_version(root, path);
  for (const auto& [name, node] : root) {
    if (name == "title" && !node.is_string()) fail_at(path, line_of(node), "title must be text in quotes");
    if (name != "version" && name != "title") check_table(root, name.str(), path);
  }
  for (const Override& change : overrides) apply_override(root, change, path);
  return root;
}

}  // namespace isotrope
