#include "control/newton.hpp"

#include <algorithm>
#include <utility>

#include "core/structure.hpp"
#include "kernels/factorizations.hpp"

namespace isotrope {
namespace {

/// The Frobenius norms of a problem's matrices, in the balanced or in the original variables.
template <class Scalar>
class Norms {
 public:
  Norms(const BalancedLq<Scalar>& p, bool original)
      : state_(factors(p.state, original)),
        input_(factors(p.input, original)),
        equation_(factors(p.equation, original)),
        a(of(equation_, p.a, state_)),
        b(of(equation_, p.b, input_)),
        q(of(state_, p.q, state_)),
        r(of(input_, p.r, input_)),
        s(of(state_, p.cross, input_)),
        e(p.standard() ? 1 : of(equation_, p.descriptor, state_)) {}

  [[nodiscard]] double x(const Matrix<Scalar>& value) const {
    return of(equation_.cwiseInverse(), value, equation_.cwiseInverse());
  }
  [[nodiscard]] double f(const Matrix<Scalar>& value) const {
    return of(input_.cwiseInverse(), value, state_);
  }
  [[nodiscard]] double residual(const Matrix<Scalar>& value) const { return of(state_, value, state_); }

  /// The size of the terms of the equation, each bounded by the product of its factors' norms.
  [[nodiscard]] double terms(double x, double f, Time time) const {
    const double moved = a + b * f;
    return q + 2 * s * f + r * f * f + x * (time == Time::continuous ? 2 * e * moved : moved * moved + e * e);
  }

 private:
  static RealVector factors(const RealVector& scaling, bool original) {
    return original ? RealVector(scaling.cwiseInverse()) : RealVector::Ones(scaling.size());
  }
  static double of(const RealVector& rows, const Matrix<Scalar>& value, const RealVector& columns) {
    return frobenius_norm(scaled(rows, value, columns));
  }

  RealVector state_;
  RealVector input_;
  RealVector equation_;

 public:
  double a, b, q, r, s, e;
};

/// C − AᴴB, summed in extended precision.
template <class Scalar>
Matrix<Scalar> accurate_difference(Matrix<Scalar> c, const Matrix<Scalar>& a, const Matrix<Scalar>& b) {
  using Wide = std::conditional_t<is_complex<Scalar>, std::complex<long double>, long double>;
  for (Index j = 0; j < c.cols(); ++j) {
    for (Index i = 0; i < c.rows(); ++i) {
      Wide sum = c(i, j);
      for (Index k = 0; k < a.rows(); ++k) sum -= Wide(conjugate(a(k, i))) * Wide(b(k, j));
      c(i, j) = static_cast<Scalar>(sum);
    }
  }
  return c;
}

template <class Scalar>
struct Iterate {
  Matrix<Scalar> x;
  Matrix<Scalar> feedback;
  Matrix<Scalar> residual;

  /// With W = EᴴXB + S, the quadratic term is written as WF + FᴴWᴴ − FᴴRF. That is stationary in F, so the
  /// error of solving with an ill-conditioned R enters the residual only squared.
  Iterate(const BalancedLq<Scalar>& p, Matrix<Scalar> value) : x(std::move(value)) {
    const Matrix<Scalar> xe = p.standard() ? x : x * p.descriptor;
    Matrix<Scalar> weight = p.r;
    Matrix<Scalar> w = p.cross;
    if (p.time == Time::continuous) {
      w += xe.adjoint() * p.b;
      residual = p.a.adjoint() * xe;
      residual *= 2;
    } else {
      const Matrix<Scalar> xb = x * p.b;
      w += p.a.adjoint() * xb;
      weight += p.b.adjoint() * xb;
      residual = p.a.adjoint() * Matrix<Scalar>(x * p.a);
      residual -= p.standard() ? x : p.descriptor.adjoint() * xe;
    }
    impose_structure(weight, Structure::hermitian);
    const Lu<Scalar> lu(weight);
    w.adjointInPlace();
    feedback = lu.solve(w);
    if (constexpr double well_conditioned = 1e-2; lu.reciprocal_condition() >= well_conditioned) {
      residual -= w.adjoint() * feedback;
    } else {
      // F is then large, and most digits cancel in each product with it.
      const auto defect = [&] { return accurate_difference(w, weight, feedback); };
      for (int step = 0; step < 2; ++step) feedback += lu.solve(defect());
      residual = accurate_difference(accurate_difference(residual, w, feedback), feedback, defect());
    }
    residual += p.q;
    impose_structure(residual, Structure::hermitian);
  }

  [[nodiscard]] double terms(const Norms<Scalar>& norms, Time time) const {
    return norms.terms(norms.x(x), norms.f(feedback), time);
  }
  /// The residual relative to the terms at `reference`.
  [[nodiscard]] double error(const Norms<Scalar>& norms, Time time, const Iterate& reference) const {
    if (!residual.allFinite()) return infinity;
    return residual.isZero(0) ? 0 : norms.residual(residual) / reference.terms(norms, time);
  }
};

template <class Scalar>
Dynamics closed_loop(const BalancedLq<Scalar>& p, const Matrix<Scalar>& feedback) {
  return {Matrix<Scalar>(p.a - Matrix<Scalar>(p.b * feedback)), p.descriptor, p.time};
}

}  // namespace

template <class Scalar>
std::optional<Refined<Scalar>> refine(const BalancedLq<Scalar>& p, const Matrix<Scalar>& start,
                                      int most_steps) {
  const Norms<Scalar> balanced(p, false);
  const Norms<Scalar> original(p, true);
  const auto error = [&](const Iterate<Scalar>& iterate, const Iterate<Scalar>& reference) {
    return std::max(iterate.error(balanced, p.time, reference), iterate.error(original, p.time, reference));
  };
  Iterate<Scalar> best(p, start);
  if (!best.residual.allFinite()) return {};
  Iterate<Scalar> current = best;
  Dynamics loop = closed_loop(p, best.feedback);
  Refined<Scalar> result{{}, {}, loop};
  constexpr double negligible_change = 1e-10;  // The next step would be about its square.
  double change = 1e-3;
  for (int step = 1, stalls = 0; step <= most_steps && !current.residual.isZero(0); ++step) {
    const Matrix<Scalar> correction = loop.lyapunov(current.residual);
    Iterate<Scalar> next(p, current.x + correction);
    // With poles on the boundary of stability the convergence is linear with ratio ½, and a step of twice the
    // length removes the slow part of the error (Guo and Lancaster 1998).
    Iterate<Scalar> doubled(p, current.x + 2 * correction);
    const bool leap = error(doubled, best) <= std::min(epsilon, error(next, best) / 100);
    current = std::move(leap ? doubled : next);
    // Both are measured against the same terms, so that an X that blows up does not look better for it.
    const double before = error(best, best);
    const double after = error(current, best);
    // At rounding level the residual no longer sees errors in the slow modes, but the size of the step does.
    const double previous = std::exchange(change, correction.norm() / best.x.norm());
    const bool settling = after <= epsilon && change < previous / 4;
    const bool better = after < before || settling;
    stalls = after < before / 2 || settling ? 0 : stalls + 1;
    const bool done = error(current, current) <= epsilon && (change <= negligible_change || leap);
    const bool last = done || std::isinf(after) || stalls >= (before <= 4 * epsilon ? 1 : 3);
    if (better || !last) loop = closed_loop(p, current.feedback);
    if (better) best = current, result.closed_loop = loop, result.steps = step;
    result.change = current.residual.isZero(0) ? 0 : change;
    if (last) break;
  }
  result.residual = best.error(original, p.time, best);
  result.balanced_residual = best.error(balanced, p.time, best);
  result.x = std::move(best.x);
  result.feedback = std::move(best.feedback);
  return result;
}

/// To first order the residual changes by δQ + FᴴδRF + 2·Herm(Yᴴ(δA − δBF) − δSF), with Y = XE or X(A − BF).
/// The inverse Ω of the Lyapunov operator keeps matrices semidefinite, so ‖Ω(UᴴδV)‖² ≤
/// ‖Ω(UᴴU)‖·‖Ω(VᴴV)‖·‖δ‖².
template <class Scalar>
double condition_estimate(const BalancedLq<Scalar>& p, const Refined<Scalar>& solution, bool original) {
  const Norms<Scalar> norms(p, original);
  const Index n = p.a.rows();
  // √‖Ω(UᴴU)‖, where `rows` takes the rows of U back to the original variables.
  const auto gain = [&](const RealVector& rows, const Matrix<Scalar>& u) {
    const Matrix<Scalar> v = original ? scaled(rows, u, RealVector::Ones(n)) : u;
    return std::sqrt(norms.x(solution.closed_loop.lyapunov(Matrix<Scalar>(v.adjoint() * v))));
  };
  const Matrix<Scalar> identity = Matrix<Scalar>::Identity(n, n);
  const Matrix<Scalar> next =
      p.time == Time::continuous ? p.e_times(identity) : p.a - Matrix<Scalar>(p.b * solution.feedback);
  const double of_state = gain(p.state, identity);
  const double of_input = gain(p.input, solution.feedback);
  const double of_costate = gain(p.equation, solution.x * next);
  const double change = of_state * (of_state * norms.q + 2 * of_input * norms.s) +
                        of_input * of_input * norms.r +
                        2 * of_costate * (of_state * norms.a + of_input * norms.b);
  if (change == 0) return 0;
  return std::isfinite(change) ? change / norms.x(solution.x) : infinity;
}

template std::optional<Refined<double>> refine(const BalancedLq<double>&, const RealMatrix&, int);
template std::optional<Refined<Complex>> refine(const BalancedLq<Complex>&, const ComplexMatrix&, int);
template double condition_estimate(const BalancedLq<double>&, const Refined<double>&, bool);
template double condition_estimate(const BalancedLq<Complex>&, const Refined<Complex>&, bool);

}  // namespace isotrope
