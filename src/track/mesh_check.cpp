/// Pairs each result of a run with that of the refined mesh, and gives their relative difference. Nothing is
/// extrapolated, so a change is no bound on the error.
#include "isotrope/track/mesh_check.hpp"

#include <algorithm>
#include <span>

#include <fmt/core.h>

#include "waves/stop_bands.hpp"

namespace isotrope {
namespace {

class MeshComparison {
 public:
  /// That the refined mesh is still too coarse is no news here, so a converged run's warnings are left out.
  MeshComparison(const Status& refined, const Effort& effort) : check_{refined, effort} {
    if (refined.converged) check_.warnings.clear();
  }

  void add(const std::string& result, double hz, Complex value, Complex refined) {
    if (refined == 0.0) return;
    auto found = std::ranges::find(check_.results, result, &MeshChanges::result);
    if (found == check_.results.end()) found = check_.results.insert(found, {result});
    found->values.push_back(
        {hz, std::abs(value), std::abs(refined), std::abs(value - refined) / std::abs(refined)});
  }
  template <class T>
  void add(const std::string& result, double hz, const std::optional<T>& value,
           const std::optional<T>& refined) {
    if (value && refined) add(result, hz, *value, *refined);
  }
  void warn(std::string warning) { check_.warnings.push_back(std::move(warning)); }

  MeshCheck finish() && {
    for (MeshChanges& changes : check_.results) {
      std::vector<MeshChange> sorted = changes.values;
      std::ranges::sort(sorted, {}, &MeshChange::change);
      changes.median_change = sorted[sorted.size() / 2].change;
      changes.largest = sorted.back();
    }
    return std::move(check_);
  }

 private:
  MeshCheck check_;
};

/// Visits the points or bands that both lists have, and that converged in both.
template <class Item>
void for_each_in_both(const std::vector<Item>& run, const std::vector<Item>& refined, const auto& visit) {
  for (const Item& one : run) {
    const auto other = std::ranges::find(refined, one.hz, &Item::hz);
    if (other == refined.end()) continue;
    if constexpr (std::is_base_of_v<Status, Item>) {
      if (!one.converged || !other->converged) continue;
    }
    visit(one, *other);
  }
}

/// The two meshes have no shapes in common to compare, so a wave's partner is the nearest in log λ. One of
/// another name counts as further away.
void compare_waves(MeshComparison& comparison, const SweepPoint& point, const SweepPoint& refined,
                   double period) {
  constexpr double other_name = 0.5;  // Added to the distance in log λ.
  constexpr double undamped = 1e-6;   // In dB/m. Less is rounding error.
  for (const Wave& wave : point.waves) {
    const bool travelling = travels(wave, period);
    // The list ends among waves that die away, and the other list may end before their partners.
    if (refined.waves.empty() || (!travelling && &wave != point.waves.data())) continue;
    const auto step = [&](const Wave& other) { return Complex(0, 1) * std::log(other.lambda / wave.lambda); };
    const Wave& partner = *std::ranges::min_element(refined.waves, {}, [&](const Wave& other) {
      return std::abs(step(other)) + (other.name == wave.name ? 0 : other_name);
    });
    const std::string name = !travelling         ? "the least attenuated wave, where none travels"
                             : wave.name.empty() ? "other waves"
                                                 : wave.name;
    const Complex k(wave.unfolded_wavenumber.value_or(wave.wavenumber.real()), wave.wavenumber.imag());
    comparison.add("wavenumber of " + name, point.hz, k, k + step(partner) / period);
    if (partner.decay_db_per_m > undamped)
      comparison.add("decay of " + name, point.hz, wave.decay_db_per_m, partner.decay_db_per_m);
  }
}

/// A finer mesh lowers every frequency, so the first few may have left the range.
void compare_edges(MeshComparison& comparison, const std::string& result, std::span<const double> hz,
                   std::span<const double> refined) {
  constexpr double slack = 1e-4;  // For curved elements, whose integrals are not exact.
  const auto lowered = [&] {
    for (std::size_t k = 0; k < std::min(hz.size(), refined.size()); ++k) {
      if (refined[k] > (1 + slack) * hz[k]) return false;
    }
    return true;
  };
  while (!lowered()) hz = hz.subspan(1);
  for (std::size_t k = 0; k < std::min(hz.size(), refined.size()); ++k)
    comparison.add(result, hz[k], hz[k], refined[k]);
}

}  // namespace

MeshCheck mesh_check(const Sweep& run, const Sweep& refined) {
  MeshComparison comparison(refined, refined);
  for_each_in_both(run.points, refined.points, [&](const SweepPoint& one, const SweepPoint& other) {
    compare_waves(comparison, one, other, run.period);
  });
  return std::move(comparison).finish();
}

MeshCheck mesh_check(const Response& run, const Response& refined) {
  MeshComparison comparison(refined, refined);
  for_each_in_both(
      run.third_octaves, refined.third_octaves, [&](const ThirdOctave& one, const ThirdOctave& other) {
        comparison.add("vertical decay rate, third octaves", one.hz, one.vertical_decay_rate_db_per_m,
                       other.vertical_decay_rate_db_per_m);
        comparison.add("lateral decay rate, third octaves", one.hz, one.lateral_decay_rate_db_per_m,
                       other.lateral_decay_rate_db_per_m);
        for (const auto& [direction, member] : {std::pair("vertical", &ThirdOctave::vertical_verdict),
                                                {"lateral", &ThirdOctave::lateral_verdict}}) {
          if (one.*member == other.*member) continue;
          const auto spelled = [](std::optional<Verdict> verdict) {
            return verdict ? name_of(*verdict) : "suitable";
          };
          comparison.warn(fmt::format("the {} verdict at {:g} Hz changes from '{}' to '{}'", direction,
                                      one.hz, spelled(one.*member), spelled(other.*member)));
        }
      });
  for_each_in_both(run.points, refined.points, [&](const ResponsePoint& one, const ResponsePoint& other) {
    comparison.add("vertical decay rate, narrow band", one.hz, one.vertical_decay_rate_db_per_m,
                   other.vertical_decay_rate_db_per_m);
    comparison.add("lateral decay rate, narrow band", one.hz, one.lateral_decay_rate_db_per_m,
                   other.lateral_decay_rate_db_per_m);
    comparison.add("receptance at the sensor", one.hz, one.sensor_receptance, other.sensor_receptance);
    comparison.add("receptance at the loaded node, whose dent has no limit", one.hz, one.receptance,
                   other.receptance);
    for (std::size_t k = 0; k < std::min(one.transfer.size(), other.transfer.size()); ++k)
      comparison.add(fmt::format("receptance at point {}", k + 1), one.hz, one.transfer[k],
                     other.transfer[k]);
  });
  return std::move(comparison).finish();
}

MeshCheck mesh_check(const BandEdges& run, const BandEdges& refined) {
  MeshComparison comparison(refined, refined);
  compare_edges(comparison, "band edges in phase", run.in_phase_hz, refined.in_phase_hz);
  compare_edges(comparison, "band edges out of phase", run.out_of_phase_hz, refined.out_of_phase_hz);
  return std::move(comparison).finish();
}

MeshCheck mesh_check(const MovingLoad& run, const MovingLoad& refined) {
  MeshComparison comparison(refined, refined);
  comparison.add("deflection", 0, run.deflection, refined.deflection);
  comparison.add("critical speed", 0, run.critical_speed, refined.critical_speed);
  comparison.add("speed of resonance", 0, run.resonance_speed, refined.resonance_speed);
  for (const auto& [result, member] :
       {std::pair("harmonics of the deflection", &SteadyState::deflection_harmonics),
        {"harmonics of the contact force", &SteadyState::force_harmonics}}) {
    for (std::size_t k = 0; k < std::min((run.*member).size(), (refined.*member).size()); ++k)
      comparison.add(result, static_cast<double>(k + 1) * run.passing_hz, (run.*member)[k],
                     (refined.*member)[k]);
  }
  for_each_in_both(run.points, refined.points, [&](const MovingPoint& one, const MovingPoint& other) {
    comparison.add("moving receptance", one.hz, one.receptance, other.receptance);
  });
  return std::move(comparison).finish();
}

MeshCheck mesh_check(const Rolling& run, const Rolling& refined) {
  MeshComparison comparison(refined, refined);
  const auto amplitude = [](double db) { return std::pow(10, db / 20); };
  for_each_in_both(run.third_octaves, refined.third_octaves,
                   [&](const RollingBand& one, const RollingBand& other) {
                     comparison.add("contact force, third octaves", one.hz, amplitude(one.force_db),
                                    amplitude(other.force_db));
                     comparison.add("rail vibration, third octaves", one.hz, amplitude(one.vibration_db),
                                    amplitude(other.vibration_db));
                   });
  for_each_in_both(run.points, refined.points, [&](const RollingPoint& one, const RollingPoint& other) {
    comparison.add("contact force per roughness", one.hz, one.force_per_roughness, other.force_per_roughness);
    comparison.add("rail vibration per roughness", one.hz, one.vibration_per_roughness,
                   other.vibration_per_roughness);
  });
  return std::move(comparison).finish();
}

}  // namespace isotrope
