#include "bloch/sparse_pairs.hpp"

#include <utility>

#include "bloch/bloch_pairs.hpp"
#include "core/counting.hpp"
#include "core/structure.hpp"
#include "isotrope/core/errors.hpp"
#include "sparse/symmetry.hpp"

namespace isotrope {
namespace {

std::vector<Row> nonzero_rows(const Entries& a, const Comm& comm) {
  std::vector<double> counts(a.rows);
  for (std::size_t k = 0; k < a.row.size(); ++k) {
    if (a.value(k) != 0.0) ++counts[a.row[k]];
  }
  comm.sum_all(counts);
  std::vector<Row> rows;
  for (Row i = 0; i < a.rows; ++i) {
    if (counts[i] > 0) rows.push_back(i);
  }
  return rows;
}

double largest_part(const Entries& a) {
  double largest = 0;
  for (const auto* part : {&a.real, &a.imaginary}) {
    for (const double value : *part) largest = std::max(largest, std::abs(value));
  }
  return largest;
}

/// Adds `a` to the real and the imaginary term, with row i in row `row[i]`.
void add_parts(const Entries& a, const std::vector<Row>& row, double scale, std::vector<Entries>& terms) {
  for (std::size_t k = 0; k < a.row.size(); ++k) {
    if (a.real[k] != 0) terms[0].add(row[a.row[k]], a.column[k], scale * a.real[k]);
    if (a.complex && a.imaginary[k] != 0) terms[1].add(row[a.row[k]], a.column[k], scale * a.imaginary[k]);
  }
}

}  // namespace

BlochOperator bloch_operator_of(Entries a0, Entries a1, const Comm& comm, double structure_tolerance) {
  require_square({a0.rows, a0.columns}, a0.name);
  require_same_size({a0.rows, a0.columns}, a0.name, {a1.rows, a1.columns}, a1.name);
  require_room(a0, comm);
  a0 = require_symmetric(std::move(a0), comm, structure_tolerance);
  require_finite(a1, comm);
  a1 = in_full(std::move(a1));

  const std::vector<Row> left = nonzero_rows(a1, comm);
  std::vector<Row> right = counting<Row>(left.size(), a0.rows);
  const Row order = a0.rows + static_cast<Row>(left.size());
  std::vector<Entries> terms(2, {.rows = order, .columns = order, .symmetric = true});
  const double scale = unit_scale(comm.max(std::max(largest_part(a0), largest_part(a1))));
  std::vector<Row> row = counting<Row>(a0.rows);
  add_parts(std::exchange(a0, {}), row, scale, terms);
  for (std::size_t k = 0; k < left.size(); ++k) row[left[k]] = right[k];
  add_parts(std::exchange(a1, {}), row, scale, terms);
  return {std::move(terms), left, right, comm};
}

Transfer to_rows(const BlochOperator& bloch, std::vector<Row> rows) {
  for (Row& row : rows) row = bloch.number()[row];
  return {bloch.folded(), std::move(rows)};
}

ReciprocalSpectrum palindromic_pairs(Entries a0, Entries a1, const std::vector<Row>& rows, const Comm& comm,
                                     const PairsRequest& request) {
  require_valid(request);
  const BlochOperator bloch =
      bloch_operator_of(std::move(a0), std::move(a1), comm, request.structure_tolerance);
  ReciprocalSpectrum spectrum = to_spectrum(BlochPairs(bloch, request).solve(parts_weights()), request);
  const Transfer transfer = to_rows(bloch, rows);
  for (ReciprocalPair& pair : spectrum.pairs) {
    pair.vector = transfer.pull<Complex>(pair.vector);
    pair.reciprocal_vector = transfer.pull<Complex>(pair.reciprocal_vector);
  }
  return spectrum;
}

}  // namespace isotrope
