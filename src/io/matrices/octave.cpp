/// What Octave's save writes by default: for each variable the lines "# name: A" and "# type: matrix", more
/// such lines with its size, and its numbers. The members of cells and structs are written as variables too.
#include <algorithm>

#include <fmt/core.h>

#include "io/matrices/matrix_formats.hpp"

namespace isotrope {
namespace {

/// The value if the line is "# key: value".
std::optional<std::string_view> header_value(std::string_view line, std::string_view key) {
  if (!line.starts_with('#')) return std::nullopt;
  line = trimmed(line.substr(1));
  if (line.find(':') != key.size() || lower_case(line.substr(0, key.size())) != key) return std::nullopt;
  return trimmed(line.substr(key.size() + 1));
}

class OctaveReader {
 public:
  OctaveReader(TextReader& in, const Comm& comm) : in_(in), comm_(comm) {}

  /// Goes through the file, and reads the variable that is wanted, or for an empty name the first.
  std::vector<std::string> scan(const std::optional<std::string>& wanted) {
    std::vector<std::string> names;
    while (in_.next()) {
      const auto name = header_value(in_.line(), "name");
      if (!name) continue;
      const bool member = members_ > 0;
      if (member) {
        --members_;
      } else {
        names.push_back(as_utf8(std::string(*name)));
      }
      type_ = lower_case(header("type"));
      if (!member && wanted && (wanted->empty() ? names.size() == 1 : names.back() == wanted)) {
        read_variable();
      } else {
        pass_variable();
      }
    }
    return names;
  }

  MatrixFile result(const std::string& name) && {
    if (file_.format.empty())
      fail_at(in_.path(), fmt::format("{} is not a numeric matrix of two dimensions: its type is {}",
                                      excerpt(name), excerpt(unread_type_)));
    return std::move(file_);
  }

 private:
  [[nodiscard]] bool is(std::string_view word) const { return type_.find(word) != not_found; }

  std::optional<std::string_view> header_if_there(std::string_view key) {
    if (!in_.next()) return std::nullopt;
    const auto value = header_value(in_.line(), key);
    if (!value) in_.put_back();
    return value;
  }
  std::string_view header(std::string_view key) {
    in_.require_next(fmt::format("\"# {}:\"", key));
    const auto value = header_value(in_.line(), key);
    if (!value) in_.fail(fmt::format("expected \"# {}:\", found {}", key, excerpt(in_.line())));
    return *value;
  }
  Row bounded(std::string_view text, std::string_view what, std::int64_t least = 0,
              std::int64_t most = largest_order) {
    const std::int64_t value = in_.to_integer(text, what);
    if (value < least || value > most)
      in_.fail(fmt::format("expected {} from {} to {}, found {}", what, least, most, value));
    return static_cast<Row>(value);
  }

  /// "# rows" and "# columns", or "# ndims" and a line of lengths. Then the items go by columns, one a line.
  std::vector<Row> read_shape() {
    by_columns_ = header_if_there("ndims").has_value();
    if (!by_columns_)
      return {bounded(header("rows"), "a number of rows"), bounded(header("columns"), "a number of columns")};
    in_.require_next("the array's size");
    std::vector<Row> shape;
    for (const std::string_view field : in_.fields()) shape.push_back(bounded(field, "a length"));
    return shape;
  }

  /// Counts the members that follow, and passes text, which may hold anything.
  void pass_variable() {
    if (type_.ends_with("cell")) {
      double count = 1;
      for (const Row length : read_shape()) count *= length;
      members_ += count;
      return;
    }
    while (in_.next()) {
      if (header_value(in_.line(), "name")) return in_.put_back();
      const auto text = header_value(in_.line(), "length");
      if (!text) continue;
      std::int64_t length = bounded(*text, "a length");
      if (!is("string")) members_ += static_cast<double>(length);
      while (is("string") && length > 0 && in_.next_line()) length -= std::ssize(in_.raw_line()) + 1;
    }
  }

  void read_variable() {
    file_ = {.entries = {.name = in_.path(), .rows = 1, .columns = 1, .complex = is("complex")}};
    unread_type_ = type_;
    if (type_.ends_with("scalar") || type_.ends_with("bool")) {
      read_lines(1, [&](std::int64_t, std::string_view& rest) { add(0, 0, rest); });
    } else if (!type_.ends_with(" matrix") && type_ != "matrix") {
      return pass_variable();
    } else if (is("permutation")) {
      read_permutation();
    } else if (!read_matrix()) {
      return;
    }
    if (in_.next() && !in_.line().starts_with('#'))
      in_.fail("the matrix has more numbers than its header says");
    in_.put_back();
    file_.format = "Octave text, " + type_;
  }

  bool read_matrix() {
    const std::int64_t stored = is("sparse") ? in_.to_integer(header("nnz"), "a number of entries") : 0;
    in_.require_room(stored, 6, "entries");
    const auto shape = read_shape();
    if (shape.size() != 2) return false;
    const std::int64_t rows = file_.entries.rows = shape[0];
    const std::int64_t columns = file_.entries.columns = shape[1];
    if (is("sparse")) {
      read_lines(stored, [&](std::int64_t, std::string_view& rest) {
        const Row i = bounded(take_word(rest), "a row", 1, rows);
        const Row j = bounded(take_word(rest), "a column", 1, columns);
        add(i - 1, j - 1, rest);
      });
    } else if (is("diagonal")) {
      read_lines(std::min(rows, columns), [&](std::int64_t k, std::string_view& rest) { add(k, k, rest); });
    } else if (by_columns_) {
      read_lines(rows * columns,
                 [&](std::int64_t k, std::string_view& rest) { add(k % rows, k / rows, rest); });
    } else {
      read_lines(columns == 0 ? 0 : rows, [&](std::int64_t i, std::string_view& rest) {
        for (std::int64_t j = 0; j < columns; ++j) add(i, j, rest);
      });
    }
    return true;
  }

  /// For each column, or each row, the place of its 1.
  void read_permutation() {
    const Row order = file_.entries.rows = file_.entries.columns = bounded(header("size"), "a size");
    const bool of_columns = header("orient") == "c";
    read_lines(order, [&](std::int64_t k, std::string_view& rest) {
      const Row other = bounded(take_word(rest), "an index", 1, order) - 1;
      add_stored(file_.entries, of_columns ? other : k, of_columns ? k : other, 1, "");
    });
  }

  /// Each rank takes its turn at the lines.
  void read_lines(std::int64_t count, const std::function<void(std::int64_t, std::string_view&)>& take) {
    for (std::int64_t k = 0; k < count; ++k) {
      in_.require_next("the matrix's last number");
      if (in_.line().starts_with('#')) in_.fail("the matrix has fewer numbers than its header says");
      if (k % comm_.size() != comm_.rank()) continue;
      std::string_view rest = in_.line();
      take(k, rest);
      if (!rest.empty()) in_.fail("the line has more numbers than the header says: " + excerpt(in_.line()));
    }
  }

  /// Takes a value from the rest of a line. A complex one is "(1,2)".
  void add(std::int64_t i, std::int64_t j, std::string_view& rest) {
    std::string_view real = take_word(rest);
    if (real.empty()) in_.fail("the line has fewer numbers than the header says: " + excerpt(in_.line()));
    double imaginary = 0;
    if (const std::size_t comma = real.find(',');
        is("complex") && real.starts_with('(') && real.ends_with(')') && comma != not_found) {
      imaginary = in_.to_real(real.substr(comma + 1, real.size() - comma - 2), "an imaginary part");
      real = real.substr(1, comma - 1);
    }
    add_stored(file_.entries, i, j, {in_.to_real(real, "a value"), imaginary}, "");
  }

  TextReader& in_;
  Comm comm_;
  /// Of the current variable.
  std::string type_;
  bool by_columns_ = false;
  /// How many of the variables to come belong to cells and structs.
  double members_ = 0;
  /// Its format stays empty if the wanted variable is no matrix.
  MatrixFile file_;
  std::string unread_type_;
};

}  // namespace

std::vector<std::string> octave_names(TextReader& in) { return OctaveReader(in, Comm()).scan(std::nullopt); }

MatrixFile read_octave(TextReader& in, const std::string& name, const Comm& comm) {
  MatrixFile file;
  comm.agree([&] {
    OctaveReader reader(in, comm);
    const auto names = reader.scan(name);
    file = std::move(reader).result(names[pick_matrix(in.path(), name, names)]);
  });
  return file;
}

}  // namespace isotrope
