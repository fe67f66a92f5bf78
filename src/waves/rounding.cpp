#include "waves/rounding.hpp"

#include <bit>

namespace isotrope {
namespace {

using Extended = std::complex<long double>;

/// A number that ends in so many zeros is no result of rounding, but for one in thousands.
bool is_exact(double entry) {
  constexpr int spare_bits = 12;
  return std::countr_zero(std::bit_cast<std::uint64_t>(entry)) >= spare_bits;
}

/// All rows of a wave on every rank, with the right face exactly `ratio` times the left one.
std::vector<Extended> extended(const BlochOperator& bloch, const ComplexMatrix& local, Extended ratio) {
  const ComplexMatrix all = whole(bloch.layout(), local);
  std::vector<Extended> u(all.data(), all.data() + all.size());
  const Row face = bloch.face().order();
  for (Row i = bloch.folded().order(); i < bloch.layout().order(); ++i) u[i] = ratio * u[i - face];
  return u;
}

}  // namespace

double correct_rounding(std::vector<CheckedPair>& pairs, Index j, const Bay& bay, const Model& model,
                        double hz, double bound) {
  const BlochOperator& bloch = model.bloch();
  CheckedPair& pair = pairs[j];
  const std::vector<Extended> u = extended(bloch, bay.forward.col(j), pair.value);
  const std::vector<Extended> v = extended(bloch, bay.backward.col(j), 1.0L / Extended(pair.value));
  const ComplexVector weights = model.weights(hz);
  Extended form = 0;
  long double uncertain = 0;
  for (Index k = 0; k < weights.size(); ++k) {
    const SparseMatrix& term = bloch.terms().term(k);
    Extended sum = 0;
    term.pattern().for_each([&](std::size_t position, Row row, Row column) {
      const Extended product = v[row] * (static_cast<long double>(term.real()[position]) * u[column]);
      sum += product;
      if (!is_exact(term.real()[position])) uncertain += std::abs(weights(k)) * std::sqrt(std::norm(product));
    });
    form += Extended(weights(k)) * sum;
  }
  const std::vector<Extended> parts = model.comm().gather_all<Extended>({form});
  // vᵀZu is yᵀP(λ)x/λ.
  const Complex step =
      -pair.value * Complex(std::accumulate(parts.begin(), parts.end(), Extended(0))) / pair.slope;

  double gap = std::min(1.0, std::abs(pair.value - pair.reciprocal));
  for (const CheckedPair& other : pairs) {
    if (&other != &pair)
      gap = std::min({gap, std::abs(other.value - pair.value), std::abs(other.reciprocal - pair.value)});
  }
  // The step's own error is of second order, with a margin for neighbours that were not asked for. An entry
  // is off by ε/4 on average.
  constexpr double margin = 100;
  const auto finer = static_cast<double>(std::numeric_limits<long double>::epsilon() / epsilon);
  const double left =
      margin * std::norm(step) / gap + 4 * finer * bound +
      epsilon / 4 * model.comm().sum(static_cast<double>(uncertain)) * std::abs(pair.value / pair.slope);
  if (!(left < bound && margin * bound < gap)) return bound;
  pair.value += step;
  pair.reciprocal = 1.0 / pair.value;
  pair.error = 0;
  return left;
}

}  // namespace isotrope
