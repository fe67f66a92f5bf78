#include "reduction/window.hpp"

#include "core/blocks.hpp"
#include "kernels/factorizations.hpp"
#include "kernels/thin_product.hpp"
#include "sparse/threads.hpp"

namespace isotrope {
namespace {

/// An orthonormal basis for columns that are scaled by the errors which they can bear.
RealMatrix range_of(const RealMatrix& columns) {
  constexpr double negligible = 0.25;
  const Qr<double> qr(columns, Pivoting::columns);
  return qr.q(std::max(qr.rank(negligible), std::min<Index>({1, columns.rows(), columns.cols()})));
}

}  // namespace

Window::Window(const Projection& whole, const std::vector<const Trial*>& snapshots, Compressed compressed)
    : whole_size_(whole.size) {
  const Index f = whole.size.face;
  Index count = 0;
  for (const Trial* trial : snapshots) count += trial->fields.coordinates.cols();
  ComplexMatrix faces(f, count);
  ComplexMatrix interiors(whole.size.interior, count);
  count = 0;
  for (const Trial* trial : snapshots) {
    const ComplexMatrix all = trial->size.padded(trial->fields.coordinates, whole.size);
    for (Index j = 0; j < all.cols(); ++j, ++count) {
      const auto column = all.col(j);
      const double allowed = std::max(trial->excess[j].allowed_error(), 1e3 * epsilon * column.norm());
      const double weight = allowed > 0 ? 1 / allowed : 0;
      // A wave has one shape on both faces, and in a row of bays the right face is the next one's left.
      const bool left = column.head(f).norm() >= column.segment(f, f).norm();
      faces.col(count) = weight * column.segment(left ? 0 : f, f);
      interiors.col(count) = weight * column.tail(interiors.rows());
    }
  }
  parallel_for(compressed == Compressed::all ? 2 : 1, [&](Index part) {
    (part == 0 ? face_ : interior_.emplace()) = range_of(real_columns(part == 0 ? faces : interiors));
  });

  projection_.size = {face_.cols(), interior_ ? interior_->cols() : whole.size.interior};
  std::vector<RealMatrix> terms;
  std::vector<RealMatrix> sketches;
  for (Index k = 0; k < whole.terms.count(); ++k) {
    terms.push_back(restricted(restricted(whole.terms, k).transpose()));
    sketches.push_back(restricted(whole.force_sketches, k));
  }
  projection_.terms.append(projection_.size, std::move(terms));
  projection_.force_sketches.append(projection_.size, std::move(sketches));
  projection_.loads = restricted(whole.loads.transpose()).transpose();
  projection_.load_sketch = whole.load_sketch;
  projection_.motion_sketch = restricted(whole.motion_sketch);
}

RealMatrix Window::restricted(const RealMatrix& a) const {
  ProjectedTerms alone(ProjectedTerms::Shape::rectangular);
  alone.append(whole_size_, std::vector<RealMatrix>(1, a));
  return restricted(alone, 0);
}

RealMatrix Window::restricted(const ProjectedTerms& terms, Index k) const {
  RealMatrix product(terms.rows(), projection_.size.total());
  for (Index side = 0; side < 2; ++side)
    product.middleCols(side * face_.cols(), face_.cols()) = terms.times(k, face_, side * face_.rows());
  auto inner = product.rightCols(projection_.size.interior);
  if (interior_)
    inner = terms.times(k, *interior_, 2 * face_.rows());
  else
    terms.copy(k, 2 * face_.rows(), inner);
  return product;
}

void Window::expand(Trial& trial) const {
  const ComplexMatrix& c = trial.kept;
  ComplexMatrix whole(whole_size_.total(), c.cols());
  for (Index side = 0; side < 2; ++side)
    whole.middleRows(side * face_.rows(), face_.rows()) =
        real_thin_product(face_, c.middleRows(side * face_.cols(), face_.cols()));
  const ComplexMatrix inner = c.bottomRows(projection_.size.interior);
  whole.bottomRows(whole_size_.interior) = interior_ ? real_thin_product(*interior_, inner) : inner;
  trial.kept = std::move(whole);
  trial.fields = {};
  trial.size = whole_size_;
}

}  // namespace isotrope
