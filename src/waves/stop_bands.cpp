#include "waves/stop_bands.hpp"

#include <numbers>
#include <set>

namespace isotrope {
namespace {

/// Tells, frequency by frequency upwards, whether a family of waves is stopped. An empty name takes all
/// waves.
class FamilyWatch {
 public:
  FamilyWatch(std::string_view family, double period) : family_(family), period_(period) {}

  /// A travelling wave may lose its name as the section deforms, while a near field keeps it. So beside
  /// other waves that travel, only a branch that has travelled before can show that the family is stopped.
  bool stopped(const std::vector<Wave>& waves) {
    const bool doubtful =
        std::ranges::any_of(waves, [&](const Wave& w) { return !is_beam_wave(w) && travels(w, period_); });
    bool shown = false;
    bool passes = false;
    for (const Wave& wave : waves) {
      if (!family_.empty() && wave.name != family_) continue;
      shown = shown || !doubtful || travelled_.contains(wave.branch);
      if (!travels(wave, period_)) continue;
      passes = true;
      travelled_.insert(wave.branch);
    }
    below_cut_on_ = below_cut_on_ && !doubtful && !passes;
    return shown && !passes;
  }

  /// Whether no wave that might be of the family has travelled yet. Its waves may have no name down there.
  [[nodiscard]] bool below_cut_on() const { return below_cut_on_; }

 private:
  std::string_view family_;
  double period_;
  std::set<int> travelled_;
  bool below_cut_on_ = true;
};

std::vector<StopBand> stop_bands_of(const Sweep& sweep, const std::string& family) {
  const auto points = by_frequency(sweep.points);
  FamilyWatch watch(family, sweep.period);
  std::vector<StopBand> bands;
  for (std::size_t k = 0; k < points.size(); ++k) {
    if (!points[k]->converged || !watch.stopped(points[k]->waves)) continue;
    const double from = (points[k]->hz + points[k == 0 ? k : k - 1]->hz) / 2;
    const double to = (points[k]->hz + points[k + 1 == points.size() ? k : k + 1]->hz) / 2;
    if (bands.empty() || bands.back().high_hz < from) bands.push_back({family, from, to});
    bands.back().high_hz = to;
    if (watch.below_cut_on()) bands = {{family, points[0]->hz, to}};
  }
  return bands;
}

}  // namespace

/// Without damping, a wave that does not travel has Re kL at 0 or π, or else, as a beam's below its cut-on,
/// about as large as Im kL. So we compare the decay with how far the phase is from there.
bool travels(const Wave& wave, double period) {
  const double phase = std::abs(wave.wavenumber.real()) * period;
  const double freedom = wave.unfolded_wavenumber ? std::abs(*wave.unfolded_wavenumber) * period
                                                  : std::min(phase, std::numbers::pi - phase);
  constexpr double largest_loss = 0.5;  // Nepers for each radian.
  constexpr double stopped = 1;         // Nepers for each bay: 8.7 dB.
  const double loss = std::abs(wave.wavenumber.imag()) * period;
  return loss <= largest_loss * freedom && loss < stopped;
}

std::vector<StopBand> stop_bands(const Sweep& sweep) {
  std::vector<StopBand> bands;
  const auto add = [&](std::string_view family) {
    std::ranges::move(stop_bands_of(sweep, std::string(family)), std::back_inserter(bands));
  };
  std::ranges::for_each(wave_names, add);
  add("");
  return bands;
}

}  // namespace isotrope
