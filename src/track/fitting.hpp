/// Least squares on levels in dB, over the logarithms of the parameters, by Eigen's port of MINPACK's
/// Levenberg–Marquardt method. Calls are collective, and all ranks take the same steps.
#pragma once

#include "track/fit_model.hpp"

namespace isotrope {

struct FitProblem {
  /// The weights of the cell's terms, for the logarithms of the parameters over their starting values.
  std::function<std::vector<Weight>(const RealVector& x)> weights;
  /// Where the search begins.
  RealVector x;
  /// Called after each evaluation of the model, with the best point so far.
  std::function<void(int evaluations, const RealVector& best)> report;
};

inline constexpr int most_evaluations = 300;

struct FitSolution : Status {
  RealVector x;
  /// Those at x, and the r.m.s. of those at 0.
  RealVector misfits;
  double start_misfit = 0;
  /// The standard deviation of each of x, and whether the data hold it to a factor of 2.
  RealVector deviations;
  std::vector<bool> determined;
  int evaluations = 0;
};

/// Throws SolveError if the model has no trustworthy value at the start.
FitSolution least_squares(FitModel& fit, const Model& model, const FitProblem& problem);

inline double root_mean_square(const RealVector& values) {
  return values.norm() / std::sqrt(static_cast<double>(values.size()));
}

}  // namespace isotrope
