/// A case's [train] on its track: moving loads, and a wheel on a rough rail (docs/train.md). Forces and
/// motions are vertical, and the motion is that of the sensor's line.
#pragma once

#include "isotrope/waves/options.hpp"
#include "isotrope/waves/results.hpp"

namespace isotrope {

struct TrainOptions {
  RunOptions run = {};
  /// As for a sweep, with which they may share a folder.
  std::filesystem::path checkpoint = {};
  bool resume = false;
  /// The relative error that the integrals and the reduced basis may leave: from 10⁻⁶ to 10⁻².
  double tolerance = 1e-3;
};

struct MovingPoint : Status {
  double hz = 0;
  /// The mean motion under a harmonic unit force that moves with the train, in m/N.
  Complex receptance;
  /// An estimate of its absolute error.
  double error = 0;
};

/// What a fixed place feels as the axles pass, each with the constant wheel load.
struct PassageHistory {
  /// In seconds. The first axle is over the sensor at 0.
  std::vector<double> time;
  /// Of the sensor in metres, positive upwards.
  std::vector<double> displacement;
  /// On the first support's pad in the force's bay, in newtons, positive in compression. Empty without one.
  std::vector<double> pad_force;
  /// An estimate of the largest error in `displacement`.
  double error = 0;
};

/// The steady state under the wheel load. Harmonics are amplitudes at 1, 2, … times `passing_hz`.
struct SteadyState {
  double speed = 0;
  /// The speed over the cell's period.
  double passing_hz = 0;
  /// The mean under a constant load in metres, positive downwards, and an estimate of its error.
  double deflection = 0;
  double deflection_error = 0;
  std::vector<double> deflection_harmonics;
  PassageHistory history;
  /// The least speed at which the undamped track's deflection has no bound. The soil, which sets it on most
  /// lines, is not in the model.
  std::optional<double> critical_speed;
  /// With a wheel: those of the contact force in newtons, and the speed at which the sleepers pass at the
  /// resonance of the wheel on the track.
  std::vector<double> force_harmonics;
  std::optional<double> resonance_speed;
};

struct MovingLoad : Status, Effort, SteadyState {
  /// In the order of the frequencies.
  std::vector<MovingPoint> points;
};

/// For a roughness of unit amplitude and no contact filter, as the r.m.s. over the wheel's place in the bay.
struct RollingPoint : Status {
  double hz = 0;
  /// In N/m.
  double force_per_roughness = 0;
  /// √∫|v(z)|²dz over the whole rail, in √m/s.
  double vibration_per_roughness = 0;
};

struct RollingBand : Status {
  /// The nominal centre of a third octave.
  double hz = 0;
  /// Re 1 µm, before the contact filter.
  double roughness_db = 0;
  /// After it: re 1 N, and re 1 nm/s·√m.
  double force_db = 0;
  double vibration_db = 0;
};

struct Rolling : Status, Effort {
  double speed = 0;
  /// In N/m: the case's, or by Hertz.
  double contact_stiffness = 0;
  /// The spectrum in words, with the frequencies that it covers at this speed.
  std::string roughness;
  /// In the order of the frequencies.
  std::vector<RollingPoint> points;
  /// Those within the range of the frequencies.
  std::vector<RollingBand> third_octaves;
};

/// The A-weighted vibration level of a design less that of another, in dB, over the bands that both have.
/// That is the change in the rail's noise if the two radiate alike. Nothing if they share no band, or one of
/// those has not converged.
std::optional<double> a_weighted_change(const Rolling& design, const Rolling& reference);

}  // namespace isotrope
