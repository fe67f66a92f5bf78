/// Words and numbers as people, spreadsheets and Fortran programs write them.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace isotrope {

/// What a search in a text gives when it finds nothing.
inline constexpr auto not_found = std::string_view::npos;

/// Without blanks at either end, no-break spaces included.
std::string_view trimmed(std::string_view text);
std::string lower_case(std::string_view text);
std::string upper_case(std::string_view text);
/// For messages: in quotes, shortened, and with '?' for control characters.
std::string excerpt(std::string_view text);

/// Splits a line at semicolons if it has any, else at commas and blanks. Commas are decimal commas between
/// semicolons, and in a line such as "7 0,5 1,25", where blanks alone separate. Quotes round a field are
/// dropped, as are empty fields at the end. Other empty fields are kept.
void split_fields(std::string_view line, std::vector<std::string_view>& fields);

/// Whether the text starts with a spreadsheet's error, such as #N/A, which must not pass for a comment.
bool is_spreadsheet_error(std::string_view text);

/// A finite number, correctly rounded. Takes a plus sign, a decimal comma, the Unicode minus, and exponents
/// written 1.5D-3 or 1.5-3.
std::optional<double> parse_real(std::string_view text);
/// Also takes whole numbers written as reals: 17.0, 1.7e+01.
std::optional<std::int64_t> parse_integer(std::string_view text);

}  // namespace isotrope
