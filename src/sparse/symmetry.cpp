#include "sparse/symmetry.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

#include <fmt/core.h>

#include "core/limits.hpp"
#include "core/structure.hpp"
#include "isotrope/core/errors.hpp"
#include "sparse/deal.hpp"

namespace isotrope {
namespace {

struct Entry {
  Row row, column;
  Complex value;

  /// The same for an entry and its mirror image.
  [[nodiscard]] std::pair<Row, Row> place() const { return {std::max(row, column), std::min(row, column)}; }
};

Defect worst_of_all_ranks(const Defect& own, const Comm& comm) {
  const auto all = comm.gather_all(std::vector{own});
  Defect worst = std::ranges::max(all, {}, &Defect::size);
  worst.scale = std::ranges::max(all, {}, &Defect::scale).scale;
  return worst;
}

/// The lower triangle of (A + sign·Aᵀ)/2, after checking that it differs little from A's.
Entries lower_triangle(const Entries& a, double sign, const Comm& comm, double tolerance) {
  auto mine = deal<Entry>(comm, [&](const auto& send) {
    for (std::size_t k = 0; k < a.row.size(); ++k) {
      send(std::max(a.row[k], a.column[k]) % comm.size(), Entry{a.row[k], a.column[k], a.value(k)});
    }
  });
  std::ranges::sort(mine, {}, &Entry::place);
  Entries result{.name = a.name, .rows = a.rows, .columns = a.columns, .complex = a.complex};
  Defect defect;
  for (auto entry = mine.begin(); entry != mine.end();) {
    const auto [i, j] = entry->place();
    Complex lower = 0;
    Complex upper = 0;
    for (; entry != mine.end() && entry->place() == std::pair(i, j); ++entry) {
      if (entry->row >= entry->column) lower += entry->value;
      if (entry->row <= entry->column) upper += entry->value;
    }
    defect.scale = std::max({defect.scale, std::abs(lower), std::abs(upper)});
    if (const double size = std::abs(lower - sign * upper); size > defect.size)
      defect = {size, defect.scale, i, j};
    result.add(i, j, lower / 2.0 + sign * upper / 2.0);
  }
  require_small(worst_of_all_ranks(defect, comm),
                fmt::format("{} is not {}symmetric", a.name, sign < 0 ? "skew-" : ""), tolerance);
  return result;
}

}  // namespace

void require_room(const Entries& a, const Comm& comm) {
  if (a.rows == 0) throw InputError(fmt::format("{} has no rows", a.name));
  constexpr double bytes_per_row = 1000;  // Two bases of some thirty vectors.
  comm.agree([&] {
    require_memory(bytes_per_row * a.rows / comm.size(), fmt::format("{}, of order {},", a.name, a.rows));
  });
}

void require_finite(const Entries& entries, const Comm& comm) {
  comm.agree([&] {
    for (std::size_t k = 0; k < entries.row.size(); ++k) {
      const Complex value = entries.value(k);
      if (!std::isfinite(value.real()) || !std::isfinite(value.imag())) {
        throw InputError(fmt::format("{}: the entry in row {}, column {} is not a finite number",
                                     entries.name, entries.row[k] + 1, entries.column[k] + 1));
      }
    }
  });
}

Entries require_symmetric(Entries entries, const Comm& comm, double tolerance) {
  require_square({entries.rows, entries.columns}, entries.name);
  require_finite(entries, comm);
  if (!entries.symmetric) entries = lower_triangle(entries, 1, comm, tolerance);
  entries.symmetric = true;
  return entries;
}

Entries require_skew_symmetric(Entries entries, const Comm& comm, double tolerance) {
  require_square({entries.rows, entries.columns}, entries.name);
  require_finite(entries, comm);
  entries = lower_triangle(in_full(std::move(entries)), -1, comm, tolerance);
  entries.add_mirror_images(std::negate());
  return entries;
}

Entries in_full(Entries entries) {
  if (entries.symmetric) entries.add_mirror_images(std::identity());
  return entries;
}

}  // namespace isotrope
