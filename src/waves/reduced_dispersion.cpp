#include "waves/reduced_dispersion.hpp"

#include <algorithm>

#include "core/blocks.hpp"
#include "core/counting.hpp"
#include "kernels/thin_product.hpp"
#include "sparse/threads.hpp"
#include "waves/motion.hpp"
#include "waves/wave_trial.hpp"

namespace isotrope {

ReducedDispersion::ReducedDispersion(const Model& model, const PairsRequest& request, double highest_hz,
                                     const WaveTolerance& tolerance, Projecting projecting)
    : bloch_(model.bloch()), request_(request), tolerance_(tolerance), norms_(bloch_) {
  request_.pairs = std::min(request_.pairs, bloch_.face().order());
  constexpr Index extra_seeds = 6;
  if (worth_projecting(bloch_, projecting)) {
    reduced_ = ReducedModel::make(model, highest_hz, request.solver, RealMatrix(bloch_.layout().size(), 0),
                                  request_.pairs + extra_seeds, factorizations_);
  }
}

/// Takes from the basis what each point needs of its waves' displacements. A few frequencies at once read it
/// once, and still take little memory.
void ReducedDispersion::read_shapes(std::vector<std::optional<SweepPoint>>& points,
                                    const std::vector<std::optional<Trial>>& trials, const Model& model,
                                    const ShapeReader& shapes) const {
  constexpr std::size_t together = 12;
  // The share of a harmonic needs few digits.
  const double negligible = tolerance_.exact_residuals ? 0 : 3e-3;
  const Basis& basis = reduced_->basis();
  const bool root = bloch_.comm().is_root();
  const Transfer to_root(bloch_.face(), counting<Row>(root ? bloch_.face().order() : 0));
  const auto needs_field = [&](const Wave& wave) {
    return tolerance_.exact_residuals || shapes.needs_field(wave);
  };
  for (std::size_t start = 0; start < points.size(); start += together) {
    const std::size_t end = std::min(start + together, points.size());
    ComplexMatrix wanted(basis.size().total(), together * request_.pairs);
    Index count = 0;
    for (std::size_t i = start; i < end; ++i) {
      for (Index j = 0; points[i] && j < request_.pairs; ++j) {
        if (needs_field(points[i]->waves[j])) wanted.col(count++) = trials[i]->kept.col(j);
      }
    }
    const ComplexMatrix fields =
        complex_columns(basis.vectors().times(real_columns(wanted.leftCols(count)), negligible));
    count = 0;
    for (std::size_t i = start; i < end; ++i) {
      if (!points[i]) continue;
      std::vector<Wave>& waves = points[i]->waves;
      const double hz = points[i]->hz;
      if (tolerance_.exact_residuals)
        set_residuals(waves, fields.middleCols(count, request_.pairs), model, hz, norms_);
      const ComplexMatrix faces = to_root.pull<Complex>(
          real_thin_product(basis.face_shapes(), trials[i]->kept.topRows(basis.size().face)));
      for (Index j = 0; Wave & wave : waves) {
        if (root) shapes.read_face(wave, faces.col(j++));
        if (needs_field(wave)) shapes.read_field(wave, fields.col(count++), hz);
      }
      if (!std::ranges::all_of(waves,
                               [&](const Wave& wave) { return wave.residual <= tolerance_.residual(); }))
        points[i].reset();
    }
  }
}

std::vector<std::optional<SweepPoint>> ReducedDispersion::solve_projected(const Model& model,
                                                                          const ShapeReader& shapes,
                                                                          std::span<const double> hz) {
  std::vector<std::optional<SweepPoint>> points(hz.size());
  if (!reduced_) return points;
  auto trials = reduced_->solve(model, hz, [&](Index i, const ReducedModel::CellAt& cell_at) {
    const ComplexVector weights = model.weights(hz[i]);
    return wave_trial(cell_at(weights), {model, hz[i], request_, tolerance_, norms_.at(weights),
                                         reduced_->softening(weights), reduced_->basis().terms().change()});
  });
  for (std::size_t i = 0; i < hz.size(); ++i) {
    if (trials[i]) points[i] = point_of(*trials[i], hz[i]);
  }
  const ThreadScope threads;
  read_shapes(points, trials, model, shapes);
  return points;
}

std::vector<SweepPoint> ReducedDispersion::solve(const Model& model, const ShapeReader& shapes,
                                                 std::span<const double> hz) {
  auto projected = solve_projected(model, shapes, hz);
  std::vector<SweepPoint> points;
  for (std::size_t i = 0; i < hz.size(); ++i) {
    if (!projected[i]) {
      if (!full_) full_.emplace(bloch_, request_, false, tolerance_);
      projected[i] = full_->solve(model, shapes, hz[i]);
    }
    points.push_back(*std::move(projected[i]));
  }
  return points;
}

}  // namespace isotrope
