#include "io/tables/measured.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>

#include <fmt/format.h>

#include "bloch/unit_cell.hpp"
#include "io/text/text_reader.hpp"

namespace isotrope {
namespace {

using Quantity = MeasuredCurve::Quantity;
using Texts = std::vector<std::string>;

struct Kind {
  /// Any of them, in a heading, names this kind.
  Texts words;
  Quantity quantity;
  /// The value is divided by ω so many times.
  int derivatives;
  /// As `words_of` spells them, with their factors to SI.
  std::map<std::string, double> units;
};

const std::vector<Kind>& kinds() {
  static const std::vector<Kind> all{
      {{"receptance", "compliance"},
       Quantity::receptance,
       0,
       {{"m/n", 1}, {"mm/n", 1e-3}, {"um/n", 1e-6}, {"nm/n", 1e-9}, {"m/kn", 1e-3}, {"mm/kn", 1e-6}}},
      {{"mobility"}, Quantity::receptance, 1, {{"m/ns", 1}, {"m/s/n", 1}, {"m/sn", 1}, {"mm/s/n", 1e-3}}},
      {{"accelerance", "inertance"}, Quantity::receptance, 2, {{"m/ns2", 1}, {"m/s2/n", 1}, {"1/kg", 1}}},
      {{"decay", "tdr"}, Quantity::decay_rate, 0, {{"db/m", 1}}},
      {{"wavenumber"}, Quantity::wavenumber, 0, {{"rad/m", 1}, {"1/m", 1}}}};
  return all;
}

std::string replaced(std::string text, std::string_view from, std::string_view to) {
  for (auto at = text.find(from); at != text.npos; at = text.find(from, at + to.size()))
    text.replace(at, from.size(), to);
  return text;
}

/// The words of a heading, in lower case. A unit is one word: "m/(N s)" and "m_per_ns" both become "m/ns".
Texts words_of(const std::string& heading) {
  std::string text = lower_case(heading);
  constexpr std::array<std::array<const char*, 2>, 13> spellings{{{"_", " "},
                                                                  {" per ", "/"},
                                                                  {" /", "/"},
                                                                  {"/ ", "/"},
                                                                  {"/(", "/"},
                                                                  {")/", "/"},
                                                                  {"µ", "u"},
                                                                  {"μ", "u"},
                                                                  {"²", "2"},
                                                                  {"^", ""},
                                                                  {"·", ""},
                                                                  {"*", ""},
                                                                  {"/n s", "/ns"}}};
  for (const auto [from, to] : spellings) text = replaced(text, from, to);
  Texts words;
  for (std::size_t start = 0; start < text.size();) {
    const auto end = std::min(text.find_first_of(" \t;,\"()[]|#", start), text.size());
    if (end > start) words.push_back(text.substr(start, end - start));
    start = end + 1;
  }
  return words;
}

/// "receptance/m/N" names a quantity too, so a word need only start with the name.
bool mentions(const Texts& words, const Texts& names) {
  return std::ranges::any_of(words, [&](const std::string& word) {
    return std::ranges::any_of(
        names, [&](const std::string& name) { return word == name || word.starts_with(name + '/'); });
  });
}

bool is_frequency(const Texts& words) {
  return mentions(words, {"frequency", "freq", "freq.", "f", "hz", "khz"});
}

bool names_measured_quantity(const std::string& line) {
  const Texts words = words_of(line);
  return std::ranges::any_of(kinds(), [&](const Kind& kind) { return mentions(words, kind.words); });
}

const Kind* kind_of(const Texts& words) {
  const bool level = mentions(words, {"db"});
  if (mentions(words, {"real", "im", "imag", "imaginary", "phase"}) || (mentions(words, {"re"}) && !level))
    return nullptr;
  const auto found =
      std::ranges::find_if(kinds(), [&](const Kind& kind) { return mentions(words, kind.words); });
  return found == kinds().end() ? nullptr : &*found;
}

/// Splits at one character outside double quotes, and keeps empty cells. A blank separates in runs, and not
/// before a unit in brackets.
Texts cells_of(std::string_view line, char separator) {
  Texts cells(1);
  bool quoted = false;
  for (const char c : separator == ' ' ? trimmed(line) : line) {
    if (c == '"') {
      quoted = !quoted;
    } else if (c == separator && !quoted) {
      if (separator != ' ' || !cells.back().empty()) cells.emplace_back();
    } else {
      if (separator == ' ' && (c == '(' || c == '[') && cells.size() > 1 && cells.back().empty())
        cells.pop_back();
      cells.back() += c;
    }
  }
  for (std::string& cell : cells) cell = std::string(trimmed(cell));
  return cells;
}

class MeasuredReader {
 public:
  explicit MeasuredReader(const std::string& path) : in_(path) {}

  std::vector<MeasuredCurve> read() {
    find_header();
    add_units_row();
    choose_columns();
    while (in_.next("#")) read_row();
    std::vector<MeasuredCurve> curves;
    for (Column& column : columns_) {
      if (!column.curve.values.empty()) curves.push_back(std::move(column.curve));
    }
    if (curves.empty()) fail_at(in_.path(), "there are no values under the header");
    return curves;
  }

 private:
  struct Column {
    std::size_t place;
    double scale;
    int derivatives;
    MeasuredCurve curve;
  };

  void find_header() {
    while (in_.next()) {
      const std::string_view line = in_.raw_line();
      const auto is_header_with = [&](char separator) {
        separator_ = separator;
        headings_ = cells_of(line, separator);
        return is_header();
      };
      if (std::ranges::any_of(std::string_view(";\t, "), is_header_with) && values_follow()) return;
    }
    fail_at(
        in_.path(),
        "no row names a frequency and a receptance, mobility, accelerance, decay rate or wavenumber, as in: "
        "Frequency (Hz),Vertical decay rate (dB/m)");
  }

  bool is_header() {
    const auto frequency = std::ranges::find_if(headings_, [](const std::string& heading) {
      return is_frequency(words_of(heading)) && kind_of(words_of(heading)) == nullptr;
    });
    frequency_ = frequency - headings_.begin();
    return frequency != headings_.end() && std::ranges::any_of(headings_, [](const std::string& h) {
             return kind_of(words_of(h)) != nullptr;
           });
  }

  /// A title such as "Decay rate over frequency" looks like a header, but the real one follows it.
  bool values_follow() {
    if (!in_.next("#")) return true;
    const std::string below(in_.line());
    in_.put_back();
    return !names_measured_quantity(below);
  }

  void add_units_row() {
    if (!in_.next("#")) return;
    const Texts cells = cells_of(in_.raw_line(), separator_);
    if (frequency_ >= cells.size() || !is_frequency(words_of(cells[frequency_]))) return in_.put_back();
    for (std::size_t k = 0; k < std::min(cells.size(), headings_.size()); ++k) headings_[k] += ' ' + cells[k];
  }

  void choose_columns() {
    for (const std::string& word : words_of(headings_[frequency_])) {
      if (word.ends_with("khz")) to_hz_ = 1e3;
      if (word.ends_with("rad/s")) to_hz_ = 0.5 / std::numbers::pi;
    }
    for (std::size_t k = 0; k < headings_.size(); ++k) {
      if (const Kind* kind = kind_of(words_of(headings_[k]))) {
        columns_.push_back(
            {k, unit_factor(headings_[k], *kind), kind->derivatives, {kind->quantity, headings_[k]}});
      }
    }
  }

  /// A heading without a unit is in SI.
  [[nodiscard]] double unit_factor(const std::string& heading, const Kind& kind) const {
    for (std::string word : words_of(heading)) {
      if (word.find('/') == word.npos && word != "db") continue;
      for (const auto& name : {std::string("rate"), kind.words[0]}) {
        if (word.starts_with(name + '/')) word.erase(0, name.size() + 1);
      }
      if (const auto unit = kind.units.find(word); unit != kind.units.end()) return unit->second;
      Texts known;
      for (const auto& unit : kind.units) known.push_back(unit.first);
      fail_at(in_.path(),
              fmt::format("the unit of {} is not one of {}", excerpt(heading), fmt::join(known, ", ")));
    }
    return 1;
  }

  void read_row() {
    Texts cells = cells_of(in_.raw_line(), separator_);
    while (!cells.empty() && cells.back().empty()) cells.pop_back();
    if (cells.size() > headings_.size() || (separator_ == ' ' && cells.size() < headings_.size())) {
      in_.fail(fmt::format("the row has {} cells, and the header {}", cells.size(), headings_.size()));
    }
    cells.resize(headings_.size());
    const double hz = to_hz_ * magnitude(cells[frequency_], "a frequency");
    for (Column& column : columns_) {
      const std::string& cell = cells[column.place];
      if (cell.empty() || hz == 0 || cell == "-" ||
          mentions({lower_case(cell)}, {"nan", "na", "n/a", "#n/a"}))
        continue;
      const double value = column.scale * magnitude(cell, "a value of " + excerpt(column.curve.label));
      column.curve.values.emplace_back(hz, value / std::pow(omega_of(hz), column.derivatives));
    }
  }

  [[nodiscard]] double magnitude(const std::string& cell, const std::string& what) const {
    const double value = in_.to_real(cell, what);
    if (value < 0) in_.fail(fmt::format("{} is negative. Give magnitudes, not levels or real parts", what));
    return value;
  }

  TextReader in_;
  char separator_ = ',';
  Texts headings_;
  std::size_t frequency_ = 0;
  double to_hz_ = 1;
  std::vector<Column> columns_;
};

}  // namespace

std::vector<MeasuredCurve> read_measured(const std::string& path) { return MeasuredReader(path).read(); }

bool is_measured(const DataLines& table) {
  return std::ranges::any_of(table.headings(), is_frequency, words_of) &&
         std::ranges::any_of(table.titles(), names_measured_quantity);
}

}  // namespace isotrope
