#include "track/critical_speed.hpp"

#include "sparse/layout.hpp"
#include "sparse/threads.hpp"

namespace isotrope {
namespace {

/// The free waves that a force of one wavenumber meets.
struct DrivenModes : BlochModes {
  double wavenumber = 0;
  RealVector phase_velocity;
  /// The group velocity over that, less 1.
  RealVector lead;
  std::vector<bool> driven;

  /// The one most like a wave of a nearby wavenumber, by the modal assurance criterion.
  [[nodiscard]] Index successor(const DrivenModes& before, Index mode) const {
    Index best = 0;
    (shapes.adjoint() * before.inertia.col(mode)).cwiseAbs().maxCoeff(&best);
    return best;
  }
};

struct Tangent {
  double speed = infinity;
  double wavenumber = 0;

  [[nodiscard]] double hz() const { return speed * wavenumber / omega_of(1); }
};

DrivenModes driven_modes(MovingForce& force, const Model& model, double hz, double wavenumber) {
  // The force's harmonic has this part of the wave's motion, and the wave this part of the static compliance.
  constexpr double main_harmonic = 0.3;
  constexpr double felt = 0.02;
  DrivenModes modes{bloch_modes(force.basis(), model, hz, std::polar(1.0, -wavenumber * model.period())),
                    wavenumber};
  const RealVector omega = modes.squares.cwiseMax(epsilon).cwiseSqrt();
  modes.phase_velocity = omega / wavenumber;
  modes.lead = model.period() * wavenumber / 2 * modes.slopes.array() / omega.array().square() - 1;
  const auto line = force.sensor_line(modes.ports);
  const RealVector harmonic = (line.adjoint() * force.phases(wavenumber)).cwiseAbs2();
  const RealVector compliance = harmonic.cwiseQuotient(omega.cwiseAbs2());
  for (Index m = 0; m < omega.size(); ++m) {
    const double motion = static_cast<double>(force.stations()) * line.col(m).squaredNorm();
    modes.driven.push_back(harmonic(m) >= main_harmonic * motion && compliance(m) >= felt * compliance.sum());
  }
  return modes;
}

/// By bisection between a wave that lags and its successor that leads. The jump across a stop band is none.
Tangent tangent_between(MovingForce& force, const Model& model, double hz, DrivenModes low, Index mode,
                        double high) {
  constexpr int halvings = 7;
  constexpr double touching = 0.05;
  for (int k = 0; k < halvings; ++k) {
    DrivenModes middle = driven_modes(force, model, hz, (low.wavenumber + high) / 2);
    const Index own = middle.successor(low, mode);
    if (middle.lead(own) < 0)
      std::tie(low, mode) = std::pair(std::move(middle), own);
    else
      high = middle.wavenumber;
  }
  return low.lead(mode) > -touching ? Tangent{low.phase_velocity(mode), low.wavenumber} : Tangent();
}

Tangent least_tangent(MovingForce& force, const Model& model, double hz, double from, double to) {
  constexpr double ratio = 1.1;
  std::vector<DrivenModes> grid(static_cast<std::size_t>(std::log(to / from) / std::log(ratio)) + 2);
  parallel_for(std::ssize(grid), [&](Index i) {
    grid[i] = driven_modes(force, model, hz, from * std::pow(ratio, static_cast<double>(i)));
  });
  Tangent least;
  for (std::size_t i = 0; i + 1 < grid.size(); ++i) {
    for (Index m = 0; m < grid[i].lead.size(); ++m) {
      if (!grid[i].driven[m] || grid[i].lead(m) >= 0 || grid[i].phase_velocity(m) > ratio * least.speed)
        continue;
      if (grid[i + 1].lead(grid[i + 1].successor(grid[i], m)) < 0) continue;
      const Tangent own = tangent_between(force, model, hz, grid[i], m, grid[i + 1].wavenumber);
      if (own.speed < least.speed) least = own;
    }
  }
  return least;
}

}  // namespace

/// The basis is trained beside the wave that it gives, and the stiffnesses are taken at its frequency, until
/// neither changes the speed.
std::optional<double> critical_speed(MovingForce& force, const Model& model) {
  // In rad/m. (s/EI)^¼ is 0.3 for a slab on soft springs, and 10 for a light rail on the stiffest pads.
  constexpr double longest = 0.1;
  constexpr double shortest = 25;
  constexpr double first_hz = 100;
  constexpr int most_rounds = 8;
  const ThreadScope threads;
  Tangent found;
  for (int round = 0; round < most_rounds; ++round) {
    const Tangent before = found;
    model.comm().agree([&] {
      if (!model.comm().is_root()) return;
      found = round == 0 ? Tangent()
                         : least_tangent(force, model, before.hz(), before.wavenumber / 1.3,
                                         before.wavenumber * 1.3);
      if (found.speed == infinity)
        found = least_tangent(force, model, round == 0 ? first_hz : before.hz(), longest,
                              std::min(shortest, force.highest_wavenumber() / 2));
    });
    model.comm().broadcast_bytes(&found, sizeof found);
    if (found.speed == infinity) return {};
    if (std::abs(found.speed - before.speed) <= force.basis().tolerance() * found.speed) break;
    constexpr double beside = 0.97;
    train_for(force.basis(), model, {force.wave(found.wavenumber, beside * found.hz(), true)});
  }
  return found.speed;
}

}  // namespace isotrope
