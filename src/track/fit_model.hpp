/// The residuals of a fit: the model's receptances and decay rates against measured ones, in dB, with their
/// Jacobian. The dynamic stiffness Z is symmetric, so a transfer has the derivative −uᵀZ′v with the fields u
/// and v of its two ports. No solve is repeated. Calls are collective.
#pragma once

#include "track/responses.hpp"
#include "track/third_octaves.hpp"
#include "waves/port_basis.hpp"

namespace isotrope {

struct Measurement {
  /// A rate in bands is that of EN 15461. The other two hold at single frequencies.
  enum class Kind { receptance, rate, rate_in_bands };

  Kind kind = Kind::receptance;
  /// The unknown that the force acts on.
  Row force = 0;
  std::vector<double> hz, values;

  /// 20 for a receptance. A rate is a ratio of energies, and has 10.
  [[nodiscard]] double decibels_per_decade() const { return kind == Kind::receptance ? 20 : 10; }
};

/// The model's levels less the measured ones, curve after curve.
struct Misfits {
  RealVector db;
  /// A column for each parameter.
  RealMatrix derivatives;
};

class FitModel {
 public:
  /// The derivatives of the weights of the cell's terms at a frequency, one for each parameter.
  using Slopes = std::function<std::vector<ComplexVector>(double hz)>;

  FitModel(const Model& model, std::vector<Measurement> measurements, const Measuring& measuring,
           SparseSolver solver, double tolerance);

  /// `model` shares the Bloch operator of the constructor's. Nothing if some frequency has no trustworthy
  /// value.
  std::optional<Misfits> misfits(const Model& model, const Slopes& slopes = {});
  /// A band starts with a few even frequencies. This gives it those that integrate it to 2 % for this model,
  /// which stay for the models near it. Returns whether all bands could be.
  bool resolve_bands(const Model& model);

  /// How many values were measured.
  [[nodiscard]] Index size() const;
  [[nodiscard]] bool has_bands() const { return !rules_.empty(); }
  [[nodiscard]] int factorizations() const { return basis_.factorizations(); }

 private:
  /// By frequency. Each force has three rows: |A|² at the sensor, |A₀|², and Σ|Aₙ|²Δxₙ over the standard's
  /// positions. The first column has their values, and the others their derivatives.
  using Squares = std::map<double, RealMatrix>;

  [[nodiscard]] std::vector<Interpolant> ports(const UnitCell& cell, const Measuring& measuring) const;
  [[nodiscard]] RealVector squares_of(const ComplexMatrix& transfers, const ComplexMatrix& other) const;
  Squares solve(const Model& model, const std::vector<double>& hz, const Slopes& slopes);

  std::vector<Measurement> measurements_;
  /// Their forces, each once. They are the first ports.
  std::vector<Row> forces_;
  /// How many ports follow for each force: the sensor, and the standard's positions if a rate was measured.
  Index readings_;
  double sleeper_spacing_;
  PortBasis basis_;
  std::map<int, BandIntegral> rules_;
};

}  // namespace isotrope
