#include "waves/full_dispersion.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "bloch/equilibration.hpp"
#include "core/counting.hpp"
#include "isotrope/core/errors.hpp"
#include "krylov/unstructured.hpp"
#include "waves/motion.hpp"
#include "waves/rounding.hpp"

namespace isotrope {
namespace {

/// In the cell's own unknowns, from the vectors of the equilibrated problem.
Bay bay_of(const std::vector<CheckedPair>& pairs, const BlochOperator& bloch, const RealVector& scale) {
  const auto term_products = [&bloch](const ComplexMatrix& u) {
    std::vector<ComplexMatrix> products;
    for (Index k = 0; k < bloch.terms().count(); ++k)
      products.push_back(bloch.terms().term(k).times<Complex>(u));
    return products;
  };
  const ComplexMatrix unset(bloch.layout().size(), pairs.size());
  Bay bay{bloch.comm(), unset, unset, bloch.folded().size(), bloch.face().size(), term_products};
  for (Index j = 0; const CheckedPair& pair : pairs) {
    bay.forward.col(j) = scale.cwiseProduct(bloch.unfolded(pair.vector, pair.value));
    bay.backward.col(j++) = scale.cwiseProduct(bloch.unfolded(pair.reciprocal_vector, pair.reciprocal));
  }
  return bay;
}

/// For each pair, how far rounding the matrices may move λ to first order.
std::vector<double> rounding_errors(const std::vector<CheckedPair>& pairs, const Bay& bay,
                                    const BlochOperator& bloch, RealVector sizes) {
  sizes.tail(2 * bloch.face().size()) /= 2;
  const RealVector forward = column_norms(bay.comm, sizes.cwiseSqrt().asDiagonal() * bay.forward);
  const RealVector backward = column_norms(bay.comm, sizes.cwiseSqrt().asDiagonal() * bay.backward);
  std::vector<double> rounding;
  for (Index j = 0; j < std::ssize(pairs); ++j)
    rounding.push_back(rounding_error(pairs[j], forward(j), std::abs(pairs[j].value) * backward(j)));
  return rounding;
}

/// Marks the point as not converged if a wave's error is too large. `rounding` is that part of each.
void require_accuracy(SweepPoint& point, const std::vector<double>& rounding,
                      const WaveTolerance& tolerance) {
  for (std::size_t j = 0; j < point.waves.size() && point.converged; ++j) {
    const Wave& wave = point.waves[j];
    if (wave.error <= tolerance.error_at(wave.lambda)) continue;
    point.converged = false;
    point.warnings.push_back(
        fmt::format("λ = {:.6g}{:+.6g}i has an error of about {:.1e}{}", wave.lambda.real(),
                    wave.lambda.imag(), wave.error,
                    2 * rounding[j] < wave.error
                        ? ""
                        : ", from rounding in K − ω²M. A longer cell, a higher frequency or softer penalties "
                          "would lessen it, and a larger --tolerance would accept it"));
  }
}

/// Krylov–Schur finds λ and 1/λ separately. Each value takes the partner whose product with it is nearest
/// to 1.
Pairs paired_afterwards(BlochQuadratic& problem, const ComplexVector& weights, const RealVector& scale,
                        const PairsRequest& request) {
  problem.set_weights(weights, {scale});
  const Spectrum spectrum = unstructured_eigenvalues(problem, request);
  std::vector<Index> open = counting<Index>(spectrum.values.size());
  Pairs pairs{.complete = spectrum.converged};
  while (open.size() > 1) {
    const Index own = open.front();
    const Complex value = spectrum.values[own];
    std::erase(open, own);
    const Index partner =
        std::ranges::min(open, {}, [&](Index j) { return std::abs(value * spectrum.values[j] - 1.0); });
    std::erase(open, partner);
    pairs.list.push_back({{value, 1.0 / value, spectrum.vectors.col(own), spectrum.vectors.col(partner)}});
    if (std::abs(value) > 1) pairs.list.back().turn();
  }
  check_pairs(problem, pairs.list);
  refine_pairs(problem, pairs.list, request.accuracy);
  return pairs;
}

}  // namespace

void set_residuals(std::vector<Wave>& waves, ConstComplexView fields, const Model& model, double hz,
                   const BlochNorms& norms) {
  const BlochOperator& bloch = model.bloch();
  const ComplexVector weights = model.weights(hz);
  ComplexMatrix forces = ComplexMatrix::Zero(fields.rows(), fields.cols());
  for (Index k = 0; k < weights.size(); ++k)
    forces += weights(k) * bloch.terms().term(k).times<Complex>(fields);
  RealMatrix squares(2, fields.cols());
  for (Index j = 0; j < fields.cols(); ++j) {
    const auto force = forces.col(j);
    const Complex lambda = waves[j].lambda;
    squares(0, j) = std::norm(lambda) * bloch.interior_of(force).squaredNorm() +
                    (lambda * bloch.left_of(force) + bloch.right_of(force)).squaredNorm();
    squares(1, j) = fields.col(j).head(bloch.folded().size()).squaredNorm();
  }
  squares = summed<double>(bloch.comm(), squares);
  for (Index j = 0; j < fields.cols(); ++j)
    waves[j].residual = std::sqrt(squares(0, j) / squares(1, j)) / norms.at(weights).at(waves[j].lambda);
}

FullDispersion::FullDispersion(const BlochOperator& bloch, const PairsRequest& request, bool unstructured,
                               const WaveTolerance& tolerance)
    : request_(request),
      pairs_(bloch, request),
      unstructured_(unstructured),
      tolerance_(tolerance),
      norms_(bloch) {}

/// The first order says too much of a multiple λ, as at a band edge, where the slope is 0. So where it is too
/// large, the cell is solved again on springs of 16·ε·D. That moves even a fourfold λ twice as far as
/// rounding can.
void FullDispersion::try_rounding(const std::vector<CheckedPair>& pairs, const ComplexVector& weights,
                                  const RealVector& scale, std::vector<double>& rounding) {
  bool small = true;
  for (std::size_t j = 0; j < pairs.size(); ++j)
    small = small && 2 * rounding[j] <= tolerance_.error_at(pairs[j].value);
  if (small) return;
  Pairs moved;
  try {
    moved = pairs_.solve(weights, {scale, 16 * epsilon});
  } catch (const SolveError&) {
    // The first order stands.
  }
  for (std::size_t j = 0; j < pairs.size(); ++j) {
    double nearest = 2;
    for (const CheckedPair& other : moved.list)
      nearest = std::min(
          {nearest, std::abs(other.value - pairs[j].value), std::abs(other.reciprocal - pairs[j].value)});
    rounding[j] = std::fmin(rounding[j], nearest / 2);
  }
}

SolvedPoint FullDispersion::solve(const Model& model, const ShapeReader& shapes, double hz) {
  const RealVector sizes = unknown_sizes(model, hz);
  const RealVector scale = equilibrating_scale(sizes);
  Pairs pairs;
  try {
    pairs = unstructured_ ? paired_afterwards(pairs_.problem(), model.weights(hz), scale, request_)
                          : pairs_.solve(model.weights(hz), {scale});
  } catch (const SolveError& error) {
    return {{{false, {error.what()}}, hz}};
  }
  turn_forward(pairs_.problem(), pairs.list);
  Bay bay = bay_of(pairs.list, model.bloch(), scale);
  std::vector<double> rounding = rounding_errors(pairs.list, bay, model.bloch(), sizes);
  for (Index j = 0; j < std::ssize(rounding); ++j) {
    if (2 * rounding[j] > tolerance_.error_at(pairs.list[j].value))
      rounding[j] = correct_rounding(pairs.list, j, bay, model, hz, rounding[j]);
  }
  SolvedPoint point{{verdict(pairs, request_), hz}};
  try_rounding(pairs.list, model.weights(hz), scale, rounding);
  for (std::size_t j = 0; j < rounding.size(); ++j) pairs.list[j].error += rounding[j];
  point.waves = waves_of(std::move(pairs.list), bay, model, hz);
  require_accuracy(point, rounding, tolerance_);
  normalize_columns(model.comm(), bay.forward);
  set_residuals(point.waves, bay.forward, model, hz, norms_);
  shapes.read(point.waves, bay.forward, hz);
  point.forward = bay.forward(Eigen::all, sort_waves(point.waves));
  return point;
}

}  // namespace isotrope
