/// The resonances of an RLC ladder in its lossless limit R = 0: ten sections of a series inductor and a shunt
/// capacitor, shorted at the near end and open at the far end. The state alternates currents and voltages:
///
///     L·di(k)/dt = v(k−1) − v(k),     C·dv(k)/dt = i(k) − i(k+1).
#include <algorithm>
#include <cstdio>
#include <numbers>

#include <isotrope/dense.hpp>

int main() {
  constexpr int sections = 10;
  constexpr double inductance = 250e-9;
  constexpr double capacitance = 100e-12;
  using isotrope::RealMatrix;
  const RealMatrix a = RealMatrix::Identity(2 * sections, 2 * sections);
  RealMatrix b = 0 * a;
  b.diagonal(1).setConstant(-1);
  b.diagonal(-1).setConstant(1);
  const RealMatrix e = Eigen::Vector2d(inductance, capacitance).replicate(sections, 1).asDiagonal();

  auto values = isotrope::lossless_eigenvalues(b, a, e).values;
  std::ranges::sort(values, {}, [](isotrope::Complex value) { return value.imag(); });

  std::printf("mode  damping (1/s)  frequency (MHz)  by formula (MHz)\n");
  for (int k = 0; k < sections; ++k) {
    constexpr double megahertz = 2e6 * std::numbers::pi;
    const isotrope::Complex value = values.at(sections + k) / megahertz;
    const double angle = std::numbers::pi * (2 * k + 1) / (4 * sections + 2);
    const double exact = 2 * std::sin(angle) / std::sqrt(inductance * capacitance) / megahertz;
    std::printf("%4d %14g %16.10f %17.10f\n", k + 1, value.real(), value.imag(), exact);
    if (value.real() != 0 || std::abs(value.imag() / exact - 1) > 1e-12) return 1;
  }
}
