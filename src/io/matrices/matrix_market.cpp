/// Matrix Market: Boisvert, Pozo and Remington, NISTIR 5935 (1996).
#include <algorithm>
#include <array>

#include <fmt/format.h>

#include "io/matrices/matrix_formats.hpp"
#include "io/text/file_kind.hpp"

namespace isotrope {
namespace {

constexpr std::string_view market_comments = "%#";

struct MarketHeader {
  std::string description;
  bool array = false;
  /// The numbers that make a value: 0 for a pattern, 2 for a complex matrix.
  int numbers = 1;
  Mirroring symmetry = Mirroring::general;
  Row rows = 0;
  Row columns = 0;
  std::int64_t count = 0;
  std::int64_t size_line = 0;

  /// A digit and a blank for each field.
  [[nodiscard]] double least_line_bytes() const { return 2 * (numbers + (array ? 0 : 2)); }
};

/// Takes the banner's next word, and returns its place among the choices.
int choose(TextReader& in, std::initializer_list<std::string_view> choices, MarketHeader& header) {
  const std::string what = fmt::format("one of {}", fmt::join(choices, ", "));
  const std::string word = lower_case(in.word(what));
  const auto* found = std::ranges::find(choices, word);
  if (found == choices.end()) in.fail(fmt::format("expected {}, found {}", what, excerpt(word)));
  header.description += " " + word;
  return static_cast<int>(found - choices.begin());
}

void read_banner(TextReader& in, MarketHeader& header) {
  do {
    in.require_next("the Matrix Market banner");
  } while (!is_matrix_market_banner(in.line()));
  in.word("the banner");
  if (lower_case(in.word("the word matrix")) != "matrix") in.fail("expected \"%%MatrixMarket matrix\"");
  header.array = choose(in, {"coordinate", "array"}, header) == 1;
  const int field =
      choose(in, {"real", "double", "integer", "unsigned-integer", "complex", "pattern"}, header);
  header.numbers = std::array{1, 1, 1, 1, 2, 0}.at(field);
  header.symmetry = Mirroring{choose(in, {"general", "symmetric", "skew-symmetric", "hermitian"}, header)};
  if (header.array && header.numbers == 0) in.fail("an array cannot be a pattern");
}

MarketHeader read_market_header(TextReader& in) {
  MarketHeader header;
  read_banner(in, header);
  in.require_next("the line with the matrix's size", market_comments);
  in.cut_comment(market_comments);
  const std::int64_t rows = in.integer("a number of rows", 0, largest_order);
  const std::int64_t columns = in.integer("a number of columns", 0, largest_order);
  if (header.symmetry != Mirroring::general && rows != columns) {
    in.fail(fmt::format("a {} × {} matrix is not square, so it must be declared general", rows, columns));
  }
  if (!header.array) {
    header.count = in.integer("the number of entries");
  } else if (header.symmetry == Mirroring::general) {
    header.count = rows * columns;
  } else {
    header.count = rows * (rows + (header.symmetry == Mirroring::skew ? -1 : 1)) / 2;
  }
  in.end_of_line();
  in.require_room(header.count, header.least_line_bytes(), "entries");
  header.rows = static_cast<Row>(rows);
  header.columns = static_cast<Row>(columns);
  header.size_line = in.line_number();
  return header;
}

/// Takes the line's place, if it has one, and its value.
void read_numbers(TextReader& in, std::span<std::int64_t> place, std::span<double> value) {
  if (in.take_plain(place, value)) return;
  for (std::size_t k = 0; k < place.size(); ++k) place[k] = in.integer(k == 0 ? "a row" : "a column");
  for (std::size_t k = 0; k < value.size(); ++k)
    value[k] = in.value(k == 0 ? "a value" : "an imaginary part");
  if (in.has_field()) in.cut_comment(market_comments);
  in.end_of_line();
}

[[noreturn]] void refuse_index(const TextReader& in, const char* kind, std::int64_t index,
                               const MarketHeader& header) {
  in.fail(fmt::format("{} {} is outside the declared {} × {} matrix{}", kind, index, header.rows,
                      header.columns, index == 0 ? ": rows and columns count from 1" : ""));
}

void read_market_share(TextReader& in, const MarketHeader& header, Entries& entries, const Comm& comm) {
  in.keep_share(comm.rank(), comm.size());
  // Shares are equal in bytes, and only nearly so in entries.
  std::size_t capacity = in.safe_capacity(header.count, header.least_line_bytes());
  if (comm.size() > 1) capacity = (capacity + capacity / 8) / comm.size();
  entries.row.reserve(capacity);
  entries.column.reserve(capacity);
  entries.real.reserve(capacity);
  if (entries.complex) entries.imaginary.reserve(capacity);
  std::array<std::int64_t, 2> place{};
  std::array<double, 2> value{1, 0};  // A pattern's entries stay 1.
  while (std::ssize(entries.real) <= header.count && in.next(market_comments)) {
    read_numbers(in, std::span(place).first(header.array ? 0 : 2), std::span(value).first(header.numbers));
    entries.real.push_back(value[0]);
    if (entries.complex) entries.imaginary.push_back(value[1]);
    if (header.array) continue;
    if (place[0] < 1 || place[0] > header.rows) refuse_index(in, "row", place[0], header);
    if (place[1] < 1 || place[1] > header.columns) refuse_index(in, "column", place[1], header);
    entries.row.push_back(static_cast<Row>(place[0] - 1));
    entries.column.push_back(static_cast<Row>(place[1] - 1));
  }
}

/// Gives an array's values their places, down the columns, and drops the zeros. `before` values come earlier.
void place_values(Entries& entries, const MarketHeader& header, std::int64_t before) {
  const auto top = [&](std::int64_t j) {
    return header.symmetry == Mirroring::general ? 0 : j + (header.symmetry == Mirroring::skew ? 1 : 0);
  };
  std::int64_t j = 0;
  std::int64_t i = top(0) + before;
  for (std::size_t k = 0; k < entries.real.size(); ++k, ++i) {
    while (i >= header.rows) i += top(++j) - header.rows;
    if (entries.value(k) == 0.0) continue;
    entries.real[entries.row.size()] = entries.real[k];
    if (entries.complex) entries.imaginary[entries.row.size()] = entries.imaginary[k];
    entries.row.push_back(static_cast<Row>(i));
    entries.column.push_back(static_cast<Row>(j));
  }
  entries.real.resize(entries.row.size());
  if (entries.complex) entries.imaginary.resize(entries.row.size());
}

}  // namespace

MatrixFile read_matrix_market(TextReader& in, const Comm& comm) {
  MarketHeader header;
  Entries entries;
  comm.agree([&] {
    header = read_market_header(in);
    entries = {
        .name = in.path(), .rows = header.rows, .columns = header.columns, .complex = header.numbers == 2};
    read_market_share(in, header, entries, comm);
  });
  const auto counts = comm.gather_all(std::vector<std::int64_t>{std::ssize(entries.real)});
  if (const std::int64_t total = std::reduce(counts.begin(), counts.end()); total != header.count) {
    fail_at(in.path(), header.size_line,
            fmt::format("the header promises {} entries, but the file holds {}", header.count,
                        total > header.count ? "more" : fmt::format("only {}: is it cut short?", total)));
  }
  if (header.array) place_values(entries, header, std::reduce(counts.begin(), counts.begin() + comm.rank()));
  apply_symmetry(entries, header.symmetry, comm);
  return {.format = "Matrix Market," + header.description, .entries = std::move(entries)};
}

}  // namespace isotrope
