#include "reduction/projected_terms.hpp"

#include <algorithm>
#include <cstring>

#include "kernels/registers.hpp"
#include "kernels/thin_product.hpp"
#include "sparse/threads.hpp"

namespace isotrope {
namespace {

/// sum = Σ weights(k)·columns[k], for `length` entries. The sums stay in registers.
void combine(const ComplexVector& weights, const std::vector<const double*>& columns, Index length,
             Complex* sum) {
  using Four = Register<4>::Type;
  Index i = 0;
  for (; i + 4 <= length; i += 4) {
    Four real = {};
    Four imaginary = {};
    for (Index k = 0; k < weights.size(); ++k) {
      Four x;
      std::memcpy(&x, columns[k] + i, sizeof x);
      real += weights(k).real() * x;
      imaginary += weights(k).imag() * x;
    }
    const Four first = {real[0], imaginary[0], real[1], imaginary[1]};
    const Four second = {real[2], imaginary[2], real[3], imaginary[3]};
    std::memcpy(static_cast<void*>(sum + i), &first, sizeof first);
    std::memcpy(static_cast<void*>(sum + i + 2), &second, sizeof second);
  }
  for (; i < length; ++i) {
    sum[i] = 0;
    for (Index k = 0; k < weights.size(); ++k) sum[i] += weights(k) * columns[k][i];
  }
}

/// The part of a run that lies in so many places from `first` on, with its place counted from there.
ProjectedTerms::Run clipped(const ProjectedTerms::Run& run, Index first, Index count) {
  const Index start = std::max(run.place, first);
  return {run.own + start - run.place, start - first, std::min(run.place + run.count, first + count) - start};
}

/// The block of term k as it lies in its panel.
auto stored(const ProjectedTerms::Block& block, Index k) {
  const ProjectedTerms::Run& down = block.transposed ? block.columns : block.rows;
  const ProjectedTerms::Run& across = block.transposed ? block.rows : block.columns;
  return block.panel[k].block(down.own, across.own, down.count, across.count);
}

}  // namespace

void ProjectedTerms::Block::weigh(const ComplexVector& weights, ComplexView sum) const {
  const Run& down = transposed ? columns : rows;
  const Run& across = transposed ? rows : columns;
  // A transposed block is turned a few columns at a time, which stay in the cache.
  constexpr Index together = 8;
  ComplexMatrix some(transposed ? down.count : 0, together);
  std::vector<const double*> terms(weights.size());
  with_widest_registers([&](auto /*lanes*/) {
    for (Index first = 0; first < across.count; first += together) {
      const Index count = std::min(together, across.count - first);
      for (Index j = 0; j < count; ++j) {
        for (Index k = 0; k < weights.size(); ++k)
          terms[k] = panel[k].col(across.own + first + j).data() + down.own;
        combine(weights, terms, down.count, transposed ? &some(0, j) : &sum(0, first + j));
      }
      for (Index i = 0; i < some.rows(); ++i) {
        for (Index j = 0; j < count; ++j) sum(first + j, i) = some(i, j);
      }
    }
  });
}

void ProjectedTerms::append(const BasisSize& size, std::vector<RealMatrix> columns) {
  const BasisSize before = panels_.empty() ? BasisSize() : panels_.back().after;
  if (shape_ == Shape::symmetric) {
    const std::vector<Index> fresh = before.positions_after(size);
    for (RealMatrix& term : columns) {
      const RealMatrix corner = term(fresh, Eigen::all);
      term(fresh, Eigen::all) = (corner + corner.transpose()) / 2;
    }
  }
  panels_.push_back({before, size, std::move(columns)});
  // A small matrix is soon copied, and would spend more on its many blocks in each sum.
  constexpr Index most_in_one_panel = 160'000;
  if (panels_.size() == 1 || rows() * cols() > most_in_one_panel) return;
  std::vector<RealMatrix> whole(count(), RealMatrix(rows(), cols()));
  for (Index k = 0; k < count(); ++k) copy(k, 0, whole[k]);
  panels_.clear();
  panels_.push_back({{}, size, std::move(whole)});
}

std::vector<ProjectedTerms::Block> ProjectedTerms::blocks_in(Index row, Index column, Index height,
                                                             Index width) const {
  const BasisSize& size = panels_.back().after;
  std::vector<Block> blocks;
  for (const auto& [before, after, terms] : panels_) {
    const auto add = [&, &terms = terms](const Run& down, const Run& across, bool transposed) {
      const Block block{terms, clipped(down, row, height), clipped(across, column, width), transposed};
      if (block.rows.count > 0 && block.columns.count > 0) blocks.push_back(block);
    };
    Run fresh{};
    for (int part = 0; part < BasisSize::parts; ++part) {
      fresh = {fresh.own + fresh.count, size.start_of(part) + before.count_of(part),
               after.count_of(part) - before.count_of(part)};
      if (shape_ == Shape::rectangular) add({0, 0, rows()}, fresh, false);
      for (int other = 0; other < BasisSize::parts && shape_ == Shape::symmetric; ++other) {
        add({after.start_of(other), size.start_of(other), after.count_of(other)}, fresh, false);
        add(fresh, {after.start_of(other), size.start_of(other), before.count_of(other)}, true);
      }
    }
  }
  return blocks;
}

void ProjectedTerms::weigh(const ComplexVector& weights, Index row, Index column, ComplexView sum,
                           bool lower) const {
  if (sum.size() == 0) return;
  constexpr Index least_entries = 16384;
  // Each strip of a lower triangle starts at the diagonal.
  constexpr Index widest_strip = 128;
  parallel_ranges(sum.cols(), 1 + least_entries / sum.rows(), [&](Index start, Index length) {
    const Index strip = lower ? widest_strip : length;
    for (Index j = start; j < start + length; j += strip) {
      const Index width = std::min(strip, start + length - j);
      const Index top = lower ? std::clamp<Index>(column + j - row, 0, sum.rows()) : 0;
      sum.block(0, j, top, width).setZero();
      for (const Block& block : blocks_in(row + top, column + j, sum.rows() - top, width)) {
        block.weigh(weights, sum.block(top + block.rows.place, j + block.columns.place, block.rows.count,
                                       block.columns.count));
      }
    }
  });
}

ComplexMatrix ProjectedTerms::weighted(const ComplexVector& weights) const {
  ComplexMatrix sum(rows(), cols());
  weigh(weights, 0, 0, sum);
  return sum;
}

RealMatrix ProjectedTerms::times(Index k, ConstRealView x, Index first) const {
  constexpr Index least_rows = 192;
  RealMatrix product = RealMatrix::Zero(rows(), x.cols());
  parallel_shares(rows(), least_rows, [&](Index start, Index length) {
    for (const Block& block : blocks_in(start, first, length, x.rows())) {
      auto sum = product.middleRows(start + block.rows.place, block.rows.count);
      const auto factor = x.middleRows(block.columns.place, block.columns.count);
      if (block.transposed)
        add_inner_product(sum, stored(block, k), factor);
      else
        add_product(sum, stored(block, k), factor);
    }
  });
  return product;
}

void ProjectedTerms::copy(Index k, Index first, RealView target) const {
  for (const Block& block : blocks_in(0, first, rows(), target.cols())) {
    auto part = target.block(block.rows.place, block.columns.place, block.rows.count, block.columns.count);
    if (block.transposed)
      part = stored(block, k).transpose();
    else
      part = stored(block, k);
  }
}

}  // namespace isotrope
