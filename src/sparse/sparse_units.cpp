#include "sparse/sparse_units.hpp"

#include <algorithm>

#include "sparse/deal.hpp"

namespace isotrope {
namespace {

/// Repeated entries add up first, so they meet on one rank.
double assembled_norm(const Entries& a, const Comm& comm) {
  struct Placed {
    std::int64_t place;
    Complex value;
  };
  auto mine = deal<Placed>(comm, [&](const auto& send) {
    for (std::size_t k = 0; k < a.row.size(); ++k) {
      const Row i = a.symmetric ? std::max(a.row[k], a.column[k]) : a.row[k];
      const Row j = a.row[k] - i + a.column[k];
      const double copies = a.symmetric && i != j ? 2 : 1;
      send(i % comm.size(), Placed{std::int64_t{i} * a.columns + j, std::sqrt(copies) * a.value(k)});
    }
  });
  std::ranges::sort(mine, {}, &Placed::place);
  double squares = 0;
  for (auto entry = mine.begin(); entry != mine.end();) {
    Complex sum = 0;
    for (const auto place = entry->place; entry != mine.end() && entry->place == place; ++entry)
      sum += entry->value;
    squares += std::norm(sum);
  }
  return std::sqrt(comm.sum(squares));
}

}  // namespace

SparseUnits::SparseUnits(const std::vector<Entries*>& matrices, const Comm& comm, bool balance) {
  Balancing balancing([&](std::span<double> parts) { comm.sum_all(parts); });
  const Balancing::Space space = balancing.space(matrices.front()->rows);
  for (const Entries* a : matrices)
    if (balance) balancing.add(*a, space, balancing.size());
  changed_ = balance && balancing.solve(true);
  exponents_ = balancing.exponents(space);
  // Exponents on both sides of 0 keep the norms in both units within range.
  exponents_.array() -= (exponents_.minCoeff() + exponents_.maxCoeff()) / 2;
  double largest = -infinity;
  for (const Entries* a : matrices) largest = std::max(largest, largest_logarithm(*a, exponents_));
  largest = comm.max(largest);
  const int shift = std::isfinite(largest) ? -static_cast<int>(std::floor(largest)) : 0;
  for (Entries* a : matrices) {
    rescale(*a, Exponents::Zero(exponents_.size()), shift);
    if (!changed_) continue;
    norms_.push_back(assembled_norm(*a, comm));
    rescale(*a, exponents_, 0);
  }
}

ComplexVector SparseUnits::local_guess(const Layout& layout, const std::vector<Row>& number,
                                       const ComplexVector& x) const {
  if (x.size() == 0) return {};
  const ComplexMatrix scaled = unit_columns<Complex>(-exponents_, x);
  ComplexVector own(layout.size());
  for (Index i = 0; i < x.size(); ++i)
    if (const Row local = layout.local(number[i]); local >= 0) own(local) = scaled(i);
  return own;
}

double SparseUnits::restore(const Layout& layout, const std::vector<Row>& number, ComplexVector& x,
                            const ComplexVector& r) const {
  ComplexMatrix both(x.size(), 2);
  for (Index i = 0; i < exponents_.size(); ++i) {
    const Row local = layout.local(number[i]);
    if (local >= 0)
      both.row(local) << x(local) * std::ldexp(1.0, exponents_(i)),
          r(local) * std::ldexp(1.0, -exponents_(i));
  }
  const RealVector norms = column_norms(layout.comm(), both);
  x = both.col(0) / norms(0);
  return norms(1) / norms(0);
}

}  // namespace isotrope
