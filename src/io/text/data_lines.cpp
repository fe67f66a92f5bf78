#include "io/text/data_lines.hpp"

#include <algorithm>

#include <fmt/core.h>

namespace isotrope {
namespace {

constexpr std::string_view table_comments = "#%!";
constexpr std::size_t most_titles = 100;
constexpr std::size_t longest_title = 1U << 16U;

bool is_number(std::string_view field) { return parse_real(field).has_value(); }

/// What stands where a number should: a missing value, or digits of full width.
bool is_stand_in(std::string_view field) {
  constexpr std::array words{"nan", "inf", "-inf", "infinity", "n/a", "na", "null", "none"};
  return std::ranges::count(words, lower_case(field)) > 0 || is_spreadsheet_error(field) ||
         (field >= "\uFF10" && field < "\uFF1A");
}

/// A title may hold numbers. A line of data with a typing error is not a title.
bool is_title(std::span<const std::string_view> fields) {
  const bool has_word =
      std::ranges::any_of(fields, [](auto field) { return !field.empty() && is_letter(field[0]); });
  const std::string_view first = fields.front();
  if (first.empty()) return has_word;
  return !is_stand_in(first) && (has_word || first.find_first_of("0123456789") > 1);
}

/// Headings may hold blanks, unless nothing else parts them.
std::vector<std::string> split_headings(std::string_view title) {
  const std::size_t mark = title.find_first_of(";,\t");
  const char separator = mark == not_found ? ' ' : title[mark];
  std::vector<std::string> headings;
  for (std::size_t start = 0, end = 0; end != not_found; start = end + 1) {
    end = title.find(separator, start);
    std::string heading = lower_case(trimmed(title.substr(start, end - start)));
    std::erase(heading, '"');
    const bool is_unit = heading.starts_with('(') || heading.starts_with('[');
    if (separator != ' ' || !(heading.empty() || is_unit)) headings.push_back(std::move(heading));
  }
  while (!headings.empty() && headings.back().empty()) headings.pop_back();
  return headings;
}

bool has_word(std::string_view text, std::string_view word) {
  for (std::size_t at = text.find(word); at != not_found; at = text.find(word, at + 1)) {
    const std::size_t end = at + word.size();
    if ((at == 0 || !is_letter(text[at - 1])) && (end == text.size() || !is_letter(text[end]))) return true;
  }
  return false;
}

}  // namespace

bool DataLines::next() {
  while (in_.next(table_comments)) {
    const auto fields = in_.fields();
    if (fields.empty()) continue;
    if (!is_number(fields[0]) && !parse_complex(fields[0])) {
      if (std::ranges::count(titles_, in_.line()) > 0) continue;
      // A column of directions such as UX may come first, once a header has said so.
      const bool under_header = !titles_.empty() && fields.size() > 1 &&
                                std::ranges::all_of(fields.subspan(1), is_number) &&
                                split_headings(titles_.back()).size() == fields.size();
      if (!started_ && !under_header && titles_.size() < most_titles && in_.line().size() < longest_title &&
          is_title(fields)) {
        titles_.emplace_back(in_.line());
        last_title_line_ = in_.line_number();
        continue;
      }
    }
    in_.cut_comment(table_comments);
    if (!started_) start();
    return true;
  }
  return false;
}

void DataLines::start() {
  started_ = true;
  if (titles_.empty()) return;
  const auto fields = in_.fields();
  std::vector<std::string_view> last;
  split_fields(titles_.back(), last);
  // With one column, only a header further up tells "about 7" from a title such as "Face 1".
  const std::size_t numbers = std::max<std::size_t>(fields.size(), 2) - 1;
  const bool fits =
      fields.size() > 1 || (titles_.size() > 1 && split_headings(titles_.end()[-2]).size() == 1);
  if (fits && last.size() > numbers && last.size() <= fields.size() + 1 &&
      std::ranges::all_of(std::span(last).last(numbers), is_number)) {
    fail_at(in_.path(), last_title_line_,
            fmt::format("{} may be a title or damaged data: mend it, or start it with #",
                        excerpt(titles_.back())));
  }
  for (auto title = titles_.rbegin(); title != titles_.rend() && headings_.empty(); ++title) {
    auto headings = split_headings(*title);
    const bool named =
        std::ranges::any_of(headings, [](const auto& text) { return !text.empty() && is_letter(text[0]); });
    // Notes at the end of a line may be missing, or have several words.
    const bool notes =
        headings.size() < fields.size() ? !is_number(fields.back()) : title->find_first_of(";,") != not_found;
    if (named && (headings.size() == fields.size() || notes)) headings_ = std::move(headings);
  }
}

std::optional<std::size_t> DataLines::column(std::initializer_list<std::string_view> words) const {
  for (const std::string_view word : words) {
    const auto names_it = [&](const std::string& heading) { return has_word(heading, word); };
    if (std::ranges::count_if(headings_, names_it) == 1)
      return std::ranges::find_if(headings_, names_it) - headings_.begin();
  }
  return std::nullopt;
}

void DataLines::expect_width(std::size_t width) {
  headings_.clear();
  width_ = width;
}

std::string_view DataLines::cell(std::size_t column, std::string_view what) {
  const auto fields = in_.fields();
  if (column >= fields.size()) in_.fail(fmt::format("expected {} after {}", what, excerpt(in_.line())));
  const std::size_t width = headings_.empty() ? width_ : headings_.size();
  if (fields.size() > width && (headings_.empty() || is_number(fields.back()))) {
    in_.fail(fmt::format("expected {} fields, found {} in {}", width, fields.size(), excerpt(in_.line())));
  }
  return fields[column];
}

}  // namespace isotrope
