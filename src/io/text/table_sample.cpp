#include "io/text/table_sample.hpp"

#include <algorithm>

namespace isotrope {

bool TableSample::plain_integers() const {
  const auto is_plain = [](const std::string& cell) {
    return cell.find_first_not_of("+-0123456789") == not_found;
  };
  return std::ranges::all_of(rows, [&](const Line& row) { return std::ranges::all_of(row.cells, is_plain); });
}

TableSample sample_table(TextReader& in) {
  constexpr std::size_t most_rows = 1000;
  TableSample sample{.width = in.fields().size()};
  in.put_back();
  std::string_view rest = in.peek();
  const bool all_seen = rest.size() < peeked_bytes;
  if (!all_seen) rest = rest.substr(0, rest.find_last_of("\r\n") + 1);
  std::vector<std::string_view> fields;
  while (!rest.empty() && sample.rows.size() < most_rows) {
    std::string_view line = take_line(rest);
    line = line.substr(0, line.find_first_of("#%!*"));
    split_fields(line, fields);
    if (!fields.empty()) sample.rows.push_back({std::string(line), {fields.begin(), fields.end()}});
  }
  sample.complete = all_seen && rest.empty();
  return sample;
}

}  // namespace isotrope
