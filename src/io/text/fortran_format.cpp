#include "io/text/fortran_format.hpp"

#include <algorithm>

namespace isotrope {

FortranFormat parse_fortran_format(std::string_view text, const TextReader& in) {
  constexpr std::int64_t longest = 10'000;
  const std::size_t letter = text.find_first_of("iedfg");
  if (letter == not_found) in.fail("expected a Fortran format such as (4E20.12), found " + excerpt(text));
  // Before the letter stand a scale factor, as in 1P, and the repeat count. After it, or after ES, comes the
  // width.
  std::string_view before = text.substr(0, letter);
  const std::size_t scale = before.find('p');
  // In 4(1PE20.12) the count comes first.
  const std::size_t group = before.find('(');
  before = group != not_found ? before.substr(0, group) : before.substr(scale + 1);
  if (before.starts_with(',')) before.remove_prefix(1);
  std::string_view after = text.substr(letter + 1);
  if (after.starts_with('s')) after.remove_prefix(1);
  const auto count = before.empty() ? 1 : parse_integer(before).value_or(0);
  const auto width = parse_integer(after.substr(0, after.find_first_not_of("0123456789"))).value_or(0);
  if (std::min(count, width) < 1 || std::max(count, width) > longest) {
    in.fail("expected a Fortran format such as (4E20.12), found " + excerpt(text));
  }
  return {count, static_cast<std::size_t>(width), scale != not_found};
}

}  // namespace isotrope
