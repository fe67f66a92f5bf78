/// Both Riccati equations: X from the stable subspace of the balanced problem, then Newton's method. No X is
/// returned unless its residual and its closed loop have been checked.
#include <algorithm>

#include <fmt/core.h>

#include "control/costless_modes.hpp"
#include "control/lq_pencil.hpp"
#include "control/newton.hpp"
#include "control/regulator.hpp"
#include "core/structure.hpp"
#include "isotrope/core/errors.hpp"
#include "kernels/factorizations.hpp"

namespace isotrope {
namespace {

/// A relative residual that counts as solved, and one that is still worth returning as not converged.
constexpr double solved = 100 * epsilon;
constexpr double approximate = 1e-8;

/// Rounding splits a double eigenvalue on the boundary by some √ε, and a longer Jordan block by more.
constexpr double near_boundary = 1e-7;
constexpr double near_known_boundary = 1e-2;

template <class Scalar>
class Search {
 public:
  explicit Search(const BalancedLq<Scalar>& problem) : p_(problem) {}

  /// Tries one start after another, until one leads to a solution.
  void run() {
    const Index n = p_.a.rows();
    // With no cost on the state there is nothing to measure a small X against, so 0 is tried as it is.
    if (p_.q.isZero(0) && p_.cross.isZero(0) && from(Matrix<Scalar>(Matrix<Scalar>::Zero(n, n)))) return;
    if (has_hamiltonian_matrix(p_) && from(subspace_solution(p_, LqRoute::limiting))) return;
    if (from_cayley_transform() || from(subspace_solution(p_, LqRoute::embedding))) return;
    // A little more cost moves eigenvalues off the boundary, and Newton's method leads back to the limit.
    const double size = std::max(p_.q.norm(), p_.r.norm()) * (std::real(p_.r.trace()) < 0 ? -1 : 1);
    for (const double shift : {1e-10, 1e-4}) {
      LqProblem<Scalar> nearby = p_;
      nearby.q.diagonal().array() += shift * size;
      if (from_nearby(nearby)) return;
    }
    // Very cheap control spreads the poles too far for the slow ones to be found. A dearer input starts it
    // off.
    for (const double factor : {1e6, 1e12}) {
      LqProblem<Scalar> nearby = p_;
      nearby.r *= factor;
      if (from_nearby(nearby)) return;
    }
  }

  /// Where the cost does not see a mode on the boundary, the solution without it replaces any other.
  void remove_costless_modes() {
    const WithoutCostlessModes<Scalar> rest(p_);
    if (!rest.on_boundary) return;
    Matrix<Scalar> x = Matrix<Scalar>::Zero(p_.a.rows(), p_.a.rows());
    if (rest.lift.cols() > 0) {
      const BalancedLq<Scalar> smaller(rest.problem, p_.time);
      Search search(smaller);
      search.run();
      if (!search.best()) return;
      x = rest.lift * Matrix<Scalar>(original_solution(smaller, search.best()->x) * rest.lift.adjoint());
      impose_structure(x, Structure::hermitian);
    }
    // Newton's equation is singular there.
    auto found = refine(p_, x, 0);
    if (!found || found->balanced_residual > solved) return;
    best_ = std::move(found);
    left_on_boundary_ = true;
  }

  [[nodiscard]] bool left_on_boundary() const { return left_on_boundary_; }
  [[nodiscard]] const std::optional<Refined<Scalar>>& best() const { return best_; }
  /// Whether the problem itself had too few stable eigenvalues.
  [[nodiscard]] bool met_boundary() const { return met_boundary_; }

  /// The least distance of a pole inside the boundary, relative to the pole and to A. Each pole is first
  /// moved by its rounding error: inwards for `rounding_sign` = +1, outwards for −1.
  [[nodiscard]] double margin(const Dynamics& loop, double rounding_sign) const {
    const double rate = p_.time == Time::discrete ? 0 : p_.pole_scale();
    double least = infinity;
    for (const Complex pole : loop.poles()) {
      const double inside = loop.margin(pole) + rounding_sign * loop.rounding(pole);
      if (!std::isfinite(inside)) return -infinity;
      least = std::min(least, inside == 0 ? 0 : inside / (std::abs(pole) + rate));
    }
    return least;
  }

 private:
  bool from(const std::optional<Matrix<Scalar>>& start) {
    auto found = start ? refine(p_, *start) : std::nullopt;
    if (!found || margin(found->closed_loop, +1) < -near_boundary) return false;
    if (!best_ || found->worst_residual() < best_->worst_residual()) best_ = std::move(found);
    return best_->worst_residual() <= solved;
  }

  /// Accepted only if Newton's method has converged and all poles are well inside the unit circle. Any case
  /// near the boundary is left to the embedding, which inverts nothing.
  bool from_cayley_transform() {
    if constexpr (!is_complex<Scalar>) {
      constexpr double well_inside = 1e-4;
      constexpr double well_settled = 1e-8;
      const auto start = cayley_solution(p_);
      auto found = start ? refine(p_, *start) : std::nullopt;
      if (!found || !(found->worst_residual() <= solved && found->change <= well_settled &&
                      margin(found->closed_loop, -1) > well_inside))
        return false;
      best_ = std::move(found);
    }
    return !is_complex<Scalar>;
  }

  bool from_nearby(const LqProblem<Scalar>& nearby) {
    const BalancedLq<Scalar> p(nearby, p_.time);
    const auto x = subspace_solution(p, LqRoute::fastest);
    return x && from(original_solution(p, *x));
  }

  std::optional<Matrix<Scalar>> subspace_solution(const BalancedLq<Scalar>& p, LqRoute route) try {
    const LqSubspace<Scalar> subspace = lq_subspace(p, route);
    // The Hamiltonian Schur form warns of the imaginary eigenvalues that it has shared out.
    if (route == LqRoute::limiting && subspace.converged && !subspace.warnings.empty()) met_boundary_ = true;
    if (subspace.state.cols() != p.a.rows()) {
      met_boundary_ = met_boundary_ || route == LqRoute::embedding;
      return {};
    }
    Matrix<Scalar> image = p.e_times(subspace.state);
    if (p.time == Time::discrete)
      image = (image + Matrix<Scalar>(p.a * subspace.state) + Matrix<Scalar>(p.b * subspace.input)) / 2;
    Matrix<Scalar> x = Lu<Scalar>(image).solve_adjoint(subspace.costate.adjoint());
    impose_structure(x, Structure::hermitian);
    return x;
  } catch (const SolveError&) {
    return {};
  }

  const BalancedLq<Scalar>& p_;
  std::optional<Refined<Scalar>> best_;
  bool met_boundary_ = false;
  bool left_on_boundary_ = false;
};

template <class Scalar>
void require_nonsingular(const Matrix<Scalar>& a, std::string_view name) {
  if (!is_singular(a)) return;
  throw SolveError(
      fmt::format("{} is singular to working precision, so the Riccati equation has no stabilising "
                  "solution. For the optimal feedback in continuous time, use lqr",
                  name));
}

template <class Scalar>
[[noreturn]] void refuse(const BalancedLq<Scalar>& p, bool met_boundary) {
  require_stabilisable(p);
  const bool continuous = p.time == Time::continuous;
  if (met_boundary) {
    throw SolveError(
        fmt::format("there is no stabilising solution: to working precision, the {}",
                    continuous ? "Hamiltonian pencil has eigenvalues on the imaginary axis"
                               : "symplectic pencil is singular or has eigenvalues on the unit circle"));
  }
  throw SolveError(fmt::format("there is no stabilising solution: to working precision, X is infinite{}",
                               continuous ? "" : " or R + BᴴXB is singular"));
}

template <class Scalar>
RiccatiSolution<Scalar> riccati(const LqProblem<Scalar>& problem, const LqOptions& options, Time time) {
  const BalancedLq<Scalar> p(checked(problem, options), time);
  if (time == Time::continuous) require_nonsingular(p.r, "R");
  require_nonsingular(p.descriptor, "E");
  Search<Scalar> search(p);
  search.run();
  const auto& best = search.best();
  const double near = search.met_boundary() ? near_known_boundary : near_boundary;
  if (!best || best->balanced_residual > solved || search.margin(best->closed_loop, -1) <= near)
    search.remove_costless_modes();
  if (!best || best->balanced_residual > (search.met_boundary() ? solved : approximate))
    refuse(p, search.met_boundary());
  RiccatiSolution<Scalar> result{
      {{}, p.original_feedback(best->feedback), best->closed_loop.poles(), best->residual},
      original_solution(p, best->x),
      condition_estimate(p, *best, true),
      best->steps};
  if (!result.x.allFinite()) throw SolveError("the solution is too large for a double; scale Q and R");
  // `explained` is the relative error of X that a residual of `solved` allows, by the condition number in
  // balanced variables. It costs three Lyapunov equations, so it is computed only where it decides something.
  const double margin = search.margin(best->closed_loop, -1);
  constexpr double settled_change = 1e-6;
  const double explained =
      margin <= near || best->change > settled_change ? solved * condition_estimate(p, *best, false) : 0;
  // A pole near the boundary is still surely inside it if X is known well enough.
  result.limiting = search.left_on_boundary() || margin <= std::min(near, explained);
  if (result.limiting) {
    require_stabilisable(p);
    result.warnings.push_back(fmt::format(
        "the closed loop has a pole on the {}, or too near it to tell: X is the limiting solution",
        time == Time::continuous ? "imaginary axis" : "unit circle"));
  }
  // Where F is huge or E nearly singular, a small residual does not vouch for X. The size of the last step
  // does.
  const bool settled = result.limiting || best->change <= settled_change;
  result.converged =
      best->balanced_residual <= solved && (settled || best->change <= std::max(0.1, explained));
  if (!result.converged || !settled || best->residual > approximate) {
    result.warnings.push_back(fmt::format(
        "Newton's method stalled at the residual {:.1e}: X is uncertain by about {:.0e} of its norm",
        best->worst_residual(), best->change));
  }
  return result;
}

}  // namespace

template <class Scalar>
RiccatiSolution<Scalar> care(const LqProblem<Scalar>& problem, const LqOptions& options) {
  return riccati(problem, options, Time::continuous);
}

template <class Scalar>
RiccatiSolution<Scalar> dare(const LqProblem<Scalar>& problem, const LqOptions& options) {
  return riccati(problem, options, Time::discrete);
}

template RiccatiSolution<double> care(const LqProblem<double>&, const LqOptions&);
template RiccatiSolution<Complex> care(const LqProblem<Complex>&, const LqOptions&);
template RiccatiSolution<double> dare(const LqProblem<double>&, const LqOptions&);
template RiccatiSolution<Complex> dare(const LqProblem<Complex>&, const LqOptions&);

}  // namespace isotrope
