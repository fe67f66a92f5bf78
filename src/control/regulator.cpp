/// The optimal feedback straight from the stable deflating subspace of lq_pencil.hpp, with no Riccati
/// solution: F·U_x = −U_u for the state rows U_x and the input rows U_u of its basis. So E and R may be
/// singular.
#include "control/regulator.hpp"

#include <algorithm>
#include <optional>

#include <fmt/core.h>

#include "control/dynamics.hpp"
#include "control/lq_pencil.hpp"
#include "core/random.hpp"
#include "isotrope/core/errors.hpp"
#include "kernels/balancing.hpp"
#include "kernels/factorizations.hpp"
#include "kernels/staircase.hpp"

namespace isotrope {
namespace {

/// Y·A⁺, where the singular values of A up to `threshold` count as zero.
template <class Scalar>
Matrix<Scalar> times_pseudoinverse(const Matrix<Scalar>& y, const Svd<Scalar>& a, double threshold) {
  const RealVector inverses =
      a.values.unaryExpr([=](double value) { return value > threshold ? 1 / value : 0; });
  return scaled<Scalar>(RealVector::Ones(y.rows()), y * a.v, inverses) * a.u.adjoint();
}

/// The singular vectors of a square matrix for the values up to `threshold`.
template <class Scalar>
struct NullSpaces {
  Matrix<Scalar> left;
  Matrix<Scalar> right;

  NullSpaces(const Matrix<Scalar>& a, double threshold) {
    const Svd<Scalar> svd(a);
    const Index count = (svd.values.array() <= threshold).count();
    left = svd.u.rightCols(count);
    right = svd.v.rightCols(count);
  }
};

/// The optimal trajectories leave F free on the kernel of E. There it is chosen so that the algebraic
/// equations determine the rest of the state: zero if they do already. Appends that kernel and those inputs.
template <class Scalar>
void remove_impulses(const BalancedLq<Scalar>& p, LqSubspace<Scalar>& subspace) {
  const NullSpaces<Scalar> algebraic(p.descriptor, 4 * epsilon * p.descriptor.norm());
  const Index count = algebraic.right.cols();
  if (count == 0) return;
  const double size = std::max(p.a.norm(), p.b.norm());
  const Matrix<Scalar> constraints = algebraic.left.adjoint() * p.a;
  const NullSpaces<Scalar> loose(constraints * algebraic.right, std::sqrt(epsilon) * size);
  const Matrix<Scalar> equations = algebraic.left * loose.left;
  const Matrix<Scalar> identity = Matrix<Scalar>::Identity(p.b.cols(), p.b.cols());
  const Matrix<Scalar> inputs =
      times_pseudoinverse(identity, Svd<Scalar>(equations.adjoint() * p.b), 100 * epsilon * size);
  for (auto* rows : {&subspace.state, &subspace.input})
    rows->conservativeResize(Eigen::NoChange, rows->cols() + count);
  subspace.state.rightCols(count) = algebraic.right;
  subspace.input.rightCols(count) = Matrix<Scalar>(p.b.norm() * inputs) * loose.right.adjoint();
}

/// The finite poles, or nothing if the closed loop is singular.
template <class Scalar>
std::optional<std::vector<Complex>> finite_poles(const Dynamics& loop, const Matrix<Scalar>& a,
                                                 const Matrix<Scalar>& e) try {
  std::vector<Complex> poles = loop.poles();
  if (std::ranges::any_of(poles, [](Complex pole) { return std::isnan(pole.real()); })) return {};
  std::ranges::stable_sort(poles, {}, [](Complex pole) { return std::abs(pole); });
  if (e.size() > 0) poles.resize(poles.size() - count_infinite<Scalar>({{a, +1}, {e, -1}}));
  return poles;
} catch (const SolveError&) {
  return {};
}

/// The feedback whose closed loop has the stable subspace as its only motions, if there is one.
template <class Scalar>
std::optional<Regulator<Scalar>> regulator_from(const BalancedLq<Scalar>& p, LqSubspace<Scalar> subspace) {
  const Index dimension = subspace.state.cols();
  if (!p.standard()) remove_impulses(p, subspace);
  const Matrix<Scalar> f = -times_pseudoinverse(subspace.input, Svd<Scalar>(subspace.state), epsilon);
  const Matrix<Scalar> closed = p.a - Matrix<Scalar>(p.b * f);
  const Dynamics loop(closed, p.descriptor, p.time);
  const auto poles = finite_poles(loop, closed, p.descriptor);
  if (!poles || std::ssize(*poles) != dimension) return {};
  if (!std::ranges::all_of(*poles, [&](Complex pole) { return loop.is_stable(pole); })) return {};
  return Regulator<Scalar>{Status(subspace), p.original_feedback(f), *poles, subspace.residual};
}

/// Whether the slow poles are so slow that the errors of a feedback may swamp them.
bool spans_decades(const std::vector<Complex>& poles) {
  constexpr double decades = 1e4;
  return !poles.empty() && std::abs(poles.back()) > decades * std::abs(poles.front());
}

[[noreturn]] void refuse_undamped() {
  throw SolveError(
      "no stabilising feedback is optimal: the Hamiltonian pencil has eigenvalues on the imaginary axis. Let "
      "Q weigh every undamped mode");
}

template <class Scalar>
[[noreturn]] void refuse(const BalancedLq<Scalar>& p) {
  require_stabilisable(p);
  constexpr double near = 1e-6;  // Rounding splits a double eigenvalue by √ε.
  const double rate = p.pole_scale();
  const auto on_axis = [&](Complex value) {
    return std::abs(value.real()) <= near * (std::abs(value) + rate);
  };
  if (std::ranges::any_of(lq_eigenvalues(p, LqRoute::singular), on_axis)) refuse_undamped();
  throw SolveError(
      "no feedback is optimal: some inputs cost nothing, so the best control is impulsive. Give them a "
      "weight in R");
}

template <class Scalar>
void require_semidefinite(const Matrix<Scalar>& r, double tolerance) {
  Matrix<Scalar> shifted = r;
  shifted.diagonal().array() += std::max(tolerance, default_structure_tolerance) * frobenius_norm(r);
  if (!r.isZero(0) && !is_positive_definite(shifted))
    throw InputError("R is not positive semidefinite, so the cost has no minimum");
}

}  // namespace

template <class Scalar>
bool is_singular(Matrix<Scalar> a) {
  return a.size() > 0 && Lu<Scalar>(balanced_alone(std::move(a))).reciprocal_condition() <= epsilon / 4;
}

template <class Scalar>
bool is_stabilisable(const Matrix<Scalar>& a, const Matrix<Scalar>& b, const Matrix<Scalar>& e,
                     Time time) try {
  // With definite weights, nothing else can keep the regulator from existing. They are chosen so that a unit
  // input moves the state at the rate of A.
  const double rate = a.isZero(0) ? 1 : frobenius_norm(a);
  LqProblem<Scalar> problem{a,
                            b,
                            Matrix<Scalar>::Identity(a.rows(), a.rows()),
                            Matrix<Scalar>::Identity(b.cols(), b.cols()),
                            Matrix<Scalar>::Zero(b.rows(), b.cols()),
                            e};
  for (auto column : problem.b.colwise())
    if (!column.isZero(0)) column *= (time == Time::continuous ? rate : 1) / frobenius_norm(column);
  const BalancedLq<Scalar> p(problem, time);
  return regulator_from(p, lq_subspace(p, p.standard() ? LqRoute::embedding : LqRoute::singular)).has_value();
} catch (const SolveError&) {
  return false;
}

/// No feedback moves such a mode, so it is the one that a random feedback moves least. That holds for
/// repeated eigenvalues and a singular E too.
template <class Scalar>
std::string unreachable_mode(const Matrix<Scalar>& a, const Matrix<Scalar>& b, const Matrix<Scalar>& e,
                             Time time, int exponent) {
  constexpr double split = 1e-4;  // How far inside the boundary rounding may leave a pole that is on it.
  const double size = a.isZero(0) ? 1 : frobenius_norm(a);
  Matrix<Scalar> f = random_vector(b.size(), 0).reshaped(b.cols(), b.rows()).template cast<Scalar>();
  for (Index j = 0; j < b.cols(); ++j) f.row(j) *= b.col(j).isZero(0) ? 0 : size / frobenius_norm(b.col(j));
  const Dynamics open(a, e, time);
  const Dynamics closed(Matrix<Scalar>(a - Matrix<Scalar>(b * f)), e, time);
  std::optional<Complex> mode;
  double least = infinity;
  for (const Complex pole : open.poles()) {
    const bool infinite = !(std::abs(pole) * std::sqrt(epsilon) * (e.size() > 0 ? e.norm() : 0) < size);
    if (infinite || open.margin(pole) > split * std::abs(pole) + open.rounding(pole) / std::sqrt(epsilon))
      continue;
    for (const Complex other : closed.poles())
      if (std::abs(other - pole) < least)
        least = std::abs(other - pole), mode = times_power_of_two(pole, -exponent);
  }
  if (!mode) return "one of its unstable or undamped modes";
  if (mode->imag() == 0) return fmt::format("the mode with the eigenvalue {:.6g}", mode->real());
  if (is_complex<Scalar>)
    return fmt::format("the mode with the eigenvalue {:.6g}{:+.6g}i", mode->real(), mode->imag());
  return fmt::format("the mode with the eigenvalues {:.6g} ± {:.6g}i", mode->real(), std::abs(mode->imag()));
}

template <class Scalar>
void require_stabilisable(const BalancedLq<Scalar>& problem) {
  if (is_stabilisable(problem.a, problem.b, problem.descriptor, problem.time)) return;
  throw SolveError("the system is not stabilisable: to working precision, no input reaches " +
                   unreachable_mode(problem.a, problem.b, problem.descriptor, problem.time));
}

template <class Scalar>
Regulator<Scalar> lqr(const LqProblem<Scalar>& problem, const LqOptions& options) {
  const LqProblem<Scalar> clean = checked(problem, options);
  const BalancedLq<Scalar> p(clean, Time::continuous);
  require_semidefinite(p.r, options.structure_tolerance);
  if (!has_hamiltonian_matrix(p)) {
    const LqSubspace<Scalar> subspace = lq_subspace(p, LqRoute::singular);
    auto regulator = regulator_from(p, subspace);
    const bool has_equation = !is_singular(p.r) && !is_singular(p.descriptor);
    if (regulator && (subspace.sensitive || spans_decades(regulator->poles)))
      warn_of_poles(*regulator, p, regulator->poles);
    if (regulator && (regulator->warnings.empty() || !has_equation)) return *regulator;
    if (!has_equation) refuse(p);
  }
  // Newton's method on the Riccati equation refines the subspace, and tells a fast pole from an infinite one.
  const RiccatiSolution<Scalar> solution = care(clean, options);
  if (solution.limiting) refuse_undamped();
  return solution;
}

template bool is_singular(RealMatrix);
template bool is_singular(ComplexMatrix);
template bool is_stabilisable(const RealMatrix&, const RealMatrix&, const RealMatrix&, Time);
template bool is_stabilisable(const ComplexMatrix&, const ComplexMatrix&, const ComplexMatrix&, Time);
template std::string unreachable_mode(const RealMatrix&, const RealMatrix&, const RealMatrix&, Time, int);
template std::string unreachable_mode(const ComplexMatrix&, const ComplexMatrix&, const ComplexMatrix&, Time,
                                      int);
template void require_stabilisable(const BalancedLq<double>&);
template void require_stabilisable(const BalancedLq<Complex>&);
template Regulator<double> lqr(const LqProblem<double>&, const LqOptions&);
template Regulator<Complex> lqr(const LqProblem<Complex>&, const LqOptions&);

}  // namespace isotrope
