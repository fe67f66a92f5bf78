#include "structured/palindromic/refinement.hpp"

#include <algorithm>

#include "core/counting.hpp"
#include "core/random.hpp"
#include "kernels/rotation.hpp"

namespace isotrope::palindromic {
namespace {

using Eigen::all;

/// What Newton's method can be relied on to reach, in the residual and in the relative error.
constexpr double target = 1e-14;

double largest_residual(const Assessment& pair) { return std::max(pair.residuals[0], pair.residuals[1]); }
bool has_error(const Assessment& pair) { return pair.error > std::max(pair.uncertainty, target); }

/// At most 1 for a pair that is as good as it can be.
double shortfall(const Assessment& pair) {
  const double residuals = (pair.residuals[0] + pair.residuals[1]) / target;
  const double error = pair.error / std::max(pair.uncertainty, target);
  return std::isnan(residuals + error) ? infinity : std::max(largest_residual(pair) / target, error);
}

/// The pairs that are still being refined. All advance together, so that the work is in matrix products.
struct Batch : Pairs {
  std::vector<Index> places;
  /// The vectors' parts on the face, which may be tiny beside the rest.
  ComplexMatrix face;
  ComplexMatrix residuals;

  void keep(const std::vector<Index>& pairs) {
    const std::vector<Index> columns = members(pairs);
    values = values(columns).eval();
    for (ComplexMatrix* matrix : {&vectors, &face, &residuals}) *matrix = (*matrix)(all, columns).eval();
    for (std::size_t j = 0; j < pairs.size(); ++j) places[j] = places[pairs[j]];
    places.resize(pairs.size());
  }
};

Lu<Complex> nearly_singular_lu(const Quadratic& face, Complex lambda) {
  Lu<Complex> lu(face.at(lambda));
  lu.replace_zero_pivots(epsilon * (frobenius_norm(face.a0) + frobenius_norm(face.a1)));
  return lu;
}

/// A column that borders the nearly singular S(λ) of one member to a regular matrix. Newton's own, λS′(λ)x,
/// fails next to ±1, where the left vector serves.
ComplexVector border(const Quadratic& face, const Batch& batch, Index own) {
  const Complex lambda = batch.values(own & ~1);
  if (std::abs(lambda) > 0.1) return face.dual(batch.face.col(own ^ 1));
  // S(λ)x = 0 removes the term that would cancel.
  const ComplexMatrix x = batch.face.col(own);
  const ComplexMatrix image = own % 2 == 0 ? face.star_times(face.a1, x) : face.sign * face.a1 * x;
  return face.a0 * x + 2.0 * (own % 2 == 0 ? lambda : face.star(lambda)) * image;
}

/// One Newton step for the vectors. One factorisation of the face's S(λ) serves both members of a pair.
void correct_vectors(const Condensation& condensation, Batch& batch) {
  const Quadratic& face = condensation.face();
  const auto solve_face = [&](ComplexMatrix& b) {
    for (Index j = 0; j < b.cols(); j += 2) {
      const Lu<Complex> lu = nearly_singular_lu(face, batch.values(j));
      for (const Index own : {j, j + 1}) {
        ComplexMatrix sides(b.rows(), 2);
        sides << b.col(own), border(face, batch, own);
        sides = own == j ? lu.solve(sides) : face.sign * face.star_solve(lu, sides);
        const auto x = batch.face.col(own);  // The step is orthogonal to it.
        b.col(own) = sides.col(0) - x.dot(sides.col(0)) / x.dot(sides.col(1)) * sides.col(1);
      }
    }
    batch.face -= b;
  };
  batch.vectors -= condensation.solve(batch.residuals, batch.values, solve_face);
}

bool parallel(const Pairs& pairs, Index i, Index j) {
  return std::abs(pairs.vectors.col(i).stableNormalized().dot(pairs.vectors.col(j).stableNormalized())) >
         1 - 1e-6;
}

/// Whether a repeated eigenvalue has nearly the same vector twice. Independent vectors of μ do not rule that
/// out.
bool repeats_earlier(const Pairs& pairs, Index j) {
  for (Index i = j % 2; i < j; i += 2)
    if (magnitude(pairs.values(i) - pairs.values(j)) < std::sqrt(target) * magnitude(pairs.values(j)) &&
        parallel(pairs, i, j))
      return true;
  return false;
}

/// Replaces both vectors of a pair by the singular vectors of the face's S(λ), which have the least residual
/// that λ allows. Theorem 2.2 can fail to give them where the two merge, and Newton's method where λ is
/// defective.
void use_singular_vectors(const Quadratic& face, Pairs& pairs, Index pair) {
  const Lu<Complex> lu = nearly_singular_lu(face, pairs.values(2 * pair));
  const ComplexVector start = random_vector(face.order(), pair);
  const ComplexVector left = ComplexVector(face.star_solve(lu, start)).stableNormalized();
  const ComplexVector right = ComplexVector(lu.solve(face.dual(left))).stableNormalized();
  pairs.vectors.col(2 * pair) = right;
  pairs.vectors.col(2 * pair + 1) = face.star_solve(lu, face.dual(right));
}

/// Close values with one vector are a Jordan block that rounding has split. The error is then about their
/// distance, whatever the Rayleigh functional says.
void allow_for_splitting(AssessedPairs& pairs) {
  // Rounding splits a Jordan block of order 2 by some √ε.
  constexpr double widest_split = 1e-6;
  for (Index j = 0; j < pairs.values.size(); j += 2) {
    double& estimate = pairs.assessments[j / 2].estimate;
    for (Index i = 0; i < pairs.values.size(); ++i) {
      const double distance = magnitude(pairs.values(i) - pairs.values(j)) / magnitude(pairs.values(j));
      if (i / 2 != j / 2 && distance > estimate && distance < widest_split && parallel(pairs, i, j))
        estimate = distance;
    }
  }
}

class Refinement {
 public:
  Refinement(const Quadratic& problem, const Condensation& condensation, Pairs face)
      : problem_(problem), condensation_(condensation), face_(std::move(face)) {
    for (Index j = 0; j < face_.vectors.cols(); ++j)
      if (face_.vectors.col(j).isZero(0) || repeats_earlier(face_, j))
        use_singular_vectors(condensation_.face(), face_, j / 2);
  }

  AssessedPairs run(bool refine) && {
    std::vector<Index> places = counting<Index>(face_.count());
    start_batch(places);
    best_ = {batch_, std::vector<Assessment>(face_.count(), {{infinity, infinity}})};
    review(refine);
    if (replace_useless_vectors()) {
      start_batch(places);
      review(refine);
    }
    if (!refine) return std::move(best_);
    const AssessedPairs start = best_;
    iterate();
    std::erase_if(places, [&](Index j) { return largest_residual(best_.assessments[j]) <= 2 * target; });
    if (!places.empty()) {
      for (const Index j : places) {
        // The way from μ to λ loses half the digits at ±1, where a residual may need all of them.
        for (const double end : {1.0, -1.0})
          if (!problem_.hermitian && std::abs(face_.values(2 * j) - end) < 10 * std::sqrt(target))
            face_.values.segment(2 * j, 2).setConstant(end);
        use_singular_vectors(condensation_.face(), face_, j);
      }
      start_batch(places);
      review(true);
      iterate();
    }
    undo_collisions(start);
    return std::move(best_);
  }

 private:
  /// A method can get λ right and one of its vectors wrong. The Rayleigh functional would then lead anywhere.
  bool replace_useless_vectors() {
    bool replaced = false;
    for (Index j = 0; j < face_.count(); ++j) {
      if (largest_residual(best_.assessments[j]) <= std::sqrt(std::sqrt(target))) continue;
      use_singular_vectors(condensation_.face(), face_, j);
      replaced = true;
    }
    return replaced;
  }

  void start_batch(const std::vector<Index>& places) {
    batch_.places = places;
    batch_.values = face_.values(members(places));
    batch_.face = face_.vectors(all, members(places));
    for (auto vector : batch_.face.colwise()) vector.stableNormalize();
    batch_.vectors = condensation_.expand(batch_.face, batch_.values);
  }

  void iterate() {
    constexpr int most_steps = 10;
    for (int step = 0; step < most_steps && batch_.count() > 0; ++step) {
      correct_vectors(condensation_, batch_);
      review(true);
    }
  }

  /// Assesses the batch, keeps what is better than before, moves each λ, and drops the pairs that are
  /// finished.
  void review(bool refine) {
    const Images images(problem_, batch_.vectors);
    batch_.residuals.resize(batch_.vectors.rows(), batch_.vectors.cols());
    std::vector<Index> unfinished;
    for (Index j = 0; j < batch_.count(); ++j) {
      const Assessment& best = best_.assessments[batch_.places[j]];
      const double before = shortfall(best);
      const auto [assessment, root] = images.assess(j, batch_.values(2 * j));
      offer(j, assessment);
      if (!refine) continue;
      // The Rayleigh functional means nothing unless one of the vectors is good.
      if (has_error(assessment) && root != 0.0 &&
          std::ranges::min(assessment.residuals) < std::sqrt(target)) {
        if (problem_.hermitian && batch_.own_partner(j))
          batch_.values.segment(2 * j, 2).setConstant(root / std::abs(root));
        else
          batch_.values.segment(2 * j, 2) << root, problem_.partner(root);
        if (assessment.error < small_step_) offer(j, images.assess(j, batch_.values(2 * j)).first);
      }
      // Far from the limit of rounding, a step that gains nothing may still lead to one that does.
      const bool hopeful = shortfall(best) < before / 2 || shortfall(best) > 100;
      if (shortfall(best) <= 1 || !hopeful || shortfall(assessment) == infinity) continue;
      for (const Index own : {2 * j, 2 * j + 1})
        batch_.residuals.col(own) = images.residual(own, batch_.values(own));
      unfinished.push_back(j);
    }
    batch_.keep(unfinished);
  }

  /// Keeps pair j of the batch if it is the best so far.
  void offer(Index j, const Assessment& assessment) {
    const Index place = batch_.places[j];
    if (shortfall(assessment) >= shortfall(best_.assessments[place])) return;
    best_.values.segment(2 * place, 2) = batch_.values.segment(2 * j, 2);
    best_.vectors.middleCols(2 * place, 2) = batch_.vectors.middleCols(2 * j, 2);
    best_.assessments[place] = assessment;
  }

  /// Whether the pair at column i has moved onto another's value and vector, or from afar onto one of the
  /// eigenvalues ±1 that an anti-palindromic problem of odd order has besides its pairs.
  [[nodiscard]] bool has_collided(const AssessedPairs& start, Index i) const {
    constexpr double afar = 1e-3;  // Further than rounding splits a Jordan block of order 4.
    const double moved = std::abs(best_.values(i) - start.values(i));
    const auto reached = [&](Complex other) { return 1000 * std::abs(best_.values(i) - other) < moved; };
    if (problem_.sign < 0 && problem_.order() % 2 == 1 && moved > afar && (reached(1) || reached(-1)))
      return true;
    for (Index j = 0; moved > 0 && j < start.values.size(); ++j) {
      const Complex other = best_.values(j);
      if (j / 2 != i / 2 && reached(other) && std::abs(other - start.values(j)) <= moved &&
          parallel(best_, i, j))
        return true;
    }
    return false;
  }

  /// Such a pair returns to its start. In a tight cluster it is mixed vectors that have led it astray, so the
  /// method's own value is tried once more, with its singular vectors.
  void undo_collisions(const AssessedPairs& start) {
    std::vector<Index> places;
    for (Index i = 0; i < start.values.size(); i += 2) {
      if (!has_collided(start, i)) continue;
      best_.values.segment(i, 2) = start.values.segment(i, 2);
      best_.vectors.middleCols(i, 2) = start.vectors.middleCols(i, 2);
      best_.assessments[i / 2] = start.assessments[i / 2];
      use_singular_vectors(condensation_.face(), face_, i / 2);
      places.push_back(i / 2);
    }
    if (places.empty()) return;
    start_batch(places);
    review(false);
  }

  const Quadratic& problem_;
  const Condensation& condensation_;
  /// After a step this small, λ needs no better vectors, as it errs by about the square of the step. A large
  /// interior hides the errors of a vector from its residual, so there the step itself must be negligible.
  double small_step_ = 2 * condensation_.face().order() > problem_.order() ? std::sqrt(target) : 100 * target;
  /// What the method gave.
  Pairs face_;
  Batch batch_;
  AssessedPairs best_;
};

}  // namespace

AssessedPairs assess_and_refine(const Quadratic& problem, const Condensation& condensation, Pairs face,
                                bool refine) {
  if (face.count() == 0) return {};
  AssessedPairs pairs = Refinement(problem, condensation, std::move(face)).run(refine);
  allow_for_splitting(pairs);
  return pairs;
}

void fit_vectors(const Quadratic& problem, AssessedPairs& pairs) {
  const Images images(problem, pairs.vectors);
  for (Index j = 0; j < pairs.count(); ++j) {
    Assessment& assessment = pairs.assessments[j];
    assessment.residuals = images.assess(j, pairs.values(2 * j)).first.residuals;
    if (largest_residual(assessment) <= 100 * target) continue;
    Pairs other{pairs.values.segment(2 * j, 2), ComplexMatrix(problem.order(), 2)};
    use_singular_vectors(problem, other, 0);
    const Assessment better = Images(problem, other.vectors).assess(0, other.values(0)).first;
    if (!(largest_residual(better) < largest_residual(assessment))) continue;
    pairs.vectors.middleCols(2 * j, 2) = other.vectors;
    assessment.residuals = better.residuals;
  }
}

}  // namespace isotrope::palindromic
