#include "track/moving_force.hpp"

#include <set>

#include "sparse/layout.hpp"
#include "sparse/threads.hpp"

namespace isotrope {
namespace {

/// In metres. A wheel's contact patch is about as long, and the sensor feels nothing shorter.
constexpr double closest_stations = 0.02;

Index station_count(const WheelPath& path, double period) {
  constexpr double for_each_sleeper = 16;
  constexpr double fewest = 4;
  return std::lround(std::max({period / std::max(path.node_spacing(), closest_stations),
                               for_each_sleeper * path.sleeper_bays(), fewest}));
}

std::vector<Interpolant> moving_ports(const UnitCell& cell, const WheelPath& path, Index stations) {
  std::vector<Interpolant> ports = path.under_wheel(stations);
  std::ranges::move(path.on_sensor_line(stations), std::back_inserter(ports));
  ports.push_back(path.at_sensor());
  ports.emplace_back();
  for (const auto& [row, bay, weight] : cell.pad.compression) ports.back().push_back({row, bay, weight});
  return ports;
}

/// What the error of the mean motion is judged against. Above the critical speed that mean is about 0, though
/// the track around the force moves, so a part of ∫|integrand| counts too.
double size_of_mean(const Quadrature& quadrature, Index component) {
  constexpr double least_part = 0.03;
  double total = 0;
  for (const Panel& panel : quadrature.panels)
    total += panel.values.row(component).cwiseAbs().dot(panel.weights());
  return std::max(std::abs(quadrature.value(component)), least_part * total);
}

/// Evenly spaced quantiles of |integrand| over β. The basis's error is of the size of the integrand, so its
/// mean over these stands for that of the integral.
std::vector<double> quantile_wavenumbers(Quadrature quadrature, Index component) {
  constexpr int count = 6;
  std::ranges::sort(quadrature.panels, {}, &Panel::low);
  std::vector<double> nodes;
  std::vector<double> sums = {0};
  for (const Panel& panel : quadrature.panels) {
    std::ranges::copy(panel.nodes(), std::back_inserter(nodes));
    const RealVector parts = panel.weights().cwiseProduct(panel.values.row(component).cwiseAbs().transpose());
    for (const double part : parts) sums.push_back(sums.back() + part);
  }
  std::vector<double> chosen;
  for (int k = 0; k < count && std::isfinite(sums.back()); ++k) {
    const auto above = std::lower_bound(sums.begin() + 1, sums.end(), (k + 0.5) / count * sums.back());
    chosen.push_back(nodes[above - sums.begin() - 1]);
  }
  return chosen;
}

}  // namespace

MovingForce::MovingForce(const Model& model, const WheelPath& path, SparseSolver solver, double highest_hz,
                         double speed, double tolerance)
    : period_(model.period()),
      stations_(station_count(path, period_)),
      highest_wavenumber_(std::numbers::pi /
                          std::max(period_ / static_cast<double>(stations_), closest_stations)),
      basis_(model, moving_ports(model.cell(), path, stations_), solver,
             highest_hz + highest_wavenumber_ * speed / omega_of(1), tolerance) {}

ComplexVector MovingForce::phases(double wavenumber) const {
  ComplexVector result(stations_);
  const Complex step = std::polar(1.0, -wavenumber * period_ / static_cast<double>(stations_));
  for (Index q = 0; q < stations_; ++q) result(q) = q == 0 ? 1 : step * result(q - 1);
  return result;
}

FloquetLoad MovingForce::wave(double wavenumber, double hz, bool both) const {
  FloquetLoad load{hz, std::polar(1.0, -wavenumber * period_),
                   ComplexMatrix::Zero(basis_.ports(), both ? 2 : 1)};
  for (Index j = 0; j < load.forces.cols(); ++j)
    load.forces.col(j).segment(j * stations_, stations_) =
        period_ / static_cast<double>(stations_) * phases(wavenumber);
  return load;
}

ComplexVector MovingForce::integrand(const Model& model, const Request& request, double wavenumber) const {
  const double hz = request.hz_of(wavenumber);
  const ComplexMatrix ports =
      floquet_response(basis_, model, wave(wavenumber, hz, false), request.added_loss);
  ComplexVector values(request.components());
  for (Index n = -request.harmonics; n <= request.harmonics; ++n) {
    const ComplexVector part = phases(wavenumber - omega_of(static_cast<double>(n) / period_));
    values(request.harmonics + n) = part.dot(sensor_line(ports).col(0)) / static_cast<double>(stations_);
  }
  if (request.fixed_places) {
    const Complex pad = model.weights(std::abs(hz))(model.cell().pad.term);
    values.tail(2) << ports(2 * stations_, 0), (hz < 0 ? std::conj(pad) : pad) * ports(2 * stations_ + 1, 0);
  }
  return values / omega_of(1);
}

Quadrature MovingForce::integrated(const Model& model, const Request& request) const {
  // Hysteretic damping jumps where the frequency changes its sign.
  std::set<double> breaks = {-highest_wavenumber_, 0, highest_wavenumber_};
  if (const double turn = -omega_of(request.hz) / request.speed; turn > -highest_wavenumber_)
    breaks.insert(turn);
  // In rad/m: the waves of a rail lie within a few times this.
  constexpr double usual_wavenumber = 4;
  for (int k = 0; std::ldexp(usual_wavenumber, k + 1) < highest_wavenumber_ && k < 3; ++k)
    breaks.insert({-std::ldexp(usual_wavenumber, k), std::ldexp(usual_wavenumber, k)});

  const Comm& comm = model.comm();
  const auto shared = [&](const std::vector<double>& nodes) {
    ComplexMatrix values = ComplexMatrix::Zero(request.components(), std::ssize(nodes));
    comm.agree([&] {
      parallel_for(values.cols(), [&](Index i) {
        if (i % comm.size() == comm.rank()) values.col(i) = integrand(model, request, nodes[i]);
      });
    });
    return summed<Complex>(comm, std::move(values));
  };
  const auto allowed = [&](const Quadrature& so_far) -> RealVector {
    // A harmonic that is less than this part of the mean is held to the error of one that has it.
    constexpr double small_ripple = 0.03;
    const double mean = size_of_mean(so_far, request.harmonics);
    RealVector sizes = so_far.value.cwiseAbs().cwiseMax(small_ripple * mean);
    sizes(request.harmonics) = mean;
    // The sensor's displacement is judged against the mean, and the pad's force against the unit load.
    if (request.fixed_places) sizes.tail(2) << mean, 1;
    return basis_.tolerance() * sizes;
  };
  return integrate(shared, {breaks.begin(), breaks.end()}, allowed);
}

/// A free rail sinks without bound, but rounding gives it a spring, and the integral a value. So an even load
/// is tried at two frequencies far below any track's resonance: a spring moves alike at both, and a mass 100
/// times as far at the lower.
bool MovingForce::carries_weight(const Model& model) {
  const std::vector<FloquetLoad> loads = {wave(0, 0.05, false), wave(0, 0.5, false)};
  train_for(basis_, model, loads);
  const auto motion = [&](const FloquetLoad& load) {
    return sensor_line(floquet_response(basis_, model, load)).sum();
  };
  const Complex ratio = motion(loads[0]) / motion(loads[1]);
  return ratio.real() > 0 && std::abs(ratio) < 3;
}

void MovingForce::prepare(const Model& model, double speed, std::span<const double> hz) {
  constexpr std::size_t most = 6;
  const std::size_t count = std::min(most, hz.size());
  std::vector<FloquetLoad> loads;
  for (std::size_t k = 0; k < count; ++k) {
    const Request request{speed, hz[k * (hz.size() - 1) / std::max<std::size_t>(count - 1, 1)], 0, false};
    // In rad/m, across the range of a rail's waves and in both directions.
    for (const double wavenumber : {0.7, -1.5, 3.0, -5.0, 8.0, -13.0}) {
      if (std::abs(wavenumber) < highest_wavenumber_)
        loads.push_back(wave(wavenumber, request.hz_of(wavenumber), true));
    }
  }
  // A basis that lacks a short wave hides it from the integrand, and so from the wavenumbers that are tested.
  // Waves that differ by 2π/L are independent in a bay, so the force is tried at every half of that. They are
  // nearly static, and one frequency serves.
  const double step = std::numbers::pi / period_;
  for (Index k = 1; count > 0 && static_cast<double>(k) * step < highest_wavenumber_ + step / 2; ++k)
    loads.push_back(wave(static_cast<double>(k) * step - step / 4, std::ranges::max(hz) + 1, false));
  train_for(basis_, model, loads);
}

MovingIntegrals MovingForce::integrals(const Model& model, double speed, double hz, Index harmonics,
                                       bool fixed_places) {
  constexpr int most_rounds = 8;
  const ThreadScope threads;
  Request request{speed, hz, harmonics, fixed_places};
  MovingIntegrals result{{}, harmonics};
  // The integral stands once the basis passes its tests, without growing, where the integrand is large.
  bool certified = false;
  for (int round = 0; round < most_rounds && !certified; ++round) {
    static_cast<Quadrature&>(result) = integrated(model, request);
    std::vector<FloquetLoad> loads;
    for (const double wavenumber : quantile_wavenumbers(result, harmonics))
      loads.push_back(wave(wavenumber, request.hz_of(wavenumber), true));
    const Index size = basis_.projection().size.total();
    if (!train_for(basis_, model, loads)) break;
    certified = basis_.projection().size.total() == size;
  }
  result.converged = result.converged && certified && (hz != 0 || carries_weight(model));

  // A peak this narrow is that of an undamped wave. Where two of those meet, as at the critical speed, only
  // the added loss bounds the integral.
  constexpr double undamped_width = 1e-4;  // In rad/m.
  if (std::ranges::any_of(result.panels,
                          [](const Panel& own) { return own.high - own.low < undamped_width; })) {
    request.added_loss *= 2;
    const RealVector change = (integrated(model, request).value - result.value).cwiseAbs();
    result.error += change;
    result.converged =
        result.converged && change(harmonics) <= 2 * basis_.tolerance() * size_of_mean(result, harmonics);
  }
  result.error(harmonics) += basis_.tolerance() * size_of_mean(result, harmonics);
  return result;
}

}  // namespace isotrope
