#include "track/critical_speed.hpp"

#include "sparse/layout.hpp"
#include "sparse/threads.hpp"

namespace isotrope {
namespace {

/// The Bloch modes at the wavenumber β of one component of the force.
struct DrivenModes : BlochModes {
  double wavenumber = 0;
  RealVector phase_velocity;
  /// The group velocity over that, less 1. It has the sign of d(ω/β)/dβ, and rises through 0 at a minimum.
  RealVector lead;
  /// Whether the force excites the mode through its main space harmonic.
  std::vector<bool> driven;

  /// The mode that continues the branch of one at a nearby wavenumber, by the mass-weighted modal assurance
  /// criterion.
  [[nodiscard]] Index successor(const DrivenModes& before, Index mode) const {
    Index best = 0;
    (shapes.adjoint() * before.inertia.col(mode)).cwiseAbs().maxCoeff(&best);
    return best;
  }
};

/// Where the line ω = βV touches a branch. The speed is infinite if it touches none.
struct Tangent {
  double speed = infinity;
  double wavenumber = 0;

  [[nodiscard]] double hz() const { return speed * wavenumber / omega_of(1); }
};

DrivenModes driven_modes(MovingForce& force, const Model& model, double hz, double wavenumber) {
  // A mode is driven if the space harmonic e^{−iβz} has this share of its squared motion on the sensor's
  // line, and the mode has this share of the static compliance at β.
  constexpr double least_harmonic_share = 0.3;
  constexpr double least_compliance_share = 0.02;
  DrivenModes modes{bloch_modes(force.basis(), model, hz, std::polar(1.0, -wavenumber * model.period())),
                    wavenumber};
  const RealVector omega = modes.squares.cwiseMax(epsilon).cwiseSqrt();
  modes.phase_velocity = omega / wavenumber;
  // With θ = βL, the group velocity is L·(dω²/dθ)/2ω.
  modes.lead = model.period() * wavenumber / 2 * modes.slopes.array() / omega.array().square() - 1;
  const auto line = force.sensor_line(modes.ports);
  const RealVector harmonic = (line.adjoint() * force.phases(wavenumber)).cwiseAbs2();
  const RealVector compliance = harmonic.cwiseQuotient(omega.cwiseAbs2());
  for (Index m = 0; m < omega.size(); ++m) {
    const double motion = static_cast<double>(force.stations()) * line.col(m).squaredNorm();
    modes.driven.push_back(harmonic(m) >= least_harmonic_share * motion &&
                           compliance(m) >= least_compliance_share * compliance.sum());
  }
  return modes;
}

/// Bisects for the zero of `lead` between a mode where it is negative and the wavenumber `high`. Across a
/// stop band it changes sign by a jump, which is no tangent.
Tangent tangent_between(MovingForce& force, const Model& model, double hz, DrivenModes low, Index mode,
                        double high) {
  // These leave 0.07 % of the wavenumber, and at a minimum the error of the speed is of second order in that.
  constexpr int halvings = 7;
  // A `lead` that is still further below 0 belongs to a jump.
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

/// Follows each driven mode over a geometric grid of wavenumbers, with the stiffnesses at `hz`.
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

/// A fixed-point iteration. Each round enriches the reduced basis near the tangent that was found, and takes
/// the stiffnesses at that tangent's frequency, until the speed changes by less than the basis's tolerance.
std::optional<double> critical_speed(MovingForce& force, const Model& model, Status& status) {
  // In rad/m. (s/EI)^¼ is 0.3 for a slab on soft springs, and 10 for a light rail on the stiffest pads.
  constexpr double lowest_wavenumber = 0.1;
  constexpr double highest_wavenumber = 25;
  constexpr double first_hz = 100;
  constexpr int most_rounds = 8;
  // A later round first looks within this factor of the last wavenumber.
  constexpr double window = 1.3;
  const ThreadScope threads;
  Tangent found;
  for (int round = 0; round < most_rounds; ++round) {
    const Tangent before = found;
    model.comm().agree([&] {
      if (!model.comm().is_root()) return;
      found = round == 0 ? Tangent()
                         : least_tangent(force, model, before.hz(), before.wavenumber / window,
                                         before.wavenumber * window);
      if (found.speed == infinity)
        found = least_tangent(force, model, round == 0 ? first_hz : before.hz(), lowest_wavenumber,
                              std::min(highest_wavenumber, force.highest_wavenumber() / 2));
    });
    model.comm().broadcast_bytes(&found, sizeof found);
    if (found.speed == infinity) return {};
    if (std::abs(found.speed - before.speed) <= force.basis().tolerance() * found.speed) return found.speed;
    // On the branch itself the undamped response has no bound.
    constexpr double beside = 0.97;
    train_for(force.basis(), model, {force.wave(found.wavenumber, beside * found.hz(), true)});
  }
  status.warnings.emplace_back("the critical speed has not settled to the tolerance");
  return found.speed;
}

}  // namespace isotrope
