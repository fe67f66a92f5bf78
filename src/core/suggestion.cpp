#include "core/suggestion.hpp"

#include <algorithm>
#include <cctype>
#include <utility>
#include <vector>

#include <fmt/format.h>

#include "core/counting.hpp"

namespace isotrope {
namespace {

/// Levenshtein's distance, without regard to case.
std::size_t edits(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row = counting<std::size_t>(b.size() + 1);
  for (const unsigned char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 0; j < b.size(); ++j) {
      const bool same = std::tolower(letter) == std::tolower(static_cast<unsigned char>(b[j]));
      diagonal = std::exchange(row[j + 1], std::min({row[j] + 1, row[j + 1] + 1, diagonal + (same ? 0 : 1)}));
    }
  }
  return row.back();
}

/// One edit is allowed for each three letters begun, and none below three letters. From four letters on, a
/// prefix is close too.
bool is_close(std::string_view word, std::string_view choice) {
  const std::size_t shorter = std::min(word.size(), choice.size());
  return edits(word, choice) <= (shorter + 2) / 3 - (shorter < 3 ? std::min<std::size_t>(shorter, 1) : 0) ||
         (shorter >= 4 && (word.starts_with(choice) || choice.starts_with(word)));
}

}  // namespace

std::string did_you_mean(std::string_view word, std::span<const std::string> choices) {
  constexpr std::size_t longest_word = 64;
  constexpr std::size_t most_listed = 20;
  if (choices.empty()) return "there are none to choose from";
  word = word.substr(0, longest_word);
  const auto best = std::ranges::min_element(choices, {}, [&](const std::string& choice) {
    return std::pair(!is_close(word, choice), edits(word, choice));
  });
  if (is_close(word, *best)) return fmt::format("did you mean \"{}\"?", *best);
  return fmt::format("the choices are {}{}",
                     fmt::join(choices.first(std::min(choices.size(), most_listed)), ", "),
                     choices.size() > most_listed ? " and more" : "");
}

}  // namespace isotrope
