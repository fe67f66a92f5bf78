/// Numbers of a case, found from measured decay rates or receptances (docs/fit.md).
#pragma once

#include "isotrope/waves/options.hpp"
#include "isotrope/waves/runs.hpp"

namespace isotrope {

struct FitOptions {
  /// Tables or universal files (docs/results.md).
  std::vector<std::filesystem::path> measured = {};
  /// Keys as for `Parameter`. The search starts from the case's values.
  std::vector<std::string> free = {};
  /// All ranks form one group. The progress counts evaluations of the model, against the most there may be.
  RunOptions run = {};
  /// A folder in which rank 0 stores the best values so far, or empty. To resume is to start from those.
  std::filesystem::path checkpoint = {};
  bool resume = false;
  /// The relative error that the reduced basis may leave: from 10⁻⁶ to 10⁻².
  double tolerance = 1e-3;
};

struct FittedValue : Parameter {
  double start = 0;
  /// The standard deviation of the value's logarithm, if the misfit is independent scatter. Where that is
  /// small, it is the relative uncertainty.
  double uncertainty = 0;
  /// False if the data leave the value open by more than a factor of 2.
  bool determined = false;
};

/// A measured curve, and the fitted model at its frequencies: in dB/m or in m/N.
struct FittedCurve {
  /// The column's heading, and what it was taken for: "vertical decay rate", say.
  std::string label;
  std::string quantity;
  std::vector<double> hz;
  std::vector<double> measured;
  std::vector<double> model;
  double misfit_db = 0;
};

struct Fit : Status, Effort {
  /// In the order of `FitOptions::free`. Pass each to `Cell::with` for the fitted cell.
  std::vector<FittedValue> values;
  /// The r.m.s. over all measured points, of 10·log₁₀(model/measured) for decay rates and of 20·log₁₀ for
  /// receptances.
  double misfit_db = 0;
  double start_misfit_db = 0;
  std::vector<FittedCurve> curves;
  /// Of the model at all frequencies.
  int evaluations = 0;
};

}  // namespace isotrope
