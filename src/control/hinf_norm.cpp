/// The level-set method of Boyd and Balakrishnan, and of Bruinsma and Steinbuch (1990): γ is a singular value
/// of G(iω) just if iω is an eigenvalue of a Hamiltonian pencil. Between the crossings of one level the gain
/// is maximised directly, so that the next level is as a rule the last, and only proves that nothing lies
/// above.
///
/// In discrete time the search runs over ω = tan(θ/2), for which e^{iθ} = (1 + iω)/(1 − iω). The pencil takes
/// the same Cayley transform without inverting anything, and the gains are those of the system as given.
#include <algorithm>
#include <numbers>
#include <utility>

#include "control/dynamics.hpp"
#include "control/lq_pencil.hpp"
#include "control/state_space.hpp"

namespace isotrope {
namespace {

struct Peak {
  double gain = 0;
  double frequency = 0;

  /// Of equal gains, the first stays.
  void keep_higher(const Peak& other) {
    if (other.gain > gain * (1 + 2 * epsilon)) *this = other;
  }
};

class Response {
 public:
  template <class Scalar>
  Response(const StateSpace<Scalar>& s, Time time)
      : system_{s.a, s.b, s.c, s.d},
        dynamics_(s.a, Matrix<Scalar>(), time),
        real_(!is_complex<Scalar>),
        discrete_(time == Time::discrete) {
    // A solve costs as many columns as B has, and the transposed system has the same gains.
    if (s.c.rows() >= s.b.cols()) return;
    system_ = {s.a.transpose(), s.c.transpose(), s.b.transpose(), s.d.transpose()};
    dynamics_ = Dynamics(Matrix<Scalar>(s.a.transpose()), Matrix<Scalar>(), time);
  }

  [[nodiscard]] const Dynamics& dynamics() const { return dynamics_; }
  [[nodiscard]] bool real() const { return real_; }

  /// The poles in the plane whose imaginary axis holds the frequencies.
  [[nodiscard]] std::vector<Complex> poles() const {
    std::vector<Complex> all = dynamics_.poles();
    for (Complex& pole : all) pole = discrete_ ? (pole - 1.0) / (pole + 1.0) : pole;
    return all;
  }

  [[nodiscard]] Peak at(double frequency) const {
    const auto& [a, b, c, d] = system_;
    if (std::isinf(frequency) && !discrete_) return {spectral_norm(d), infinity};
    // The Schur form is exact only for a matrix near A in norm. Refinement brings back the small entries of
    // A, on which the slow poles of a stiff system hang.
    const Complex s = discrete_ ? std::polar(1.0, 2 * std::atan(frequency)) : Complex(0, frequency);
    ComplexMatrix x = dynamics_.resolvent_times(s, b);
    for (int step = 0; step < 2; ++step) x += dynamics_.resolvent_times(s, ComplexMatrix(a * x) - s * x + b);
    const ComplexMatrix g = ComplexMatrix(c * x) + d;
    if (!g.allFinite()) throw SolveError("the gain is too large for a double");
    return {spectral_norm(g), real_ ? std::abs(frequency) : frequency};
  }

  /// A local maximum by golden sections.
  [[nodiscard]] Peak highest_between(double low, double high) const {
    constexpr int sections = 40;  // The interval shrinks to √ε of its width, where the gain is flat.
    constexpr double ratio = 1 / std::numbers::phi;
    double inner = low + ratio * (high - low);
    Peak best = at(inner);
    for (int i = 0; i < sections; ++i) {
      const double other = low + ratio * (inner - low);
      if (const Peak peak = at(other); peak.gain > best.gain) {
        high = std::exchange(inner, other);
        best = peak;
      } else {
        low = std::exchange(high, other);
      }
    }
    return best;
  }

 private:
  StateSpace<Complex> system_;
  Dynamics dynamics_;
  bool real_;
  bool discrete_;
};

/// The poles are 2^rate times the caller's.
void require_finite_norm(const Dynamics& dynamics, int rate, const HinfNormOptions& options) {
  for (const Complex scaled_pole : dynamics.poles()) {
    const Complex pole = times_power_of_two(scaled_pole, -rate);
    if (std::abs(dynamics.margin(scaled_pole)) <= dynamics.rounding(scaled_pole)) {
      throw SolveError("the norm is infinite: the system is not stable, as A has an eigenvalue on the " +
                       (options.discrete
                            ? fmt::format("unit circle, at {:.6g} radians a step", std::arg(pole))
                            : fmt::format("imaginary axis, at {:.6g} rad/s", pole.imag())));
    }
    if (dynamics.margin(scaled_pole) < 0 && !options.allow_unstable) {
      throw SolveError(
          fmt::format("the H∞ norm is infinite: the system is unstable, with the pole {:.6g}{:+.6g}i. "
                      "--allow-unstable gives the L∞ norm",
                      pole.real(), pole.imag()));
    }
  }
}

/// The best of zero, infinity and the least damped poles.
Peak first_guess(const Response& response) {
  Peak best = response.at(0);
  best.keep_higher(response.at(infinity));
  std::vector<Complex> poles = response.poles();
  if (response.real()) std::erase_if(poles, [](Complex pole) { return pole.imag() < 0; });
  std::ranges::sort(poles, {}, [](Complex pole) { return std::abs(pole.real()) / std::abs(pole); });
  constexpr std::size_t most_poles = 30;
  double width = 0;
  for (std::size_t i = 0; i < std::min(poles.size(), most_poles); ++i) {
    const Peak peak = response.at(std::copysign(std::abs(poles[i]), poles[i].imag()));
    if (peak.gain > best.gain) best = peak, width = 2 * std::abs(poles[i].real());
  }
  if (width > 0) best.keep_higher(response.highest_between(best.frequency - width, best.frequency + width));
  // An entry of G that is not zero throughout has fewer than n zeros.
  const auto order = static_cast<double>(response.dynamics().poles().size());
  for (double k = 1; best.gain == 0 && k <= order; ++k)
    best.keep_higher(response.at(std::abs(poles[0]) * (1 + k / order)));
  return best;
}

/// Zero and the frequencies at which `level` is a singular value, ascending. Simple ones are exactly
/// imaginary eigenvalues. Those near the axis count too, since rounding can split a multiple one and a spare
/// costs little.
template <class Scalar>
std::vector<double> crossings(const StateSpace<Scalar>& system, Time time, double level) {
  // The Popov function of this problem is [−γI Gᴴ; G −γI].
  const Index n = system.a.rows();
  const Index m = system.b.cols();
  const Index p = system.c.rows();
  const Matrix<Scalar> zero = Matrix<Scalar>::Zero(n, m + p);
  LqProblem<Scalar> problem{system.a, zero, Matrix<Scalar>::Zero(n, n),
                            -level * Matrix<Scalar>::Identity(m + p, m + p), zero};
  problem.b.leftCols(m) = system.b;
  problem.cross.rightCols(p) = system.c.adjoint();
  problem.r.bottomLeftCorner(p, m) = system.d;
  problem.r.topRightCorner(m, p) = system.d.adjoint();
  const double floor = 1e3 * epsilon * (system.a.norm() + (time == Time::discrete ? 1 : 0));
  constexpr double widest_split = 1e-4;  // About ε^(1/4): the relative split of a Jordan block of order 4.
  std::vector<double> found = {0};
  for (const Complex value : lq_eigenvalues(BalancedLq<Scalar>(problem, time), LqRoute::fastest))
    if (std::abs(value.real()) <= widest_split * std::abs(value) + floor) found.push_back(value.imag());
  std::ranges::sort(found);
  found.erase(std::unique(found.begin(), found.end()), found.end());
  // Just above the gain at infinity, the outermost crossing may be too far out to be told from infinite.
  found.insert(found.begin(), 4 * found.front());
  found.push_back(4 * found.back());
  return found;
}

/// The highest midpoint of the intervals, and then the maximum in its interval.
Peak highest_among(const Response& response, const std::vector<double>& ends) {
  Peak best;
  std::size_t interval = 0;
  for (std::size_t i = 1; i < ends.size(); ++i) {
    if (response.real() && ends[i] <= 0) continue;
    Peak peak = response.at((ends[i - 1] + ends[i]) / 2);
    if (ends[i - 1] * ends[i] > 0) peak.keep_higher(response.at(ends[i] * std::sqrt(ends[i - 1] / ends[i])));
    if (peak.gain > best.gain) best = peak, interval = i;
  }
  if (interval > 0) best.keep_higher(response.highest_between(ends[interval - 1], ends[interval]));
  return best;
}

}  // namespace

template <class Scalar>
HinfNorm hinf_norm(const StateSpace<Scalar>& system, const HinfNormOptions& options) {
  require_system(system, options.tolerance);
  const Time time = options.discrete ? Time::discrete : Time::continuous;
  const RescaledSystem<Scalar> units(system, 0, 0, time);
  const StateSpace<Scalar> scaled_system = balanced<Scalar>(units, 0);
  const Response response(scaled_system, time);
  require_finite_norm(response.dynamics(), units.rate, options);
  Peak best = first_guess(response);
  HinfNorm result;
  constexpr int most_levels = 100;
  result.converged = best.gain == 0 || system.a.size() == 0;
  for (; !result.converged && result.levels < most_levels; ++result.levels) {
    const double level = best.gain * (1 + options.tolerance);
    best.keep_higher(highest_among(response, crossings(scaled_system, time, level)));
    result.converged = best.gain <= level;
  }
  if (!result.converged)
    result.warnings.emplace_back("the level sets did not settle, so the norm is a lower bound");
  result.norm = std::ldexp(best.gain, -units.gain);
  result.peak = options.discrete ? 2 * std::atan(best.frequency) : std::ldexp(best.frequency, -units.rate);
  if (best.gain > 0 && !std::isnormal(result.norm))
    throw SolveError(fmt::format("the norm is {:.6g} × 2^{}, which a double cannot hold: scale the outputs",
                                 best.gain, -units.gain));
  return result;
}

template HinfNorm hinf_norm(const StateSpace<double>&, const HinfNormOptions&);
template HinfNorm hinf_norm(const StateSpace<Complex>&, const HinfNormOptions&);

}  // namespace isotrope
