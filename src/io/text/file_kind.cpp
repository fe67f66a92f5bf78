#include "io/text/file_kind.hpp"

#include <algorithm>
#include <array>
#include <filesystem>

#include "io/text/binary_numbers.hpp"
#include "io/text/fields.hpp"

namespace isotrope {
namespace {

bool is_matlab(std::string_view head) {
  constexpr std::size_t header_bytes = 128;
  if (head.size() < header_bytes)
    return head.starts_with("MATLAB 5.0 MAT") || head.starts_with("MATLAB 7.3 MAT");
  const std::string_view mark = head.substr(header_bytes - 4, 4);  // The version, and the order of bytes.
  return (mark[0] == 0 && mark.ends_with("IM")) || (mark[1] == 0 && mark.ends_with("MI"));
}

/// Version 4 has no mark. It starts with five words: a type below 5000, the rows, the columns, 0 or 1 for
/// complex, and the length of a name that ends in a zero byte.
bool is_matlab4(std::string_view head) {
  constexpr std::size_t header_bytes = 20;
  if (head.size() < header_bytes) return false;
  return std::ranges::any_of(std::array{false, true}, [&](bool big_endian) {
    const auto word = [&](std::size_t k) {
      return static_cast<std::size_t>(BinaryType{'u', 4, big_endian}.decode(&head[4 * k]));
    };
    return word(0) < 5000 && word(3) <= 1 && word(4) > 1 &&
           head.find('\0', header_bytes) == header_bytes + word(4) - 1;
  });
}

std::optional<FileKind> binary_kind(std::string_view head) {
  if (head.starts_with("\x93NUMPY")) return FileKind::numpy;
  if (head.starts_with("PK\3\4") || head.starts_with("PK\5\6")) return FileKind::zip;
  if (head.starts_with("Octave-1-")) return FileKind::octave_binary;
  if (head.starts_with("\x89HDF")) return FileKind::hdf5;
  if (is_matlab4(head)) return FileKind::matlab4;
  return is_matlab(head) ? std::optional(FileKind::matlab) : std::nullopt;
}

/// These take a line in lower case, without blanks at its ends.
bool is_card(std::string_view line) {
  if (line.starts_with("begin bulk") || line.starts_with("begin super")) return true;
  if (line.starts_with("include") && trimmed(line.substr(7)).starts_with('\'')) return true;
  const std::size_t field = line.find_first_not_of(" \t*,", 4);
  if (field == not_found || field == 4) return false;
  return line.starts_with("dmig") || (line.starts_with("grid") && is_digit(line[field]));
}

bool is_keyword(std::string_view line) {
  if (!line.starts_with('*')) return false;
  const std::string_view word = trimmed(line.substr(1, line.find(',') - 1));
  return word == "node" || word == "heading" || word == "include" || word == "part" || word == "element";
}

bool is_ansys_command(std::string_view line) {
  return line.starts_with("nblock,") || line.starts_with("/prep7") || line.starts_with("/batch") ||
         line.starts_with("/com,ansys");
}

/// Octave's header looks like comments, and people's comments may have a name and a type too.
bool starts_octave_variable(std::string_view above, std::string_view line, std::string_view head) {
  if (!above.starts_with("# name:") || !line.starts_with("# type:")) return false;
  return line.ends_with("matrix") || line.ends_with("scalar") ||
         head.find("# Created by Octave") != not_found;
}

/// A dataset starts with -1 and then its number. A column of numbers may too, but it has no words.
bool starts_dataset(std::string_view above, std::string_view line, std::string_view rest) {
  if (above != "-1" || !is_digit(line[0])) return false;
  const auto is_wordy = [](char c) { return is_letter(c) && c != 'e' && c != 'E'; };
  return std::ranges::any_of(rest, is_wordy);
}

bool is_case_heading(std::string_view line) {
  if (!line.starts_with('[')) return false;
  const std::string_view name = trimmed(line.substr(1, line.find(']') - 1));
  return name == "cell" || name == "rail" || name == "sweep";
}

}  // namespace

bool is_matrix_market_banner(std::string_view line) {
  const std::size_t word = line.find_first_not_of("%\"");
  return word != not_found && word > 0 && lower_case(line.substr(word)).starts_with("matrixmarket");
}

bool is_harwell_boeing_type(std::string_view line) {
  std::vector<std::string_view> fields;
  split_fields(line, fields);
  if (fields.size() < 4 || fields.size() > 5 || fields[0].size() != 3) return false;
  const std::string type = lower_case(fields[0]);
  return type.find_first_of("rcip") == 0 && type.find_first_of("suhzr", 1) == 1 &&
         type.find_first_of("ae", 2) == 2 && std::all_of(fields.begin() + 1, fields.end(), [](auto field) {
           return parse_integer(field).has_value();
         });
}

FileKind recognise(std::string_view head) {
  if (const auto kind = binary_kind(head)) return *kind;
  if (trimmed(head).empty()) return FileKind::empty;
  // The first line that only one format has decides, so titles and comments may stand above it.
  std::string line;
  bool numbers_above = false;
  for (std::string_view rest = head; !rest.empty();) {
    const std::string_view text = trimmed(take_line(rest));
    if (text.empty()) continue;
    const std::string above = std::exchange(line, lower_case(text));
    if (line.find('\0') != not_found) return FileKind::binary;
    if (!numbers_above && starts_dataset(above, line, rest)) return FileKind::universal;
    numbers_above |= is_digit(line[0]);
    if (is_digit(line[0])) continue;
    if (starts_octave_variable(above, line, head)) return FileKind::octave_text;
    if (is_ansys_command(line)) return FileKind::ansys_archive;
    if (line.starts_with("$meshformat")) return FileKind::gmsh;
    if (is_matrix_market_banner(line)) return FileKind::matrix_market;
    if (is_harwell_boeing_type(line)) return FileKind::harwell_boeing;
    if (is_card(line)) return FileKind::bulk_data;
    if (is_keyword(line)) return FileKind::input_deck;
    if (is_case_heading(line)) return FileKind::case_file;
  }
  if (head.starts_with('$')) return FileKind::bulk_data;
  return head.starts_with("**") && head.find("\n*") != not_found ? FileKind::input_deck : FileKind::table;
}

bool is_binary(FileKind kind) {
  using enum FileKind;
  return std::ranges::count(std::array{binary, matlab, matlab4, numpy, zip, octave_binary, hdf5}, kind) > 0;
}

std::string_view spelled(FileKind kind) {
  constexpr std::array names{"empty",
                             "a MATLAB file",
                             "a Gmsh mesh",
                             "binary data of an unknown kind",
                             "a Matrix Market file",
                             "a Harwell-Boeing file",
                             "Nastran bulk data",
                             "an Abaqus or CalculiX input deck",
                             "a case file",
                             "a table",
                             "a MATLAB file of version 4",
                             "Octave's text",
                             "a NumPy array",
                             "a ZIP archive, such as a .npz file or a spreadsheet (save a sheet as CSV)",
                             "an Ansys archive",
                             "a universal file (UFF)",
                             "in Octave's binary format: save it with -v7 or -text",
                             "HDF5 without MATLAB's header: from Octave, save it with -v7 or -text"};
  return names.at(static_cast<std::size_t>(kind));
}

std::pair<std::string, std::string> split_argument(const std::string& argument) {
  const std::size_t colon = argument.rfind(':');
  std::error_code ignored;
  if (colon == not_found || argument.find('/', colon) != not_found ||
      std::filesystem::exists(argument, ignored)) {
    return {argument, ""};
  }
  return {argument.substr(0, colon), argument.substr(colon + 1)};
}

}  // namespace isotrope
