#include "io/tables/measured.hpp"

#include <algorithm>
#include <cmath>
#include <deque>
#include <map>

#include <fmt/core.h>

#include "bloch/unit_cell.hpp"
#include "io/tables/decimal_marks.hpp"
#include "io/tables/measured_curve.hpp"
#include "io/tables/measured_header.hpp"
#include "io/text/file_kind.hpp"

namespace isotrope {
namespace {

std::vector<NumberedLine> read_numbered_lines(TextReader& in, std::size_t most) {
  std::vector<NumberedLine> lines;
  while (lines.size() < most && in.next()) lines.push_back({in.line_number(), std::string(in.raw_line())});
  return lines;
}

bool is_missing(const std::string& cell) {
  constexpr std::array words{"", "-", "nan", "na", "n/a", "#n/a"};
  return cell.size() <= 4 && std::ranges::count(words, lower_case(cell)) > 0;
}

struct ScaledColumn {
  std::size_t place = 0;
  ColumnScale scale;
};

struct CurveColumns {
  Measure measure{};
  ScaledColumn frequency;
  /// The magnitude, the level, or the real part.
  ScaledColumn value;
  std::optional<ScaledColumn> imaginary;
  MeasuredCurve curve;
};

class MeasuredTable {
 public:
  explicit MeasuredTable(TextReader& in) : path_(in.path()), lines_(read_numbered_lines(in, not_found)) {
    auto header = find_measured_header(lines_);
    if (!header) {
      fail_at(path_,
              "no row names a frequency and a receptance, mobility, accelerance, decay rate or wavenumber, "
              "as in: "
              "Frequency (Hz),Vertical decay rate (dB/m)");
    }
    header_ = std::move(*header);
    measures_ = header_.measures();
    marks_.resize(measures_.size());
    choose_columns();
  }

  std::vector<MeasuredCurve> read() && {
    for_each_row([&] {
      for (std::size_t k = 0; k < row_.size(); ++k) {
        if (!measures_[k]) continue;
        marks_[k].note(row_[k].text);
        table_marks_.note(row_[k].text);
      }
    });
    for_each_row([&] {
      for (CurveColumns& columns : curves_) add_value(columns);
    });
    std::vector<MeasuredCurve> curves;
    for (CurveColumns& columns : curves_) {
      if (!columns.curve.values.empty()) curves.push_back(std::move(columns.curve));
    }
    if (curves.empty()) fail_at(path_, "there are no values under the header");
    return curves;
  }

 private:
  using Part = Heading::Part;

  [[noreturn]] void fail_in_header(std::string_view cause) const {
    fail_at(path_, lines_[header_.line].number, cause);
  }

  /// A heading without a unit is in SI, unless a title or a comment above the values says otherwise.
  ScaledColumn scaled(std::size_t place, Measure measure) {
    const Heading& heading = header_.headings[place];
    const auto scale = heading.scale(measure);
    if (!scale) fail_in_header(heading.fault(measure));
    if (!scale->stated && measure != Measure::frequency && titles_give_unit(measure))
      fail_in_header(fmt::format("a title gives a unit, and the heading {} has none: add it there",
                                 excerpt(heading.label())));
    return {place, *scale};
  }

  bool titles_give_unit(Measure measure) {
    const auto [known, fresh] = titled_.try_emplace(measure, false);
    for (std::size_t k = 0; fresh && k < lines_.size() && (k < header_.first_row || lines_[k].is_comment());
         ++k) {
      if (k >= header_.line && k < header_.first_row) continue;
      const auto scale = Heading(lines_[k].text).scale(measure);
      known->second |= scale && (scale->level || scale->factor != 1);
    }
    return known->second;
  }

  /// Curves side by side may each have their frequencies, to their left and under the same heading.
  [[nodiscard]] std::vector<std::size_t> frequency_places() const {
    const auto& headings = header_.headings;
    std::size_t current = std::ranges::find(measures_, Measure::frequency) - measures_.begin();
    for (std::size_t k = headings.size(); k-- > 0;) {
      if (measures_[k] == Measure::frequency && headings[k].scale(Measure::frequency)) current = k;
    }
    std::vector<std::size_t> places;
    bool used = false;
    for (std::size_t k = 0; k < headings.size(); ++k) {
      const bool frequency = measures_[k] == Measure::frequency;
      const std::string label = lower_case(headings[k].label());
      const bool another = label.find("freq") != not_found || label.starts_with('f') ||
                           label.starts_with("hz") || headings[k].label() == headings[current].label();
      if (frequency && used && k > current && another) current = k;
      used = k > current && (used || (measures_[k] && !frequency));
      places.push_back(current);
    }
    return places;
  }

  void choose_columns() {
    const auto frequencies = frequency_places();
    const auto partners = imaginary_partners();
    std::optional<std::size_t> lone_part;
    for (std::size_t k = 0; k < measures_.size(); ++k) {
      const Heading& heading = header_.headings[k];
      if (!measures_[k] || measures_[k] == Measure::frequency) continue;
      if (heading.part() != Part::magnitude && !partners.contains(k)) {
        lone_part = k;
        continue;
      }
      CurveColumns& columns = curves_.emplace_back(
          CurveColumns{*measures_[k], scaled(frequencies[k], Measure::frequency), scaled(k, *measures_[k])});
      columns.curve.label = heading.label();
      if (heading.part() == Part::real) add_imaginary(columns, partners.at(k));
    }
    if (curves_.empty()) {
      fail_in_header(
          fmt::format("{} is one part of a complex value: give the magnitude, or both parts of a receptance, "
                      "mobility or accelerance",
                      excerpt(header_.headings[lone_part.value_or(0)].label())));
    }
  }

  /// For each real part its imaginary part, which has the same words or is the next column. A response that
  /// has a column of magnitudes too needs neither.
  [[nodiscard]] std::map<std::size_t, std::size_t> imaginary_partners() const {
    const auto& headings = header_.headings;
    std::map<std::tuple<Measure, std::string, Part>, std::deque<std::size_t>> alike;
    for (std::size_t k = 0; k < headings.size(); ++k) {
      if (measures_[k]) alike[{*measures_[k], headings[k].subject(), headings[k].part()}].push_back(k);
    }
    std::map<std::size_t, std::size_t> partners;
    for (std::size_t k = 0; k < headings.size(); ++k) {
      if (!measures_[k] || !is_response(*measures_[k]) || headings[k].part() != Part::real) continue;
      if (alike.contains({*measures_[k], headings[k].subject(), Part::magnitude})) continue;
      if (auto& others = alike[{*measures_[k], headings[k].subject(), Part::imaginary}]; !others.empty()) {
        partners[k] = others.front();
        others.pop_front();
      } else if (k + 1 < headings.size() && headings[k + 1].part() == Part::imaginary &&
                 std::ranges::none_of(headings[k + 1].subject(), is_letter)) {
        partners[k] = k + 1;
      }
    }
    return partners;
  }

  /// Where one part has a unit and the other none, it holds for both.
  void add_imaginary(CurveColumns& columns, std::size_t place) {
    ScaledColumn& imaginary = columns.imaginary.emplace(scaled(place, columns.measure));
    if (!imaginary.scale.stated) imaginary.scale = columns.value.scale;
    if (!columns.value.scale.stated) columns.value.scale = imaginary.scale;
    columns.curve.label += " and " + header_.headings[place].label();
    measures_[place] = columns.measure;
  }

  void for_each_row(const std::function<void()>& visit) {
    for (const NumberedLine& line : std::span(lines_).subspan(header_.first_row)) {
      if (line.is_comment()) continue;
      line_number_ = line.number;
      row_ = split_cells(line.text, header_.separator);
      const std::size_t count = row_.size();
      if (count > measures_.size() ||
          (header_.separator == ' ' && count < measures_.size() && !line_up_row()))
        fail_at(path_, line_number_,
                fmt::format("the row has {} cells, and the header {}", count, measures_.size()));
      visit();
    }
  }

  /// Between blanks, a row with gaps is clear if each cell stands under one heading.
  bool line_up_row() {
    std::vector<TableCell> placed;
    const auto& above = header_.cells;
    for (const TableCell& cell : row_) {
      std::size_t k = placed.size();
      while (k < above.size() && above[k].end <= cell.begin) ++k;
      if (k == above.size() || above[k].begin >= cell.end ||
          (k + 1 < above.size() && above[k + 1].begin < cell.end))
        return false;
      placed.resize(k);
      placed.push_back(cell);
    }
    row_ = std::move(placed);
    return true;
  }

  [[nodiscard]] std::string cell(const ScaledColumn& column) const {
    return column.place < row_.size() ? row_[column.place].text : "";
  }

  /// In SI.
  [[nodiscard]] double number(const ScaledColumn& column, bool may_be_negative) const {
    const std::string text = cell(column);
    const auto value =
        parse_marked(text, marks_[column.place], table_marks_, header_.separator == ';' ? ',' : '.');
    const auto what = [&] { return "a value of " + excerpt(header_.headings[column.place].label()); };
    if (!value && may_be_thousands(text))
      fail_at(path_, line_number_,
              fmt::format("the mark in {} may part thousands or decimals: save the table without thousands "
                          "marks, and with decimal points",
                          excerpt(text)));
    if (!value)
      fail_at(path_, line_number_,
              fmt::format("expected {}, found {}, which is not a finite number", what(), excerpt(text)));
    if (column.scale.level) return column.scale.factor * std::pow(10, *value / 20);
    if (*value < 0 && !may_be_negative)
      fail_at(path_, line_number_,
              what() +
                  " is negative. The heading of a level needs dB and a reference, and that of a real part "
                  "must say so");
    return column.scale.factor * *value;
  }

  void add_value(CurveColumns& columns) const {
    const bool missing =
        is_missing(cell(columns.value)) || (columns.imaginary && is_missing(cell(*columns.imaginary)));
    if (missing && is_missing(cell(columns.frequency))) return;
    const double hz = number(columns.frequency, false);
    if (missing || hz == 0) return;
    const double value = number(columns.value, columns.imaginary.has_value());
    if (!add_measured_value(columns.curve, columns.measure, hz,
                            columns.imaginary ? std::hypot(value, number(*columns.imaginary, true)) : value))
      fail_at(path_, line_number_, fmt::format("the value of {} overflows", excerpt(columns.curve.label)));
  }

  std::string path_;
  std::vector<NumberedLine> lines_;
  MeasuredHeader header_;
  std::vector<std::optional<Measure>> measures_;
  std::map<Measure, bool> titled_;
  std::vector<CurveColumns> curves_;
  std::vector<DecimalMarks> marks_;
  DecimalMarks table_marks_;
  std::vector<TableCell> row_;
  std::int64_t line_number_ = 0;
};

}  // namespace

bool add_measured_value(MeasuredCurve& curve, Measure measure, double hz, double magnitude) {
  using enum MeasuredCurve::Quantity;
  curve.quantity = is_response(measure)             ? receptance
                   : measure == Measure::decay_rate ? decay_rate
                                                    : wavenumber;
  if (hz == 0) return true;
  // The mobility is ω times the receptance, and the accelerance ω² times.
  const double value =
      magnitude / std::pow(omega_of(hz), is_response(measure) ? static_cast<int>(measure) : 0);
  curve.values.emplace_back(hz, value);
  return std::isfinite(hz) && std::isfinite(value);
}

std::vector<MeasuredCurve> read_measured(const std::string& path) {
  TextReader in(path);
  const FileKind kind = recognise(in.peek());
  if (kind == FileKind::universal) return read_universal_file(in);
  if (is_binary(kind))
    fail_at(path,
            fmt::format("expected measured values as a table or in UFF, but the file is {}", spelled(kind)));
  return MeasuredTable(in).read();
}

bool has_measured_header(const std::string& path) {
  TextReader in(path);
  const auto lines = read_numbered_lines(in, most_lines_above_values);
  const auto header = find_measured_header(lines);
  if (!header) return false;
  // Above another kind of table, it is only a title.
  const auto cells = header->first_cells(lines);
  return cells.empty() || (cells.size() > 1 && std::ranges::any_of(cells, [](const TableCell& cell) {
                             return parse_real(cell.text).has_value();
                           }));
}

}  // namespace isotrope
