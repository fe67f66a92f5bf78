#include "io/matrices/nastran_cards.hpp"

#include <algorithm>
#include <utility>

#include <fmt/core.h>

namespace isotrope {
namespace {

constexpr std::size_t small_field = 8;

bool is_continuation(std::string_view keyword) {
  return keyword.empty() || keyword[0] == '+' || keyword[0] == '*';
}

}  // namespace

bool Cards::next() {
  while (next_line()) {
    if (keyword_.starts_with("enddata")) return false;
    if (keyword_.starts_with('=') && !kind_.empty())
      files_.current().fail("cards that replicate the one above are not read: write each in full");
    const auto name =
        std::string_view(keyword_).substr(0, keyword_.size() - (keyword_.ends_with('*') ? 1 : 0));
    if (std::ranges::find(kinds_, name) != kinds_.end()) {
      kind_ = name;
      return split();
    }
    if (is_misplaced_card()) {
      files_.current().fail(
          "the card's fields must be in columns of 8 or 16 characters, or have commas between them");
    }
    if (!is_continuation(keyword_)) kind_.clear();
  }
  return false;
}

bool Cards::more() {
  if (taken_ < fields_.size()) return true;
  if (ended_ || !next_line()) return false;
  if (is_continuation(keyword_) && !is_misplaced_card()) return split();
  ended_ = true;
  held_ = true;
  return false;
}

std::optional<double> Cards::real(std::string_view what) {
  const std::string field = text();
  return field.empty() ? std::nullopt : std::optional(files_.current().to_real(field, what));
}

std::optional<std::int64_t> Cards::integer_if_given(std::string_view what) {
  const std::string field = text();
  if (field.find('.') != not_found)
    fail(fmt::format("expected {}, found the real number {}", what, excerpt(field)));
  return field.empty() ? std::nullopt : std::optional(files_.current().to_integer(field, what));
}

std::string Cards::place() const { return fmt::format("{}:{}", path_, line_number_); }

bool Cards::next_line() {
  if (std::exchange(held_, false)) return true;
  do {
    if (!files_.next("$")) return false;
  } while (follow_include());
  files_.current().cut_comment("$");
  line_ = files_.current().raw_line();
  free_ = line_.find(',') != not_found;
  if (!free_ && line_.find('\t') != not_found) expand_tabs();
  keyword_ = lower_case(trimmed(line_.substr(0, free_ ? line_.find(',') : small_field)));
  if (keyword_.ends_with('*')) std::erase(keyword_, ' ');
  return true;
}

/// A name in quotes may go on over several lines, whose outer blanks do not count.
bool Cards::follow_include() {
  constexpr std::string_view statement = "include";
  constexpr std::size_t longest_name = 4096;
  TextReader& in = files_.current();
  const std::string_view line = in.line();
  if (line.size() <= statement.size() || is_letter(line[statement.size()]) ||
      lower_case(line.substr(0, statement.size())) != statement) {
    return false;
  }
  std::string name(trimmed(line.substr(statement.size())));
  if (name.starts_with('\'') || name.starts_with('"')) {
    const char quote = name[0];
    while (name.find(quote, 1) == not_found) {
      if (name.size() > longest_name || !in.next()) in.fail("the name after INCLUDE has no closing quote");
      name += in.line();
    }
    name = name.substr(1, name.find(quote, 1) - 1);
  } else {
    name = std::string(trimmed(name.substr(0, name.find('$'))));
  }
  files_.include(name);
  return true;
}

void Cards::expand_tabs() {
  expanded_.clear();
  for (const char c : line_)
    expanded_.append(c == '\t' ? small_field - expanded_.size() % small_field : 1, c == '\t' ? ' ' : c);
  line_ = expanded_;
}

/// A card that is wanted, but is indented or has a field among the first eight columns.
bool Cards::is_misplaced_card() const {
  if (keyword_.starts_with('*') || keyword_.starts_with('+')) return false;
  std::string_view rest = line_;
  const std::string word = lower_case(take_word(rest));
  return std::ranges::find(kinds_, word.substr(0, word.find_first_of("*,"))) != kinds_.end();
}

bool Cards::split() {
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
  path_ = files_.current().path();
  line_number_ = files_.current().line_number();
  return true;
}

}  // namespace isotrope
