#include "bloch/model.hpp"

#include <utility>

#include "core/random.hpp"
#include "sparse/symmetry.hpp"

namespace isotrope {
namespace {

template <class Scalar>
Vector<Scalar> for_each_term(const UnitCell& cell, const auto& factor) {
  Vector<Scalar> factors(cell.terms.size());
  for (Index k = 0; const CellTerm& term : cell.terms) factors(k++) = factor(term.weight);
  return factors;
}

}  // namespace

bool Signature::matches(const Signature& other) const {
  // Assembly on other ranks rounds each entry differently.
  constexpr double rounding = 1e-13;
  if (numbers_.size() != other.numbers_.size()) return false;
  for (std::size_t i = 0; i < numbers_.size(); i += 2) {
    if (!(std::abs(numbers_[i] - other.numbers_[i]) <= rounding * numbers_[i + 1])) return false;
  }
  return true;
}

void Signature::add(const std::vector<double>& values) {
  double sum = 0;
  double size = 0;
  for (std::size_t i = 0; i < values.size(); ++i) {
    sum += values[i] * random_at(0, i);
    size = std::hypot(size, values[i]);
  }
  numbers_.insert(numbers_.end(), {sum, size});
}

void Signature::add(const Entries& matrix, const Comm& comm) {
  const auto x = [](Row row) { return random_at(0, std::uint64_t{2} * row); };
  long double sum = 0;
  double squares = 0;
  for (std::size_t k = 0; k < matrix.row.size(); ++k) {
    sum += matrix.real[k] * x(matrix.row[k]) * x(matrix.column[k]);
    squares += matrix.real[k] * matrix.real[k];
  }
  numbers_.insert(numbers_.end(), {comm.sum(static_cast<double>(sum)), std::sqrt(comm.sum(squares))});
}

Model::Model(UnitCell cell, const Comm& comm, const Model* earlier) : cell_(std::move(cell)) {
  // FE packages export with as few as seven digits.
  constexpr double export_tolerance = 1e-6;
  std::vector<Entries> terms;
  for (CellTerm& term : cell_.terms) {
    terms.push_back(require_symmetric(std::exchange(term.matrix, {}), comm, export_tolerance));
    matrices_.add(terms.back(), comm);
    digest_.add(terms.back(), comm);
  }
  for (const auto* face : {&cell_.left, &cell_.right}) matrices_.add({face->begin(), face->end()});
  digest_.add(cell_.left).add(cell_.right);
  const bool same = earlier != nullptr && digest_ == earlier->digest_;
  constraints_ = same ? earlier->constraints_ : Constraints(terms, cell_, comm);
  bloch_ = same ? earlier->bloch_
                : std::make_shared<BlochOperator>(std::move(terms), cell_.left, cell_.right, comm);
}

Model Model::with_weights(std::vector<Weight> weights) const {
  Model other = *this;
  for (std::size_t k = 0; CellTerm & term : other.cell_.terms) term.weight = std::move(weights.at(k++));
  return other;
}

ComplexVector Model::weights(double hz) const {
  return for_each_term<Complex>(cell_, [&](const Weight& weight) { return weight.at(hz); });
}

ComplexVector Model::weight_slopes(double hz) const {
  // A central difference is exact for the mass and the dampers, and serves for tables.
  constexpr double relative_step = 1e-4;  // Cancellation then leaves some twelve digits.
  const double step = relative_step * hz;
  return (weights(hz + step) - weights(hz - step)) / omega_of(2 * step);
}

RealVector Model::stiffness_weights(double hz) const {
  return for_each_term<double>(
      cell_, [&](const Weight& weight) { return weight.stiffness ? weight.stiffness(hz).real() : 0; });
}

RealVector Model::mass_weights() const {
  return for_each_term<double>(cell_, [](const Weight& weight) { return weight.mass; });
}

RealVector Model::diagonal(const RealVector& weights) const { return diagonals().lazyProduct(weights); }

Signature Model::signature(const std::vector<double>& hz) const {
  Signature result = matrices_;
  result.add({period()});
  result.add(hz);
  for (const CellTerm& term : cell_.terms) {
    std::vector<double> parts;
    for (const double f : hz) parts.insert(parts.end(), {term.weight.at(f).real(), term.weight.at(f).imag()});
    result.add(parts);
  }
  return result;
}

}  // namespace isotrope
