/// Third-octave bands, and integrals over them that do not depend on any list of frequencies.
#pragma once

#include <functional>
#include <vector>

#include "isotrope/core/types.hpp"

namespace isotrope {

/// Band n of the base-ten series has its exact centre at 10^(n/10) Hz.
struct FrequencyBand {
  int number = 0;

  static FrequencyBand holding(double hz);
  /// 50, 63, 80, …
  [[nodiscard]] double nominal_hz() const;
  /// 0 is the lower edge and 1 the upper one, on a logarithmic scale.
  [[nodiscard]] double hz_at(double share) const;
};

/// The bands from 10 Hz up of which the range covers about half or more. So a range from 50 to 5000 Hz has
/// the bands of those names, whose outer halves lie beyond it, and none that it only touches.
std::vector<FrequencyBand> bands_in_range(double low_hz, double high_hz);

struct BandIntegral {
  FrequencyBand band;
  /// ∫ g(f) df for each component. Empty if g had no value somewhere.
  RealVector values;
  /// An estimate of the largest relative error among them.
  double error = 0;
  bool converged = false;
  /// The rule that was reached: values = Σ weights[i]·g(hz[i]). A fit can keep it for nearby models.
  std::vector<double> hz, weights;
};

/// g at each of some ascending frequencies: as many components for each, or none where it has no value.
using BandIntegrand = std::function<std::vector<RealVector>(const std::vector<double>& hz)>;

/// Adaptive Simpson's rule in log f, until each component is within `tolerance` of ∫ |g| df. The integrand is
/// called a few times, with the new frequencies of all bands together and never twice with one, so it may be
/// collective. A smooth band takes 8 frequencies. One in which g is not integrable is marked.
std::vector<BandIntegral> integrate_over_bands(const std::vector<FrequencyBand>& bands,
                                               const BandIntegrand& integrand, double tolerance = 0.02);

}  // namespace isotrope
