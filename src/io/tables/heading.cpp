#include "io/tables/heading.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include <fmt/core.h>

#include "io/text/byte_source.hpp"
#include "io/text/fields.hpp"

namespace isotrope {
namespace {

using WordList = std::initializer_list<std::string_view>;

const WordList real_words{"real", "re"};
const WordList imaginary_words{"imaginary", "imag", "im"};
const WordList magnitude_words{"magnitude", "mag", "abs", "modulus", "amplitude", "part", "of"};
/// Units that the grammar does not take, and that must not pass for remarks.
const WordList foreign_units{"volt",    "volts", "mv",   "count",  "counts", "eu", "arbitrary",
                             "percent", "thou",  "feet", "inches", "rpm",    "cpm"};
/// With one of these, a bracket is a remark and no unknown unit.
const WordList remark_words{"vertical", "lateral",     "longitudinal", "horizontal", "transverse", "vert",
                            "lat",      "left",        "right",        "mean",       "median",     "average",
                            "measured", "measurement", "site",         "track",      "rail",       "sleeper",
                            "span",     "midspan",     "point",        "direct",     "transfer",   "cross",
                            "position", "sensor",      "run",          "test",       "octave",     "band",
                            "centre",   "center",      "nominal",      "tdr",        "frf",        "h1",
                            "h2",       "en",          "iso",          "x",          "y",          "z"};

bool is_among(std::string_view word, WordList list) { return std::ranges::find(list, word) != list.end(); }
bool names_part(std::string_view word) {
  return is_among(word, real_words) || is_among(word, imaginary_words) || is_among(word, magnitude_words);
}
bool in_word(char c) { return is_letter(c) || is_digit(c) || static_cast<unsigned char>(c) >= 0x80; }

std::vector<std::string> split_words(std::string_view text) {
  std::vector<std::string> words(1);
  for (const char c : lower_case(text)) {
    if (in_word(c)) {
      words.back() += c;
    } else if (!words.back().empty()) {
      words.emplace_back();
    }
  }
  if (words.back().empty()) words.pop_back();
  return words;
}

std::optional<Measure> named_by(std::string_view word) {
  if (word.starts_with("receptance") || word.starts_with("compliance")) return Measure::receptance;
  if (word.starts_with("mobility")) return Measure::mobility;
  if (word.starts_with("accelerance") || word.starts_with("inertance")) return Measure::accelerance;
  if (word.starts_with("decay") || word == "tdr") return Measure::decay_rate;
  if (word.starts_with("wavenumber")) return Measure::wavenumber;
  if (is_among(word, {"frequency", "freq", "f"})) return Measure::frequency;
  return std::nullopt;
}

/// Where the bracket that is open at `from` closes, or the text's end.
std::size_t closing_bracket(std::string_view text, std::size_t from) {
  int depth = 1;
  for (; from < text.size(); ++from) {
    depth += text[from] == '(' ? 1 : text[from] == ')' ? -1 : 0;
    if (depth == 0) break;
  }
  return from;
}

/// Parts the text at blanks and commas, and before a bracket that follows a word. A bracket is never parted.
std::vector<std::string_view> split_pieces(std::string_view text) {
  std::vector<std::string_view> pieces;
  std::size_t start = 0;
  for (std::size_t at = 0; at <= text.size(); ++at) {
    const char c = at < text.size() ? text[at] : ' ';
    const bool parts = std::string_view(" ,;:=").find(c) != not_found;
    if (parts || (c == '(' && at > 0 && in_word(text[at - 1]))) {
      if (at > start) pieces.push_back(text.substr(start, at - start));
      start = parts ? at + 1 : at;
    }
    if (c == '(') at = std::min(closing_bracket(text, at + 1), text.size() - 1);
  }
  return pieces;
}

/// "f/Hz" and "Decay rate/(dB/m)" are a name over a unit.
std::string without_name_slashes(std::string text) {
  for (std::size_t start = 0, at = 0; at < text.size(); ++at) {
    if (is_letter(text[at])) continue;
    const std::string word = lower_case(std::string_view(text).substr(start, at - start));
    if (text[at] == '/' && (named_by(word) || word == "rate" || is_among(word, magnitude_words)))
      text[at] = ' ';
    start = at + 1;
  }
  return text;
}

/// 1e-9, E-9, 10^9, x1000, 0.001 or "micro". The rail 60E1 and the site 100 are none.
bool has_factor(std::string_view piece) {
  const std::string text = lower_case(piece);
  if (is_among(text, {"pico", "nano", "micro", "milli", "kilo", "log", "log10", "lg", "ln", "squared",
                      "normalised", "normalized"}))
    return true;
  if ((text.starts_with("e-") || text.starts_with("e+")) && parse_real("1" + text)) return true;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (!is_digit(text[at]) || (at > 0 && (is_digit(text[at - 1]) || text[at - 1] == '.'))) continue;
    const std::string_view rest = std::string_view(text).substr(at);
    const std::string_view number = rest.substr(0, rest.find_first_not_of("0123456789."));
    const std::string_view after = rest.substr(number.size());
    const double power = std::log10(parse_real(number).value_or(2));
    if (power != std::round(power)) continue;
    const bool raised = after.starts_with('^') || after.starts_with("e-") || after.starts_with("e+") ||
                        (after.size() > 1 && after[0] == 'e' && is_digit(after[1]));
    const bool multiplies = at > 0 && power != 0 && (text[at - 1] == '*' || text[at - 1] == 'x');
    if (raised || multiplies || (number == "10" && text.starts_with("10-") && text.size() == 4) ||
        (std::abs(power) > 2 && after.empty()))
      return true;
  }
  return false;
}

/// Whether the piece is a unit or part of one, known or not. "min" and "S1" parse, but are words.
bool looks_like_unit(std::string_view piece) {
  if (has_factor(piece) || piece == "%") return true;
  if (std::ranges::none_of(piece, is_letter)) return false;
  if (piece.find_first_of("/^*") != not_found) return true;
  const std::string text = lower_case(piece);
  const auto ends_in = [&](std::string_view name) {
    return text.ends_with(name) || text.ends_with(std::string(name) + 's');
  };
  if (is_among(text, foreign_units) || ends_in("metre") || ends_in("imeter") || ends_in("newton"))
    return true;
  const bool word = is_among(text, {"in", "min", "mins", "pm"}) ||
                    (text.find('-') == not_found && is_digit(text.back()) && text.size() < 4);
  return !word && parse_unit(piece).has_value();
}

}  // namespace

Heading::Heading(std::string_view text, std::string_view units) : label_(text) {
  constexpr std::size_t longest = 500;
  if (!units.empty()) label_.append(" ").append(units);
  if (label_.size() > longest) return;
  const bool ascii = std::ranges::all_of(label_, [](char c) { return static_cast<unsigned char>(c) < 0x80; });
  std::string plain = units.empty() || units == "-" ? std::string(text) : fmt::format("{} ({})", text, units);
  if (!ascii) {
    label_ = as_utf8(label_);
    plain = as_utf8(plain);
  }
  plain = without_name_slashes(plainly_spelled(plain));
  cut_level(plain);
  words_ = split_words(plain);
  const std::vector<PhysicalUnit> reference = units_;
  find_units(plain, 0);
  if (level_) units_ = reference;
  find_meaning();
}

bool Heading::has(WordList words) const {
  return std::ranges::any_of(words_, [&](const std::string& word) { return is_among(word, words); });
}

/// Takes "dB re 1 m/N", "dB (ref. 1 m/N)" or "dB(m/N)" out of the text. dB/m is no level.
void Heading::cut_level(std::string& text) {
  const std::string lower = lower_case(text);
  std::size_t start = lower.find("db");
  while (start != not_found && ((start > 0 && in_word(lower[start - 1])) || in_word(lower[start + 2])))
    start = lower.find("db", start + 1);
  if (start == not_found) return;
  const auto until_closed = [&](std::size_t from) {
    return std::string_view(text).substr(from, closing_bracket(text, from) - from);
  };
  if (const auto pieces = split_pieces(until_closed(start)); !pieces.empty()) {
    for (const std::string_view candidate : {pieces[0], until_closed(start)}) {
      const auto unit = parse_unit(candidate);
      if (unit && measure_of(*unit) == Measure::decay_rate) return;
    }
  }
  level_ = true;
  std::size_t at = std::min(lower.find_first_not_of(" ,;)/", start + 2), text.size());
  const std::size_t word = std::min(lower.find_first_not_of("( ", at), text.size());
  const std::size_t word_end =
      std::find_if_not(lower.begin() + static_cast<std::ptrdiff_t>(word), lower.end(), is_letter) -
      lower.begin();
  const bool announced =
      is_among(lower.substr(word, word_end - word), {"re", "ref", "rel", "reference", "relative"});
  if (announced) {
    at = std::min(lower.find_first_not_of(" .:=", word_end), text.size());
    if (lower.compare(at, 3, "to ") == 0) at += 3;
  }
  std::string_view reference = until_closed(at);
  reference = reference.substr(0, std::min(reference.find(", "), reference.find(';')));
  const auto unit = parse_unit(reference);
  if (unit) units_.push_back(*unit);
  text.replace(start, unit || announced ? at + reference.size() - start : 2, " ");
}

/// Each bracket may be a unit, and so may each run of pieces such as "10^-9 mm kN^-1".
void Heading::find_units(std::string_view text, int depth) {
  std::string run;
  for (const std::string_view piece : split_pieces(text)) {
    const bool bracket = piece.starts_with('(') && closing_bracket(piece, 1) + 1 >= piece.size();
    if (!bracket && looks_like_unit(piece)) {
      run.append(piece).append(" ");
      continue;
    }
    add_unit(std::exchange(run, ""));
    bracket ? add_bracket(piece.substr(1, closing_bracket(piece, 1) - 1), depth) : add_to_subject(piece);
  }
  add_unit(run);
}

void Heading::add_to_subject(std::string_view piece) {
  for (const std::string& word : split_words(piece)) {
    if (!names_part(word) && word != "in") subject_.append(word).append(" ");
  }
}

void Heading::add_bracket(std::string_view content, int depth) {
  constexpr int deepest = 4;
  content = trimmed(content);
  // Beside the unit, "×10⁻⁹" can only multiply that.
  const bool times = content.starts_with("*1") || content.starts_with("x1") || content.starts_with("x 1");
  const auto unit = parse_unit(content.substr(times ? 1 : 0));
  if (unit && measure_of(*unit)) return units_.push_back(*unit);
  const auto words = split_words(content);
  const bool remark = std::ranges::any_of(words, [](const std::string& word) {
    return named_by(word) || is_among(word, remark_words) || names_part(word);
  });
  const bool wordless = std::ranges::none_of(content, [](char c) { return in_word(c) && !is_digit(c); });
  unknown_ |= !remark && !wordless;
  if (depth < deepest) find_units(content, depth + 1);
}

void Heading::add_unit(std::string_view text) {
  if (text.empty()) return;
  const auto unit = parse_unit(text.substr(text.starts_with('/') ? 1 : 0));
  if (unit && measure_of(*unit)) return units_.push_back(*unit);
  unknown_ = true;
  // "1000 mm from the sleeper" is a remark.
  const bool quantity = unit && unit->exponents != PhysicalUnit().exponents;
  loose_factor_ |= !quantity && std::ranges::any_of(split_pieces(text), has_factor);
}

/// Of several quantities that the words name, the first in the order of `Measure` counts: "Receptance over
/// frequency" is a receptance.
void Heading::find_meaning() {
  for (const std::string& word : words_) {
    const auto measure = named_by(word);
    if (measure && (!named_ || measure < named_)) named_ = measure;
  }
  if (has({"wave"}) && has({"number"}) && implied() == Measure::wavenumber) named_ = Measure::wavenumber;
  // "Frequency response (m/N)" and "a/F (g/N)" are no frequencies, and "Band (Hz)" is one.
  if (!named_ || named_ == Measure::frequency) {
    if (implied()) named_ = implied() == Measure::frequency ? implied() : std::nullopt;
  }
  if (is_no_value() || (has(real_words) && has(imaginary_words))) {
    part_ = Part::other;
  } else if (has(real_words) || has(imaginary_words)) {
    part_ = has(real_words) ? Part::real : Part::imaginary;
  }
}

/// Degrees make a phase only if no other unit is given: they may be a temperature's.
bool Heading::is_no_value() const {
  if (has({"phase", "coherence", "coh", "std", "stdev", "sd", "deviation", "variance", "uncertainty", "error",
           "±"}))
    return true;
  if (implied() || named_ == Measure::frequency) return false;
  const auto has_degree_sign = [](const std::string& word) { return word.find("°") != not_found; };
  return has({"angle", "arg", "argument", "deg", "degree", "degrees", "radians"}) ||
         std::ranges::any_of(words_, has_degree_sign) || (has({"rad"}) && named_ != Measure::wavenumber);
}

std::optional<Measure> Heading::implied() const {
  // "Receptance at 100 Hz (m/N)" has two.
  std::optional<Measure> first;
  for (const PhysicalUnit& unit : units_) {
    if (!first || measure_of(unit) < first) first = measure_of(unit);
  }
  return first;
}

std::optional<ColumnScale> Heading::scale(Measure measure) const {
  if (loose_factor_ || (level_ && (!is_response(measure) || part_ != Part::magnitude))) return std::nullopt;
  std::optional<ColumnScale> found;
  for (const PhysicalUnit& unit : units_) {
    if (measure_of(unit) != measure) continue;
    if (found && found->factor != factor_to_si(unit)) return std::nullopt;
    found = {factor_to_si(unit), level_, true};
  }
  // An angular frequency in 1/s is not in hertz.
  const bool angular = measure == Measure::frequency && has({"angular", "circular", "omega", "ω"});
  if (angular && !has({"rad"})) return std::nullopt;
  return found || unknown_ || level_ || !units_.empty() ? found : ColumnScale();
}

std::string Heading::fault(Measure measure) const {
  constexpr std::array examples{"m/N, mm/kN or dB re 1 m/N",
                                "m/(N s), mm/s/N or dB re 1 m/(N s)",
                                "m/(N s^2), g/N or dB re 1 m/(N s^2)",
                                "dB/m",
                                "rad/m",
                                "Hz, kHz or rad/s"};
  const char* cause = loose_factor_              ? "has a factor apart from it, which may be meant either way"
                      : level_ && units_.empty() ? "is a level without a reference that is known"
                                                 : "is not known for that quantity";
  return fmt::format("the unit of {} {}: write one such as {}", excerpt(label_), cause,
                     examples.at(static_cast<std::size_t>(measure)));
}

}  // namespace isotrope
