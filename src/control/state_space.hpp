/// The checks and the scaling of a state-space system, for the H∞ norm and H∞ design.
#pragma once

#include <fmt/core.h>

#include "control/lq_problem.hpp"
#include "core/limits.hpp"
#include "core/structure.hpp"
#include "isotrope/control/hinf.hpp"
#include "isotrope/core/errors.hpp"
#include "kernels/balancing.hpp"
#include "kernels/factorizations.hpp"

namespace isotrope {

/// Throws InputError unless the matrices fit together and are finite, and the iteration's tolerance is
/// usable.
template <class Scalar>
void require_system(const StateSpace<Scalar>& system, double tolerance) {
  const auto& [a, b, c, d] = system;
  require_square(a, "A");
  require_size(b, "B", {a.rows(), b.cols()}, "to match A");
  require_size(c, "C", {c.rows(), a.rows()}, "to match A");
  require_size(d, "D", {c.rows(), b.cols()}, "to match C and B");
  constexpr double copies = 100;  // Of the embedding, for its subspace.
  require_memory(copies * sizeof(double) * std::pow(2 * a.rows() + d.rows() + d.cols(), 2), "this system");
  for (const auto& [matrix, name] : {std::pair(&a, "A"), {&b, "B"}, {&c, "C"}, {&d, "D"}})
    require_finite(*matrix, name);
  if (!(tolerance >= 1e-15 && tolerance < 1))
    throw InputError(fmt::format("--tolerance must be from 1e-15 to below 1, not {}", tolerance));
}

/// A system in units that leave its entries about 1: those of time, of the states, of each control and
/// measurement, and one unit each for all other inputs and all other outputs.
template <class Scalar>
struct RescaledSystem : StateSpace<Scalar> {
  /// Its frequencies are 2^rate times the caller's, and its gains from w to z 2^gain times.
  int rate = 0;
  int gain = 0;
  /// The caller's u is 2^controls times its own, and its y is 2^measurements times the caller's.
  Exponents controls;
  Exponents measurements;
  /// The caller's w is 2^disturbances times its own, and its z is 2^(gain − disturbances) times the caller's.
  int disturbances = 0;

  /// Discrete time has no unit, and its `rate` is 0.
  explicit RescaledSystem(const StateSpace<Scalar>& s, Index control_count = 0, Index measurement_count = 0,
                          Time kind = Time::continuous) {
    using Space = Balancing::Space;
    Balancing units;
    const Space state = units.space(s.a.rows());
    const Space w = units.space(1);
    const Space z = units.space(1);
    const Space inputs =
        Balancing::joined(Space(s.d.cols() - control_count, w[0]), units.space(control_count));
    const Space outputs =
        Balancing::joined(Space(s.d.rows() - measurement_count, z[0]), units.space(measurement_count));
    const Balancing::Size time = units.size();
    const Balancing::Size size = units.size();
    Matrix<Scalar> direct = s.d;
    direct.bottomRightCorner(measurement_count, control_count).setZero();  // A controller makes up for D22.
    RealMatrix dynamics = s.a.cwiseAbs();
    if (kind == Time::discrete) dynamics.diagonal().array() += 1;  // For the z of zI − A.
    units.add<double>(dynamics, Balancing::inverse(state), state, time);
    units.add<Scalar>(s.b, Balancing::inverse(state), inputs, time);
    units.add<Scalar>(s.c, outputs, state, size);
    units.add<Scalar>(direct, outputs, inputs, size);
    units.solve(true);
    const Exponents x = units.exponents(state);
    const Exponents in = units.exponents(inputs);
    const Exponents out = units.exponents(outputs).array() + units.exponent(size);
    rate = kind == Time::discrete ? 0 : units.exponent(time);
    disturbances = units.exponents(w)(0);
    gain = disturbances + units.exponents(z)(0) + units.exponent(size);
    controls = in.tail(control_count);
    measurements = out.tail(measurement_count);
    static_cast<StateSpace<Scalar>&>(*this) = {rescaled<Scalar>(-x, s.a, x, rate),
                                               rescaled<Scalar>(-x, s.b, in, rate), rescaled(out, s.c, x),
                                               rescaled(out, s.d, in)};
  }

  /// A controller of this system, for the caller's.
  [[nodiscard]] StateSpace<Scalar> original_controller(const StateSpace<Scalar>& k) const {
    const Exponents none = Exponents::Zero(k.a.rows());
    return {rescaled(none, k.a, none, -rate), rescaled(none, k.b, measurements, -rate),
            rescaled(controls, k.c, none), rescaled(controls, k.d, measurements)};
  }
};

/// The same system in states that balance A. `weight` is how much BBᴴ and CᴴC count beside it.
template <class Scalar>
StateSpace<Scalar> balanced(const StateSpace<Scalar>& system, double weight) {
  const RealMatrix b = std::sqrt(weight) * system.b.cwiseAbs();
  const RealMatrix c = std::sqrt(weight) * system.c.cwiseAbs().transpose();
  const RealVector d = state_scaling(system.a.cwiseAbs(), b * b.transpose(), c * c.transpose());
  return {scaled(d.cwiseInverse(), system.a, d),
          scaled(d.cwiseInverse(), system.b, RealVector::Ones(b.cols())),
          scaled(RealVector::Ones(c.cols()), system.c, d), system.d};
}

template <class Scalar>
double spectral_norm(const Matrix<Scalar>& a) {
  return a.size() == 0 ? 0 : Svd<Scalar>(a, SingularVectors::none).values(0);
}

}  // namespace isotrope
