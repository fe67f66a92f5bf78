#include "bloch/bloch_operator.hpp"

#include <algorithm>
#include <utility>

#include "core/counting.hpp"
#include "sparse/ordering.hpp"

namespace isotrope {
namespace {

/// The face of a bar is as large as its other separators, and a dense block on it has fewer entries than Z.
bool is_narrow(const std::vector<Entries>& terms, double face, const Comm& comm) {
  constexpr double allowance = 8;
  double most = 0;
  for (const Entries& term : terms) most = std::max(most, comm.sum(static_cast<double>(term.row.size())));
  return 3 * face <= terms.front().rows && face * face <= allowance * most;
}

/// The position of each value in ascending order.
std::vector<Row> ranks_of(std::span<const Row> values) {
  std::vector<Row> order = counting<Row>(values.size());
  std::ranges::sort(order, {}, [&](Row i) { return values[i]; });
  std::vector<Row> ranks(values.size());
  for (Row rank = 0; const Row i : order) ranks[i] = rank++;
  return ranks;
}

Layout cell_layout(const Layout& face, std::size_t order) {
  return {face.comm(), {static_cast<Row>(order) - 2 * face.order(), face.order(), face.order()}};
}

}  // namespace

/// A narrow face is left out of the dissection, and is eliminated last. Any other takes part with both faces
/// as one, as they are in P(λ), and `position` then keeps the order of elimination.
BlochOperator::Numbering BlochOperator::renumber(const std::vector<Entries>& terms,
                                                 const std::vector<Row>& left, const std::vector<Row>& right,
                                                 const Comm& comm) {
  const auto face = static_cast<Row>(left.size());
  const Row interior = terms.front().rows - 2 * face;
  const bool narrow = is_narrow(terms, face, comm);
  std::vector<Row> vertex(terms.front().rows);
  for (Row k = 0; k < face; ++k) vertex[left[k]] = vertex[right[k]] = -1;
  for (Row next = 0; Row & own : vertex) own = own < 0 ? -1 : next++;
  for (Row k = 0; k < face && !narrow; ++k) vertex[left[k]] = vertex[right[k]] = interior + k;

  std::vector<Row> position = nested_dissection(terms, vertex, narrow ? interior : interior + face, comm);
  const std::vector<Row> rank =
      narrow ? std::exchange(position, {}) : ranks_of(std::span(position).first(interior));
  std::vector<Row> number = std::move(vertex);
  for (Row& row : number) row = row >= 0 && row < interior ? rank[row] : 0;
  for (Row k = 0; k < face; ++k) {
    number[left[k]] = interior + k;
    number[right[k]] = interior + face + k;
  }
  if (!narrow) std::sort(position.begin(), position.begin() + interior);
  return {std::move(number), std::move(position)};
}

BlochOperator::BlochOperator(std::vector<Entries> terms, const std::vector<Row>& left,
                             const std::vector<Row>& right, const Comm& comm)
    : numbering_(renumber(terms, left, right, comm)),
      face_(comm, {static_cast<Row>(left.size())}),
      terms_(std::move(terms), number(), cell_layout(face_, number().size())),
      folded_(layout().first(2)),
      diagonals_(layout().size(), terms_.count()) {
  for (Index k = 0; k < terms_.count(); ++k) diagonals_.col(k) = terms_.term(k).diagonal();
}

std::vector<Row> BlochOperator::cell_rows() const {
  std::vector<Row> rows(layout().size());
  for (Row row = 0; row < layout().order(); ++row) {
    if (const Row local = layout().local(number()[row]); local >= 0) rows[local] = row;
  }
  return rows;
}

ComplexVector BlochOperator::unfolded(const ComplexVector& x, Complex ratio) const {
  ComplexVector u(layout().size());
  u.head(x.size()) = x;
  right_of(u) = ratio * left_of(x);
  return u;
}

template <class Scalar>
void BlochFactorization<Scalar>::for_each(const auto& visit) const {
  const Row face = bloch_.face().order();
  const Row n = bloch_.folded().order();
  const Row first_folded = part_ == BlochPart::folded ? n : n + face;
  const Row end = part_ == BlochPart::interior ? n - face : n + face;
  bloch_.terms().pattern().for_each([&](std::size_t position, Row i, Row j) {
    const int down = i >= first_folded ? 1 : 0;
    const int across = j >= first_folded ? 1 : 0;
    const Row row = i - down * face;
    const Row column = j - across * face;
    if (i < end && j < end && (symmetry_ == SystemKind::general || row >= column)) {
      visit(position, row, column, across - down);
    }
  });
}

template <class Scalar>
BlochFactorization<Scalar>::BlochFactorization(const BlochOperator& bloch, BlochPart part,
                                               SystemKind symmetry, SparseSolver solver, bool inertia,
                                               FactorStorage storage)
    : bloch_(bloch), part_(part), symmetry_(symmetry) {
  const std::size_t segments = part == BlochPart::interior ? 1 : part == BlochPart::folded ? 2 : 3;
  Sparsity sparsity{
      .layout = bloch.layout().first(segments), .symmetry = symmetry, .inertia = inertia, .storage = storage};
  if (part == BlochPart::folded) sparsity.position = bloch.position();
  if (part == BlochPart::condensed) sparsity.kept = 2 * bloch.face().order();
  for_each([&](std::size_t, Row, Row, int) { ++count_; });
  sparsity.row.reserve(count_);
  sparsity.column.reserve(count_);
  for_each([&](std::size_t, Row i, Row j, int) {
    sparsity.row.push_back(i);
    sparsity.column.push_back(j);
  });
  factors_ = make_factorization<Scalar>(std::move(sparsity), solver);
}

template <class Scalar>
bool BlochFactorization<Scalar>::factorize(const SparseMatrix& z, Scalar lambda) {
  const Scalar powers[] = {1.0 / lambda, 1, lambda};
  std::vector<Scalar> values;
  values.reserve(count_);
  for_each([&](std::size_t position, Row, Row, int power) {
    if constexpr (is_complex<Scalar>) {
      values.push_back(powers[power + 1] * z.at(position));
    } else {
      values.push_back(powers[power + 1] * z.real()[position]);
    }
  });
  return factors_->factorize(std::move(values));
}

template class BlochFactorization<double>;
template class BlochFactorization<Complex>;

}  // namespace isotrope
