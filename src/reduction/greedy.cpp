#include "reduction/greedy.hpp"

#include "core/blocks.hpp"
#include "reduction/leading_vectors.hpp"
#include "sparse/threads.hpp"

namespace isotrope {
namespace {

/// A direction is worth adding if it holds this much excess,
constexpr double least_excess = 0.4;
/// and this part of the strongest one's. The weaker ones change when the strong ones are in.
constexpr double least_share = 0.04;
/// More would outrun what the selection sketch resolves.
constexpr Index most_at_once = 96;

/// Far from the answer, one wave's excess says little beside another's.
double pull_of(double excess) {
  constexpr double flattening = 0.7;
  return excess > least_excess / 4 ? std::min(excess, std::pow(excess, flattening)) : 0;
}

/// The columns of all trials that have a pull, each scaled to it: real parts, and imaginary ones beside them.
class WeightedResiduals {
 public:
  /// A column's size is its norm, or the `least_size` of its excess if that is more.
  WeightedResiduals(const std::vector<Trial>& trials, const std::vector<ComplexMatrix>& residuals,
                    double Excess::*excess, double Excess::*least_size = nullptr) {
    for (std::size_t t = 0; t < trials.size(); ++t) {
      for (Index j = 0; const Excess& own : trials[t].excess) {
        const double size = std::max(residuals[t].col(j).norm(), least_size != nullptr ? own.*least_size : 0);
        if (pull_of(own.*excess) > 0 && size > 0) sources_.push_back({t, j, pull_of(own.*excess) / size});
        ++j;
      }
    }
  }

  [[nodiscard]] bool empty() const { return sources_.empty(); }

  /// Those columns, of the same residuals in any form.
  [[nodiscard]] RealMatrix of(const std::vector<ComplexMatrix>& residuals) const {
    RealMatrix all(residuals[0].rows(), 2 * sources_.size());
    for (Index i = 0; const auto& [trial, column, factor] : sources_) {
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
    for (Index i = 0; const auto& [trial, column, factor] : sources_) {
      mixes[trial].row(column).tail(count).real() = factor * combinations.row(i++);
      mixes[trial].row(column).tail(count).imag() = -factor * combinations.row(i++);
    }
  }

 private:
  struct Source {
    std::size_t trial;
    Index column;
    double factor;
  };
  std::vector<Source> sources_;
};

Index worthwhile_count(const RealVector& singular_values, double strongest) {
  return (singular_values.array() > std::max(least_excess, least_share * strongest)).count();
}

/// Z·u − F·amounts in some rows, from those rows of each term times the basis, and of the loads.
ComplexMatrix residual_rows(const Trial& trial, const std::vector<RealMatrix>& terms, ConstRealView loads) {
  const ComplexMatrix z = weighted_sum(trial.weights, terms);
  ComplexMatrix rows = -real_times(loads, trial.fields.amounts);
  parallel_ranges(z.rows(), 128, [&](Index start, Index length) {
    rows.middleRows(start, length).noalias() += z.middleRows(start, length) * trial.fields.coordinates;
  });
  return rows;
}

/// How to combine each trial's interior residuals. The plain norm and the scaled one may ask for different
/// parts of the bay, so each chooses in turn, from what the other has not taken.
std::vector<ComplexMatrix> interior_mixes(const Basis& basis, const std::vector<Trial>& trials) {
  constexpr Index rows = Sketcher::selection_rows;
  std::vector<ComplexMatrix> plain(trials.size());
  std::vector<ComplexMatrix> scaled(trials.size());
  std::vector<ComplexMatrix> mixes(trials.size());
  parallel_for(std::ssize(trials), [&](Index t) {
    const ComplexMatrix both =
        residual_rows(trials[t], basis.selection_sketches(), basis.load_selection_sketch());
    plain[t] = both.topRows(rows);
    scaled[t] = both.bottomRows(rows);
    mixes[t].resize(both.cols(), 0);
  });
  RealMatrix taken(rows, 0);
  if (const WeightedResiduals first(trials, plain, &Excess::plain); !first.empty()) {
    const Svd<double> svd = leading_singular_vectors(first.of(plain), most_at_once);
    const RealMatrix combinations = svd.v.leftCols(worthwhile_count(svd.values, svd.values(0)));
    first.add_mixes(combinations, mixes);
    taken = Qr<double>(first.of(scaled) * combinations).q(combinations.cols());
  }
  if (const WeightedResiduals second(trials, scaled, &Excess::scaled); !second.empty()) {
    RealMatrix rest = second.of(scaled);
    const double strongest = rest.colwise().norm().maxCoeff();
    if (taken.cols() > 0) rest -= taken * (taken.transpose() * rest).eval();
    const Svd<double> svd = leading_singular_vectors(rest, most_at_once - taken.cols() / 2);
    second.add_mixes(svd.v.leftCols(worthwhile_count(svd.values, std::max(strongest, svd.values(0)))), mixes);
  }
  return mixes;
}

void enrich_interior(Basis& basis, const std::vector<Trial>& trials) {
  const Comm& comm = basis.bloch().comm();
  std::vector<RealMatrix> coordinates(basis.terms().count());
  RealMatrix amounts;
  comm.agree([&] {
    if (!comm.is_root()) return;
    const std::vector<ComplexMatrix> mixes = interior_mixes(basis, trials);
    const Index count = mixes[0].cols();
    for (RealMatrix& own : coordinates) own.setZero(basis.size().total(), count);
    amounts.setZero(basis.projection().loads.cols(), count);
    parallel_ranges(count, 4, [&](Index start, Index length) {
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
  });
  broadcast(comm, amounts);
  if (amounts.cols() == 0) return;
  for (RealMatrix& own : coordinates) broadcast(comm, own);
  RealMatrix forces = basis.interior_forces(coordinates, amounts);
  basis.enrich_with_residuals(std::move(forces));
}

/// Lets the interior columns that are new since the trial was made give way to its residuals. What is then
/// left on the face is the face's own fault.
void relax_interior(const Projection& projection, Trial& trial) {
  const Index added = projection.size.interior - trial.size.interior;
  trial.fields.coordinates = trial.size.padded(trial.fields.coordinates, projection.size);
  if (added == 0) return;
  const ComplexMatrix z = weighted_sum(trial.weights, projection.terms, projection.size.total() - added);
  const ComplexMatrix step = Lu<Complex>(z.rightCols(added))
                                 .solve(real_times(projection.loads.bottomRows(added), trial.fields.amounts) -
                                        z * trial.fields.coordinates);
  if (step.allFinite()) trial.fields.coordinates.bottomRows(added) = step;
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
  std::vector<ComplexMatrix> residuals(trials.size());
  parallel_for(std::ssize(trials), [&](Index t) {
    relax_interior(basis.projection(), trials[t]);
    const ComplexMatrix both = residual_rows(trials[t], basis.face_forces(), basis.load_face_forces());
    residuals[t] = trials[t].fields.joined(both.topRows(face.size()), both.bottomRows(face.size()));
  });
  for (ComplexMatrix& residual : residuals) residual = whole(face, residual);
  RealMatrix shapes(face.order(), 0);
  face.comm().agree([&] {
    if (!face.comm().is_root()) return;
    const RealMatrix& known = basis.face_coordinates();
    const auto outside = [&](RealMatrix x) {
      x.noalias() -= known * (known.transpose() * x).eval();
      return x;
    };
    parallel_for(std::ssize(trials), [&](Index t) {
      residuals[t] = complex_columns(outside(basis.statics().coordinates_of(real_columns(residuals[t]))));
    });
    const WeightedResiduals weighted(trials, residuals, &Excess::face, &Excess::face_energy);
    if (weighted.empty()) return;
    const Svd<double> svd = leading_singular_vectors(weighted.of(residuals), std::min(most_at_once, room));
    const Index count = worthwhile_count(svd.values, svd.values(0));
    if (count == 0) return;
    constexpr double new_direction = 0.1;
    const Qr<double> qr(outside(svd.u.leftCols(count)), Pivoting::columns);
    shapes = qr.q(qr.rank(new_direction));
  });
  basis.add_face_shapes(std::move(shapes));
}

}  // namespace

bool enrich(Basis& basis, std::vector<Trial> trials) {
  const Index before = basis.size().total();
  enrich_interior(basis, trials);
  enrich_faces(basis, trials);
  return basis.size().total() > before;
}

}  // namespace isotrope
