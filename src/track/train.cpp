#include "track/train.hpp"

#include <cmath>

#include "bloch/unit_cell.hpp"

namespace isotrope {
namespace {

/// E/(2(1 − ν²)), for two bodies of steel.
constexpr double contact_modulus = 210e9 / (2 * (1 - 0.3 * 0.3));

}  // namespace

double Wheel::receptance(double hz) const {
  return 1 / contact_stiffness - 1 / (unsprung_mass * std::pow(omega_of(hz), 2));
}

/// The approximation 1/(1 + (π/4)(ka)³) of Thompson, Railway Noise and Vibration (2009). The patch's half
/// length a follows from Hertz's k = 2E*a.
double Wheel::contact_filter(double wavelength) const {
  const double half_length = contact_stiffness / (2 * contact_modulus);
  return 1 / (1 + std::numbers::pi / 4 * std::pow(2 * std::numbers::pi * half_length / wavelength, 3));
}

double hertz_stiffness(double load, double radius) {
  return std::cbrt(6 * load * radius * contact_modulus * contact_modulus);
}

}  // namespace isotrope
