#include "waves/motion.hpp"

#include "core/counting.hpp"
#include "krylov/ties.hpp"

namespace isotrope {
namespace {

/// Whether |λ| is so near 1 that rounding may have put it on the wrong side. Beside ±1, a real λ is
/// evanescent.
bool on_unit_circle(Complex lambda) {
  constexpr double rounding = 1e-6;
  return std::abs(std::abs(lambda) - 1) < std::min(rounding, std::abs(lambda.imag()) / 10);
}

/// A wave that loses more than half its amplitude in each bay is not given velocities.
bool may_travel(Complex lambda) { return std::abs(lambda) >= 0.5; }

Wave wave_of(const CheckedPair& pair, double period, bool undamped) {
  Wave wave{.lambda = pair.value, .residual = pair.residual, .error = pair.error};
  const double loss =
      undamped && on_unit_circle(pair.value) ? 0 : std::max(0.0, -std::log(std::abs(pair.value)));
  wave.wavenumber = Complex(-std::arg(pair.value), -loss) / period;
  wave.decay_db_per_m = 20 / std::numbers::ln10 * loss / period;
  return wave;
}

/// For the forward field u and the backward one v, a row for each term Z: vᵀZu, uᴴZu, and the latter's part
/// on the right face.
struct Forms {
  ComplexMatrix mixed, own, right;
};

Forms forms_of(const Bay& bay, const std::vector<Index>& columns, Index terms) {
  const ComplexMatrix u = bay.forward(Eigen::all, columns);
  const ComplexMatrix v = bay.backward(Eigen::all, columns);
  ComplexMatrix all(3 * terms, u.cols());
  const std::vector<ComplexMatrix> products = bay.term_products(u);
  for (Index k = 0; k < terms; ++k) {
    const ComplexMatrix& force = products[k];
    const ComplexMatrix work = u.conjugate().cwiseProduct(force);
    all.row(k) = v.cwiseProduct(force).colwise().sum();
    all.row(terms + k) = work.colwise().sum();
    all.row(2 * terms + k) = bay.right_of(work).colwise().sum();
  }
  all = summed<Complex>(bay.comm, all);
  return {all.topRows(terms), all.middleRows(terms, terms), all.bottomRows(terms)};
}

/// The group velocity is 1/Re(dk/dω), and is left out where dk/dω is mostly imaginary. The energy velocity is
/// the mean of the powers through the two faces, over the mean energy per length uᴴ(K + ω²M)u/(4L).
void add_velocities(Wave& wave, Complex slope, const Forms& forms, Index j, const Model& model, double hz) {
  const auto weighted = [&](const ComplexVector& weights, const ComplexMatrix& form) {
    return weights.cwiseProduct(form.col(j)).sum();
  };
  // vᵀZu vanishes along the branch, and dλ/λ = −iL·dk.
  const Complex slowness =
      weighted(model.weight_slopes(hz), forms.mixed) / (Complex(0, model.period()) * slope);
  if (!(std::abs(slowness.real()) > std::abs(slowness.imag()))) return;
  wave.group_velocity = 1 / slowness.real();
  const double omega = omega_of(hz);
  const double leaving = -omega / 2 * weighted(model.weights(hz), forms.right).imag();
  const double mean_power = leaving * (1 + 1 / std::norm(wave.lambda)) / 2;
  const RealVector stored = model.stiffness_weights(hz) + omega * omega * model.mass_weights();
  wave.energy_velocity = mean_power * model.period() / (weighted(stored, forms.own).real() / 4);
}

}  // namespace

void turn_forward(const Quadratic& problem, std::vector<CheckedPair>& pairs) {
  for (CheckedPair& pair : pairs) {
    if (!on_unit_circle(pair.value)) continue;
    // The force on the right face is A1·x, and a real part that does no work. Its displacement is λx.
    const Complex work = std::conj(pair.value) * pair.vector.dot(problem.a1(pair.vector).col(0));
    if (problem.layout().comm().sum(work.imag()) > 0) pair.turn();
  }
}

std::vector<Wave> waves_of(std::vector<CheckedPair> pairs, Bay& bay, const Model& model, double hz) {
  const ComplexVector weights = model.weights(hz);
  std::vector<Index> travelling = counting<Index>(pairs.size());
  std::erase_if(travelling, [&](Index j) { return !may_travel(pairs[j].value); });
  travelling = separate_crossings(std::move(travelling), pairs, bay, model, hz);
  std::vector<Wave> waves;
  for (const CheckedPair& pair : pairs)
    waves.push_back(wave_of(pair, model.period(), weights.imag().isZero(0)));
  if (travelling.empty()) return waves;
  const Forms forms = forms_of(bay, travelling, weights.size());
  for (Index j = 0; const Index i : travelling)
    add_velocities(waves[i], pairs[i].slope, forms, j++, model, hz);
  return waves;
}

std::vector<Index> sort_waves(std::vector<Wave>& waves) {
  std::vector<Index> order = counting<Index>(waves.size());
  sort_with_ties(
      order, [&](Index i) { return waves[i].decay_db_per_m == 0 ? 1 : 1 / std::abs(waves[i].lambda); },
      [&](Index i) { return waves[i].lambda; });
  std::vector<Wave> sorted;
  for (const Index i : order) sorted.push_back(std::move(waves[i]));
  waves = std::move(sorted);
  return order;
}

}  // namespace isotrope
