#include "track/fitting.hpp"

#include <gmock/gmock.h>

#include "core/random.hpp"
#include "support/beam_cells.hpp"
#include "track/decay_rate.hpp"

namespace isotrope::test {
namespace {

using Kind = Measurement::Kind;

std::vector<Weight> weights_of(const BeamOnSprings& beam) {
  std::vector<Weight> weights;
  for (const CellTerm& term : beam.cell().terms) weights.push_back(term.weight);
  return weights;
}

/// The closed form at some frequencies around the resonance.
Measurement measured_on(const BeamOnSprings& beam, Kind kind) {
  Measurement measurement{kind};
  for (int k = 0; k < 12; ++k) {
    const double hz = std::pow(10, 2 + k / 10.0);
    ComplexVector along(decay_positions.size());
    for (Index n = 0; n < along.size(); ++n) along(n) = beam.receptance(hz, 0.6 * decay_positions.at(n));
    measurement.hz.push_back(hz);
    measurement.values.push_back(kind == Kind::rate ? decay_rate(along, 0.6) : std::abs(along(0)));
  }
  return measurement;
}

TEST(Fitting, TheDerivativesAreThoseOfTheMisfits) {
  const BeamOnSprings beam{{20e6, 2e6}, {300e6, 45e6}, 0.01};
  const Model model(beam.cell(), world());
  const std::vector<double> hz = {125, 500, 1250};
  FitModel fit(model,
               {{Kind::receptance, 0, hz, hz}, {Kind::rate, 6, hz, hz}, {Kind::rate_in_bands, 0, hz, hz}}, {},
               SparseSolver::automatic, 1e-6);
  const auto slopes = [&](double own) {
    std::vector<ComplexVector> each;
    for (Index k = 0; k < 4; ++k) each.emplace_back(model.weights(own)(k) * ComplexVector::Unit(4, k));
    return each;
  };
  const RealMatrix found = fit.misfits(model, slopes).value().derivatives;
  for (std::size_t k = 0; k < 4; ++k) {
    const auto scaled = [&](double factor) {
      std::vector<Weight> weights = weights_of(beam);
      weights[k] = {[factor, own = weights[k]](double f) { return factor * own.stiffness(f); }, 0,
                    factor * weights[k].mass};
      if (k == 1) weights[k].stiffness = {};
      return fit.misfits(model.with_weights(weights)).value().db;
    };
    const RealVector expected = (scaled(1 + 1e-5) - scaled(1 - 1e-5)) / 2e-5;
    EXPECT_LE((found.col(k) - expected).norm(), 1e-4 * expected.norm()) << k;
  }
}

TEST(Fitting, FindsABedFromFourTimesOffAndSaysWhatTheDataLeaveOpen) {
  const BeamOnSprings truth{.bed = {200e6, 40e6}};
  for (const Kind kind : {Kind::receptance, Kind::rate}) {
    for (const auto& [springs, loss] : {std::pair(4.0, 4.0), {4, 0.25}, {0.25, 4}, {0.25, 0.25}}) {
      const auto beam_at = [s = springs, l = loss](const RealVector& x) {
        return BeamOnSprings{200e6 * s * std::exp(x(0)) * Complex(1, 0.2 * l * std::exp(x(1))),
                             1e3 * std::exp(x(2))};
      };
      const Model model(beam_at(RealVector::Zero(3)).cell(), world());
      FitModel fit(model, {measured_on(truth, kind)}, {}, SparseSolver::automatic, 1e-4);
      const FitSolution found = least_squares(fit, model,
                                              {[&](const RealVector& x) { return weights_of(beam_at(x)); },
                                               RealVector::Zero(3), [](int, const RealVector&) {}});
      EXPECT_TRUE(found.converged);
      EXPECT_NEAR(springs * std::exp(found.x(0)), 1, 3e-3) << springs << ", " << loss;
      EXPECT_NEAR(loss * std::exp(found.x(1)), 1, 3e-3) << springs << ", " << loss;
      EXPECT_THAT(found.determined, testing::ElementsAre(true, true, false));
      EXPECT_LE(std::abs(found.x(2)), 0.1);
    }
  }
}

TEST(Fitting, TheUncertaintyIsTheScatterOfFitsToNoisyData) {
  const BeamOnSprings truth{.bed = {200e6, 40e6}};
  const Model model(truth.cell(), world());
  constexpr int draws = 24;
  double squares = 0;
  double predicted = 0;
  for (int seed = 0; seed < draws; ++seed) {
    Measurement noisy = measured_on(truth, Kind::receptance);
    for (int k = 0; double& value : noisy.values) value *= 1 + 0.1 * random_at(seed, k++);
    FitModel fit(model, {noisy}, {}, SparseSolver::automatic, 1e-3);
    const auto weights = [&](const RealVector& x) { return weights_of({truth.bed * std::exp(x(0))}); };
    const FitSolution found =
        least_squares(fit, model, {weights, RealVector::Zero(1), [](int, const RealVector&) {}});
    squares += found.x.squaredNorm();
    predicted += found.deviations.squaredNorm();
  }
  EXPECT_NEAR(std::sqrt(squares / predicted), 1, 0.35);
}

}  // namespace
}  // namespace isotrope::test
