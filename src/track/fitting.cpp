#include "track/fitting.hpp"

#include <map>

#include <unsupported/Eigen/LevenbergMarquardt>

#include "isotrope/core/errors.hpp"
#include "kernels/factorizations.hpp"

namespace isotrope {
namespace {

/// Tikhonov regularisation, in dB for a factor e. It keeps a value at its start if the data say nothing of
/// it. One that moves the misfits by 1 dB in all is drawn 0.04 % of the way.
constexpr double tikhonov_weight = 0.02;
/// In dB: no measurement of a track is better, however well a few points happen to fit.
constexpr double least_scatter = 0.5;

/// The residuals that MINPACK sees: the misfits, and then those of the regularisation.
class Objective : public Eigen::DenseFunctor<double> {
 public:
  Objective(FitModel& fit, const Model& model, const FitProblem& problem)
      : DenseFunctor(static_cast<int>(problem.x.size()), static_cast<int>(fit.size() + problem.x.size())),
        fit_(fit),
        model_(model),
        problem_(problem),
        best_(problem.x) {}

  [[nodiscard]] int evaluations() const { return evaluations_; }
  [[nodiscard]] Model model_at(const RealVector& x) const { return model_.with_weights(problem_.weights(x)); }

  std::optional<Misfits> misfits(const RealVector& x, bool derivatives) {
    // The weights are products of a few parameters, so this difference has seven digits. No solve is
    // repeated.
    constexpr double step = 1e-7;
    const Model model = model_at(x);
    std::vector<std::vector<Weight>> moved;
    for (Index p = 0; p < x.size() && derivatives; ++p)
      moved.push_back(problem_.weights(x + step * RealVector::Unit(x.size(), p)));
    const auto slopes = [&](double hz) {
      std::vector<ComplexVector> result(moved.size(), -model.weights(hz) / step);
      for (std::size_t p = 0; p < moved.size(); ++p) {
        for (Index k = 0; const Weight& weight : moved[p]) result[p](k++) += weight.at(hz) / step;
      }
      return result;
    };
    std::optional<Misfits> result = fit_.misfits(model, slopes);
    if (result && result->db.norm() < least_) std::tie(least_, best_) = std::pair(result->db.norm(), x);
    problem_.report(++evaluations_, best_);
    return result;
  }

  /// A point without a value is far worse than any other, so the step is shortened.
  int operator()(const RealVector& x, RealVector& values) {
    constexpr double refused = 1e3;
    const std::optional<Misfits> own = misfits(x, false);
    values.resize(this->values());
    values << (own ? own->db : RealVector::Constant(fit_.size(), refused)), tikhonov_weight * x;
    return 0;
  }

  int df(const RealVector& x, RealMatrix& jacobian) {
    const std::optional<Misfits> own = misfits(x, true);
    if (!own) return -1;
    jacobian.resize(values(), inputs());
    jacobian << own->derivatives, tikhonov_weight * RealMatrix::Identity(inputs(), inputs());
    normal_ = jacobian.transpose() * jacobian;
    return 0;
  }

  /// JᵀJ, where the derivatives were last taken.
  [[nodiscard]] const RealMatrix& normal() const { return normal_; }

 private:
  FitModel& fit_;
  const Model& model_;
  const FitProblem& problem_;
  RealMatrix normal_;
  RealVector best_;
  double least_ = infinity;
  int evaluations_ = 0;
};

/// Levenberg–Marquardt steps, until one lowers the sum of squares by less than the share `gain`, or changes
/// no logarithm by as much. Returns false if it had to stop before that.
bool descend(Objective& objective, RealVector& x, double gain) {
  using namespace Eigen::LevenbergMarquardtSpace;
  Eigen::LevenbergMarquardt<Objective> search(objective);
  // All logarithms count alike, and the first step is at most a factor e.
  search.setExternalScaling(true);
  search.diag().setOnes(x.size());
  search.setFactor(x.isZero(0) ? 1 : 1 / x.norm());
  search.setFtol(gain);
  search.setMaxfev(most_evaluations / 2);
  auto status = search.minimizeInit(x);
  for (bool moving = true; moving && (status == NotStarted || status == Running);) {
    if (objective.evaluations() + 2 > most_evaluations) return false;
    const RealVector before = x;
    status = search.minimizeOneStep(x);
    moving = (x - before).cwiseAbs().maxCoeff() > gain;
  }
  return status != ImproperInputParameters && status != TooManyFunctionEvaluation && status != UserAsked;
}

/// A resonance on the wrong side of a measured point makes a minimum of its own. So unless x fits as well as
/// a measurement can, the search is repeated from the best of the starts that are four times off: in one
/// value, or in all alike.
void try_other_starts(Objective& objective, RealVector& x, double gain) {
  constexpr std::size_t tries = 2;
  const auto misfit = [&](const RealVector& at) {
    const std::optional<Misfits> own = objective.misfits(at, false);
    return own ? root_mean_square(own->db) : infinity;
  };
  double least = misfit(x);
  std::multimap<double, RealVector> starts;
  for (Index p = x.size() > 1 ? -1 : 0; p < x.size() && least > least_scatter; ++p) {
    for (const double factor : {4.0, 0.25}) {
      RealVector start = RealVector::Constant(x.size(), p < 0 ? std::log(factor) : 0);
      if (p >= 0) start(p) = std::log(factor);
      starts.emplace(misfit(start), start);
    }
  }
  for (std::size_t k = 0; auto& [first, start] : starts) {
    if (k++ == tries || least <= least_scatter || first == infinity ||
        objective.evaluations() > most_evaluations / 2)
      return;
    descend(objective, start, gain);
    if (const double own = misfit(start); own < (1 - gain) * least)
      std::tie(least, x) = std::pair(own, start);
  }
}

/// The covariance is s²(JᵀJ)⁻¹, with the scatter s of the misfits. Whether a value is determined is judged
/// with s no less than `least_scatter`, so that a chance fit of a few points determines nothing.
void add_deviations(FitSolution& solution, const RealMatrix& normal) {
  const Index count = normal.rows();
  const Index freedom = solution.misfits.size() - count;
  const double scatter =
      freedom > 0 ? solution.misfits.norm() / std::sqrt(static_cast<double>(freedom)) : least_scatter;
  solution.deviations = Lu<double>(normal).solve(RealMatrix::Identity(count, count)).diagonal().cwiseSqrt();
  for (double& deviation : solution.deviations) {
    solution.determined.push_back(std::max(scatter, least_scatter) * deviation <= std::numbers::ln2);
    deviation *= solution.determined.back() ? scatter : std::max(scatter, least_scatter);
  }
}

}  // namespace

FitSolution least_squares(FitModel& fit, const Model& model, const FitProblem& problem) {
  // The first searches only choose among the minima, with three frequencies to a band. The last one has the
  // bands resolved.
  constexpr double rough_gain = 1e-2;
  constexpr double final_gain = 1e-3;
  Objective objective(fit, model, problem);
  const auto required = [&](const RealVector& x) {
    const std::optional<Misfits> misfits = objective.misfits(x, false);
    if (!misfits)
      throw SolveError("the model has no trustworthy response at some measured frequency. Add damping");
    return misfits->db;
  };
  FitSolution solution{{}, problem.x};
  solution.start_misfit = root_mean_square(required(RealVector::Zero(problem.x.size())));
  descend(objective, solution.x, rough_gain);
  try_other_starts(objective, solution.x, rough_gain);
  if (fit.has_bands()) fit.resolve_bands(objective.model_at(solution.x));
  solution.converged = descend(objective, solution.x, final_gain);
  if (!solution.converged) solution.warnings.emplace_back("the search had not settled when it had to stop");
  if (fit.has_bands() && !fit.resolve_bands(objective.model_at(solution.x))) {
    solution.converged = false;
    solution.warnings.emplace_back("some band of the fitted model cannot be integrated to 2 %. Add damping");
  }
  solution.misfits = required(solution.x);
  add_deviations(solution, objective.normal());
  solution.evaluations = objective.evaluations();
  return solution;
}

}  // namespace isotrope
