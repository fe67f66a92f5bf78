#include "sparse/compact_matrix.hpp"

#include "core/counting.hpp"
#include "sparse/product.hpp"
#include "sparse/threads.hpp"

namespace isotrope {

CompactMatrix::CompactMatrix(const Pattern& pattern, std::span<const double> values, Index first) {
  const Layout& layout = pattern.layout();
  std::vector<Row> place(layout.order(), -1);
  Row last = -1;
  const auto take = [&](std::size_t position, Row i, Row j) {
    if (values[position] == 0) return;
    if (i != last) {
      rows_.push_back(layout.local(last = i));
      offsets_.push_back(columns_.size());
    }
    place[j] = 0;
    columns_.push_back(j);
    values_.push_back(values[position]);
  };
  pattern.for_each(take, first);
  offsets_.push_back(columns_.size());

  std::vector<Row> halo;
  for (Row j = 0; j < layout.order(); ++j) {
    if (place[j] < 0) continue;
    const Row local = layout.local(j);
    (local >= 0 ? inputs_ : halo).push_back(local >= 0 ? local : j);
  }
  Row next = 0;
  for (const Row local : inputs_) place[layout.rows()[local]] = next++;
  for (const Row j : halo) place[j] = next++;
  for (Row& column : columns_) column = place[column];
  halo_.emplace(layout, std::move(halo));
}

RealMatrix CompactMatrix::times(ConstRealView x) const {
  // The kernel takes 8, 16 or 24 columns, and each thread should get as many panels.
  const Index threads = thread_count();
  const Index panels = threads * (1 + (x.cols() - 1) / (24 * threads));
  const Index panel = std::max<Index>((x.cols() + 8 * panels - 1) / (8 * panels), 1) * 8;
  const RealMatrix halo = halo_->pull<double>(x);
  const std::vector<Row> all = counting<Row>(rows_.size());
  RealMatrix result(rows_.size(), x.cols());
  parallel_for((x.cols() + panel - 1) / panel, [&](Index i) {
    const Index start = i * panel;
    const Index count = std::min(panel, x.cols() - start);
    const auto product = [&](ConstRealView own) {
      result.middleCols(start, count) =
          sparse_product<double>({offsets_, columns_, values_, {}}, all, own, halo.middleCols(start, count));
    };
    if (std::ssize(inputs_) == x.rows())
      product(x.middleCols(start, count));
    else
      product(x(inputs_, Eigen::seqN(start, count)));
  });
  return result;
}

RealMatrix CompactMatrix::times_in_full(ConstRealView x) const {
  RealMatrix part = times(x);
  if (part.rows() == x.rows()) return part;
  RealMatrix result = RealMatrix::Zero(x.rows(), x.cols());
  result(rows_, Eigen::all) = part;
  return result;
}

}  // namespace isotrope
