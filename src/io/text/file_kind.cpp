#include "io/text/file_kind.hpp"

#include <algorithm>
#include <array>
#include <filesystem>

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

/// These take a line in lower case, without blanks at its ends.
bool is_card(std::string_view line) {
  if (line.starts_with("begin bulk") || line.starts_with("begin super")) return true;
  const std::size_t field = line.find_first_not_of(" \t*,", 4);
  if (field == not_found || field == 4) return false;
  return line.starts_with("dmig") || (line.starts_with("grid") && line[field] >= '0' && line[field] <= '9');
}

bool is_keyword(std::string_view line) {
  if (!line.starts_with('*')) return false;
  const std::string_view word = trimmed(line.substr(1, line.find(',') - 1));
  return word == "node" || word == "heading" || word == "include" || word == "part" || word == "element";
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
  if (is_matlab(head)) return FileKind::matlab;
  if (trimmed(head).empty()) return FileKind::empty;
  // The first line that only one format has decides, so titles and comments may stand above it.
  for (std::string_view rest = head; !rest.empty();) {
    const std::size_t length =
        std::ranges::find_if(rest, [](char c) { return c == '\n' || c == '\r'; }) - rest.begin();
    const std::string line = lower_case(trimmed(rest.substr(0, length)));
    rest.remove_prefix(std::min(length + 1, rest.size()));
    if (line.find('\0') != not_found) return FileKind::binary;
    if (line.empty() || (line[0] >= '0' && line[0] <= '9')) continue;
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

std::string_view spelled(FileKind kind) {
  constexpr std::array names{"empty",
                             "a MATLAB file",
                             "a Gmsh mesh",
                             "binary data of an unknown kind (of MATLAB's, versions 5 to 7.3 are read)",
                             "a Matrix Market file",
                             "a Harwell-Boeing file",
                             "Nastran bulk data",
                             "an Abaqus or CalculiX input deck",
                             "a case file",
                             "a table"};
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
