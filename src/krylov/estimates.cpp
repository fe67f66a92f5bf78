#include "krylov/estimates.hpp"

#include "structured/accuracy.hpp"
#include "structured/reciprocal.hpp"

namespace isotrope {

Form::Form(const Layout& layout, const std::function<ComplexMatrix(ConstComplexView)>& times,
           const ComplexVector& x, const ComplexVector& y) {
  constexpr Index probes = 2;
  ComplexMatrix block = layout.random<Complex>(1 + probes, 3);
  for (Complex& phase : block.reshaped()) phase /= std::sqrt(std::norm(phase));
  block.col(0).setOnes();
  block.array().colwise() *= x.array();
  block = times(block);
  block.array().colwise() *= y.array();
  const ComplexMatrix sums = summed<Complex>(
      layout.comm(), ComplexMatrix{{block.col(0).sum(), block.rightCols(probes).squaredNorm() / probes}});
  value = sums(0);
  noise = epsilon * (std::sqrt(sums(1).real()) + std::abs(value));
}

double QuadraticForm::noise(Complex lambda) const {
  return (std::abs(lambda) * second.noise + first.noise) * std::abs(lambda) + constant.noise;
}

Complex QuadraticForm::step(Complex lambda) const {
  return smaller_root(at(lambda), 2.0 * second.value * lambda + first.value, second.value);
}

double QuadraticForm::error(Complex lambda) const {
  const double slope = std::abs(2.0 * second.value * lambda + first.value);
  const double change = noise(lambda);
  return std::abs(step(lambda)) +
         (change == 0 ? 0 : std::min(change / slope, std::sqrt(change / std::abs(second.value))));
}

double splitting(const Comm& comm, const std::vector<Complex>& values, const ComplexMatrix& vectors,
                 Index j) {
  constexpr double widest = 1e-5;
  constexpr double parallel = 1 - 1e-6;
  double largest = 0;
  for (Index i = 0; i < vectors.cols(); ++i) {
    const double distance = std::abs(values[i] - values[j]);
    if (distance <= largest || distance > widest * std::abs(values[j])) continue;
    const ComplexMatrix overlap =
        summed<Complex>(comm, ComplexMatrix::Constant(1, 1, vectors.col(i).dot(vectors.col(j))));
    if (std::abs(overlap(0)) > parallel) largest = distance;
  }
  return largest;
}

double first_order_error(const Quadratic& problem, Complex lambda, const ComplexVector& x,
                         const ComplexVector& y) {
  const auto form = [&](ComplexMatrix (Quadratic::*times)(ConstComplexView) const) {
    return Form(
        problem.layout(), [&](ConstComplexView v) { return (problem.*times)(v); }, x, y);
  };
  return QuadraticForm{form(&Quadratic::a1_transposed), form(&Quadratic::a0), form(&Quadratic::a1)}.error(
      lambda);
}

ReciprocalSpectrum estimated_spectrum(const Quadratic& problem, PairsRequest request,
                                      const std::function<Pairs(const PairsRequest&)>& solve) {
  Pairs pairs = solve(request);
  const bool second_try = pairs.complete && request.near && request.refine && !request.dense &&
                          request.method == KrylovMethod::gtshira;
  ReciprocalSpectrum spectrum = to_spectrum(std::move(pairs), request);
  if (second_try && !spectrum.converged) {
    request.method = KrylovMethod::tshira;
    ReciprocalSpectrum other = to_spectrum(solve(request), request);
    other.warnings.emplace_back("GTSHIRA loses too many digits at this shift: TSHIRA was used");
    if (other.converged) spectrum = std::move(other);
  }
  std::vector<Complex> values;
  ComplexMatrix vectors(problem.layout().size(), spectrum.pairs.size());
  for (const ReciprocalPair& pair : spectrum.pairs) {
    vectors.col(std::ssize(values)) = pair.vector;
    values.push_back(pair.value);
  }
  for (Index j = 0; ReciprocalPair & pair : spectrum.pairs) {
    const double first_order = first_order_error(problem, pair.value, pair.vector, pair.reciprocal_vector);
    pair.error_estimate = std::max(first_order, splitting(problem.layout().comm(), values, vectors, j++) / 2);
  }
  widen_for_clusters(spectrum.pairs);
  warn_of_errors(spectrum);
  return spectrum;
}

ComplexVector residual_vector(const Quadratic& problem, Complex lambda, const ComplexVector& x) {
  return (lambda * problem.a1_transposed(x) + problem.a0(x)) * lambda + problem.a1(x);
}

}  // namespace isotrope
