/// Matrices of which a file holds one triangle.
#include <algorithm>

#include <fmt/core.h>

#include "io/matrices/matrix_formats.hpp"

namespace isotrope {
namespace {

/// An entry's place below the diagonal, and in the lowest bit whether it stood above.
std::uint64_t packed_place(Row i, Row j) {
  return static_cast<std::uint64_t>(std::max(i, j)) << 32U |
         static_cast<std::uint64_t>(std::min(i, j)) << 1U | (i < j ? 1U : 0U);
}

void check_diagonal(const Entries& entries, Mirroring symmetry) {
  for (std::size_t k = 0; k < entries.row.size(); ++k) {
    if (entries.row[k] != entries.column[k]) continue;
    const bool imaginary = entries.complex && entries.imaginary[k] != 0;
    if (imaginary || (symmetry == Mirroring::skew && entries.real[k] != 0)) {
      fail_at(entries.name, fmt::format("the diagonal entry in row {} must be {}", entries.row[k] + 1,
                                        symmetry == Mirroring::skew ? "0 in a skew-symmetric matrix"
                                                                    : "real in a Hermitian matrix"));
    }
  }
}

}  // namespace

bool fills_both_sides(const Entries& entries, const Comm& comm) {
  bool below = false;
  bool above = false;
  for (std::size_t k = 0; k < entries.row.size(); ++k) {
    below |= entries.row[k] > entries.column[k];
    above |= entries.row[k] < entries.column[k];
  }
  below = comm.any(below);
  return comm.any(above) && below;
}

/// The places are dealt to the ranks by row and sorted. An entry and its mirror image are then neighbours
/// that differ in the lowest bit.
std::optional<std::pair<Row, Row>> find_mirrored_entry(const Entries& entries, const Comm& comm) {
  if (!fills_both_sides(entries, comm)) return std::nullopt;
  std::vector<std::uint64_t> places(entries.row.size());
  std::ranges::transform(entries.row, entries.column, places.begin(), packed_place);
  std::ranges::sort(places);
  std::vector<int> counts(comm.size());
  for (const auto place : places) ++counts[(place >> 32U) * comm.size() / entries.rows];
  places = comm.exchange(std::move(places), counts);
  if (comm.size() > 1) std::ranges::sort(places);
  const auto twin = std::ranges::adjacent_find(places, [](auto a, auto b) { return (a ^ b) == 1; });
  const auto found = comm.gather_all(std::vector(twin, twin == places.end() ? twin : twin + 1));
  if (found.empty()) return std::nullopt;
  return std::pair(static_cast<Row>(found[0] >> 32U), static_cast<Row>((found[0] & 0xFFFFFFFFU) >> 1U));
}

void apply_symmetry(Entries& entries, Mirroring symmetry, const Comm& comm) {
  if (symmetry == Mirroring::general) return;
  if (const auto place = find_mirrored_entry(entries, comm)) {
    fail_at(
        entries.name,
        fmt::format("the header says that one triangle is stored, but there are entries at both ({0}, {1}) "
                    "and ({1}, {0}): keep one triangle, or declare the matrix general",
                    place->first + 1, place->second + 1));
  }
  entries.symmetric =
      symmetry == Mirroring::symmetric || (symmetry == Mirroring::hermitian && !entries.complex);
  if (entries.symmetric) return;
  comm.agree([&] {
    check_diagonal(entries, symmetry);
    entries.add_mirror_images(
        [&](auto value) { return symmetry == Mirroring::skew ? -value : std::conj(value); });
  });
}

}  // namespace isotrope
