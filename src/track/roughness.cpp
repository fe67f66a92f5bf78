#include "track/roughness.hpp"

#include <algorithm>
#include <cmath>

#include "track/iso3095.hpp"

namespace isotrope {

Roughness Roughness::limit_of_iso3095() {
  return {"the limit of ISO 3095", {roughness_limits.rbegin(), roughness_limits.rend()}};
}

bool Roughness::covers(double wavelength) const {
  const double half_band = std::pow(10.0, 0.05);
  return wavelength >= levels.front().first / half_band && wavelength <= levels.back().first * half_band;
}

double Roughness::level_db(double wavelength) const {
  const auto above = std::ranges::upper_bound(levels, wavelength, {}, &std::pair<double, double>::first);
  if (above == levels.begin()) return levels.front().second;
  if (above == levels.end()) return levels.back().second;
  const auto below = above - 1;
  return std::lerp(below->second, above->second,
                   std::log(wavelength / below->first) / std::log(above->first / below->first));
}

}  // namespace isotrope
