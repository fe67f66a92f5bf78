/// Adaptive quadrature by the 15-point Gauss–Kronrod rule, as in QUADPACK's QAG (Piessens et al., 1983), but
/// for many complex components at once, and with all new nodes of a round in one call, so that ranks and
/// threads can share them.
#pragma once

#include <functional>
#include <vector>

#include "core/scalars.hpp"

namespace isotrope {

struct Panel {
  double low = 0;
  double high = 0;
  /// A row for each component and a column for each node.
  ComplexMatrix values;

  [[nodiscard]] double centre() const { return (low + high) / 2; }
  [[nodiscard]] std::vector<double> nodes() const;
  [[nodiscard]] ComplexVector integral() const;
  /// Its distance from that by the 7-point Gauss rule, which as a rule is far more than its error.
  [[nodiscard]] RealVector error() const;
  /// A part of the panel, with the values of the polynomial through this one's.
  [[nodiscard]] Panel part(double from, double to) const;
  /// Of the nodes in the integral.
  [[nodiscard]] RealVector weights() const;
};

struct Quadrature {
  std::vector<Panel> panels;
  ComplexVector value;
  RealVector error;
  bool converged = false;
};

/// Gives a column for each node.
using Integrand = std::function<ComplexMatrix(const std::vector<double>& nodes)>;
/// The error that each component may have, given the integral so far.
using AllowedError = std::function<RealVector(const Quadrature&)>;

/// Over the range of the ascending `breaks`, at which the integrand may jump.
Quadrature integrate(const Integrand& integrand, const std::vector<double>& breaks,
                     const AllowedError& allowed);

}  // namespace isotrope
