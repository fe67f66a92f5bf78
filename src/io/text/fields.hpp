/// Words and numbers as people, spreadsheets and Fortran programs write them.
#pragma once

#include <complex>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace isotrope {

/// What a search in a text gives when it finds nothing.
inline constexpr auto not_found = std::string_view::npos;

inline bool is_digit(char c) { return c >= '0' && c <= '9'; }
inline bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); }

/// Without blanks at either end, no-break spaces included.
std::string_view trimmed(std::string_view text);
std::string lower_case(std::string_view text);
std::string upper_case(std::string_view text);
/// For messages: in quotes, shortened, and with '?' for control characters.
std::string excerpt(std::string_view text);

/// Remove the first line, or the first word between blanks, from `text`, and return it.
std::string_view take_line(std::string_view& text);
std::string_view take_word(std::string_view& text);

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
/// A number with an imaginary part, as MATLAB and NumPy write it: 1.5-2i, (1.5-2j), 2j.
std::optional<std::complex<double>> parse_complex(std::string_view text);

/// Whether the number is one such as 1,250 or 1.250, whose mark may part thousands or decimals.
bool may_be_thousands(std::string_view text);

}  // namespace isotrope
