/// Real sparse matrices that are added up again and again with other weights, as K − ω²M.
#pragma once

#include <vector>

#include "sparse/matrix.hpp"

namespace isotrope {

class Terms {
 public:
  /// Collective. Distributes the real parts of `terms`, whose row i becomes row `number[i]`. A term
  /// with less than `small_share` of the entries of the union has a pattern of its own.
  Terms(std::vector<Entries> terms, const std::vector<Row>& number, const Layout& layout,
        double small_share = 0.125);

  [[nodiscard]] Index count() const { return std::ssize(terms_); }
  [[nodiscard]] const Layout& layout() const { return pattern_->layout(); }
  [[nodiscard]] const Pattern& pattern() const { return *pattern_; }
  [[nodiscard]] const SparseMatrix& term(Index k) const { return terms_[k].matrix; }
  /// Whether the term has so few entries that it has a pattern of its own.
  [[nodiscard]] bool small(Index k) const { return &term(k).pattern() != pattern_.get(); }

  /// A matrix on the union of the patterns, for `add_up` to fill.
  [[nodiscard]] SparseMatrix make_sum(bool complex) const { return {pattern_, complex}; }
  /// sum = Σ weights(k)·term(k). A real sum takes the real parts of the weights.
  void add_up(const ComplexVector& weights, SparseMatrix& sum) const;

  /// The entries at some positions of the union, with a column for each term.
  [[nodiscard]] RealMatrix entries_at(const std::vector<std::size_t>& positions) const;
  /// This rank's part of the Frobenius inner products of the terms.
  [[nodiscard]] RealMatrix inner_products() const;

 private:
  struct Term {
    SparseMatrix matrix;
    /// For a small term, the place of each entry in the union.
    std::vector<std::size_t> positions;
  };
  std::shared_ptr<const Pattern> pattern_;
  std::vector<Term> terms_;
};

}  // namespace isotrope
