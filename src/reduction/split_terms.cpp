#include "reduction/split_terms.hpp"

#include <algorithm>

namespace isotrope {
namespace {

double nonzero_count(std::span<const double> values, const Comm& comm) {
  return comm.sum(static_cast<double>(std::ssize(values) - std::ranges::count(values, 0.0)));
}

/// The median of a sample of the ratios a/b.
double usual_ratio(std::span<const double> a, std::span<const double> b, const Comm& comm) {
  constexpr std::size_t samples = 500;
  std::vector<double> ratios;
  for (std::size_t k = 0; k < a.size(); k += 1 + a.size() / samples) {
    if (a[k] != 0 && b[k] != 0) ratios.push_back(a[k] / b[k]);
  }
  ratios = comm.gather_all(std::move(ratios));
  std::ranges::sort(ratios);
  return ratios.empty() ? 0 : ratios[ratios.size() / 2];
}

/// a − ratio·b, without what is only the rounding of that product.
std::vector<double> remainder_of(std::span<const double> a, double ratio, std::span<const double> b) {
  std::vector<double> rest(a.size());
  for (std::size_t k = 0; k < a.size(); ++k) {
    const double difference = a[k] - ratio * b[k];
    rest[k] = std::abs(difference) <= 4 * epsilon * std::abs(a[k]) ? 0 : difference;
  }
  return rest;
}

}  // namespace

SplitTerms::SplitTerms(const Terms& terms, const SparseMatrix& definite, const RealVector& weights,
                       const RealVector& stiffness) {
  const Comm& comm = terms.layout().comm();
  const Index count = terms.count();
  RealVector entries(count);
  for (Index k = 0; k < count; ++k) entries(k) = nonzero_count(terms.term(k).real(), comm);
  Index largest = 0;
  (stiffness.array() != 0).select(entries, -1).maxCoeff(&largest);

  // Row k of `split` gives the weight of what is left of term k.
  RealMatrix split = RealMatrix::Identity(count, count);
  std::vector<Index> kept;
  matrices_.emplace_back(definite.pattern(), definite.real());
  for (Index k = 0; k < count; ++k) {
    if (k == largest) continue;
    std::span<const double> values = terms.term(k).real();
    std::vector<double> rest;
    if (weights(k) == 0 && !terms.small(k) && !terms.small(largest)) {
      const double ratio = usual_ratio(values, terms.term(largest).real(), comm);
      rest = remainder_of(values, ratio, terms.term(largest).real());
      if (const double left = nonzero_count(rest, comm); left < entries(k) / 2) {
        split(largest, k) = ratio;
        values = rest;
        entries(k) = left;
      }
    }
    if (entries(k) == 0) continue;
    kept.push_back(k);
    matrices_.emplace_back(terms.term(k).pattern(), values);
  }

  change_.resize(std::ssize(matrices_), count);
  change_.row(0) = split.row(largest) / weights(largest);
  for (Index row = 1; const Index k : kept) change_.row(row++) = split.row(k) - weights(k) * change_.row(0);
  for (const CompactMatrix& matrix : matrices_)
    local_.push_back(!local_.empty() &&
                     3 * comm.sum(static_cast<double>(matrix.rows().size())) < terms.layout().order());
}

}  // namespace isotrope
