/// The endless track under a unit force e^{iΩt} that moves along it at the speed V. Calls are collective.
///
/// The force is a sum of waves (1/2π)∫ e^{i(Ω + βV)t − iβz} dβ, and each is a Floquet load with λ = e^{−iβL}.
/// Under the force the track moves by Σ wₙ·e^{i(Ω + 2πnV/L)t}, where wₙ is the integral over β of the
/// response's space harmonic e^{−i(β − 2πn/L)z}.
///
/// The force's path has M stations in a period, as a rule its nodes. The waves are sampled there, and run to
/// |β| = πM/L, so the force moves by trigonometric interpolation between them. At V = 0, w₀ is therefore
/// exactly the mean of the stations' receptances.
#pragma once

#include "track/wheel_path.hpp"
#include "waves/floquet.hpp"
#include "waves/quadrature.hpp"

namespace isotrope {

/// The components of the integrals are w₋ₙ … wₙ, and with `fixed_places` two more: the sensor's displacement
/// and the pad's force. Those are still to be multiplied by e^{iβx} for the force's place x.
struct MovingIntegrals : Quadrature {
  Index harmonics = 0;

  /// wₙ.
  [[nodiscard]] Complex harmonic(Index n) const { return value(harmonics + n); }
  [[nodiscard]] Index sensor_component() const { return 2 * harmonics + 1; }
  [[nodiscard]] Index pad_component() const { return 2 * harmonics + 2; }
};

class MovingForce {
 public:
  /// For frequencies up to about `highest_hz` at this speed.
  MovingForce(const Model& model, const WheelPath& path, SparseSolver solver, double highest_hz, double speed,
              double tolerance);

  /// `model` shares the Bloch operator of the constructor's. The basis is kept from call to call.
  MovingIntegrals integrals(const Model& model, double speed, double hz, Index harmonics = 0,
                            bool fixed_places = false);
  /// Comes before the integrals at these frequencies. It gives the basis the short waves, and grows it for
  /// some of the frequencies at once, so that fewer integrals have to be taken twice.
  void prepare(const Model& model, double speed, std::span<const double> hz);

  /// The wave of this wavenumber on the force's line, and beside it on the sensor's if `both`.
  [[nodiscard]] FloquetLoad wave(double wavenumber, double hz, bool both) const;
  /// Of the displacements of all ports, those of the sensor's line.
  [[nodiscard]] auto sensor_line(const ComplexMatrix& ports) const {
    return ports.middleRows(stations_, stations_);
  }
  /// e^{−iβz} at the stations.
  [[nodiscard]] ComplexVector phases(double wavenumber) const;

  [[nodiscard]] Index stations() const { return stations_; }
  [[nodiscard]] double highest_wavenumber() const { return highest_wavenumber_; }
  [[nodiscard]] PortBasis& basis() { return basis_; }
  [[nodiscard]] int factorizations() const { return basis_.factorizations(); }

 private:
  struct Request {
    double speed, hz;
    Index harmonics;
    bool fixed_places;
    double added_loss = floquet_loss;

    [[nodiscard]] Index components() const { return 2 * harmonics + (fixed_places ? 3 : 1); }
    [[nodiscard]] double hz_of(double wavenumber) const { return hz + wavenumber * speed / omega_of(1); }
  };

  [[nodiscard]] ComplexVector integrand(const Model& model, const Request& request, double wavenumber) const;
  [[nodiscard]] Quadrature integrated(const Model& model, const Request& request) const;
  bool carries_weight(const Model& model);

  double period_;
  Index stations_;
  double highest_wavenumber_;
  /// The ports are the stations of the force's line, those of the sensor's, the sensor, and the pad.
  PortBasis basis_;
};

}  // namespace isotrope
