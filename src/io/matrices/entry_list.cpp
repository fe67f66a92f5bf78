/// Sparse matrices without a header, one entry a line: `row column value` from Abaqus or CalculiX, and `node
/// dof node dof value` from Abaqus. A file that holds one triangle is taken to be symmetric.
#include <algorithm>

#include <fmt/core.h>

#include "io/matrices/matrix_formats.hpp"

namespace isotrope {
namespace {

constexpr std::string_view list_comments = "#%!*";
constexpr std::size_t plain_width = 3;

void read_listed_share(TextReader& in, bool labelled, DofNumbers& numbers, Entries& entries) {
  std::array<std::int64_t, 4> all{};
  const auto place = std::span(all).first(labelled ? 4 : 2);
  const auto counted = [&](std::int64_t index) {
    if (index < 1 || index > largest_order) {
      in.fail(fmt::format("{} count from 1 to {}, not {}",
                          labelled ? "degrees of freedom" : "rows and columns", largest_order, index));
    }
    return static_cast<Row>(index);
  };
  for (double value = 0; in.next(list_comments);) {
    if (!in.take_plain(place, {&value, 1})) {
      for (auto& index : place)
        index = in.integer(labelled ? "a node or a degree of freedom" : "a row or a column");
      value = in.value("a value");
      if (in.has_field()) in.cut_comment("#%!");
      in.end_of_line();
    }
    if (labelled) {
      entries.add(numbers({all[0], counted(all[1])}), numbers({all[2], counted(all[3])}), value);
    } else {
      entries.add(counted(all[0]) - 1, counted(all[1]) - 1, value);
    }
  }
}

/// Three numbers on each line may also be a Matrix Market file without its banner, or a dense 3 × 3 table.
void refuse_look_alikes(const Entries& entries, const Comm& comm) {
  const double count = comm.sum(static_cast<double>(entries.row.size()));
  std::vector<std::array<double, 3>> first;
  for (std::size_t k = 0; k < std::min(entries.row.size(), plain_width); ++k) {
    first.push_back({entries.row[k] + 1.0, entries.column[k] + 1.0, entries.real[k]});
  }
  first = comm.gather_all(std::move(first));
  if (std::max(first[0][0], first[0][1]) == entries.rows && entries.rows > 1 && first[0][2] == count - 1) {
    fail_at(entries.name,
            "the first line looks like a size and a count: put the %%MatrixMarket banner above it");
  }
  const auto diagonal = std::ranges::count_if(first, [](const auto& line) { return line[0] == line[1]; });
  if (count == plain_width && diagonal != entries.rows) {
    fail_at(entries.name,
            "these may be three entries or a dense 3 × 3 matrix: add a Matrix Market header, or write a "
            "dense matrix with decimal points");
  }
}

}  // namespace

Row DofNumbers::operator()(const Dof& dof) {
  const auto [place, fresh] = rows_.try_emplace(dof, static_cast<Row>(dofs_.size()));
  if (fresh) dofs_.push_back(dof);
  return place->second;
}

void DofNumbers::finish(MatrixFile& file, const Comm& comm) const {
  file.dofs = comm.gather_all(dofs_);
  std::ranges::sort(file.dofs);
  file.dofs.erase(std::unique(file.dofs.begin(), file.dofs.end()), file.dofs.end());
  std::vector<Row> rows;
  for (const Dof& dof : dofs_)
    rows.push_back(static_cast<Row>(std::ranges::lower_bound(file.dofs, dof) - file.dofs.begin()));
  for (Row& row : file.entries.row) row = rows[row];
  for (Row& column : file.entries.column) column = rows[column];
  file.entries.rows = file.entries.columns = static_cast<Row>(file.dofs.size());
  file.size_declared = false;
}

MatrixFile read_entry_list(TextReader& in, bool labelled, const Comm& comm) {
  MatrixFile file{.entries = {.name = in.path()}, .size_declared = false};
  Entries& entries = file.entries;
  DofNumbers numbers;
  comm.agree([&] {
    in.keep_share(comm.rank(), comm.size());
    read_listed_share(in, labelled, numbers, entries);
  });
  if (comm.sum(static_cast<double>(entries.row.size())) == 0) fail_at(in.path(), "the file holds no entries");
  if (labelled) {
    file.format = "Abaqus matrix input (node, dof, node, dof, value)";
    numbers.finish(file, comm);
    // Abaqus's triangle follows its own order of the nodes, which need not be that of their labels.
    entries.symmetric = !find_mirrored_entry(entries, comm);
    return file;
  }
  file.format = "Abaqus or CalculiX coordinates (row, column, value)";
  Row last = -1;
  for (std::size_t k = 0; k < entries.row.size(); ++k)
    last = std::max({last, entries.row[k], entries.column[k]});
  entries.rows = entries.columns = static_cast<Row>(comm.max(last)) + 1;
  refuse_look_alikes(entries, comm);
  entries.symmetric = !fills_both_sides(entries, comm);
  return file;
}

}  // namespace isotrope
