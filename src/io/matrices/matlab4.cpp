/// MATLAB's version 4 ("MAT-File Format", level 4): a chain of variables, each with five words, a name and
/// its numbers by columns. It is read here because SciPy lists a sparse matrix's entries in any order, and
/// matio expects them by columns.
#include <cmath>

#include <fmt/core.h>

#include "core/limits.hpp"
#include "io/matrices/matrix_formats.hpp"
#include "io/text/binary_numbers.hpp"

namespace isotrope {
namespace {

struct Level4Header {
  enum Form { dense, text, sparse };

  std::string name;
  BinaryType type;
  Form form = dense;
  std::size_t rows = 0;
  std::size_t columns = 0;
  /// The imaginary parts follow all the real ones.
  bool complex = false;

  [[nodiscard]] std::size_t count() const { return rows * columns * (complex ? 2 : 1); }
};

/// The first word's decimal digits give the order of bytes, 0, the type of number, and the form.
Level4Header read_level4_header(TextReader& in) {
  constexpr std::array<BinaryType, 6> types{{{'f', 8}, {'f', 4}, {'i', 4}, {'i', 2}, {'u', 2}, {'u', 1}}};
  constexpr std::size_t longest_name = 4096;
  const auto words = in.binary<std::array<char, 20>>("a variable's header");
  const bool big_endian = words[0] == 0 && words[1] == 0 && words[2] != 0;
  const auto word = [&](std::size_t k) {
    return static_cast<std::size_t>(BinaryType{'u', 4, big_endian}.decode(&words.at(4 * k)));
  };
  const std::size_t code = word(0);
  if (code >= 2000 && code < 5000) in.fail("the numbers are in the format of a VAX or a Cray");
  if (code / 100 != (big_endian ? 10 : 0) || code / 10 % 10 >= types.size() ||
      code % 10 > Level4Header::sparse || std::max(word(1), word(2)) > largest_order || word(3) > 1 ||
      word(4) > longest_name) {
    in.fail("the MATLAB file is damaged: this is no header of a variable");
  }
  Level4Header header{std::string(word(4), '\0'),
                      types.at(code / 10 % 10),
                      static_cast<Level4Header::Form>(code % 10),
                      word(1),
                      word(2),
                      word(3) == 1};
  header.type.big_endian = big_endian;
  in.read_bytes(header.name.data(), header.name.size(), "a variable's name");
  header.name = as_utf8(header.name.c_str());
  // Old writers mark a sparse matrix as complex, though its fourth column already holds those parts.
  if (header.form == Level4Header::sparse) header.complex = false;
  in.require_room(static_cast<std::int64_t>(header.count()), static_cast<double>(header.type.bytes),
                  "numbers");
  return header;
}

/// A sparse matrix is stored as a table of row, column, real part and perhaps imaginary part. Its last row
/// has the size.
void add_sparse_table(const Level4Header& header, const std::vector<double>& table, Entries& entries) {
  const auto damaged = [&] {
    fail_at(entries.name, fmt::format("the sparse matrix {} is damaged", excerpt(header.name)));
  };
  if (header.rows == 0 || header.columns < 3 || header.columns > 4) damaged();
  const auto cell = [&](std::size_t k, std::size_t column) { return table[k + column * header.rows]; };
  const auto index = [&](double number, Row least, Row most) {
    if (!(number >= least && number <= most) || number != std::trunc(number)) damaged();
    return static_cast<Row>(number);
  };
  const std::size_t last = header.rows - 1;
  entries.rows = index(cell(last, 0), 0, largest_order);
  entries.columns = index(cell(last, 1), 0, largest_order);
  entries.complex = header.columns == 4;
  for (std::size_t k = 0; k < last; ++k) {
    add_stored(entries, index(cell(k, 0), 1, entries.rows) - 1, index(cell(k, 1), 1, entries.columns) - 1,
               {cell(k, 2), entries.complex ? cell(k, 3) : 0}, header.name);
  }
}

struct Level4File {
  std::vector<std::string> names;
  Level4Header header;
  std::vector<double> numbers;
};

/// Keeps the numbers of the variable that is wanted, or for an empty name those of the first.
Level4File scan_level4(TextReader& in, const std::optional<std::string>& wanted) {
  Level4File file;
  while (!in.at_end()) {
    const Level4Header header = read_level4_header(in);
    const ReadBytes read = in.bytes_of("the last number of " + excerpt(header.name));
    if (wanted && (wanted->empty() ? file.names.empty() : header.name == wanted)) {
      require_memory(3.0 * sizeof(double) * static_cast<double>(header.count()), in.path());
      file.header = header;
      file.numbers = read_binary_numbers(read, header.type, header.count());
    } else {
      std::array<char, 4096> passed{};
      for (std::size_t left = header.count() * header.type.bytes; left > 0;
           left -= std::min(left, passed.size()))
        read(passed.data(), std::min(left, passed.size()));
    }
    file.names.push_back(header.name);
  }
  return file;
}

}  // namespace

std::vector<std::string> matlab4_names(TextReader& in) { return scan_level4(in, std::nullopt).names; }

MatrixFile read_matlab4(TextReader& in, const std::string& name) {
  const auto [names, header, numbers] = scan_level4(in, name);
  pick_matrix(in.path(), name, names);
  if (header.form == Level4Header::text)
    fail_at(in.path(), excerpt(header.name) + " is text, not a numeric matrix");
  Entries entries{.name = in.path(),
                  .rows = static_cast<Row>(header.rows),
                  .columns = static_cast<Row>(header.columns),
                  .complex = header.complex};
  if (header.form == Level4Header::sparse) {
    add_sparse_table(header, numbers, entries);
    return {.format = "MATLAB v4, sparse", .entries = std::move(entries)};
  }
  const std::size_t count = header.rows * header.columns;
  for (std::size_t k = 0; k < count; ++k)
    add_stored(entries, k % header.rows, k / header.rows,
               {numbers[k], header.complex ? numbers[count + k] : 0}, header.name);
  return {.format = "MATLAB v4, dense", .entries = std::move(entries)};
}

}  // namespace isotrope
