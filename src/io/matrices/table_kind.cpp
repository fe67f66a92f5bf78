#include "io/matrices/table_kind.hpp"

#include <algorithm>
#include <set>

#include "io/matrices/unknown_lists.hpp"
#include "io/text/table_sample.hpp"

namespace isotrope {
namespace {

using SampleLine = TableSample::Line;

/// In at least two rows of three.
bool mostly(const TableSample& sample, const std::function<bool(const SampleLine&)>& holds) {
  return 3 * std::ranges::count_if(sample.rows, holds) >= 2 * std::ssize(sample.rows);
}

bool is_label(const std::string& cell) { return parse_integer(cell) > 0; }

/// Ansys's first line is a label alone if that node lies at the origin.
bool lists_nodes(const TableSample& sample) {
  const auto is_written = [](const SampleLine& row) { return parse_nwrite_line(row.text).has_value(); };
  const auto has_reals = [](const SampleLine& row) { return row.text.find('.') != not_found; };
  if (std::ranges::all_of(sample.rows, is_written) && std::ranges::any_of(sample.rows, has_reals))
    return true;
  std::vector<std::int64_t> labels;
  for (const SampleLine& row : sample.rows) {
    const auto label = parse_integer(row.cells[0]);
    if (label >= 0 && (row.cells.size() == 4 || row.cells.size() == 7)) labels.push_back(*label);
  }
  const std::set different(labels.begin(), labels.end());
  // A square table is a matrix, unless its first column rises and stands out from the others.
  if (sample.square()) {
    return different.size() == sample.width && std::ranges::is_sorted(labels) &&
           std::ranges::all_of(
               sample.rows,
               [](const SampleLine& row) { return row.cells[0].find_first_of(".,eE") == not_found; }) &&
           (!sample.plain_integers() || labels.back() - labels.front() + 1 == std::ssize(labels));
  }
  return 3 * different.size() >= 2 * sample.rows.size();
}

/// "12.3", "12 3", "12 UZ" or "4 12 UZ".
bool names_unknown(const SampleLine& row) {
  constexpr std::int64_t last_direction = 30;  // Abaqus's temperatures and pressures go so far.
  const std::string& last = row.cells.back();
  if (row.cells.size() == 1) {
    const std::size_t point = last.find('.');
    return point != not_found && point + 2 == last.size() && is_label(last.substr(0, point)) &&
           last.back() > '0' && last.back() <= '6';
  }
  if (row.cells.size() > 3 || !is_label(row.cells[0])) return false;
  const bool numbered = row.cells.size() == 2 && is_label(last) && parse_integer(last) <= last_direction;
  return numbered ||
         (is_letter(last[0]) && last.size() <= 4 && lower_case(last) != "nan" && lower_case(last) != "inf");
}

/// A face has no row twice. With three or five in every line, whole numbers are a list of entries.
bool lists_rows(const TableSample& sample) {
  std::set<std::string> different;
  std::size_t count = 0;
  for (const SampleLine& row : sample.rows) {
    count += row.cells.size();
    std::ranges::copy_if(row.cells, std::inserter(different, different.end()), is_label);
  }
  const bool even = std::ranges::all_of(
      sample.rows, [&](const SampleLine& row) { return row.cells.size() == sample.width; });
  if (sample.width > 1 && even && (sample.square() || sample.width == 3 || sample.width == 5)) return false;
  return sample.width == 1 ? mostly(sample, [](const SampleLine& row) { return is_label(row.cells[0]); })
                           : different.size() == count;
}

}  // namespace

TableKind recognise_table(TextReader& in) {
  DataLines lines(in);
  if (!lines.next()) return TableKind::matrix;
  if (lines.column({"x"}) && lines.column({"z"})) return TableKind::nodes;
  if (lines.column({"node"}) && lines.column({"dof", "direction"}) && in.fields().size() <= 3)
    return TableKind::dofs;
  if (lines.headings().size() > 1 && lines.column({"frequency", "freq", "hz"})) return TableKind::measured;
  const bool labelled_rows = !lines.headings().empty() && lines.headings()[0].empty();
  const TableSample sample = sample_table(in);
  if (sample.rows.empty() || labelled_rows || sample.rows[0].cells[0].empty()) return TableKind::matrix;
  if (lists_nodes(sample)) return TableKind::nodes;
  if (mostly(sample, names_unknown) && !(sample.square() && sample.width == 2)) return TableKind::dofs;
  return lists_rows(sample) ? TableKind::face : TableKind::matrix;
}

}  // namespace isotrope
