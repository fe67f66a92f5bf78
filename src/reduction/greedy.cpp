#include "reduction/greedy.hpp"

#include "core/blocks.hpp"
#include "kernels/factorizations.hpp"
#include "kernels/thin_product.hpp"
#include "reduction/leading_vectors.hpp"
#include "sparse/prefault.hpp"
#include "sparse/threads.hpp"

namespace isotrope {
namespace {

/// A direction is worth adding if it holds this much excess,
constexpr double least_excess = 0.4;
/// and this part of the strongest one's. The weaker ones change when the strong ones are in.
constexpr double least_share = 0.04;
/// More would outrun what the selection sketch resolves.
constexpr Index most_at_once = 96;

/// The weight of a residual in the greedy step. Far from convergence, one wave's excess says little beside
/// another's.
double greedy_weight(double excess) {
  constexpr double flattening = 0.7;
  return excess > least_excess / 4 ? std::min(excess, std::pow(excess, flattening)) : 0;
}

/// The columns of all trials that have a weight, each scaled to it: real parts, and imaginary ones beside
/// them.
class WeightedResiduals {
 public:
  WeightedResiduals(const std::vector<Trial>& trials, double Excess::*excess) {
    for (std::size_t t = 0; t < trials.size(); ++t) {
      for (Index j = 0; const Excess& own : trials[t].excess) {
        if (greedy_weight(own.*excess) > 0)
          sources_.push_back({t, j, greedy_weight(own.*excess), own.face_energy});
        ++j;
      }
    }
  }

  /// Divides each weight by the size of its column, and returns the Gram matrix as it is then. `gram` is that
  /// of `of(residuals)` before. With `on_face`, a size is at least the energy that the trial has found there.
  [[nodiscard]] RealMatrix normalize(const RealMatrix& gram, bool on_face) {
    scale_.resize(gram.rows());
    for (Index i = 0; Source & source : sources_) {
      const double norm = std::sqrt(gram(i, i) + gram(i + 1, i + 1)) / source.factor;
      const double size = std::max(norm, on_face ? source.face_energy : 0);
      scale_.segment(i, 2).setConstant(size > 0 ? 1 / size : 0);
      source.factor *= scale_(i);
      i += 2;
    }
    return scale_.asDiagonal() * gram * scale_.asDiagonal();
  }
  /// What that has multiplied each column by.
  [[nodiscard]] const RealVector& scale() const { return scale_; }

  [[nodiscard]] bool empty() const { return sources_.empty(); }

  /// Those columns, of the same residuals in any form.
  [[nodiscard]] RealMatrix of(const std::vector<ComplexMatrix>& residuals) const {
    RealMatrix all(residuals[0].rows(), 2 * sources_.size());
    for (Index i = 0; const auto& [trial, column, factor, energy] : sources_) {
      all.col(i++) = factor * residuals[trial].col(column).real();
      all.col(i++) = factor * residuals[trial].col(column).imag();
    }
    return all;
  }

  /// Appends to each trial's mix the columns m for which Re Σ residuals·m is `of(residuals)`·`combinations`.
  void add_mixes(const RealMatrix& combinations, std::vector<ComplexMatrix>& mixes) const {
    const Index count = combinations.cols();
    for (ComplexMatrix& mix : mixes)
      mix.conservativeResizeLike(ComplexMatrix::Zero(mix.rows(), mix.cols() + count));
    for (Index i = 0; const auto& [trial, column, factor, energy] : sources_) {
      mixes[trial].row(column).tail(count).real() = factor * combinations.row(i++);
      mixes[trial].row(column).tail(count).imag() = -factor * combinations.row(i++);
    }
  }

 private:
  struct Source {
    std::size_t trial;
    Index column;
    double factor, face_energy;
  };
  std::vector<Source> sources_;
  RealVector scale_;
};

/// For each trial Z·u − F·amounts, from each term times the basis and from the loads: in `count` rows from
/// each of the `firsts` on.
std::array<std::vector<ComplexMatrix>, 2> residual_rows(const std::vector<Trial>& trials,
                                                        const ProjectedTerms& terms, ConstRealView loads,
                                                        std::array<Index, 2> firsts, Index count) {
  std::array<std::vector<ComplexMatrix>, 2> result;
  for (auto& own : result) {
    for (const Trial& trial : trials) own.emplace_back(count, trial.fields.coordinates.cols());
  }
  // So many rows of a block of Z stay in the cache, for so many trials.
  constexpr Index longest = 192;
  constexpr Index together = 4;
  const Index pieces = (count + longest - 1) / longest;
  const Index groups = (std::ssize(trials) + together - 1) / together;
  parallel_for(2 * pieces * groups, [&](Index task) {
    const Index first_trial = task % groups * together;
    const Index end_trial = std::min(first_trial + together, std::ssize(trials));
    const auto [piece, half] = std::div(task / groups, Index{2});
    const Index start = piece * longest;
    const Index length = std::min(longest, count - start);
    std::vector<ComplexMatrix>& own = result.at(half);
    for (Index t = first_trial; t < end_trial; ++t) {
      own[t].middleRows(start, length) =
          -real_thin_product(loads.middleRows(firsts.at(half) + start, length), trials[t].fields.amounts);
    }
    ComplexMatrix z;
    for (const auto& block : terms.blocks_in(firsts.at(half) + start, 0, length, terms.cols())) {
      z.resize(length, block.columns.count);
      for (Index t = first_trial; t < end_trial; ++t) {
        block.weigh(trials[t].weights, z);
        add_product(own[t].middleRows(start, length), z,
                    trials[t].fields.coordinates.middleRows(block.columns.place, z.cols()));
      }
    }
  });
  return result;
}

/// How to combine each trial's interior residuals. The plain norm and the scaled one may ask for different
/// parts of the bay, so each chooses in turn, from what the other has not taken.
std::vector<ComplexMatrix> interior_mixes(const Basis& basis, const std::vector<Trial>& trials) {
  const Comm& comm = basis.bloch().comm();
  const Layout sketch(comm, {Sketcher::selection_rows});
  const Index own = sketch.size() > 0 ? sketch.rows().front() : 0;
  const auto [plain, scaled] =
      residual_rows(trials, basis.selection_sketches(), basis.load_selection_sketch(),
                    {own, sketch.order() + own}, sketch.size());
  std::vector<ComplexMatrix> mixes;
  for (const ComplexMatrix& residuals : plain) mixes.emplace_back(residuals.cols(), 0);
  RealMatrix taken(sketch.size(), 0);
  if (WeightedResiduals first(trials, &Excess::plain); !first.empty()) {
    const RealMatrix gram = first.normalize(gram_matrix(comm, first.of(plain)), false);
    const RealMatrix combinations = leading_combinations(comm, gram, most_at_once, least_excess, least_share);
    first.add_mixes(combinations, mixes);
    taken = tall_product(first.of(scaled), combinations);
  }
  if (WeightedResiduals second(trials, &Excess::scaled); !second.empty()) {
    RealMatrix gram = second.normalize(gram_matrix(comm, second.of(scaled)), false);
    const double least = std::max(least_excess, least_share * std::sqrt(gram.diagonal().maxCoeff()));
    const Index most = most_at_once - taken.cols() / 2;
    if (taken.cols() > 0) {
      constexpr double independent = 1e-10;
      taken =
          tall_product(taken, orthonormalizing(comm, gram_matrix(comm, taken), taken.cols(), independent));
      gram -= gram_matrix(Comm(), summed(comm, tall_inner_product(taken, second.of(scaled))));
    }
    second.add_mixes(leading_combinations(comm, gram, most, least, least_share), mixes);
  }
  return mixes;
}

void enrich_interior(Basis& basis, const std::vector<Trial>& trials) {
  const std::vector<ComplexMatrix> mixes = interior_mixes(basis, trials);
  const Index count = mixes[0].cols();
  if (count == 0) return;
  std::vector<RealMatrix> coordinates(basis.terms().count(), RealMatrix::Zero(basis.size().total(), count));
  RealMatrix amounts = RealMatrix::Zero(basis.projection().loads.cols(), count);
  parallel_shares(count, 4, [&](Index start, Index length) {
    for (std::size_t t = 0; t < trials.size(); ++t) {
      const ComplexMatrix mix = mixes[t].middleCols(start, length);
      const ComplexMatrix mixed = trials[t].fields.coordinates * mix;
      for (Index k = 0; RealMatrix & own : coordinates) {
        const Complex weight = trials[t].weights(k++);
        own.middleCols(start, length) += weight.real() * mixed.real() - weight.imag() * mixed.imag();
      }
      amounts.middleCols(start, length) += (trials[t].fields.amounts * mix).real();
    }
  });
  RealMatrix forces = basis.interior_forces(coordinates, amounts);
  basis.enrich_with_residuals(std::move(forces));
}

/// How the interior columns that are new since the trial was made give way to its residuals. What is then
/// left on the face is the face's own fault.
ComplexMatrix relaxation(const Projection& projection, const Trial& trial, Index added) {
  ComplexMatrix z(added, projection.size.total());
  projection.terms.weigh(trial.weights, z.cols() - added, 0, z);
  const ComplexMatrix step =
      Lu<Complex>(z.rightCols(added))
          .solve(real_thin_product(projection.loads.bottomRows(added), trial.fields.amounts) -
                 thin_product<Complex>(z, trial.fields.coordinates));
  return step.allFinite() ? step : ComplexMatrix::Zero(step.rows(), step.cols());
}

/// The trials were all made in one basis.
void relax_interiors(const Basis& basis, std::vector<Trial>& trials) {
  const Comm& comm = basis.bloch().comm();
  const Index added = basis.size().interior - trials.front().size.interior;
  comm.agree([&] {
    parallel_for(std::ssize(trials), [&](Index t) {
      ComplexMatrix& coordinates = trials[t].fields.coordinates;
      coordinates = trials[t].size.padded(coordinates, basis.size());
      if (added > 0 && t % comm.size() == comm.rank())
        coordinates.bottomRows(added) = relaxation(basis.projection(), trials[t], added);
    });
  });
  for (Trial& trial : trials)
    trial.fields.coordinates.bottomRows(added) =
        summed<Complex>(comm, trial.fields.coordinates.bottomRows(added));
}

void enrich_faces(Basis& basis, std::vector<Trial>& trials) {
  const Layout& face = basis.bloch().face();
  const Index room = face.order() - basis.size().face;
  // Shapes for a wave whose interior is still far off would be those of another wave.
  constexpr double least_part = 0.05;
  for (Trial& trial : trials) {
    for (Excess& own : trial.excess) own.face *= own.face > least_part * own.worst() ? 1 : 0;
  }
  std::erase_if(trials, [](const Trial& trial) {
    return std::ranges::max(trial.excess, {}, &Excess::face).face < least_excess / 2;
  });
  if (room == 0 || trials.empty()) return;
  WeightedResiduals weighted(trials, &Excess::face);
  if (weighted.empty()) return;
  relax_interiors(basis, trials);
  auto [residuals, right] =
      residual_rows(trials, basis.face_forces(), basis.load_face_forces(), {0, face.size()}, face.size());
  for (std::size_t t = 0; t < trials.size(); ++t)
    residuals[t] = trials[t].fields.joined(residuals[t], right[t]);

  const Comm& comm = face.comm();
  const RealMatrix& known = basis.face_coordinates();
  const auto outside = [&](RealMatrix x) {
    x -= tall_product(known, summed(comm, tall_inner_product(known, x)));
    return x;
  };
  const RealMatrix all = outside(basis.statics().coordinates_of(weighted.of(residuals)));
  const RealMatrix gram = weighted.normalize(gram_matrix(comm, all), true);
  const RealMatrix combinations =
      leading_combinations(comm, gram, std::min(most_at_once, room), least_excess, least_share);
  if (combinations.cols() == 0) return;
  RealMatrix shapes = tall_product(all, weighted.scale().asDiagonal() * combinations);
  // Twice, since little of a residual may have been outside. What was only rounding shrinks the second time.
  shapes *= column_norms(comm, shapes).cwiseInverse().asDiagonal();
  shapes = outside(std::move(shapes));
  RealMatrix overlaps = gram_matrix(comm, shapes);
  constexpr double new_direction = 0.01;
  const RealVector kept = (overlaps.diagonal().array() > new_direction).cast<double>();
  overlaps = kept.asDiagonal() * overlaps * kept.asDiagonal();
  shapes = tall_product(shapes, orthonormalizing(comm, overlaps, room, new_direction));
  basis.add_face_shapes(shapes);
}

}  // namespace

bool enrich(Basis& basis, std::vector<Trial> trials) {
  const Index before = basis.size().total();
  enrich_interior(basis, trials);
  enrich_faces(basis, trials);
  release_freed_memory(sizeof(double) * basis.bloch().layout().size() * most_at_once);
  return basis.size().total() > before;
}

}  // namespace isotrope
