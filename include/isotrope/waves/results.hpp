/// The waves and the response of a periodic structure. Time goes as e^{+iωt}, and units are SI.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "isotrope/core/results.hpp"

namespace isotrope {

/// The member of a pair (λ, 1/λ) that decays or carries energy towards +z.
struct Wave {
  /// u_right = λ·u_left across one period L.
  Complex lambda;
  /// k in λ = e^{−ikL}, with its real part in [−π/L, π/L].
  Complex wavenumber;
  double decay_db_per_m = 0;
  /// ‖P(λ)x‖ / ((|λ|²‖A1‖ + |λ|‖A0‖ + ‖A1‖)‖x‖) on the full problem, with Frobenius norms.
  double residual = 0;
  /// An estimate of the absolute error in λ.
  double error = 0;
  /// dω/d(Re k), and power over energy per length. Only for waves that travel.
  std::optional<double> group_velocity;
  std::optional<double> energy_velocity;
  /// Re k + 2πm/L for the m that dominates the shape, and ω over it. Only where one m does.
  std::optional<double> unfolded_wavenumber;
  std::optional<double> phase_velocity;
  /// Waves of like shape at neighbouring frequencies share this number, which counts from 1.
  int branch = 0;
  /// "vertical bending", "lateral bending", "torsion", "longitudinal", a "lateral section mode" or a vertical
  /// or axial one, or empty where the shape is not clear.
  std::string name;
  /// The displacements of the left face, in the order of its unknowns. The largest is 1.
  Eigen::VectorXcf shape;
};

struct SweepPoint : Status {
  double hz = 0;
  /// Least attenuated first.
  std::vector<Wave> waves;
};

/// What a run over frequency did.
struct Effort {
  /// The order of the problem: the unknowns of the cell without its right face.
  Index unknowns = 0;
  int ranks = 1;
  /// Of full size, in this run.
  int factorizations = 0;
  /// The time that went into reading, assembling and distributing the cell. 0 if it was at hand.
  double read_seconds = 0;
};

/// A range in which waves of one kind exist and none travels. Each end lies halfway between two of the
/// sweep's frequencies, or at its first or last.
struct StopBand {
  /// A `Wave::name`, or empty for all waves together.
  std::string name;
  double low_hz = 0;
  double high_hz = 0;
};

struct Sweep : Status, Effort {
  double period = 0;

  /// In the order of the frequencies.
  std::vector<SweepPoint> points;
  std::vector<StopBand> stop_bands = {};
};

struct ResponsePoint : Status {
  double hz = 0;
  /// Displacement per force at the force, in m/N. Times iω it is the mobility, times −ω² the accelerance.
  Complex receptance;
  /// The same at each of the points that were asked for.
  std::vector<Complex> transfer;
  /// The same as `receptance` for a vertical and a lateral force at its node. They need coordinates.
  std::optional<Complex> vertical_receptance;
  std::optional<Complex> lateral_receptance;
  /// By EN 15461, for the case's force and for a vertical and a lateral one at its node. They need
  /// coordinates.
  std::optional<double> decay_rate_db_per_m;
  std::optional<double> vertical_decay_rate_db_per_m;
  std::optional<double> lateral_decay_rate_db_per_m;
  /// ‖Zu − f‖ / ‖f‖ on the full problem, the worst of the bays that were checked.
  double residual = 0;
  /// The displacement at the case's sensor, in the force's direction. By default that is the rail's head
  /// without the dent under the force, which `receptance` holds. It needs coordinates.
  std::optional<Complex> sensor_receptance = {};
  /// The same for the vertical and the lateral force, abreast of them: what the decay rates are relative to.
  std::optional<Complex> vertical_sensor_receptance = {};
  std::optional<Complex> lateral_sensor_receptance = {};
};

/// A band's decay rate against the limit of ISO 3095:2013.
enum class Verdict {
  passes,
  fails,
  /// The rate is under twice the least that the positions of EN 15461 can show.
  unsuitable
};

/// "passes", "fails" or "unsuitable".
inline const char* name_of(Verdict verdict) {
  return verdict == Verdict::passes ? "passes" : verdict == Verdict::fails ? "fails" : "unsuitable";
}

/// Decay rates by EN 15461, from squared mobilities integrated over the whole band to 2 %.
struct ThirdOctave {
  /// The nominal centre: 50, 63, 80, …
  double hz = 0;
  double vertical_decay_rate_db_per_m = 0;
  double lateral_decay_rate_db_per_m = 0;
  /// The least rates that ISO 3095 asks for, from 250 to 5000 Hz.
  std::optional<double> vertical_limit_db_per_m = {};
  std::optional<double> lateral_limit_db_per_m = {};
  /// Empty for a suitable rate that has no limit.
  std::optional<Verdict> vertical_verdict = {};
  std::optional<Verdict> lateral_verdict = {};
};

/// A peak of the receptance at the sensor, or at the force in a cell that has no coordinates.
struct Resonance {
  double hz = 0;
  /// "vertical" or "lateral", or empty for the force of a cell that has neither.
  std::string direction;
  /// Its height in m/N.
  double receptance = 0;
  /// False if it is too sharp for its height to be found, as without damping.
  bool resolved = false;
};

struct Resonances {
  /// Those that stand out by 1 dB, by direction and then by frequency.
  std::vector<Resonance> peaks;
  /// The run's points and all others that were solved within their range, ascending.
  std::vector<ResponsePoint> points;
};

struct Response : Status, Effort {
  /// In the order of the frequencies.
  std::vector<ResponsePoint> points;
  /// Those from 10 Hz up of which the frequencies' range covers about half or more.
  std::vector<ThirdOctave> third_octaves;
  /// Where the force acts, in words: "vertical, at (0, 0.172, 0) m".
  std::string force = {};
  /// In metres: where the sensor is, and what the decay rates' positions count in. They need coordinates.
  std::optional<std::vector<double>> sensor = {};
  std::optional<double> sleeper_spacing = {};
  /// Where the force's node is, as x, y, z in metres, and 0, 1, 2 for a force along x, y, z.
  std::optional<std::vector<double>> force_at = {};
  std::optional<int> force_direction = {};
  /// With `ResponseOptions::resonances`.
  std::optional<Resonances> resonances = {};
};

/// The undamped frequencies in Hz with λ = 1 and with λ = −1, ascending.
struct BandEdges : Status, Effort {
  std::vector<double> in_phase_hz;
  std::vector<double> out_of_phase_hz;
};

}  // namespace isotrope
