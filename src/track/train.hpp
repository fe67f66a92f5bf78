/// A train, and the contact of its wheels.
#pragma once

#include <optional>
#include <string>
#include <vector>

namespace isotrope {

struct Wheel {
  double unsprung_mass = 0;
  double contact_stiffness = 0;

  /// Of the mass behind its contact spring, in m/N.
  [[nodiscard]] double receptance(double hz) const;
  /// |H|², by which the contact patch averages out a roughness of this wavelength.
  [[nodiscard]] double contact_filter(double wavelength) const;
};

/// Of a steel sphere on a steel plane, by Hertz, for small changes of the load.
double hertz_stiffness(double load, double radius);

struct Train {
  /// What messages start with, such as "case.toml:12".
  std::string origin;
  double speed = 0;
  double wheel_load = 0;
  /// In metres behind the first.
  std::vector<double> axles = {0};
  std::optional<Wheel> wheel = {};
  /// The path of a spectrum, or empty for the limit of ISO 3095.
  std::string roughness = {};
};

}  // namespace isotrope
