#include "track/rolling.hpp"

#include "core/counting.hpp"
#include "track/third_octaves.hpp"
#include "waves/bay_motion.hpp"
#include "waves/standing_forces.hpp"

namespace isotrope {
namespace {

Index wheel_places(const WheelPath& path) {
  constexpr double for_each_sleeper = 6;
  return std::max<Index>(std::lround(for_each_sleeper * path.sleeper_bays()), 1);
}

std::vector<Interpolant> rolling_ports(const WheelPath& path, Index places) {
  std::vector<Interpolant> ports = path.under_wheel(places);
  std::ranges::move(path.on_sensor_line(2 * places), std::back_inserter(ports));
  return ports;
}

/// In dB, by IEC 61672-1.
double a_weighting(double hz) {
  const auto pole = [&](double at) { return hz * hz + at * at; };
  return 2 + 20 * std::log10(std::pow(12194 * hz * hz, 2) /
                             (pole(20.6) * std::sqrt(pole(107.7) * pole(737.9)) * pole(12194)));
}

}  // namespace

RollingWheel::RollingWheel(const Model& model, const WheelPath& path, SparseSolver solver, double highest_hz,
                           double tolerance)
    : places_(wheel_places(path)),
      basis_(model, rolling_ports(path, places_), solver, highest_hz, tolerance) {}

std::vector<RollingPoint> RollingWheel::points(const Model& model, const Wheel& wheel,
                                               std::span<const double> hz) {
  std::vector<Index> stations(2 * places_);
  std::iota(stations.begin(), stations.end(), places_);
  const double station_length = model.period() / static_cast<double>(stations.size());
  const auto trials = basis_.reduced().solve(model, hz, [&](Index i, const ReducedModel::CellAt& cell_at) {
    const ReducedCell cell = cell_at(weights_with_loss(model, hz[i]));
    const StandingForces forces(basis_, cell, counting<Index>(places_));
    Trial trial = forces.trial(model, hz[i]);
    if (trial.worst_excess() > 1) return trial;
    const ComplexMatrix transfers = forces.transfers();
    // |F/r|² at each place j of the wheel. Station 2j of the sensor's line is abreast of it, and has no dent.
    RealVector squares(places_);
    for (Index j = 0; j < places_; ++j)
      squares(j) = 1 / std::norm(transfers(places_ + 2 * j, j) + wheel.receptance(hz[i]));
    const double along = station_length * squares.cwiseProduct(forces.squares(stations)).mean();
    trial.set_record<double>({std::sqrt(squares.mean()), omega_of(hz[i]) * std::sqrt(along)});
    return trial;
  });
  std::vector<RollingPoint> result;
  for (const std::optional<Trial>& trial : trials) {
    const double own = hz[result.size()];
    RollingPoint& point = result.emplace_back(RollingPoint{{false}, own});
    if (!trial) {
      point.warnings.emplace_back("the reduced basis does not reach the tolerance");
      continue;
    }
    const std::vector<double> values = trial->get_record<double>();
    point.converged = std::isfinite(values[1]);
    point.force_per_roughness = values[0];
    if (point.converged)
      point.vibration_per_roughness = values[1];
    else
      point.warnings.emplace_back(
          "a wave travels without loss, so the rail's vibration has no finite sum. Add damping");
  }
  return result;
}

std::vector<RollingBand> RollingWheel::bands(const Model& model, const Train& train,
                                             const Roughness& roughness, std::span<const double> hz) {
  const Wheel& wheel = train.wheel.value();
  const auto densities = [&](const std::vector<double>& nodes) {
    std::vector<RealVector> values;
    for (const RollingPoint& point : points(model, wheel, nodes)) {
      // The level is that of a whole band, which is ln 10 / 10 wide in ln f.
      const double wavelength = train.speed / point.hz;
      const double square = 1e-12 * std::pow(10, roughness.level_db(wavelength) / 10) *
                            wheel.contact_filter(wavelength) / (point.hz * std::numbers::ln10 / 10);
      values.emplace_back(point.converged ? 2 : 0);
      if (point.converged)
        values.back() << square * std::pow(point.force_per_roughness, 2),
            square * std::pow(point.vibration_per_roughness, 2);
    }
    return values;
  };
  std::vector<FrequencyBand> wanted;
  for (const double centre : hz) wanted.push_back(FrequencyBand::holding(centre));
  std::vector<RollingBand> result;
  constexpr double two_integrals = 0.04;  // Each gets half, and 2 % is 0.1 dB.
  for (const BandIntegral& integral : integrate_over_bands(wanted, densities, two_integrals)) {
    RollingBand& band =
        result.emplace_back(RollingBand{{integral.converged},
                                        integral.band.nominal_hz(),
                                        roughness.level_db(train.speed / integral.band.hz_at(0.5))});
    if (!integral.converged)
      band.warnings.emplace_back("this band's levels cannot be had to 0.1 dB. Add damping");
    if (integral.values.size() == 0) continue;
    constexpr double reference_velocity = 1e-9;
    band.force_db = 10 * std::log10(integral.values(0));
    band.vibration_db = 10 * std::log10(integral.values(1) / (reference_velocity * reference_velocity));
  }
  return result;
}

std::optional<double> a_weighted_change(const Rolling& design, const Rolling& reference) {
  double own = 0;
  double other = 0;
  for (const RollingBand& band : design.third_octaves) {
    const auto same = std::ranges::find(reference.third_octaves, band.hz, &RollingBand::hz);
    if (same == reference.third_octaves.end()) continue;
    if (!band.converged || !same->converged) return {};
    const double weighting = a_weighting(FrequencyBand::holding(band.hz).hz_at(0.5));
    own += std::pow(10, (band.vibration_db + weighting) / 10);
    other += std::pow(10, (same->vibration_db + weighting) / 10);
  }
  return other > 0 ? std::optional(10 * std::log10(own / other)) : std::nullopt;
}

}  // namespace isotrope
