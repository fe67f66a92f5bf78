/// H∞ design by γ-iteration. The plant is normalised to D12 = [0; I] and D21 = [0 I]. Bisection and the
/// Illinois method in log γ then bracket the least level that passes the test of Glover and Doyle (1988), in
/// central_controller.hpp. The controller is checked by computing the H∞ norm of its closed loop.
#include <algorithm>
#include <utility>

#include "control/central_controller.hpp"
#include "control/regularization.hpp"
#include "control/regulator.hpp"
#include "control/state_space.hpp"
#include "core/random.hpp"

namespace isotrope {
namespace {

/// The default level is this times the optimum, where the central controller would be ill-conditioned.
constexpr double default_suboptimality = 1.001;

template <class Scalar>
void require_partition(const StateSpace<Scalar>& plant, const HinfDesignOptions& options) {
  const auto require_part = [](Index count, Index all, std::string_view option, std::string_view what) {
    if (count >= 1 && count < all) return;
    throw InputError(fmt::format("{} must be at least 1 and less than the plant's {} {}, not {}", option, all,
                                 what, count));
  };
  require_part(options.controls, plant.d.cols(), "--controls", "inputs");
  require_part(options.measurements, plant.d.rows(), "--measurements", "outputs");
  if (options.gamma && !(*options.gamma > 0 && *options.gamma < infinity))
    throw InputError(fmt::format("--gamma must be a positive number, not {}", *options.gamma));
}

/// Makes D12 = [0; I] by a unitary change of z and a change u = T·ũ, and returns T. D12 has full rank.
template <class Scalar>
Matrix<Scalar> normalize_controls(Plant<Scalar>& p) {
  const Index m = p.controls;
  const Index errors = p.errors();
  // The units of the controls must not decide the rank.
  const Matrix<Scalar> block = p.d.topRightCorner(errors, m);
  const RealVector units =
      block.colwise().norm().unaryExpr([](double norm) { return norm > 0 ? 1 / norm : 1; });
  const Svd<Scalar> svd(scaled(RealVector::Ones(errors), block, units), SingularVectors::full);
  Matrix<Scalar> rotation(errors, errors);
  rotation.topRows(errors - m) = svd.u.rightCols(errors - m).adjoint();
  rotation.bottomRows(m) = svd.u.leftCols(m).adjoint();
  Matrix<Scalar> change = scaled(units, svd.v, svd.values.cwiseInverse());
  for (auto* rows : {&p.c, &p.d})
    rows->topRows(errors) = Matrix<Scalar>(rotation * Matrix<Scalar>(rows->topRows(errors)));
  for (auto* columns : {&p.b, &p.d})
    columns->rightCols(m) = Matrix<Scalar>(Matrix<Scalar>(columns->rightCols(m)) * change);
  p.d.topRightCorner(errors, m).setZero();
  p.d.block(errors - m, p.disturbances(), m, m).setIdentity();
  return change;
}

/// The system with its last inputs fed from its last outputs through `k`, or nothing if that loop is
/// ill-posed.
template <class Scalar>
std::optional<StateSpace<Scalar>> closed_loop(const StateSpace<Scalar>& p, const StateSpace<Scalar>& k) {
  using Dense = Matrix<Scalar>;
  const Index n = p.a.rows();
  const Index states = n + k.a.rows();
  const Index controls = k.d.rows();
  const Index measurements = k.d.cols();
  const Index inputs = p.d.cols() - controls;
  const Index outputs = p.d.rows() - measurements;
  // Each signal as a matrix that acts on (x, the controller's state, w).
  const auto from_plant = [&](const Dense& of_state, const Dense& of_input) {
    Dense signal = Dense::Zero(of_state.rows(), states + inputs);
    signal.leftCols(n) = of_state;
    signal.rightCols(inputs) = of_input.leftCols(inputs);
    return signal;
  };
  const Dense d22 = p.d.bottomRightCorner(measurements, controls);
  const Lu<Scalar> loop(Dense::Identity(controls, controls) - Dense(k.d * d22));
  if (!(loop.reciprocal_condition() > epsilon)) return {};
  Dense y = from_plant(p.c.bottomRows(measurements), p.d.bottomRows(measurements));
  Dense u = k.d * y;
  u.middleCols(n, k.a.rows()) += k.c;
  u = loop.solve(u);
  y += d22 * u;
  Dense velocity(states, states + inputs);
  velocity.topRows(n) = from_plant(p.a, p.b) + Dense(Dense(p.b.rightCols(controls)) * u);
  velocity.bottomRows(k.a.rows()) = Dense(k.b * y);
  velocity.block(n, n, k.a.rows(), k.a.rows()) += k.a;
  const Dense z = from_plant(p.c.topRows(outputs), p.d.topRows(outputs)) +
                  Dense(Dense(p.d.topRightCorner(outputs, controls)) * u);
  return StateSpace<Scalar>{velocity.leftCols(states), velocity.rightCols(inputs), z.leftCols(states),
                            z.rightCols(inputs)};
}

template <class Scalar>
class Designer {
 public:
  Designer(const RescaledSystem<Scalar>& plant, const HinfDesignOptions& options)
      : original_(plant), plant_{plant, options.controls, options.measurements} {
    controls_ = normalize_controls(plant_);
    plant_ = plant_.dual();
    measurements_ = normalize_controls(plant_).adjoint();
    plant_ = plant_.dual();
    static_cast<StateSpace<Scalar>&>(plant_) = balanced<Scalar>(plant_, 1);
    bound_ = Level<Scalar>::feedthrough_bound(plant_);
  }

  [[nodiscard]] int levels() const { return levels_; }

  /// An infeasible level, or 0 if there is none, and the least feasible level that was found.
  std::pair<double, double> optimal_gamma(double tolerance) {
    auto [low, high] = bracket();
    // Where both ends have X and Y, the excess is smooth and the Illinois secant finds its root. Three steps
    // running that fail to halve the bracket are followed by a bisection.
    for (int slow = 0, side = 0; high.gamma > low.gamma * (1 + tolerance) && low.gamma > 0;) {
      const double width = std::log(high.gamma / low.gamma);
      const bool secant = slow < 3 && std::isfinite(low.excess - high.excess);
      const double least = std::min(0.5, 0.5 * tolerance / width);
      const double part =
          secant ? std::clamp(low.excess / (low.excess - high.excess), least, 1 - least) : 0.5;
      const Trial trial = tried(low.gamma * std::exp(part * width));
      if (trial.gamma <= low.gamma || trial.gamma >= high.gamma) break;
      const int new_side = trial.excess < 0 ? 1 : -1;
      (new_side > 0 ? high : low) = trial;
      if (std::exchange(side, new_side) == new_side) (side > 0 ? low : high).excess /= 2;
      slow = std::log(high.gamma / low.gamma) > 0.51 * width ? slow + 1 : 0;
    }
    return {low.gamma, high.gamma};
  }

  /// Whether the optimum stays between two levels when the plant changes by some rounding errors.
  [[nodiscard]] bool stays_between(double low, double high) const {
    Plant<Scalar> nearby = plant_;
    for (std::uint64_t seed = 0; Matrix<Scalar> * x : {&nearby.a, &nearby.b, &nearby.c}) {
      const RealMatrix noise = random_vector(x->size(), seed++).reshaped(x->rows(), x->cols());
      *x += (16 * epsilon * noise.cwiseProduct(x->cwiseAbs())).template cast<Scalar>();
    }
    return Level<Scalar>(nearby, high).feasible() &&
           (low <= bound_ || !Level<Scalar>(nearby, low).feasible());
  }

  /// The central controller and its measured norm, which is infinite if it fails to stabilise.
  HinfDesign<Scalar> design(double gamma) {
    HinfDesign<Scalar> best{.gamma = gamma, .closed_loop_norm = infinity};
    const Level<Scalar> level(plant_, gamma);
    if (!level.feasible()) return best;
    // Towards the optimum a pole of the controller runs off to infinity. Once it is so fast that rounding
    // errors of its size would matter more than its dynamics, it is dropped.
    Index order = -1;
    for (const double negligible : {1e-9, 0.0, 1e-6}) {
      const auto k = for_original(level.controller(negligible));
      if (!k || std::exchange(order, k->a.rows()) == k->a.rows()) continue;
      if (const double norm = measured(*k); norm < best.closed_loop_norm)
        best.controller = *k, best.closed_loop_norm = norm;
      if (best.closed_loop_norm <= gamma * (1 + 1e-8)) break;
    }
    return best;
  }

  /// The closed loop's norm, without the errors and disturbances that a regularisation has put in front.
  [[nodiscard]] double measured(const StateSpace<Scalar>& k, Shape added = {0, 0}) const try {
    const auto loop = closed_loop<Scalar>(original_, k);
    if (!loop || !loop->a.allFinite() || !loop->d.allFinite()) return infinity;
    const Index outputs = loop->d.rows() - added.rows;
    const Index inputs = loop->d.cols() - added.columns;
    return hinf_norm<Scalar>({loop->a, loop->b.rightCols(inputs), loop->c.bottomRows(outputs),
                              loop->d.bottomRightCorner(outputs, inputs)})
        .norm;
  } catch (const SolveError&) {
    return infinity;
  }

 private:
  struct Trial {
    double gamma = 0;
    double excess = infinity;
  };

  Trial tried(double gamma) {
    ++levels_;
    return {gamma, gamma > bound_ ? Level<Scalar>(plant_, gamma).excess() : infinity};
  }

  /// An infeasible and a feasible level. The first is 0 if all were feasible.
  std::pair<Trial, Trial> bracket() {
    Trial last = tried(std::max(1.0, 2 * bound_));
    const bool feasible = last.excess < 0;
    // Each trial doubles the decades covered, up to 32.
    for (const double factor : {1e1, 1e1, 1e2, 1e4, 1e8, 1e16}) {
      const Trial next = tried(feasible ? std::max(bound_, last.gamma / factor) : last.gamma * factor);
      if ((next.excess < 0) != feasible) return feasible ? std::pair(next, last) : std::pair(last, next);
      last = next;
    }
    if (feasible) return {{}, last};
    const auto require_reached = [&](const Matrix<Scalar>& a, const Matrix<Scalar>& b,
                                     const char* complaint) {
      if (!is_stabilisable<Scalar>(a, b, {}, Time::continuous))
        throw SolveError(complaint + unreachable_mode<Scalar>(a, b, {}, Time::continuous, original_.rate));
    };
    require_reached(plant_.a, plant_.b.rightCols(plant_.controls),
                    "the plant is not stabilisable: no control reaches ");
    require_reached(plant_.a.transpose(), plant_.c.bottomRows(plant_.measurements).transpose(),
                    "the plant is not detectable, so no controller is stabilising: no measurement sees ");
    throw SolveError(
        "a Hamiltonian matrix has eigenvalues on the imaginary axis for every γ: the channel from the "
        "controls to "
        "the errors, or that from the disturbances to the measurements, has a zero there");
  }

  /// Undoes the normalisation. K̃ was designed for D22 = 0, so it must see y − D22·u.
  [[nodiscard]] std::optional<StateSpace<Scalar>> for_original(const StateSpace<Scalar>& k) const {
    const Index m = plant_.controls;
    const Index p = plant_.measurements;
    StateSpace<Scalar> wrapper{
        {}, Matrix<Scalar>(0, p + m), Matrix<Scalar>(m + p, 0), Matrix<Scalar>(m + p, p + m)};
    wrapper.d << Matrix<Scalar>::Zero(m, p), controls_, measurements_, -plant_.d.bottomRightCorner(p, m);
    return closed_loop(wrapper, k);
  }

  const RescaledSystem<Scalar>& original_;
  Plant<Scalar> plant_;
  /// u = `controls_`·ũ and ỹ = `measurements_`·y.
  Matrix<Scalar> controls_;
  Matrix<Scalar> measurements_;
  double bound_ = 0;
  int levels_ = 0;
};

/// For D12 and D21 of full rank. `closed_loop_norm` leaves out the errors and disturbances that were `added`.
template <class Scalar>
HinfDesign<Scalar> regular_design(const StateSpace<Scalar>& plant, const HinfDesignOptions& options,
                                  Shape added) {
  const RescaledSystem<Scalar> units(plant, options.controls, options.measurements);
  const auto original = [&](double level) { return std::ldexp(level, -units.gain); };
  Designer<Scalar> designer(units, options);
  const auto [infeasible, optimal] = designer.optimal_gamma(options.tolerance);
  if (options.gamma && infeasible > 0 && *options.gamma < original(optimal) * (1 - options.tolerance))
    throw SolveError(
        fmt::format("γ = {} is too small: the optimal gamma is {:.11g}", *options.gamma, original(optimal)));
  // Near the optimum the closed loop is all but flat at γ, so rounding may lift it a little above.
  constexpr double lift = 1e-6;
  const auto meets = [](const HinfDesign<Scalar>& design) {
    return design.closed_loop_norm <= design.gamma * (1 + lift);
  };
  HinfDesign<Scalar> design =
      designer.design(options.gamma ? std::max(std::ldexp(*options.gamma, units.gain), optimal)
                                    : optimal * default_suboptimality);
  for (double margin = 1e-2; !options.gamma && !meets(design) && margin < 1e40; margin *= 10)
    design = designer.design(optimal * (1 + margin));
  design.converged = meets(design);
  design.gamma = original(design.gamma);
  if (std::isinf(design.closed_loop_norm)) {
    throw SolveError(fmt::format(
        "the central controller for γ = {} does not stabilise the plant, which is too near to one with "
        "eigenvalues on the imaginary axis, or its loop with D22 is ill-posed. Try another --gamma",
        design.gamma));
  }
  design.closed_loop_norm = original(design.closed_loop_norm);
  const double own_norm =
      added == Shape(0, 0) ? design.closed_loop_norm : original(designer.measured(design.controller, added));
  design.controller = units.original_controller(design.controller);
  if (!std::isnormal(design.gamma) || !design.controller.b.allFinite() || !design.controller.c.allFinite() ||
      !design.controller.d.allFinite())
    throw SolveError("the level or the controller is outside the range of a double: scale the plant");
  if (!design.converged) {
    design.warnings.push_back(
        fmt::format("rounding errors lift the closed loop to {:.9g}, above γ = {}. Try a larger --gamma",
                    design.closed_loop_norm, design.gamma));
  }
  design.gamma = std::max(design.gamma, design.closed_loop_norm);
  design.optimal_gamma = infeasible > 0 ? original(optimal) : 0;
  const double width = lift + 2 * options.tolerance;
  if (infeasible == 0) {
    design.warnings.push_back(
        fmt::format("every level down to {:.1e} is feasible, so the optimum is 0 to working precision",
                    original(optimal)));
  } else if (design.closed_loop_norm < design.optimal_gamma / (1 + width)) {
    design.optimal_gamma = design.closed_loop_norm;
    design.warnings.emplace_back(
        "rounding errors hide the optimum: optimal_gamma is the norm that the controller reaches, and only a "
        "bound from above");
  } else if (!designer.stays_between(optimal / (1 + width), optimal * (1 + width))) {
    design.warnings.emplace_back(
        "optimal_gamma may have fewer than five correct digits: rounding errors in the plant move it");
  }
  design.closed_loop_norm = own_norm;
  design.levels = designer.levels();
  return design;
}

/// The designs for ever smaller weights, as long as they succeed and rounding leaves their optima falling.
template <class Scalar>
std::vector<HinfDesign<Scalar>> regularized_designs(const StateSpace<Scalar>& plant,
                                                    const Regularization<Scalar>& weights,
                                                    HinfDesignOptions options) {
  options.gamma.reset();
  std::vector<HinfDesign<Scalar>> designs;
  // A weight enters the Hamiltonian matrices squared, so a smaller one would drown in their rounding.
  for (const double size : {1e-1, 1e-2, 1e-3, 1e-4, 1e-5, 1e-6}) {
    try {
      auto design = regular_design(weights.applied_to(plant, size), options,
                                   {weights.errors(), weights.disturbances()});
      if (!designs.empty() && !(design.converged && design.closed_loop_norm <= design.gamma &&
                                design.gamma <= designs.back().gamma * (1 + 1e-6)))
        break;
      design.regularization = size;
      designs.push_back(std::move(design));
    } catch (const SolveError&) {
      if (designs.empty()) throw;
      break;
    }
  }
  return designs;
}

/// Takes the largest weights that serve, since they give the tamest controller.
template <class Scalar>
HinfDesign<Scalar> singular_design(const StateSpace<Scalar>& plant, const Regularization<Scalar>& weights,
                                   const HinfDesignOptions& options) {
  const auto designs = regularized_designs(plant, weights, options);
  const HinfDesign<Scalar>& last = designs.back();
  const double level = options.gamma.value_or(default_suboptimality * last.gamma);
  if (level < last.optimal_gamma * (1 - options.tolerance)) {
    throw SolveError(
        fmt::format("γ = {} is too small: the problem is singular, as {}, and the least gamma that "
                    "added weights reach is {:.11g}",
                    level, weights.defect(), last.optimal_gamma));
  }
  const auto chosen =
      std::find_if(designs.begin(), designs.end() - 1, [&](const auto& one) { return one.gamma <= level; });
  HinfDesign<Scalar> design = *chosen;
  if (options.gamma) {
    design = regular_design(weights.applied_to(plant, chosen->regularization), options,
                            {weights.errors(), weights.disturbances()});
    design.regularization = chosen->regularization;
  }
  design.levels = options.gamma ? design.levels : 0;
  for (const auto& one : designs) design.levels += one.levels;
  design.optimal_gamma = std::min(last.optimal_gamma, design.closed_loop_norm);
  const bool settled =
      designs.size() > 1 && designs.rbegin()[1].optimal_gamma <= default_suboptimality * last.optimal_gamma;
  design.warnings.insert(design.warnings.begin(),
                         fmt::format("the problem is singular: {}. The controller is designed with added "
                                     "weights of relative size {:g}, and "
                                     "checked on the plant as given. optimal_gamma is a bound from above{}",
                                     weights.defect(), design.regularization,
                                     settled ? "" : ", and still falls with the weights"));
  return design;
}

}  // namespace

template <class Scalar>
HinfDesign<Scalar> hinf_design(const StateSpace<Scalar>& plant, const HinfDesignOptions& options) {
  require_system(plant, options.tolerance);
  require_partition(plant, options);
  const Regularization<Scalar> weights(RescaledSystem<Scalar>(plant, options.controls, options.measurements));
  if (weights.errors() + weights.disturbances() > 0) return singular_design(plant, weights, options);
  return regular_design(plant, options, {0, 0});
}

template HinfDesign<double> hinf_design(const StateSpace<double>&, const HinfDesignOptions&);
template HinfDesign<Complex> hinf_design(const StateSpace<Complex>&, const HinfDesignOptions&);

}  // namespace isotrope
