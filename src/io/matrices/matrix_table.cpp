/// Tables of numbers without a header. One with three or five columns may be a dense matrix or a list of
/// entries. Its first rows decide, and what could well be either is refused.
#include <algorithm>
#include <numeric>
#include <set>
#include <utility>

#include <fmt/core.h>

#include "io/matrices/matrix_formats.hpp"
#include "io/text/data_lines.hpp"
#include "io/text/table_sample.hpp"

namespace isotrope {
namespace {

constexpr std::string_view dense_comments = "#%!";

/// What the first rows would be as a list of entries.
struct AsList {
  /// The rows with an index that is no whole number or is negative, and those with one that is 0.
  std::size_t misfits = 0;
  std::size_t from_zero = 0;
  std::size_t zero_values = 0;
  bool repeats = false;
  /// The different rows and columns that occur, those with a diagonal entry, and the largest.
  std::size_t unknowns = 0;
  std::size_t diagonal = 0;
  std::int64_t largest = 0;
};

/// Four columns may be a row, a column and a complex value.
AsList as_list(const TableSample& sample) {
  const bool labelled = sample.width == 5;
  const std::size_t indices = labelled ? 4 : 2;
  AsList list;
  std::set<Dof> unknowns;
  std::set<std::pair<Dof, Dof>> places;
  for (const auto& [text, cells] : sample.rows) {
    // Either reader names the fault in a row that is short, or has words.
    const auto is_value = [](const std::string& cell) { return parse_real(cell) || parse_complex(cell); };
    if (cells.size() != sample.width || !std::ranges::all_of(cells, is_value)) continue;
    std::array<std::int64_t, 4> index{};
    bool whole = true;
    for (std::size_t k = 0; k < indices; ++k) {
      const auto number = parse_integer(cells[k]);
      whole &= number.has_value();
      index.at(k) = number.value_or(0);
    }
    const Dof row = labelled ? Dof{index[0], index[1]} : Dof{0, index[0]};
    const Dof column = labelled ? Dof{index[2], index[3]} : Dof{0, index[1]};
    const std::int64_t least = std::min(row.direction, column.direction);
    if (!whole || least < 0) {
      ++list.misfits;
      continue;
    }
    list.from_zero += least == 0 ? 1 : 0;
    list.zero_values += parse_real(cells[indices]) == 0.0 ? 1 : 0;
    const bool fresh = places.emplace(row, column).second;
    list.repeats |= !fresh;
    list.diagonal += fresh && row == column ? 1 : 0;
    list.largest = std::max({list.largest, row.direction, column.direction});
    unknowns.insert({row, column});
  }
  list.unknowns = unknowns.size();
  return list;
}

[[noreturn]] void refuse_doubtful(const std::string& path, std::string_view list) {
  fail_at(path,
          fmt::format("the table may be a dense matrix or {}: save it with a Matrix Market header", list));
}

/// For a table whose indices all count from 1. FE packages write their values as reals, and give each unknown
/// a diagonal entry.
bool is_dense_of_integers(const TableSample& sample, const AsList& list, const std::string& path) {
  if (!sample.complete || !sample.plain_integers() || list.diagonal == list.unknowns) return false;
  const bool few_diagonal = 2 * list.diagonal < list.unknowns;
  const bool gaps = sample.width == 5 || static_cast<std::size_t>(list.largest) > list.unknowns;
  if (few_diagonal && gaps && sample.square()) return true;
  if ((few_diagonal && gaps) || sample.square()) refuse_doubtful(path, "a list of entries");
  return false;
}

bool is_dense(const TableSample& sample, const std::string& path) {
  if (sample.width < 3 || sample.width > 5 || sample.rows.empty()) return true;
  const AsList list = as_list(sample);
  const bool starts_plain = sample.rows[0].cells[0].find_first_of(".,eE") == not_found;
  if (starts_plain && sample.width != 4) {
    const std::size_t faults = list.misfits + list.from_zero;
    if (faults == 0) return is_dense_of_integers(sample, list, path);
    // With up to a quarter of its rows faulty it is still a list, whose reader names the first fault.
    if (!sample.square() && 4 * faults <= sample.rows.size()) return false;
  }
  // Indices from 0 or written as reals, or complex values: such a list is not read, and must not pass for a
  // dense matrix. It names no place twice, meets the diagonal, and has few zeros.
  const bool entries =
      list.misfits == 0 && !list.repeats && list.diagonal > 0 && 4 * list.zero_values < sample.rows.size();
  if (entries && (sample.square() ? starts_plain && list.diagonal == list.unknowns
                                  : sample.rows.size() > sample.width)) {
    refuse_doubtful(path, sample.width == 4    ? "a list of complex entries"
                          : list.from_zero > 0 ? "a list of entries, whose rows and columns must count from 1"
                                               : "a list of entries whose indices are written as reals");
  }
  return true;
}

/// Whether the cells are 0, 1, 2, … or 1, 2, 3, …, as `first` says.
bool counts_up(std::span<const std::string_view> cells, std::int64_t first) {
  return std::ranges::all_of(cells, [&](std::string_view cell) { return cell == std::to_string(first++); });
}

struct TableLayout {
  bool dense = true;
  std::size_t width = 0;
  /// pandas and R put a label before each row, and leave the corner above it empty.
  bool row_labels = false;
  bool starts_like_header = false;
};

/// Leaves the reader before the first row of numbers.
TableLayout find_layout(TextReader& in) {
  DataLines lines(in);
  if (!lines.next()) {
    in.fail(
        "this is not a matrix in a known format: it has no header such as \"%%MatrixMarket matrix array real "
        "general\", and no row of numbers");
  }
  const auto cells = in.fields();
  TableLayout layout{.width = cells.size(), .starts_like_header = cells.size() > 2 && counts_up(cells, 0)};
  if (cells.size() > 1 && cells[0].empty() &&
      (counts_up(cells.subspan(1), 0) || counts_up(cells.subspan(1), 1))) {
    layout.row_labels = true;
    return layout;
  }
  layout.row_labels =
      lines.headings().size() == layout.width && layout.width > 1 && lines.headings()[0].empty();
  const bool named =
      (layout.width == 3 && lines.column({"row", "i"}) == 0U && lines.column({"col", "column", "j"}) == 1U);
  if (layout.row_labels && lines.column({"row", "i"}) && lines.column({"col", "column", "j"}))
    in.fail("the list of entries has a column of labels in front: save it without the index");
  const TableSample sample = sample_table(in);
  layout.dense = layout.row_labels || (!named && is_dense(sample, in.path()));
  return layout;
}

/// How a table's numbers are spelled, to tell 1,250 from 1250.
struct MarksSeen {
  bool point = false;
  bool decimal_comma = false;
  bool doubtful_comma = false;
  bool doubtful_point = false;

  void note(std::string_view cell, bool semicolons) {
    const bool comma = cell.find(',') != not_found;
    if (may_be_thousands(cell) && comma != semicolons) {
      (comma ? doubtful_comma : doubtful_point) = true;
    } else {
      decimal_comma |= comma;
      point |= cell.find('.') != not_found;
    }
  }
};

/// Rows count from this rank's first.
void read_dense_share(TextReader& in, const TableLayout& layout, Entries& entries, MarksSeen& marks) {
  for (; in.next(dense_comments); ++entries.rows) {
    in.cut_comment(dense_comments);
    auto cells = in.fields();
    if (cells.size() != layout.width)
      in.fail(fmt::format("the row has {} numbers, and the first has {}: {}", cells.size(), layout.width,
                          excerpt(in.line())));
    if (entries.rows == largest_order) in.fail(fmt::format("a matrix has at most {} rows", largest_order));
    if (layout.row_labels) cells = cells.subspan(1);
    const bool semicolons = in.line().find(';') != not_found;
    for (Row j = 0; j < entries.columns; ++j) {
      marks.note(cells[j], semicolons);
      const auto complex = parse_complex(cells[j]);
      const std::complex<double> value = complex ? *complex : in.to_value(cells[j], "a value");
      if (value.imag() != 0 && !std::exchange(entries.complex, true))
        entries.imaginary.resize(entries.real.size());
      if (value != 0.0) entries.add(entries.rows, j, value);
    }
  }
}

void refuse_thousands(const MarksSeen& marks, const std::string& path, const Comm& comm) {
  const bool point = comm.any(marks.point);
  const bool decimal_comma = comm.any(marks.decimal_comma);
  const bool doubtful_comma = comm.any(marks.doubtful_comma);
  const bool doubtful_point = comm.any(marks.doubtful_point);
  if ((decimal_comma && (point || doubtful_point)) || (doubtful_comma && !decimal_comma)) {
    fail_at(path,
            "a comma or point in the numbers may mark thousands or decimals: save them with decimal points "
            "alone");
  }
}

MatrixFile read_dense_table(TextReader& in, const TableLayout& layout, const Comm& comm) {
  Entries entries{.name = in.path(), .columns = static_cast<Row>(layout.width - (layout.row_labels ? 1 : 0))};
  MarksSeen marks;
  comm.agree([&] {
    in.keep_share(comm.rank(), comm.size());
    read_dense_share(in, layout, entries, marks);
  });
  refuse_thousands(marks, in.path(), comm);
  const auto counts = comm.gather_all(std::vector<std::int64_t>{entries.rows});
  const std::int64_t rows = std::reduce(counts.begin(), counts.end());
  if (rows > largest_order) fail_at(in.path(), fmt::format("a matrix has at most {} rows", largest_order));
  if (layout.starts_like_header && rows == entries.columns + 1)
    fail_at(in.path(),
            "the first row, 0, 1, 2, …, may be a header above a square matrix: remove it, or write it with "
            "decimal points");
  const auto before = static_cast<Row>(std::reduce(counts.begin(), counts.begin() + comm.rank()));
  for (Row& row : entries.row) row += before;
  entries.rows = static_cast<Row>(rows);
  if (comm.any(entries.complex)) entries.imaginary.resize(entries.real.size());
  return {.format = "a dense table", .entries = std::move(entries)};
}

}  // namespace

MatrixFile read_matrix_table(TextReader& in, const Comm& comm) {
  TableLayout layout;
  comm.agree([&] { layout = find_layout(in); });
  return layout.dense ? read_dense_table(in, layout, comm) : read_entry_list(in, layout.width == 5, comm);
}

}  // namespace isotrope
