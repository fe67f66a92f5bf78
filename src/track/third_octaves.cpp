#include "track/third_octaves.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <numbers>
#include <set>

#include "core/scalars.hpp"

namespace isotrope {
namespace {

/// Five evenly spaced samples, between two shares of a band. Shares are dyadic, so neighbours agree exactly
/// on the frequencies that they have in common.
struct SimpsonPanel {
  double from = 0;
  double to = 0;

  [[nodiscard]] double share(int k) const { return from + (to - from) * k / 4; }
};

using BandSamples = std::map<double, RealVector>;

/// Takes the integral from the samples, and returns the panels that are to follow: none if it is finished.
std::vector<SimpsonPanel> sum_and_refine(const std::vector<SimpsonPanel>& panels, const BandSamples& samples,
                                         double tolerance, BandIntegral& integral) {
  // Enough for a few peaks with a loss factor of 10⁻⁴.
  constexpr std::size_t most_panels = 48;
  constexpr double narrowest = 0x1p-11;
  // Simpson's rule on the five samples, and its difference from that on three. At a peak that is not yet
  // resolved, the difference is about the error, so it is not divided by the asymptotic 15.
  constexpr std::array<double, 5> rule{1, 4, 2, 4, 1};
  constexpr std::array<double, 5> difference{-1, 4, -6, 4, -1};
  // That difference can vanish by chance for a peak between two samples. The third one then does not.
  constexpr std::array<double, 5> third_difference{-0.5, 1, 0, -1, 0.5};
  const Index components = samples.at(integral.band.hz_at(0)).size();
  RealVector sum = RealVector::Zero(components);
  RealVector size = sum;
  RealMatrix errors = RealMatrix::Zero(components, std::ssize(panels));
  RealMatrix odd_errors = errors;
  std::map<double, double> weights;
  for (Index p = 0; const SimpsonPanel& panel : panels) {
    for (int k = 0; k < 5; ++k) {
      const double hz = integral.band.hz_at(panel.share(k));
      const RealVector& value = samples.at(hz);
      if (value.size() == 0 || value.size() != components || !value.allFinite()) {
        integral = {.band = integral.band, .error = infinity};
        return {};
      }
      // A band is ln 10 / 10 wide in ln f, and df = f·d(ln f). Simpson's h/3 is a twelfth of the panel.
      const double step = hz * std::numbers::ln10 / 10 * (panel.to - panel.from) / 12;
      weights[hz] += rule[k] * step;
      sum += rule[k] * step * value;
      size += rule[k] * step * value.cwiseAbs();
      errors.col(p) += difference[k] * step * value;
      odd_errors.col(p) += third_difference[k] * step * value;
    }
    ++p;
  }
  errors = (size.array() > 0).select(size, 1).cwiseInverse().asDiagonal() *
           errors.cwiseAbs().cwiseMax(odd_errors.cwiseAbs());
  integral = {integral.band, sum, errors.rowwise().sum().maxCoeff()};
  for (const auto& [hz, weight] : weights) {
    integral.hz.push_back(hz);
    integral.weights.push_back(weight);
  }
  // Results are ratios of two such integrals, so each gets half.
  const double aim = tolerance / 2;
  integral.converged = integral.error <= aim;
  if (integral.converged || panels.size() >= most_panels) return {};

  std::vector<SimpsonPanel> next;
  for (Index p = 0; const SimpsonPanel& panel : panels) {
    if (errors.col(p++).maxCoeff() > aim / static_cast<double>(panels.size()) &&
        panel.to - panel.from > narrowest)
      next.insert(next.end(), {{panel.from, panel.share(2)}, {panel.share(2), panel.to}});
    else
      next.push_back(panel);
  }
  return next.size() > panels.size() ? next : std::vector<SimpsonPanel>();
}

}  // namespace

FrequencyBand FrequencyBand::holding(double hz) {
  return {static_cast<int>(std::lround(10 * std::log10(hz)))};
}

double FrequencyBand::nominal_hz() const {
  constexpr std::array<double, 10> names = {100, 125, 160, 200, 250, 315, 400, 500, 630, 800};
  const int step = (number % 10 + 10) % 10;
  const int decade = (number - step) / 10;
  return names[step] * std::pow(10.0, decade) / 100;
}

double FrequencyBand::hz_at(double share) const { return std::pow(10.0, (number - 0.5 + share) / 10); }

std::vector<FrequencyBand> bands_in_range(double low_hz, double high_hz) {
  // A nominal centre lies up to 4 % of a band from the exact one.
  constexpr double least_share = 0.45;
  constexpr int lowest = 10;  // The band of 10 Hz.
  std::vector<FrequencyBand> bands;
  const double low = 10 * std::log10(low_hz);
  const double high = 10 * std::log10(high_hz);
  for (int n = std::max(lowest, FrequencyBand::holding(low_hz).number); n - 0.5 < high; ++n) {
    if (std::min(high, n + 0.5) - std::max(low, n - 0.5) >= least_share) bands.push_back({n});
  }
  return bands;
}

std::vector<BandIntegral> integrate_over_bands(const std::vector<FrequencyBand>& bands,
                                               const BandIntegrand& integrand, double tolerance) {
  std::vector<BandIntegral> integrals;
  for (const FrequencyBand band : bands) integrals.push_back({band});
  std::vector<std::vector<SimpsonPanel>> open(bands.size(), {{0, 0.5}, {0.5, 1}});
  BandSamples samples;
  for (;;) {
    std::set<double> wanted;
    for (std::size_t b = 0; b < bands.size(); ++b) {
      for (const SimpsonPanel& panel : open[b]) {
        for (int k = 0; k < 5; ++k) {
          if (const double hz = bands[b].hz_at(panel.share(k)); !samples.contains(hz)) wanted.insert(hz);
        }
      }
    }
    if (wanted.empty()) return integrals;
    const std::vector<double> hz(wanted.begin(), wanted.end());
    std::vector<RealVector> values = integrand(hz);
    for (std::size_t i = 0; i < hz.size(); ++i) samples[hz[i]] = std::move(values.at(i));
    for (std::size_t b = 0; b < bands.size(); ++b) {
      if (!open[b].empty()) open[b] = sum_and_refine(open[b], samples, tolerance, integrals[b]);
    }
  }
}

}  // namespace isotrope
