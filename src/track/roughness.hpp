/// A spectrum of the roughness of wheel and rail together, in third octaves of wavelength.
#pragma once

#include <string>
#include <utility>
#include <vector>

namespace isotrope {

struct Roughness {
  std::string name;
  /// The wavelength in metres, ascending, and the level in dB re 1 µm.
  std::vector<std::pair<double, double>> levels;

  static Roughness limit_of_iso3095();

  /// Whether a band of this wavelength has its centre in one of the spectrum's, or between two.
  [[nodiscard]] bool covers(double wavelength) const;
  /// Linear in the wavelength's logarithm, and constant beyond the ends.
  [[nodiscard]] double level_db(double wavelength) const;
};

}  // namespace isotrope
