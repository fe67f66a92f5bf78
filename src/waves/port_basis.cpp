#include "waves/port_basis.hpp"

#include <fmt/core.h>

#include "core/blocks.hpp"
#include "isotrope/core/errors.hpp"

namespace isotrope {
namespace {

bool alike(const Constraints::Combination& a, const Constraints::Combination& b) {
  // The weights of an interpolant are of order 1, and differ by rounding from bay to bay.
  constexpr double rounding = 1e-9;
  return std::ranges::equal(a, b, [](const auto& x, const auto& y) {
    return x.first == y.first && std::abs(x.second - y.second) <= rounding;
  });
}

}  // namespace

PortBasis::PortBasis(const Model& model, const std::vector<Interpolant>& ports, SparseSolver solver,
                     double highest_hz, double tolerance)
    : tolerance_(tolerance) {
  std::vector<Constraints::Combination> loads;
  for (const Interpolant& port : ports) {
    std::map<std::int64_t, Constraints::Combination> by_bay;
    for (const auto& [row, bay, weight] : port) {
      for (const auto& [master, factor] : model.constraints().masters_of(row))
        by_bay[bay][master] += weight * factor;
    }
    parts_.emplace_back();
    for (const auto& entry : by_bay) {
      const auto known = std::ranges::find_if(loads, [&](const auto& x) { return alike(x, entry.second); });
      parts_.back().push_back({known - loads.begin(), entry.first});
      if (known == loads.end()) loads.push_back(entry.second);
    }
  }
  const BlochOperator& bloch = model.bloch();
  RealMatrix forces = RealMatrix::Zero(bloch.layout().size(), std::ssize(loads));
  for (Index j = 0; j < forces.cols(); ++j) {
    for (const auto& [row, weight] : loads[j]) {
      if (const Row local = bloch.layout().local(bloch.number()[row]); local >= 0) forces(local, j) = weight;
    }
  }
  constexpr Index seeds = 4;
  reduced_ = ReducedModel::make(model, highest_hz, solver, std::move(forces), seeds, factorizations_);
  if (!reduced_) {
    throw SolveError(
        "this study needs a reduced basis, and the cell has none: its stiffness is not positive, a "
        "constraint "
        "ties one face to the other, or its faces are too large for the memory");
  }
}

Trial PortBasis::trial_of(const Model& model, double hz, const ReducedCell& cell, Fields fields,
                          double quiet) const {
  // With each term's weight by its size, kinetic and strain energy add up and cannot cancel.
  const ComplexMatrix z = cell.projection().terms.weighted(split(model.weights(hz).cwiseAbs()));
  const ComplexMatrix& x = fields.coordinates;
  const RealVector energies = x.conjugate().cwiseProduct(z * x).colwise().sum().cwiseAbs().transpose();
  // A spring that has become far softer than the basis was made for still has the rail around it.
  constexpr double most_softening = 10;
  const double softening = std::min(reduced_->softening(model.stiffness_weights(hz)), most_softening);
  Trial trial;
  for (Index j = 0; const Residual& residual : cell.residuals(fields)) {
    const double energy = std::max(energies(j++), quiet * energies.maxCoeff());
    const ResidualNorms limits{infinity, infinity, std::sqrt(tolerance_ / 10 * energy / softening)};
    trial.excess.emplace_back(residual, limits, limits);
  }
  trial.fields = std::move(fields);
  return trial;
}

void require_port_tolerance(double tolerance) {
  if (!(tolerance >= 1e-6 && tolerance <= 1e-2))
    throw InputError(fmt::format("the tolerance is {:g}, but must lie between 1e-6 and 0.01", tolerance));
}

}  // namespace isotrope
