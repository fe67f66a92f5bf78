#include "control/lq_problem.hpp"

#include <algorithm>
#include <tuple>

#include "core/limits.hpp"
#include "core/structure.hpp"
#include "kernels/balancing.hpp"
#include "kernels/symplectic_balance.hpp"
#include "structured/units.hpp"

namespace isotrope {
namespace {

double largest(const RealMatrix& a) { return a.size() == 0 ? 0 : a.maxCoeff(); }

/// Factors that bring the rows of E to size 1, but for those that are small in E alone: scaling such a row up
/// would be inverting E.
RealVector row_scaling(const RealMatrix& a, const RealMatrix& e) {
  RealVector factors = RealVector::Ones(a.rows());
  if (largest(e) == 0) return factors;
  const double ratio = largest(a) > 0 ? largest(e) / largest(a) : 0;
  for (Index i = 0; i < a.rows(); ++i)
    factors(i) = nearest_power_of_two(1 / std::max(e.row(i).maxCoeff(), ratio * a.row(i).maxCoeff()));
  return factors;
}

/// What each input costs. Where its column of R is zero, that is the cost of the state that it moves, and in
/// discrete time that cost always counts. `rate` is the size of A, or 1 in discrete time.
RealVector input_weights(const RealMatrix& b, const RealMatrix& q, const RealMatrix& r, Time time,
                         double rate) {
  RealVector weights(b.cols());
  for (Index j = 0; j < b.cols(); ++j) {
    const RealVector moved = b.col(j) / rate;
    const double of_state = moved.dot(q * moved);
    double weight = r(j, j) > 0 ? r(j, j) : r.col(j).maxCoeff();
    if (time == Time::discrete || weight == 0) weight = std::max(weight, of_state);
    if (weight == 0) weight = largest(q) * moved.squaredNorm();
    weights(j) = std::isnormal(weight) ? weight : 1;
  }
  return weights;
}

/// The factors of the states, the inputs and the equations, from the moduli of a problem's entries.
std::tuple<RealVector, RealVector, RealVector> balancing(const LqProblem<double>& moduli, Time time) {
  const RealVector ones = RealVector::Ones(moduli.a.rows());
  const RealVector rows = row_scaling(moduli.a, moduli.descriptor);
  RealMatrix a = scaled(rows, moduli.a, ones);
  RealMatrix b = scaled(rows, moduli.b, RealVector::Ones(moduli.b.cols()));
  const double rate = time == Time::continuous && largest(a) > 0 ? largest(a) : 1;
  const RealVector unit = input_weights(b, moduli.q, moduli.r, time, rate).cwiseSqrt().cwiseInverse();
  // The blocks of the Hamiltonian matrix, with R replaced by its diagonal.
  b = scaled(ones, b, unit);
  const RealMatrix s = scaled(ones, moduli.cross, unit);
  if (moduli.descriptor.size() > 0) a += rate * scaled(rows, moduli.descriptor, ones);
  a += RealMatrix(b * s.transpose());
  const RealMatrix q = moduli.q + RealMatrix(s * s.transpose());
  const RealMatrix g = b * b.transpose();
  const RealVector state = state_scaling(a, g, q);
  const RealVector inverse = state.cwiseInverse();
  const double size = std::max({largest(scaled(inverse, a, state)), largest(scaled(inverse, g, inverse)),
                                largest(scaled(state, q, state)), time == Time::discrete ? 1.0 : 0.0});
  return {state, (std::sqrt(size > 0 ? size : 1) * unit).unaryExpr(&nearest_power_of_two),
          rows.cwiseProduct(inverse)};
}

/// The factors of the states, the inputs and the equations that bring a problem from any units near enough to
/// balance for the estimates above. Without E, the equations follow the states.
template <class Scalar>
std::tuple<Exponents, Exponents, Exponents> common_units(const LqProblem<Scalar>& p, Time time) {
  Balancing units;
  const Balancing::Space state = units.space(p.a.rows());
  const Balancing::Space input = units.space(p.b.cols());
  const Balancing::Space equation =
      p.descriptor.size() > 0 ? units.space(p.a.rows()) : Balancing::inverse(state);
  const Balancing::Size rate = units.size();
  const Balancing::Size cost = units.size();
  units.add<Scalar>(p.a, equation, state, rate);
  units.add<Scalar>(p.b, equation, input, rate);
  if (p.descriptor.size() > 0)
    units.add<Scalar>(p.descriptor, equation, state, time == Time::discrete ? rate : units.size());
  units.add<Scalar>(p.q, state, state, cost);
  units.add<Scalar>(p.cross, state, input, cost);
  units.add<Scalar>(p.r, input, input, cost);
  units.solve(true);
  return {units.exponents(state), units.exponents(input), units.exponents(equation)};
}

}  // namespace

template <class Scalar>
LqProblem<Scalar> checked(const LqProblem<Scalar>& problem, const LqOptions& options) {
  const auto& [a, b, q, r, s, e] = problem;
  const Index n = a.rows();
  const Index m = b.cols();
  require_square(a, "A");
  require_size(b, "B", {n, m}, "to match A");
  require_size(q, "Q", a, "to match A");
  require_size(r, "R", {m, m}, "to match the columns of B");
  if (Shape(s) != Shape(0, 0)) require_size(s, "S", b, "to match B");
  if (Shape(e) != Shape(0, 0)) require_size(e, "E", a, "to match A");
  constexpr double copies = 100;  // Of the embedding, for its subspace.
  require_memory(copies * sizeof(double) * std::pow(2 * n + m, 2), "this control problem");
  require_finite(a, "A");
  require_finite(b, "B");
  require_finite(s, "S");
  require_finite(e, "E");
  const double tolerance = options.structure_tolerance;
  LqProblem<Scalar> clean{a,
                          b,
                          require_structure(q, Structure::hermitian, "Q", tolerance),
                          require_structure(r, Structure::hermitian, "R", tolerance),
                          s.size() > 0 ? s : Matrix<Scalar>::Zero(n, m),
                          e.isIdentity(0) ? Matrix<Scalar>() : e};
  if (clean.q == q && clean.r == r) return clean;
  const auto [state, input, equation] = common_units(clean, Time::continuous);
  require_structure_in_units<Scalar>(q, clean.q, state, state, "Q is not Hermitian", tolerance);
  require_structure_in_units<Scalar>(r, clean.r, input, input, "R is not Hermitian", tolerance);
  return clean;
}

RealVector state_scaling(const RealMatrix& a, const RealMatrix& g, const RealMatrix& q) {
  const Index n = a.rows();
  if (n == 0) return {};
  // Balancing one state at a time is slow to even out G and Q as a whole, so that comes first.
  const auto root = [](const RealMatrix& x) { return std::sqrt(std::sqrt(largest(x))); };
  const double size = largest(a) > 0 ? std::sqrt(std::sqrt(largest(a))) : 1;
  const double all = nearest_power_of_two(root(q) == 0   ? std::pow(root(g) / size, 2)
                                          : root(g) == 0 ? std::pow(size / root(q), 2)
                                                         : root(g) / root(q));
  RealMatrix h(2 * n, 2 * n);
  h << a, g / all / all, q * all * all, a.transpose();
  normalize(h);
  return all * balance_hamiltonian(h).head(n);
}

template <class Scalar>
BalancedLq<Scalar>::BalancedLq(const LqProblem<Scalar>& problem, Time kind) : time(kind) {
  const Index n = problem.a.rows();
  // The similarity of a problem without E is balanced well enough from any start.
  const auto [d, c, e] = problem.descriptor.size() > 0
                             ? common_units(problem, time)
                             : std::tuple<Exponents, Exponents, Exponents>(
                                   Exponents::Zero(n), Exponents::Zero(problem.b.cols()), Exponents::Zero(n));
  const auto moduli = [](const Exponents& rows, const Matrix<Scalar>& x, const Exponents& columns) {
    return rescaled<double>(rows, x.cwiseAbs(), columns);
  };
  std::tie(state, input, equation) =
      balancing({moduli(e, problem.a, d), moduli(e, problem.b, c), moduli(d, problem.q, d),
                 moduli(c, problem.r, c), moduli(d, problem.cross, c), moduli(e, problem.descriptor, d)},
                time);
  for (const auto& [factors, exponents] : {std::pair(&state, &d), {&input, &c}, {&equation, &e}})
    *factors = rescaled<double>(*exponents, *factors, Exponents::Zero(1));
  static_cast<LqProblem<Scalar>&>(*this) = {
      scaled(equation, problem.a, state),  scaled(equation, problem.b, input),
      scaled(state, problem.q, state),     scaled(input, problem.r, input),
      scaled(state, problem.cross, input), scaled(equation, problem.descriptor, state)};
}

template <class Scalar>
Matrix<Scalar> BalancedLq<Scalar>::e_times(const Matrix<Scalar>& x) const {
  return standard() ? x : this->descriptor * x;
}

template LqProblem<double> checked(const LqProblem<double>&, const LqOptions&);
template LqProblem<Complex> checked(const LqProblem<Complex>&, const LqOptions&);
template struct BalancedLq<double>;
template struct BalancedLq<Complex>;

}  // namespace isotrope
