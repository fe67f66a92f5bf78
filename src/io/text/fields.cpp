#include "io/text/fields.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <charconv>
#include <cmath>
#include <cstring>

namespace isotrope {
namespace {

/// The no-break space in UTF-8, its narrow form, a stray byte-order mark, and the space in Latin-1.
constexpr std::array<std::string_view, 4> wide_blanks{"\xC2\xA0", "\xE2\x80\xAF", "\xEF\xBB\xBF", "\xA0"};

bool is_ascii(char c) { return static_cast<unsigned char>(c) < 0x80; }
/// Ctrl-Z ends some DOS files.
bool is_blank(char c) { return c == ' ' || (c >= '\t' && c <= '\r') || c == '\x1A'; }

/// The length of the blank that `text` starts with, or 0.
std::size_t leading_blank(std::string_view text) {
  if (text.empty()) return 0;
  if (is_ascii(text.front())) return is_blank(text.front()) ? 1 : 0;
  const auto* found = std::ranges::find_if(wide_blanks, [&](auto blank) { return text.starts_with(blank); });
  return found == wide_blanks.end() ? 0 : found->size();
}

std::size_t trailing_blank(std::string_view text) {
  if (text.empty()) return 0;
  if (is_ascii(text.back())) return is_blank(text.back()) ? 1 : 0;
  const auto* found = std::ranges::find_if(wide_blanks, [&](auto blank) { return text.ends_with(blank); });
  if (found == wide_blanks.end()) return 0;
  // A0 also ends letters in UTF-8, such as à.
  return found->size() == 1 && text.size() > 1 && !is_ascii(text[text.size() - 2]) ? 0 : found->size();
}

/// Whether blanks alone separate the line's fields, each with at most one comma, which follows a digit. Ansys
/// Workbench writes no digit after it in "0," and "5,e-002".
bool has_decimal_commas(std::string_view line) {
  bool blanks = false;
  bool comma_in_field = false;
  for (std::size_t i = 0; i < line.size(); ++i) {
    const char before = i > 0 ? line[i - 1] : ' ';
    const char after = i + 1 < line.size() ? line[i + 1] : ' ';
    if (line[i] == '.') return false;
    if (is_blank(line[i])) {
      blanks |= before != ',' && !is_blank(before);
      comma_in_field = false;
    } else if (line[i] == ',') {
      const bool in_number = is_digit(after) || is_blank(after) || after == 'e' || after == 'E';
      if (comma_in_field || !is_digit(before) || !in_number) return false;
      comma_in_field = true;
    }
  }
  return blanks;
}

/// Removes the first field from `line`, and returns it.
std::string_view take_field(std::string_view& line, char separator) {
  if (line.front() == '"') {
    if (const auto close = line.find('"', 1); close != std::string_view::npos) {
      const auto field = trimmed(line.substr(1, close - 1));
      line.remove_prefix(close + 1);
      return field;
    }
  }
  // Between semicolons, a blank may be part of a field: "1 000,5" must not become two numbers.
  const bool blanks_separate = separator != ';';
  std::size_t end = 0;
  while (end < line.size() && line[end] != separator) {
    if (blanks_separate && (is_blank(line[end]) || (!is_ascii(line[end]) && line[end] != '\xA0' &&
                                                    leading_blank(line.substr(end)) > 0))) {
      break;
    }
    ++end;
  }
  const auto field = trimmed(line.substr(0, end));
  line.remove_prefix(end);
  return field;
}

/// The first character from `at` on that is not in the ASCII range from '-' up, or that is ';'.
const char* plain_end(const char* at, const char* end) {
  // Eight at a time: each term sets the top bit of a byte that ends the field, and is exact up to the first.
  constexpr std::uint64_t ones = 0x0101010101010101;
  for (std::uint64_t bytes = 0; std::endian::native == std::endian::little && end - at >= 8; at += 8) {
    std::memcpy(&bytes, at, 8);
    const std::uint64_t marks = (bytes | (bytes - '-' * ones) | ((bytes ^ ';' * ones) - ones)) & 0x80 * ones;
    if (marks != 0) return at + std::countr_zero(marks) / 8;
  }
  while (at != end && is_ascii(*at) && *at >= '-' && *at != ';') ++at;
  return at;
}

/// The quick way through a line as programs write it: ASCII, with spaces or single commas between the fields.
/// False if the line needs a closer look.
bool split_plain(std::string_view line, std::vector<std::string_view>& fields) {
  const char* const end = line.data() + line.size();
  bool commas = false;
  for (const char* at = line.data(); at != end;) {
    while (at != end && *at == ' ') ++at;
    if (at == end) break;
    const char* const start = at;
    at = plain_end(at, end);
    while (at != end && *at == '+') at = plain_end(at + 1, end);
    if (at == start || (at != end && *at != ' ' && *at != ',')) return false;
    fields.emplace_back(start, at - start);
    if (at != end) commas |= *at++ == ',';
  }
  return !commas || line.find('.') != std::string_view::npos;
}

template <class Number>
std::optional<Number> parse_plain(std::string_view text) {
  Number value{};
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size()) return std::nullopt;
  return value;
}

/// Fortran's 1.5D+03, which whole files have, without the cost of `respelled`.
std::optional<double> parse_with_d(std::string_view text) {
  std::array<char, 32> copy{};
  if (text.size() < 4 || text.size() > copy.size() || text[text.size() - 4] != 'D') return std::nullopt;
  text.copy(copy.data(), copy.size());
  copy[text.size() - 4] = 'e';
  return parse_plain<double>({copy.data(), text.size()});
}

/// The number as C would write it.
std::string respelled(std::string_view text) {
  constexpr std::string_view unicode_minus = "\xE2\x88\x92";
  std::string plain;
  for (std::size_t i = 0; i < text.size(); ++i) {
    char c = text[i];
    if (text.substr(i).starts_with(unicode_minus)) {
      c = '-';
      i += unicode_minus.size() - 1;
    }
    if (c == 'D' || c == 'd' || c == 'E') c = 'e';
    if (c == ',') c = '.';
    const bool follows_digits = !plain.empty() && (is_digit(plain.back()) || plain.back() == '.');
    if ((c == '+' || c == '-') && follows_digits && plain.find('.') != std::string::npos) plain += 'e';
    plain += c;
    if (plain.size() > 1100) return {};  // More digits than any double has.
  }
  if (plain.starts_with('+') && !plain.starts_with("+-")) plain.erase(0, 1);
  return plain;
}

}  // namespace

std::string_view trimmed(std::string_view text) {
  const auto is_visible = [](char c) { return c > ' ' && is_ascii(c); };
  while (text.starts_with(' ')) text.remove_prefix(1);
  if (text.empty() || (is_visible(text.front()) && is_visible(text.back()))) return text;
  while (const std::size_t length = leading_blank(text)) text.remove_prefix(length);
  while (const std::size_t length = trailing_blank(text)) text.remove_suffix(length);
  return text;
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  return lower;
}

std::string upper_case(std::string_view text) {
  std::string upper(text);
  for (char& c : upper) c = c >= 'a' && c <= 'z' ? static_cast<char>(c - 'a' + 'A') : c;
  return upper;
}

std::string excerpt(std::string_view text) {
  constexpr std::size_t longest = 60;
  std::string shown(text.substr(0, longest));
  std::ranges::replace(shown, '\t', ' ');
  std::ranges::replace_if(
      shown, [](char c) { return is_ascii(c) && (c < ' ' || c == '\x7F'); }, '?');
  return '"' + shown + (text.size() > longest ? "...\"" : "\"");
}

std::string_view take_line(std::string_view& text) {
  const auto length =
      std::ranges::find_if(text, [](char c) { return c == '\n' || c == '\r'; }) - text.begin();
  const std::string_view line = text.substr(0, length);
  text.remove_prefix(std::min(line.size() + 1, text.size()));
  return line;
}

std::string_view take_word(std::string_view& text) {
  while (const std::size_t length = leading_blank(text)) text.remove_prefix(length);
  const std::string_view word = text.substr(0, std::ranges::find_if(text, is_blank) - text.begin());
  text.remove_prefix(word.size());
  return trimmed(word);
}

void split_fields(std::string_view line, std::vector<std::string_view>& fields) {
  fields.clear();
  if (split_plain(line, fields)) return;
  fields.clear();
  line = trimmed(line);
  char separator = ',';
  if (line.find(';') != std::string_view::npos) {
    separator = ';';
  } else if (line.find(',') != std::string_view::npos && has_decimal_commas(line)) {
    separator = ' ';
  }
  while (!line.empty()) {
    fields.push_back(take_field(line, separator));
    while (const std::size_t length = leading_blank(line)) line.remove_prefix(length);
    if (line.starts_with(separator)) line.remove_prefix(1);
    while (const std::size_t length = leading_blank(line)) line.remove_prefix(length);
  }
  while (!fields.empty() && fields.back().empty()) fields.pop_back();
}

bool is_spreadsheet_error(std::string_view text) {
  constexpr std::array errors{"#N/A",   "#DIV/0!", "#VALUE!", "#REF!", "#NUM!",
                              "#NAME?", "#NULL!",  "#NV",     "#WERT!"};
  return std::ranges::any_of(errors, [&](const char* error) { return text.starts_with(error); });
}

std::optional<double> parse_real(std::string_view text) {
  auto value = parse_with_d(text);
  if (!value) value = parse_plain<double>(text);
  if (!value) {
    const std::string plain = respelled(text);
    value = parse_plain<double>(plain);
    // A number too small for a double is 0; one too large becomes infinite, and is refused below.
    if (const auto wide = value ? std::nullopt : parse_plain<long double>(plain);
        wide && std::abs(*wide) < 1) {
      value = static_cast<double>(*wide);
    }
  }
  return value && std::isfinite(*value) ? value : std::nullopt;
}

std::optional<std::int64_t> parse_integer(std::string_view text) {
  if (const auto value = parse_plain<std::int64_t>(text)) return value;
  // Is 17.000 seventeen, or seventeen thousand?
  if (text.size() <= 7 && (text.ends_with(".000") || text.ends_with(",000"))) return std::nullopt;
  const auto real = parse_real(text);
  if (!real || std::abs(*real) > 0x1p53 || *real != std::trunc(*real)) return std::nullopt;
  return static_cast<std::int64_t>(*real);
}

std::optional<std::complex<double>> parse_complex(std::string_view text) {
  if (text.starts_with('(') && text.ends_with(')')) text = text.substr(1, text.size() - 2);
  if (text.size() < 2 || std::string_view("ijIJ").find(text.back()) == not_found) return std::nullopt;
  text.remove_suffix(1);
  std::size_t sign = text.size() - 1;
  while (sign > 0 && ((text[sign] != '+' && text[sign] != '-') || is_letter(text[sign - 1]))) --sign;
  // NumPy has written 1+-2j.
  const std::size_t real_end = sign > 1 && text[sign - 1] == '+' ? sign - 1 : sign;
  const auto real = sign == 0 ? 0.0 : parse_real(text.substr(0, real_end));
  const auto imaginary = parse_real(text.substr(sign));
  return real && imaginary ? std::optional(std::complex(*real, *imaginary)) : std::nullopt;
}

bool may_be_thousands(std::string_view text) {
  if (text.starts_with('-') || text.starts_with('+')) text.remove_prefix(1);
  if (text.size() < 5 || text.size() > 7 || text.starts_with('0')) return false;
  const char mark = text[text.size() - 4];
  return (mark == ',' || mark == '.') && std::ranges::count_if(text, is_digit) + 1 == std::ssize(text);
}

}  // namespace isotrope
