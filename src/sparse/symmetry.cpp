#include "sparse/symmetry.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

#include <fmt/core.h>

#include "core/limits.hpp"
#include "core/structure.hpp"
#include "core/structure_advice.hpp"
#include "isotrope/core/errors.hpp"
#include "kernels/rotation.hpp"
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

/// The worst of the `defects` beside the sums of the two rows of its place.
Defect worst_local_defect(const Entries& a, const std::vector<Defect>& defects, const Comm& comm) {
  std::vector<double> sums(a.rows);
  for (std::size_t k = 0; k < a.row.size(); ++k) sums[a.row[k]] += std::abs(a.value(k));
  comm.sum_all(sums);
  const auto relative = [](const Defect& defect) { return defect.size / defect.scale; };
  Defect worst{.scale = 1};
  for (Defect defect : defects) {
    defect.scale = std::max(defect.scale, std::sqrt(sums[defect.row]) * std::sqrt(sums[defect.column]));
    if (relative(defect) > relative(worst)) worst = defect;
  }
  return std::ranges::max(comm.gather_all(std::vector{worst}), {}, relative);
}

/// The lower triangle of (A + sign·Aᵀ)/2, after checking that it differs little from A's.
Entries lower_triangle(const Entries& a, double sign, const Comm& comm, double tolerance) {
  auto mine = deal<Entry>(comm, [&](const auto& send) {
    for (std::size_t k = 0; k < a.row.size(); ++k) {
      send(std::max(a.row[k], a.column[k]) % comm.size(), Entry{a.row[k], a.column[k], a.value(k)});
    }
  });
  std::ranges::sort(mine, {}, [](const Entry& entry) {
    const auto [i, j] = entry.place();
    return (std::int64_t{i} << 32) + j;
  });
  Entries result{.name = a.name, .rows = a.rows, .columns = a.columns, .complex = a.complex};
  Defect defect;
  std::vector<Defect> suspects;
  // The largest defects of the structures that a matrix has as a rule if it lacks this one.
  double opposite = 0;
  double hermitian = 0;
  for (auto entry = mine.begin(); entry != mine.end();) {
    const auto [i, j] = entry->place();
    Complex lower = 0;
    Complex upper = 0;
    for (; entry != mine.end() && entry->place() == std::pair(i, j); ++entry) {
      if (entry->row >= entry->column) lower += entry->value;
      if (entry->row <= entry->column) upper += entry->value;
    }
    result.add(i, j, lower / 2.0 + sign * upper / 2.0);
    const double larger = std::max(std::abs(lower), lower == sign * upper ? 0 : std::abs(upper));
    defect.scale = std::max(defect.scale, larger);
    opposite = std::max(opposite, magnitude(lower + sign * upper));
    hermitian = std::max(hermitian, magnitude(lower - std::conj(upper)));
    if (lower == sign * upper) continue;
    const double size = std::abs(lower - sign * upper);
    if (size > defect.size) defect = {size, defect.scale, i, j};
    if (size > local_tolerance(tolerance) * larger) suspects.push_back({size, larger, i, j});
  }
  defect = worst_of_all_ranks(defect, comm);
  const std::string complaint = fmt::format("{} is not {}symmetric", a.name, sign < 0 ? "skew-" : "");
  require_small(defect, complaint, tolerance, [&](Structure other) {
    const auto holds = [&](double size) {
      return comm.max(size) <= gross_defect * gross_defect * defect.scale;
    };
    if (other == Structure::hermitian) return holds(hermitian);
    return other == (sign < 0 ? Structure::symmetric : Structure::skew_symmetric) && holds(opposite);
  });
  if (comm.any(!suspects.empty()))
    require_locally_small(worst_local_defect(a, suspects, comm), complaint, tolerance);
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
