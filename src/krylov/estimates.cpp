#include "krylov/estimates.hpp"

#include <fmt/core.h>

#include "structured/accuracy.hpp"
#include "structured/reciprocal.hpp"

namespace isotrope {

ComplexMatrix BilinearForm::phases(const Layout& layout) {
  constexpr Index random = 2;
  ComplexMatrix block = layout.random<Complex>(1 + random, 3);
  for (Complex& phase : block.reshaped()) phase /= std::sqrt(squared_modulus(phase));
  block.col(0).setOnes();
  return block;
}

BilinearForm::BilinearForm(const Comm& comm, ComplexMatrix images, const ComplexVector& y) {
  const Index random = images.cols() - 1;
  images.array().colwise() *= y.array();
  const ComplexMatrix sums =
      summed<Complex>(comm, ComplexMatrix{{images.col(0).sum(), images.rightCols(random).squaredNorm() /
                                                                    static_cast<double>(random)}});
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
  const ComplexMatrix probes = x.asDiagonal() * BilinearForm::phases(problem.layout());
  const Comm& comm = problem.layout().comm();
  return QuadraticForm{
      {comm, problem.a1_transposed(probes), y}, {comm, problem.a0(probes), y}, {comm, problem.a1(probes), y}}
      .error(lambda);
}

ReciprocalSpectrum estimated_spectrum(const Quadratic& problem, PairsRequest request,
                                      const std::function<Pairs(const PairsRequest&)>& solve,
                                      KrylovMethod* used) {
  Pairs pairs = solve(request);
  const bool second_try = pairs.complete && request.near && request.refine && !request.dense &&
                          request.method == KrylovMethod::gtshira;
  ReciprocalSpectrum spectrum = to_spectrum(std::move(pairs), request);
  if (second_try && !spectrum.converged) {
    request.method = KrylovMethod::tshira;
    ReciprocalSpectrum other = to_spectrum(solve(request), request);
    other.warnings.emplace_back("GTSHIRA loses too many digits at this shift: TSHIRA was used");
    if (other.converged && used != nullptr) *used = request.method;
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
  const std::size_t warnings = spectrum.warnings.size();
  warn_of_errors(spectrum);
  // `converged` bounds the method's error alone. The data's may exceed that bound, short of the common
  // warning.
  const double promised = accepted_error_at(std::max(request.tolerance, accepted_residual));
  const auto vague = std::ranges::count_if(spectrum.pairs, [&](const ReciprocalPair& pair) {
    return pair.error_estimate > promised * std::abs(pair.value);
  });
  if (vague > 0 && spectrum.converged && spectrum.warnings.size() == warnings) {
    spectrum.warnings.push_back(
        fmt::format("{} of {} pairs may have a relative error above {:g}: rounding errors in the matrices "
                    "can move them so far",
                    vague, spectrum.pairs.size(), promised));
  }
  return spectrum;
}

ComplexVector residual_vector(const Quadratic& problem, Complex lambda, const ComplexVector& x) {
  return (lambda * problem.a1_transposed(x) + problem.a0(x)) * lambda + problem.a1(x);
}

}  // namespace isotrope
