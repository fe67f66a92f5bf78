#include "track/moving_load.hpp"

#include <fmt/core.h>

#include "kernels/factorizations.hpp"
#include "track/critical_speed.hpp"

namespace isotrope {
namespace {

constexpr const char* no_bound =
    "the motion under the moving force cannot be had to the tolerance. It has no bound if the rail has no "
    "vertical support, or an undamped track resonates at this speed: add damping, or change the speed";

/// 2·Re ∫ component(β)·Σ_axles e^{iβ(x − axle)} dβ over β > 0, at `count` places x from `first` on. The other
/// half of the integral is its conjugate.
RealVector passage(const MovingIntegrals& integrals, Index component, const std::vector<double>& axles,
                   double first, double step, Index count) {
  // The Kronrod rule is exact to degree 22, of which the panel's polynomial takes 14. So a panel is cut until
  // e^{iβx} turns by no more than this across a part.
  constexpr double most_radians = 6;
  const double last = first + step * static_cast<double>(count);
  const double farthest = std::max(std::abs(last), std::abs(first - std::ranges::max(axles)));
  std::vector<Complex> terms;
  std::vector<Complex> turns;
  for (const Panel& whole : integrals.panels) {
    if (whole.low < 0) continue;
    const Panel own{whole.low, whole.high, whole.values.row(component)};
    const int parts = 1 + static_cast<int>((own.high - own.low) * farthest / most_radians);
    for (int k = 0; k < parts; ++k) {
      const Panel part = own.part(std::lerp(own.low, own.high, 1.0 * k / parts),
                                  std::lerp(own.low, own.high, (k + 1.0) / parts));
      const RealVector weights = part.weights();
      for (Index i = 0; const double wavenumber : part.nodes()) {
        Complex phase = 0;
        for (const double axle : axles) phase += std::polar(1.0, wavenumber * (first - axle));
        terms.push_back(2 * weights(i) * part.values(0, i) * phase);
        turns.push_back(std::polar(1.0, wavenumber * step));
        ++i;
      }
    }
  }
  RealVector sums = RealVector::Zero(count);
  // From place to place each term turns by e^{iβ·step}. A block of so many stays in the cache meanwhile.
  constexpr Index cached = 512;
  for (Index start = 0; start < std::ssize(terms); start += cached) {
    const Index length = std::min(cached, std::ssize(terms) - start);
    Eigen::Map<Eigen::ArrayXcd> own(terms.data() + start, length);
    for (double& sum : sums) {
      sum += own.sum().real();
      own *= Eigen::Map<Eigen::ArrayXcd>(turns.data() + start, length);
    }
  }
  return sums;
}

/// Half the length of the history of one axle, in metres. It is doubled until the motion in the outer half is
/// negligible beside the peak.
double influence_length(const MovingIntegrals& integrals, double sensor) {
  constexpr double negligible = 0.005;
  constexpr double farthest = 32;
  constexpr Index samples = 64;
  double distance = 4;
  for (; distance < farthest; distance *= 2) {
    const RealVector motion = passage(integrals, integrals.sensor_component(), {0}, sensor - distance,
                                      2 * distance / samples, samples + 1)
                                  .cwiseAbs();
    if (std::max(motion.head(samples / 4).maxCoeff(), motion.tail(samples / 4).maxCoeff()) <=
        negligible * motion.maxCoeff())
      break;
  }
  return distance;
}

PassageHistory history_of(const MovingIntegrals& integrals, const Train& train, double sensor, bool has_pad) {
  constexpr double step = 0.025;  // In metres of travel.
  const double margin = influence_length(integrals, sensor);
  const Index count = std::lround((2 * margin + std::ranges::max(train.axles)) / step) + 1;
  const auto under_axles = [&](Index component) {
    const RealVector values =
        -train.wheel_load * passage(integrals, component, train.axles, sensor - margin, step, count);
    return std::vector<double>(values.begin(), values.end());
  };
  PassageHistory history{.displacement = under_axles(integrals.sensor_component())};
  if (has_pad) history.pad_force = under_axles(integrals.pad_component());
  for (Index k = 0; k < count; ++k)
    history.time.push_back((static_cast<double>(k) * step - margin) / train.speed);
  history.error = train.wheel_load * static_cast<double>(train.axles.size()) *
                  (integrals.error(integrals.sensor_component()) + integrals.error(integrals.harmonics));
  return history;
}

/// The contact force Σ Fₘ·e^{impt} has the wheel load for F₀. Here p = 2πV/L. Harmonic balance:
/// Fₘ moves the rail in the harmonic n by wₙ₋ₘ(mp), and rail and wheel stay in contact, so for each n ≠ 0
///
///     Σₘ wₙ₋ₘ(mp)·Fₘ + α_wheel(np)·Fₙ = 0.
///
/// `integrals` has those at Ω = mp for m ≥ 0. Returns the amplitudes 2|Fₙ| for n ≥ 1.
std::vector<double> contact_forces(const std::vector<MovingIntegrals>& integrals, const Train& train,
                                   double passing_hz) {
  const Index count = std::ssize(integrals) - 1;
  const auto order = [&](Index i) { return i < count ? i + 1 : count - 1 - i; };
  const auto rail = [&](Index n, Index m) {
    return m >= 0 ? integrals[m].harmonic(n - m) : std::conj(integrals[-m].harmonic(m - n));
  };
  ComplexMatrix receptances(2 * count, 2 * count);
  ComplexMatrix ripple(2 * count, 1);
  for (Index i = 0; i < 2 * count; ++i) {
    for (Index j = 0; j < 2 * count; ++j) receptances(i, j) = rail(order(i), order(j));
    receptances(i, i) += train.wheel.value().receptance(static_cast<double>(order(i)) * passing_hz);
    ripple(i, 0) = -train.wheel_load * rail(order(i), 0);
  }
  const RealVector amplitudes = 2 * Lu<Complex>(receptances).solve(ripple).col(0).head(count).cwiseAbs();
  return {amplitudes.begin(), amplitudes.end()};
}

/// The least speed at which the real part of the rail's and the wheel's receptances together is 0, at the
/// frequency with which the sleepers pass. It is bracketed from below, starting under the resonance on the
/// static stiffness, and then found by regula falsi. `detuning` is that sum times Mω², which is −1 at rest.
std::optional<double> resonance_speed(MovingForce& force, const Model& model, const Wheel& wheel,
                                      double spacing, double static_receptance) {
  const auto detuning = [&](double speed) {
    const double hz = speed / spacing;
    const MovingIntegrals rail = force.integrals(model, speed, hz);
    if (!rail.converged) return std::numeric_limits<double>::quiet_NaN();
    return (rail.harmonic(0).real() + wheel.receptance(hz)) * wheel.unsprung_mass * std::pow(omega_of(hz), 2);
  };
  constexpr double stride = 1.2;
  constexpr int most_steps = 12;
  const double on_spring = spacing / omega_of(1) /
                           std::sqrt(wheel.unsprung_mass * (static_receptance + 1 / wheel.contact_stiffness));
  std::pair below(0.0, -1.0);
  std::pair above(on_spring / (stride * stride), -1.0);
  for (int k = 0; k < most_steps && above.second < 0; ++k) {
    if (k > 0) below = above;
    above = {stride * above.first, detuning(stride * above.first)};
  }
  for (int k = 0; k < most_steps && above.second >= 0; ++k) {
    const double speed = std::lerp(below.first, above.first, below.second / (below.second - above.second));
    const double value = detuning(speed);
    if (std::abs(value) <= 2 * force.basis().tolerance()) return speed;
    (value < 0 ? below : above) = {speed, value};
  }
  return {};
}

}  // namespace

SteadyPoint steady_state(MovingForce& force, const Model& model, const WheelPath& path, const Train& train) {
  constexpr Index for_each_sleeper = 4;
  const Index sleepers = std::max<Index>(std::lround(path.sleeper_bays()), 1);
  const Index harmonics = std::min(for_each_sleeper * sleepers, force.stations() / 4);
  SteadyPoint point;
  point.speed = train.speed;
  point.hz = point.passing_hz = train.speed / model.period();
  std::vector<double> hz = {0};
  for (Index m = 1; m <= harmonics && train.wheel; ++m)
    hz.push_back(static_cast<double>(m) * point.passing_hz);
  force.prepare(model, train.speed, hz);
  std::vector<MovingIntegrals> integrals;
  for (const double own : hz) {
    integrals.push_back(
        force.integrals(model, train.speed, own, own == 0 ? harmonics : 2 * harmonics, own == 0));
    point.converged = point.converged && integrals.back().converged;
    if (!point.converged) break;
  }
  const MovingIntegrals& constant = integrals.front();
  point.deflection = train.wheel_load * constant.harmonic(0).real();
  point.deflection_error = train.wheel_load * constant.error(harmonics);
  for (Index n = 1; n <= harmonics; ++n)
    point.deflection_harmonics.push_back(2 * train.wheel_load * std::abs(constant.harmonic(n)));
  point.critical_speed = critical_speed(force, model, point);
  if (!point.converged) {
    point.warnings.emplace_back(no_bound);
    return point;
  }
  point.history = history_of(constant, train, path.sensor_distance(), !model.cell().pad.compression.empty());
  if (!train.wheel) return point;
  point.force_harmonics = contact_forces(integrals, train, point.passing_hz);
  point.resonance_speed = resonance_speed(force, model, *train.wheel, model.period() / path.sleeper_bays(),
                                          std::abs(constant.harmonic(0)));
  if (!point.resonance_speed)
    point.warnings.emplace_back("the speed of the wheel's resonance on the track could not be found");
  if (std::accumulate(point.force_harmonics.begin(), point.force_harmonics.end(), 0.0) > train.wheel_load)
    point.warnings.emplace_back(
        "the dynamic contact force may exceed the wheel load. A real wheel then lifts off");
  return point;
}

std::vector<MovingPoint> moving_receptances(MovingForce& force, const Model& model, double speed,
                                            std::span<const double> hz) {
  force.prepare(model, speed, hz);
  std::vector<MovingPoint> points;
  for (const double own : hz) {
    const MovingIntegrals integrals = force.integrals(model, speed, own);
    points.push_back({{integrals.converged}, own, integrals.harmonic(0), integrals.error(0)});
    if (!integrals.converged) points.back().warnings.emplace_back(no_bound);
  }
  return points;
}

}  // namespace isotrope
