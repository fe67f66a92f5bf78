#include "bloch/sparse_pairs.hpp"

#include <utility>

#include "bloch/bloch_pairs.hpp"
#include "core/counting.hpp"
#include "core/structure.hpp"
#include "isotrope/core/errors.hpp"
#include "krylov/estimates.hpp"
#include "krylov/unstructured.hpp"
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

/// Adds `a` to the real and the imaginary term, with row i in row `row[i]`.
void add_parts(const Entries& a, const std::vector<Row>& row, std::vector<Entries>& terms) {
  for (std::size_t k = 0; k < a.row.size(); ++k) {
    if (a.real[k] != 0) terms[0].add(row[a.row[k]], a.column[k], a.real[k]);
    if (a.complex && a.imaginary[k] != 0) terms[1].add(row[a.row[k]], a.column[k], a.imaginary[k]);
  }
}

SparseUnits check_and_balance(Entries& a0, Entries& a1, const Comm& comm, double structure_tolerance,
                              bool balance) {
  require_square({a0.rows, a0.columns}, a0.name);
  require_same_size({a0.rows, a0.columns}, a0.name, {a1.rows, a1.columns}, a1.name);
  require_room(a0, comm);
  a0 = require_symmetric(std::move(a0), comm, structure_tolerance);
  require_finite(a1, comm);
  a1 = in_full(std::move(a1));
  return {{&a0, &a1}, comm, balance};
}

BlochOperator bloch_operator_of(Entries a0, Entries a1, const Comm& comm) {
  const std::vector<Row> left = nonzero_rows(a1, comm);
  std::vector<Row> right = counting<Row>(left.size(), a0.rows);
  const Row order = a0.rows + static_cast<Row>(left.size());
  std::vector<Entries> terms(2, {.rows = order, .columns = order, .symmetric = true});
  std::vector<Row> row = counting<Row>(a0.rows);
  add_parts(std::exchange(a0, {}), row, terms);
  for (std::size_t k = 0; k < left.size(); ++k) row[left[k]] = right[k];
  add_parts(std::exchange(a1, {}), row, terms);
  return {std::move(terms), left, right, comm};
}

}  // namespace

SparsePalindromic::SparsePalindromic(Entries a0, Entries a1, const Comm& comm, double structure_tolerance,
                                     bool balance)
    : units_(check_and_balance(a0, a1, comm, structure_tolerance, balance)),
      bloch(bloch_operator_of(std::move(a0), std::move(a1), comm)) {}

void SparsePalindromic::restore(const Quadratic& problem, Complex lambda, ComplexVector& x,
                                double& residual) const {
  if (!units_.changed()) return;
  residual = units_.restore(bloch.folded(), bloch.number(), x, residual_vector(problem, lambda, x)) /
             QuadraticNorms{units_.norms()[0], units_.norms()[1]}.at(lambda);
}

PairsRequest SparsePalindromic::localized(PairsRequest request) const {
  const Layout& layout = bloch.folded();
  request.start =
      units_.local_guess(layout, bloch.number(), shared_start(request, layout.order(), layout.comm()));
  return request;
}

Transfer SparsePalindromic::to_rows(std::vector<Row> rows) const {
  for (Row& row : rows) row = bloch.number()[row];
  return {bloch.folded(), std::move(rows)};
}

ReciprocalSpectrum palindromic_pairs(Entries a0, Entries a1, const std::vector<Row>& rows, const Comm& comm,
                                     const PairsRequest& given, KrylovMethod* used) {
  require_valid(given);
  const SparsePalindromic input(std::move(a0), std::move(a1), comm, given.structure_tolerance, given.balance);
  const PairsRequest request = input.localized(given);
  BlochPairs solver(input.bloch, request);
  ReciprocalSpectrum spectrum = estimated_spectrum(
      solver.problem(), request,
      [&](const PairsRequest& own) {
        return own.method == request.method ? solver.solve(parts_weights())
                                            : BlochPairs(input.bloch, own).solve(parts_weights());
      },
      used);
  const Transfer transfer = input.to_rows(rows);
  for (ReciprocalPair& pair : spectrum.pairs) {
    input.restore(solver.problem(), pair.value, pair.vector, pair.residual);
    input.restore(solver.problem(), pair.reciprocal, pair.reciprocal_vector, pair.reciprocal_residual);
    pair.vector = transfer.pull<Complex>(pair.vector);
    pair.reciprocal_vector = transfer.pull<Complex>(pair.reciprocal_vector);
  }
  return spectrum;
}

Spectrum unstructured_pairs(Entries a0, Entries a1, const std::vector<Row>& rows, const Comm& comm,
                            const PairsRequest& request) {
  require_valid(request);
  const SparsePalindromic input(std::move(a0), std::move(a1), comm, request.structure_tolerance,
                                request.balance);
  BlochQuadratic problem(input.bloch, request.solver);
  problem.set_weights(parts_weights());
  Spectrum spectrum = unstructured_eigenvalues(problem, request);
  for (Index j = 0; j < spectrum.vectors.cols(); ++j) {
    ComplexVector x = spectrum.vectors.col(j);
    input.restore(problem, spectrum.values[j], x, spectrum.residuals[j]);
    spectrum.vectors.col(j) = x;
  }
  spectrum.vectors = input.to_rows(rows).pull<Complex>(spectrum.vectors);
  return spectrum;
}

}  // namespace isotrope
