/// Harwell-Boeing and Rutherford-Boeing: Duff, Grimes and Lewis, CERFACS TR/PA/92/86.
#include <algorithm>
#include <functional>
#include <utility>

#include <fmt/core.h>

#include "io/matrices/matrix_formats.hpp"
#include "io/text/file_kind.hpp"
#include "io/text/fortran_format.hpp"

namespace isotrope {
namespace {

constexpr std::size_t card_columns = 80;

struct BoeingHeader {
  std::string type;
  std::int64_t rows = 0;
  std::int64_t columns = 0;
  std::int64_t count = 0;
  std::vector<FortranFormat> layouts;
  bool right_hand_sides = false;

  [[nodiscard]] int numbers() const { return type[0] == 'p' ? 0 : type[0] == 'c' ? 2 : 1; }
};

std::vector<FortranFormat> read_layouts(TextReader& in, std::size_t needed) {
  in.require_next("the line of Fortran formats");
  std::vector<FortranFormat> layouts;
  std::string text;
  int depth = 0;
  for (const char c : lower_case(in.line())) {
    if (c == ')' && --depth == 0 && layouts.size() < needed)
      layouts.push_back(parse_fortran_format(std::exchange(text, ""), in));
    if (depth > 0 && c != ' ') text += c;
    if (c == '(') ++depth;
  }
  if (layouts.size() < needed)
    in.fail(fmt::format("expected {} Fortran formats, found {}", needed, excerpt(in.line())));
  return layouts;
}

BoeingHeader read_boeing_header(TextReader& in) {
  do {
    in.require_next("the line with the matrix's type");
  } while (!is_harwell_boeing_type(in.line()));
  BoeingHeader header{.type = lower_case(in.word("the type"))};
  if (header.type[2] == 'e') in.fail("the file holds element matrices: export the assembled matrix");
  header.rows = in.integer("a number of rows", 0, largest_order);
  header.columns = in.integer("a number of columns", 0, largest_order);
  header.count = in.integer("the number of entries");
  in.require_room(header.columns, 1, "columns");
  in.require_room(header.count, 1 + header.numbers(), "entries");
  if (header.rows != header.columns && header.type[1] != 'u' && header.type[1] != 'r') {
    in.fail(fmt::format("a {} × {} matrix cannot be symmetric", header.rows, header.columns));
  }
  header.layouts = read_layouts(in, header.numbers() == 0 ? 2 : 3);
  in.require_next("the column pointers");
  header.right_hand_sides = lower_case(in.line()).find_first_of("fm") == 0;
  if (!header.right_hand_sides) in.put_back();
  return header;
}

/// The line's numbers: by blanks where those part them all, since some writers miss their own widths, else by
/// columns. `line` then holds the text. Fortran reads no further than it must, so old files have leftovers
/// after a section's last number, and the numbers of their punched cards after a full line.
void cut_line(TextReader& in, const FortranFormat& layout, std::size_t count, std::string& line,
              std::vector<std::string_view>& numbers) {
  const auto fields = in.fields();
  const auto is_broken = [](std::string_view field) { return field.empty() || field.back() > '9'; };
  numbers.assign(fields.begin(), fields.end());
  if (fields.size() == count && std::ranges::none_of(fields, is_broken)) return;
  line.assign(in.raw_line().data(), in.line().data() + in.line().size());
  if (line.size() < count * layout.width) {
    in.fail(fmt::format("expected {} numbers of {} characters each, found {}", count, layout.width,
                        excerpt(line)));
  }
  for (std::size_t k = 1; k < line.size(); ++k) {
    if (line[k] == ' ' && line[k - 1] > '9') line[k] = '+';  // Old compilers write E 01 for E+01.
  }
  numbers.clear();
  for (std::size_t k = 0; k < count; ++k)
    numbers.push_back(trimmed(std::string_view(line).substr(k * layout.width, layout.width)));
  // A line that has slipped to the right must not lose its last digits as leftovers.
  const std::size_t end = count * layout.width;
  if (line.size() > end && line[end] != ' ' && line[end] != '-' && line.size() % layout.width != 0 &&
      line.size() != card_columns) {
    in.fail(fmt::format("the numbers are not in columns of {} characters: {}", layout.width, excerpt(line)));
  }
}

struct Range {
  std::int64_t begin = 0;
  std::int64_t end = 0;
};

/// Passes over a section of `count` numbers, and hands those in `wanted` to `take`.
void read_section(TextReader& in, const FortranFormat& layout, std::int64_t count, Range wanted,
                  const char* what, const std::function<void(std::string_view)>& take) {
  const std::string last = fmt::format("the last of its {} {}", count, what);
  std::string line;
  std::vector<std::string_view> numbers;
  for (std::int64_t first = 0; first < count; first += layout.per_line) {
    in.require_next(last);
    const std::int64_t end = std::min(first + layout.per_line, count);
    if (end <= wanted.begin || first >= wanted.end) continue;
    cut_line(in, layout, end - first, line, numbers);
    for (std::int64_t k = std::max(first, wanted.begin); k < std::min(end, wanted.end); ++k)
      take(numbers[k - first]);
  }
}

/// Sets `ends` to where each column ends among the entries in `share`.
void read_pointers(TextReader& in, const BoeingHeader& header, Range share, std::vector<std::int64_t>& ends) {
  std::int64_t previous = 0;
  const auto take = [&](std::string_view text) {
    const std::int64_t pointer = in.to_integer(text, "a column pointer");
    if (previous == 0 ? pointer != 1 : pointer < previous || pointer > header.count + 1) {
      in.fail(fmt::format("column pointer {} does not fit: they must rise from 1 to {}", pointer,
                          header.count + 1));
    }
    if (previous > 0) ends.push_back(std::clamp(pointer - 1, share.begin, share.end) - share.begin);
    previous = pointer;
  };
  read_section(in, header.layouts[0], header.columns + 1, {0, header.columns + 1}, "column pointers", take);
  if (previous != header.count + 1) {
    in.fail(fmt::format("the header promises {} entries, but the column pointers give {}", header.count,
                        previous - 1));
  }
}

void read_values(TextReader& in, const BoeingHeader& header, Range share, Entries& entries) {
  const int numbers = header.numbers();
  const FortranFormat& layout = header.layouts[2];
  const auto take = [&](std::string_view text) {
    const double value = in.to_value(text, "a value");
    if (layout.scaled && value != 0 && text.find_first_of("EeDd+-", 1) == not_found) {
      in.fail(
          fmt::format("the format has a scale factor, so {} needs an exponent to be clear", excerpt(text)));
    }
    (entries.complex && entries.imaginary.size() < entries.real.size() ? entries.imaginary : entries.real)
        .push_back(value);
  };
  read_section(in, layout, numbers * header.count, {numbers * share.begin, numbers * share.end}, "values",
               take);
}

void read_boeing_share(TextReader& in, const BoeingHeader& header, Entries& entries, const Comm& comm) {
  const std::int64_t each = header.count / comm.size() + 1;
  const Range share{std::min(each * comm.rank(), header.count),
                    std::min(each * (comm.rank() + 1), header.count)};
  std::vector<std::int64_t> ends;
  read_pointers(in, header, share, ends);
  read_section(in, header.layouts[1], header.count, share, "row indices", [&](std::string_view text) {
    const std::int64_t row = in.to_integer(text, "a row");
    if (row < 1 || row > header.rows) {
      in.fail(fmt::format("row {} is outside the declared {} × {} matrix", row, header.rows, header.columns));
    }
    entries.row.push_back(static_cast<Row>(row - 1));
  });
  for (Row column = 0; column < entries.columns; ++column) entries.column.resize(ends[column], column);
  if (header.numbers() == 0) {
    entries.real.assign(entries.row.size(), 1);
  } else {
    read_values(in, header, share, entries);
  }
  if (!header.right_hand_sides && in.next()) {
    in.fail(fmt::format("the header promises {} entries, but the file holds more", header.count));
  }
}

}  // namespace

MatrixFile read_harwell_boeing(TextReader& in, const Comm& comm) {
  BoeingHeader header;
  Entries entries;
  comm.agree([&] {
    header = read_boeing_header(in);
    entries = {.name = in.path(),
               .rows = static_cast<Row>(header.rows),
               .columns = static_cast<Row>(header.columns),
               .complex = header.numbers() == 2};
    read_boeing_share(in, header, entries, comm);
  });
  // The letters are in the order of Mirroring, and r, for rectangular, is general too.
  const std::size_t symmetry = std::string_view("uszhr").find(header.type[1]) % 4;
  apply_symmetry(entries, static_cast<Mirroring>(symmetry), comm);
  return {.format = "Harwell-Boeing, " + header.type, .entries = std::move(entries)};
}

}  // namespace isotrope
