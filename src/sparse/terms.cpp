#include "sparse/terms.hpp"

#include <algorithm>
#include <unordered_map>
#include <utility>

#include "sparse/deal.hpp"
#include "sparse/threads.hpp"

namespace isotrope {
namespace {

struct Rows : RowLists {
  std::vector<double> values;
};

/// Sorts the entries that `produce(take)` passes to `take(global row, column, value)` into local rows.
Rows sorted_into_rows(const Layout& layout, const auto& produce) {
  Rows rows;
  rows.offsets.assign(layout.size() + 1, 0);
  produce([&](Row i, Row, double) { ++rows.offsets[layout.local(i) + 1]; });
  std::partial_sum(rows.offsets.begin(), rows.offsets.end(), rows.offsets.begin());
  rows.columns.resize(rows.offsets.back());
  rows.values.resize(rows.offsets.back());
  auto next = rows.offsets;
  produce([&](Row i, Row j, double value) {
    const auto position = next[layout.local(i)]++;
    rows.columns[position] = j;
    rows.values[position] = value;
  });
  return rows;
}

Rows distributed(const Entries& entries, const std::vector<Row>& number, const Layout& layout) {
  const auto each_entry = [&](const auto& take) {
    for (std::size_t k = 0; k < entries.row.size(); ++k) {
      const Row i = number[entries.row[k]];
      const Row j = number[entries.column[k]];
      take(i, j, entries.real[k]);
      if (entries.symmetric && i != j) take(j, i, entries.real[k]);
    }
  };
  if (layout.comm().size() == 1) return sorted_into_rows(layout, each_entry);
  const auto arrived = deal<RealEntry>(layout.comm(), [&](const auto& send) {
    each_entry([&](Row i, Row j, double value) {
      if (layout.local(i) < 0) send(layout.owner(i), RealEntry{i, j, value});
    });
  });
  return sorted_into_rows(layout, [&](const auto& take) {
    each_entry([&](Row i, Row j, double value) {
      if (layout.local(i) >= 0) take(i, j, value);
    });
    for (const auto& [i, j, value] : arrived) take(i, j, value);
  });
}

}  // namespace

Terms::Terms(std::vector<Entries> terms, const std::vector<Row>& number, const Layout& layout,
             double small_share) {
  std::vector<Rows> rows(terms.size());
  const auto distribute = [&](Index k) {
    rows[k] = distributed(std::exchange(terms[k], {}), number, layout);
  };
  if (layout.comm().size() == 1) {
    const ThreadScope threads;
    parallel_for(std::ssize(terms), distribute);
  } else {
    for (Index k = 0; k < std::ssize(terms); ++k) distribute(k);
  }
  std::vector<const RowLists*> lists;
  for (const Rows& own : rows) {
    // Damping has the stiffness's entries as a rule.
    const auto same = [&](const RowLists* other) {
      return other->offsets == own.offsets && other->columns == own.columns;
    };
    if (std::ranges::none_of(lists, same)) lists.push_back(&own);
  }
  pattern_ = std::make_shared<Pattern>(layout, lists);
  const double total = layout.comm().sum(static_cast<double>(pattern_->size()));
  for (Rows& own : rows) {
    const bool is_small = layout.comm().sum(static_cast<double>(own.columns.size())) < small_share * total;
    const auto pattern =
        is_small ? std::make_shared<Pattern>(layout, std::vector<const RowLists*>{&own}) : pattern_;
    Term term{SparseMatrix(pattern, false), {}};
    const auto positions = pattern->locate(own);
    for (std::size_t k = 0; k < positions.size(); ++k) term.matrix.real()[positions[k]] += own.values[k];
    if (is_small) {
      const auto in_union = pattern_->locate(own);
      term.positions.resize(pattern->size());
      for (std::size_t k = 0; k < positions.size(); ++k) term.positions[positions[k]] = in_union[k];
    }
    terms_.push_back(std::move(term));
    own = {};
  }
}

RealMatrix Terms::entries_at(const std::vector<std::size_t>& positions) const {
  RealMatrix entries = RealMatrix::Zero(std::ssize(positions), count());
  for (Index k = 0; k < count(); ++k) {
    const auto& [matrix, own] = terms_[k];
    std::unordered_map<std::size_t, double> few;
    for (std::size_t e = 0; e < own.size(); ++e) few[own[e]] = matrix.real()[e];
    for (Index i = 0; const std::size_t position : positions) {
      entries(i++, k) = !small(k) ? matrix.real()[position] : few.contains(position) ? few[position] : 0;
    }
  }
  return entries;
}

RealMatrix Terms::inner_products() const {
  const auto values = [&](Index k) {
    return Eigen::Map<const RealVector>(term(k).real().data(), std::ssize(term(k).real()));
  };
  RealMatrix products(count(), count());
  for (Index k = 0; k < count(); ++k) {
    if (small(k)) {
      products.row(k) = products.col(k) = entries_at(terms_[k].positions).transpose().lazyProduct(values(k));
      continue;
    }
    for (Index other = 0; other <= k; ++other) {
      if (!small(other)) products(k, other) = products(other, k) = values(k).dot(values(other));
    }
  }
  return products;
}

void Terms::add_up(const ComplexVector& weights, SparseMatrix& sum) const {
  const auto add_part = [&](const RealVector& factors, std::span<double> part, Index start, Index length) {
    Eigen::Map<RealVector> target(part.data() + start, length);
    target.setZero();
    for (Index k = 0; k < count(); ++k) {
      if (small(k) || factors(k) == 0) continue;
      target += factors(k) * Eigen::Map<const RealVector>(term(k).real().data() + start, length);
    }
  };
  const RealVector real = weights.real();
  const RealVector imaginary = weights.imag();
  const bool complex = !sum.imaginary().empty();
  // In pieces that stay in the cache, so that each term is read from memory once.
  constexpr Index piece = 1024;
  const Index size = std::ssize(sum.real());
  for (Index start = 0; start < size; start += piece) {
    add_part(real, sum.real(), start, std::min(piece, size - start));
    if (complex) add_part(imaginary, sum.imaginary(), start, std::min(piece, size - start));
  }
  for (Index k = 0; k < count(); ++k) {
    const auto& [matrix, positions] = terms_[k];
    for (std::size_t e = 0; e < positions.size(); ++e) {
      sum.real()[positions[e]] += real(k) * matrix.real()[e];
      if (complex) sum.imaginary()[positions[e]] += imaginary(k) * matrix.real()[e];
    }
  }
}

}  // namespace isotrope
