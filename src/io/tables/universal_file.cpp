/// The universal file format of modal testing, as SDRL at the University of Cincinnati documents it. Each
/// dataset stands between two lines of -1. Dataset 58 is one function: five lines of text, six that describe
/// it, and its numbers, which in 58b are binary. Dataset 164 gives the units of the datasets after it.
#include <algorithm>
#include <cmath>
#include <map>

#include <fmt/core.h>

#include "io/tables/measured_curve.hpp"
#include "io/text/binary_numbers.hpp"

namespace isotrope {
namespace {

/// One of the records 8 to 11.
struct FunctionAxis {
  /// The numbers that the format gives to what an axis holds.
  enum Type {
    general = 1,
    displacement = 8,
    reaction = 9,
    velocity = 11,
    acceleration = 12,
    excitation = 13,
    frequency = 18
  };

  std::int64_t type = 0;
  /// Empty for NONE.
  std::string unit;
  std::int64_t line = 0;

  /// The types 0, unknown, and 1, general, may be anything.
  [[nodiscard]] bool is_one_of(std::initializer_list<Type> types) const {
    return type <= general || std::ranges::count(types, type) > 0;
  }
};

struct FunctionHeader {
  std::string label;
  std::int64_t type = 0;
  bool rotational = false;
  bool complex = false;
  bool double_precision = false;
  std::int64_t points = 0;
  /// If so, the file holds no frequencies but the first and the step.
  bool even = false;
  double first = 0;
  double step = 0;
  FunctionAxis abscissa;
  FunctionAxis numerator;
  FunctionAxis denominator;

  [[nodiscard]] std::size_t numbers_each() const { return (even ? 0 : 1) + (complex ? 2 : 1); }
};

/// The second line of a dataset 58b.
struct BinaryBlock {
  bool big_endian = false;
  std::int64_t bytes = 0;
};

/// Numbers in fixed columns may touch, as in 1.0E+00-2.0E+00. In 1.0-100 the sign is an exponent's.
std::vector<std::string_view> split_touching(std::string_view line) {
  std::vector<std::string_view> numbers;
  for (std::string_view word = take_word(line); !word.empty(); word = take_word(line)) {
    std::size_t start = 0;
    for (std::size_t at = 1; at < word.size(); ++at) {
      if ((word[at] != '-' && word[at] != '+') || !is_digit(word[at - 1])) continue;
      const std::size_t after = word.find_first_not_of("0123456789", at + 1);
      if (after == not_found || (word[after] != '.' && word[after] != ',')) continue;
      numbers.push_back(word.substr(start, at - start));
      start = at;
    }
    numbers.push_back(word.substr(start));
  }
  return numbers;
}

/// The text from a column on. Columns count characters, and UTF-8 continues one with bytes 10xxxxxx.
std::string_view from_column(std::string_view line, std::size_t column) {
  std::size_t at = 0;
  for (; at < line.size(); ++at) {
    if ((static_cast<unsigned char>(line[at]) & 0xC0U) != 0x80 && column-- == 0) break;
  }
  return line.substr(at);
}

std::string unless_none(std::string_view text) {
  return lower_case(trimmed(text)) == "none" ? "" : std::string(trimmed(text));
}

/// Why the function is no frequency response of motion over force. Empty if it may be one.
std::string why_no_response(const FunctionHeader& header) {
  using enum FunctionAxis::Type;
  constexpr std::int64_t response_function = 4;
  static const std::map<std::int64_t, std::string> others{
      {1, "a time signal"},      {2, "an auto spectrum"}, {3, "a cross spectrum"},
      {5, "a transmissibility"}, {6, "a coherence"},      {9, "a power spectral density"},
      {12, "a spectrum"}};
  if (header.type != response_function)
    return others.contains(header.type) ? others.at(header.type)
                                        : fmt::format("a function of type {}", header.type);
  if (header.rotational) return "a response to a moment, or in rotation";
  const bool motion_over_force = header.numerator.is_one_of({displacement, velocity, acceleration}) &&
                                 header.denominator.is_one_of({reaction, excitation});
  return motion_over_force ? "" : "a response that is not of motion over force";
}

class UniversalFile {
 public:
  explicit UniversalFile(TextReader& in) : in_(in) {}

  std::vector<MeasuredCurve> read() && {
    while (in_.next()) {
      if (in_.line() == "-1") {
        read_dataset();
      } else if (started_) {
        in_.fail("expected the -1 that starts a dataset, found " + excerpt(in_.line()));
      }
    }
    if (curves_.empty())
      fail_at(in_.path(), "the universal file holds no frequency response function of motion over force" +
                              (passed_.empty() ? ": it has no dataset 58 with values" : ", but " + passed_));
    return std::move(curves_);
  }

 private:
  void read_dataset() {
    started_ = true;
    in_.require_next("a dataset's number");
    const std::string number = lower_case(in_.word("a dataset's number"));
    if (number == "58" || number == "58b") {
      read_function(number == "58b" ? std::optional(read_binary_block()) : std::nullopt);
      in_.require_next("the -1 that ends the function");
      if (in_.line() != "-1")
        in_.fail("expected the -1 that ends the function: it has more numbers than its header says");
      return;
    }
    if (!parse_integer(number))
      in_.fail(fmt::format("dataset {} is not read: export the functions alone", excerpt(number)));
    if (number == "164" || number == "156") read_units();
    do {
      in_.require_next("the -1 that ends dataset " + number);
      // The delimiter ends by column 6. A -1 further right is one of the dataset's numbers.
    } while (in_.line() != "-1" || in_.raw_line().find('-') > 4);
  }

  /// The file's lengths and forces are SI's times these factors.
  void read_units() {
    in_.require_next("the units' name");
    in_.require_next("the units' factors");
    per_metre_ = in_.real("the factor of length");
    per_newton_ = in_.real("the factor of force");
    if (per_metre_ <= 0 || per_newton_ <= 0) in_.fail("the units' factors must be positive");
  }

  BinaryBlock read_binary_block() {
    constexpr std::int64_t ieee = 2;
    const bool big_endian = in_.integer("the order of bytes", 1, 2) == 2;
    if (in_.integer("the format of the numbers") != ieee)
      in_.fail("the numbers are not in IEEE 754's format");
    in_.integer("the number of lines of text", 11, 11);
    return {big_endian, in_.integer("the number of bytes")};
  }

  /// Lines of text may be blank.
  std::string record() {
    if (!in_.next_line()) in_.fail("the file ends inside a function's header");
    return as_utf8(std::string(in_.raw_line()));
  }

  /// (I10, 3I5, 2(1X, 20A1)): the type, three exponents, a name and a unit.
  FunctionAxis read_axis() {
    const std::string line = record();
    std::vector<std::string_view> numbers;
    split_fields(std::string_view(line).substr(0, 25), numbers);
    const std::string_view unit = from_column(line, 46);
    if (numbers.size() != 4 || !parse_integer(numbers[3]) || (line.size() > 25 && line[25] != ' ') ||
        (!unit.empty() && unit[0] != ' '))
      in_.fail("expected an axis, with four numbers in 25 columns and its unit from column 48 on, found " +
               excerpt(line));
    return {in_.to_integer(numbers[0], "a type of data"), unless_none(unit), in_.line_number()};
  }

  /// (2(I5, I10), 2(1X, 10A1, I10, I4)): the function's type, and the node and direction of response and
  /// force.
  void read_identity(FunctionHeader& header) {
    const std::string line = record();
    header.type = in_.integer("a function's type");
    std::string places;
    for (const std::size_t start : {41, 66}) {
      const auto node = parse_integer(trimmed(from_column(line, start).substr(0, 10))).value_or(0);
      const auto direction = parse_integer(trimmed(from_column(line, start + 10).substr(0, 4))).value_or(0);
      header.rotational |= direction > 3 || direction < -3;
      if (node == 0 || direction == 0 || header.rotational) continue;
      places += fmt::format("{}{}{}{}", places.empty() ? "" : "/", node, direction < 0 ? '-' : '+',
                            "XYZ"[std::abs(direction) - 1]);
    }
    if (header.label.empty()) header.label = fmt::format("Function {}", curves_.size() + 1);
    if (!places.empty()) header.label += fmt::format(" ({})", places);
  }

  FunctionHeader read_function_header() {
    FunctionHeader header{.label = unless_none(record())};
    for (int k = 0; k < 4; ++k) record();
    read_identity(header);
    const std::string form = record();
    const auto numbers = split_touching(form);
    if (numbers.size() < 5) in_.fail("expected the form of the function's data, found " + excerpt(form));
    const std::int64_t type = in_.to_integer(numbers[0], "the type of the values");
    const std::int64_t spacing = in_.to_integer(numbers[2], "the spacing");
    if (type < 2 || type == 3 || type > 6 || spacing < 0 || spacing > 1)
      in_.fail("expected a type of values of 2, 4, 5 or 6 and a spacing of 0 or 1, found " + excerpt(form));
    header.complex = type > 4;
    header.double_precision = type == 4 || type == 6;
    header.points = in_.to_integer(numbers[1], "the number of points");
    header.even = spacing == 1;
    header.first = in_.to_real(numbers[3], "the first frequency");
    header.step = in_.to_real(numbers[4], "the step in frequency");
    header.abscissa = read_axis();
    header.numerator = read_axis();
    header.denominator = read_axis();
    record();
    return header;
  }

  void read_function(const std::optional<BinaryBlock>& block) {
    const FunctionHeader header = read_function_header();
    const std::string reason = why_no_response(header);
    if (passed_.empty()) passed_ = reason;
    if (!reason.empty() && !block) {
      while (in_.next() && in_.line() != "-1") continue;
      return in_.put_back();
    }
    in_.require_room(header.points, 2.0 * static_cast<double>(header.numbers_each()), "points");
    const std::vector<double> numbers = block ? read_binary(header, *block) : read_numbers(header);
    if (reason.empty()) add_curve(header, numbers);
  }

  /// Some writers fill the last line with zeros.
  std::vector<double> read_numbers(const FunctionHeader& header) {
    const std::size_t count = header.points * header.numbers_each();
    std::vector<double> numbers;
    while (numbers.size() < count) {
      in_.require_next("the function's last number");
      if (in_.line() == "-1")
        in_.fail(
            fmt::format("the function has {} numbers, and its header promises {}", numbers.size(), count));
      for (const std::string_view text : split_touching(in_.line()))
        numbers.push_back(in_.to_real(text, "a value"));
    }
    if (std::any_of(numbers.begin() + static_cast<std::ptrdiff_t>(count), numbers.end(),
                    [](double x) { return x != 0; }))
      in_.fail("the function has more numbers than its header says");
    numbers.resize(count);
    return numbers;
  }

  /// Frequencies have single precision by the format, and that of the values in some writers. The length
  /// tells.
  std::vector<double> read_binary(const FunctionHeader& header, const BinaryBlock& block) {
    const BinaryType type{'f', header.double_precision ? 8U : 4U, block.big_endian};
    const std::size_t each = header.numbers_each();
    const ReadBytes read = in_.bytes_of("the function's last number");
    if (header.even || static_cast<std::size_t>(block.bytes) == header.points * each * type.bytes)
      return read_binary_numbers(read, type, header.points * each);
    std::vector<double> numbers;
    for (std::int64_t k = 0; k < header.points; ++k) {
      numbers.push_back(read_binary_numbers(read, {'f', 4, block.big_endian}, 1)[0]);
      std::ranges::copy(read_binary_numbers(read, type, each - 1), std::back_inserter(numbers));
    }
    return numbers;
  }

  /// An axis's own unit comes first. Without one it has the file's, which are SI unless a dataset gave
  /// others.
  [[nodiscard]] std::optional<PhysicalUnit> unit_of(const FunctionAxis& axis) const {
    using enum FunctionAxis::Type;
    std::optional<PhysicalUnit> usual;
    if (axis.type == frequency) usual = {1, {0, 0, -1}};
    if (axis.type == reaction || axis.type == excitation) usual = {1 / per_newton_, {0, 1}};
    if (axis.type == displacement || axis.type == velocity || axis.type == acceleration)
      usual = {1 / per_metre_, {1, 0, axis.type == displacement ? 0 : axis.type == velocity ? -1 : -2}};
    if (axis.unit.empty()) return usual;
    const auto unit = parse_unit(plainly_spelled(axis.unit));
    const auto measure = unit ? measure_of(*unit) : std::nullopt;
    // The numerator may have the whole function's unit, and a frequency may be angular.
    const bool fits =
        unit && (!usual || unit->exponents == usual->exponents ||
                 (measure && (axis.type == frequency
                                  ? measure == Measure::frequency
                                  : is_response(*measure) && unit->exponents[2] == usual->exponents[2])));
    if (!fits)
      fail_at(in_.path(), axis.line,
              fmt::format("the unit {} is not known, or does not fit data of type {}", excerpt(axis.unit),
                          axis.type));
    return unit;
  }

  [[nodiscard]] PhysicalUnit response_unit(const FunctionHeader& header) const {
    auto unit = unit_of(header.numerator);
    if (const auto force = unit && !measure_of(*unit) ? unit_of(header.denominator) : std::nullopt)
      multiply_unit(*unit, *force, -1);
    if (!unit || !measure_of(*unit) || !is_response(*measure_of(*unit)))
      fail_at(in_.path(), header.numerator.line,
              "the function's types and units do not make it a displacement, velocity or acceleration over a "
              "force");
    return *unit;
  }

  void add_curve(const FunctionHeader& header, const std::vector<double>& numbers) {
    const auto fail = [&](std::string_view cause) {
      fail_at(in_.path(), header.abscissa.line, fmt::format("{} {}", excerpt(header.label), cause));
    };
    const auto hertz =
        header.abscissa.is_one_of({FunctionAxis::frequency}) ? unit_of(header.abscissa) : std::nullopt;
    if (!hertz || measure_of(*hertz) != Measure::frequency) fail("is not given over frequency");
    if (header.even && header.points > 1 && header.step <= 0)
      fail("has a step in frequency that is not positive");
    const PhysicalUnit unit = response_unit(header);
    MeasuredCurve curve{.label = header.label};
    for (std::int64_t k = 0; k < header.points; ++k) {
      const double* point = &numbers[k * header.numbers_each()];
      const double hz = factor_to_si(*hertz) *
                        (header.even ? header.first + static_cast<double>(k) * header.step : *point++);
      const double size = header.complex ? std::hypot(point[0], point[1]) : point[0];
      if (hz < 0) fail("has a negative frequency");
      if (size < 0) fail("has real values below 0, which are no magnitudes: export it as a complex function");
      if (!add_measured_value(curve, *measure_of(unit), hz, unit.factor * size))
        fail("has a value that is not a finite number");
    }
    if (!curve.values.empty()) curves_.push_back(std::move(curve));
  }

  TextReader& in_;
  bool started_ = false;
  double per_metre_ = 1;
  double per_newton_ = 1;
  std::vector<MeasuredCurve> curves_;
  /// What the first function is that was passed over.
  std::string passed_;
};

}  // namespace

std::vector<MeasuredCurve> read_universal_file(TextReader& in) { return UniversalFile(in).read(); }

}  // namespace isotrope
