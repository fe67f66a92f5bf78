#include "bloch/bloch_quadratic.hpp"

#include <array>
#include <map>
#include <numeric>

#include "bloch/equilibration.hpp"

namespace isotrope {

BlochNorms::BlochNorms(const BlochOperator& bloch) {
  const Terms& terms = bloch.terms();
  const Row n = bloch.folded().order();
  const Row face = bloch.face().order();
  // Folding adds Z(right, right) to Z(left, left), so the sum of their squares gains a mixed term.
  std::vector<std::size_t> coupling, left, right;
  std::map<std::pair<Row, Row>, std::size_t> on_left;
  const auto sort_entry = [&](std::size_t position, Row i, Row j) {
    if (i >= n && j < n) coupling.push_back(position);
    if (i < n && j >= n - face && j < n) on_left[{i + face, j + face}] = position;
    if (const auto partner = on_left.find({i, j}); partner != on_left.end()) {
      left.push_back(partner->second);
      right.push_back(position);
    }
  };
  terms.pattern().for_each(sort_entry, bloch.layout().size(0));
  const RealMatrix across = terms.entries_at(coupling);
  const RealMatrix mixed = terms.entries_at(left).transpose() * terms.entries_at(right);
  a1_ = summed<double>(bloch.comm(), across.transpose() * across);
  a0_ = summed<double>(bloch.comm(), terms.inner_products() + mixed + mixed.transpose()) - 2 * a1_;
}

QuadraticNorms BlochNorms::at(const ComplexVector& weights) const {
  const auto norm = [&](const RealMatrix& products) {
    return std::sqrt(std::max(0.0, weights.dot(products.lazyProduct(weights)).real()));
  };
  return {norm(a0_), norm(a1_)};
}

BlochQuadratic::BlochQuadratic(const BlochOperator& bloch, SparseSolver solver)
    : bloch_(bloch),
      solver_(solver),
      z_(bloch.terms().make_sum(true)),
      folded_rows_(bloch.folded().size()),
      right_rows_(bloch.face().size()),
      term_norms_(bloch) {
  std::iota(folded_rows_.begin(), folded_rows_.end(), 0);
  std::iota(right_rows_.begin(), right_rows_.end(), static_cast<Row>(folded_rows_.size()));
  const Row n = layout().order();
  z_.pattern().for_each([&](std::size_t, Row i, Row j) {
    if (i < n && j >= n && (coupled_rows_.empty() || layout().rows()[coupled_rows_.back()] != i)) {
      coupled_rows_.push_back(layout().local(i));
    }
  });
}

void BlochQuadratic::set_weights(const ComplexVector& weights, const Equilibrated& equilibrated) {
  const RealVector& scale = equilibrated.scale;
  if (!bloch_.comm().any(scale.size() > 0)) {
    bloch_.terms().add_up(weights, z_);
    norms_ = term_norms_.at(weights);
    return;
  }
  add_up_scaled(bloch_.terms(), weights, scale, z_);
  // The two faces count apart, which makes ‖A0‖ a little smaller.
  const Row n = layout().order();
  std::array<double, 2> squares{};
  z_.pattern().for_each([&](std::size_t k, Row i, Row j) {
    if (i == j) z_.real()[k] += equilibrated.springs;
    squares.at((i < n) == (j < n) ? 0 : 1) += std::norm(z_.at(k));
  });
  bloch_.comm().sum_all(squares);
  norms_ = {std::sqrt(squares[0]), std::sqrt(squares[1] / 2)};
}

ComplexMatrix BlochQuadratic::zero_on_right(ConstComplexView x) const {
  ComplexMatrix u(bloch_.layout().size(), x.cols());
  u.topRows(x.rows()) = x;
  bloch_.right_of(u).setZero();
  return u;
}

ComplexMatrix BlochQuadratic::left_on_right(ConstComplexView x) const {
  ComplexMatrix u = ComplexMatrix::Zero(bloch_.layout().size(), x.cols());
  bloch_.right_of(u) = bloch_.left_of(x);
  return u;
}

ComplexMatrix BlochQuadratic::a0(ConstComplexView x) const {
  ComplexMatrix y = z_.times<Complex>(zero_on_right(x), folded_rows_);
  bloch_.left_of(y) += z_.times<Complex>(left_on_right(x), right_rows_);
  return y;
}

ComplexMatrix BlochQuadratic::a1(ConstComplexView x) const {
  ComplexMatrix y = ComplexMatrix::Zero(x.rows(), x.cols());
  bloch_.left_of(y) = z_.times<Complex>(zero_on_right(x), right_rows_);
  return y;
}

ComplexMatrix BlochQuadratic::a1_transposed(ConstComplexView x) const {
  ComplexMatrix y = ComplexMatrix::Zero(x.rows(), x.cols());
  y(coupled_rows_, Eigen::all) = z_.times<Complex>(left_on_right(x), coupled_rows_);
  return y;
}

RealVector BlochQuadratic::row_sizes() const {
  RealVector squares = RealVector::Zero(bloch_.layout().size());
  z_.pattern().for_each([&](std::size_t k, Row i, Row) {
    double& square = squares(bloch_.layout().local(i));
    square = std::max(square, std::norm(z_.at(k)));
  });
  bloch_.left_of(squares) = bloch_.left_of(squares).cwiseMax(bloch_.right_of(squares));
  return squares.head(layout().size()).cwiseSqrt();
}

bool BlochQuadratic::factorize(Complex lambda) {
  if (!lu_) lu_.emplace(bloch_, BlochPart::folded, SystemKind::general, solver_);
  shift_ = lambda;
  ++factorizations_;
  return lu_->factorize(z_, lambda);
}

ComplexMatrix BlochQuadratic::solve(ComplexMatrix b, bool transposed) {
  b *= 1.0 / shift_;
  return (*lu_)->solve(std::move(b), transposed);
}

}  // namespace isotrope
