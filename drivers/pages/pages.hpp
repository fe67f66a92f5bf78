/// The files that describe the program to `man` and to the shells.
#pragma once

#include <span>

#include "command.hpp"

namespace isotrope::program {

std::string manual_page(std::span<const Topic> topics);
std::string bash_completion(std::span<const Topic> topics);
std::string zsh_completion(std::span<const Topic> topics);
std::string fish_completion(std::span<const Topic> topics);

/// `text` with a backslash before each of the `special` characters.
inline std::string backslashed(std::string_view text, std::string_view special) {
  std::string result;
  for (const char c : text) result.append(special.find(c) == special.npos ? "" : "\\").push_back(c);
  return result;
}

/// "-o" and "--output".
inline std::vector<std::string> names_of(const Argument& option) {
  const std::string flags = option.flags();
  const std::size_t comma = flags.find(',');
  if (comma == flags.npos) return {flags};
  return {flags.substr(0, comma), flags.substr(comma + 1)};
}

}  // namespace isotrope::program
