#include "sparse/cholesky/shared_front.hpp"

#include <algorithm>
#include <utility>

#include <cblas.h>

#include "core/lapack.hpp"
#include "sparse/deal.hpp"
#include "sparse/layout.hpp"
#include "sparse/threads.hpp"

namespace isotrope {
namespace {

void solve_upper(const RealMatrix& upper, CBLAS_SIDE side, CBLAS_TRANSPOSE operation, RealView b) {
  cblas_dtrsm(CblasColMajor, side, CblasUpper, operation, CblasNonUnit, static_cast<int>(b.rows()),
              static_cast<int>(b.cols()), 1, upper.data(), static_cast<int>(upper.rows()), b.data(),
              static_cast<int>(b.outerStride()));
}

void sum_columns(const Comm& comm, RealView x) {
  if (comm.size() > 1) x = summed<double>(comm, x);
}

}  // namespace

SharedFront::SharedFront(const Comm& comm, Index order, Index pivots) : comm_(comm) {
  const auto cut = [&](Index rows, Index longest) {
    const Index start = cuts_.back();
    const Index count = (rows + longest - 1) / longest;
    for (Index k = 1; k <= count; ++k) cuts_.push_back(start + rows * k / count);
    return count;
  };
  // Long blocks suit BLAS, and short ones share the work evenly.
  const Index longest = std::clamp<Index>(order / (Index{8} * comm.size()), 32, 128);
  pivot_blocks_ = cut(pivots, std::max<Index>(longest, 64));
  cut(order - pivots, longest);
  comm.agree([&] {
    for (Index k = 0; k + 1 < std::ssize(cuts_); ++k) {
      if (owner(k) == comm.rank()) blocks_.push_back({k, cuts_[k], length(k)});
    }
    parallel_for(std::ssize(blocks_), [&](Index k) {
      Block& own = blocks_[k];
      own.factor.setZero(std::min(own.first + own.count, pivots), own.count);
      own.update.setZero(own.first + own.count - own.factor.rows(), own.count);
    });
  });
}

/// Forth and back, since later rows are longer.
int SharedFront::owner(Index block) const {
  const auto turn = static_cast<int>(block % comm_.size());
  return block / comm_.size() % 2 == 0 ? turn : comm_.size() - 1 - turn;
}

Index SharedFront::block_of(Index row) const {
  return std::ranges::upper_bound(cuts_, row) - cuts_.begin() - 1;
}

Index SharedFront::first_after(Index number) const {
  return std::ranges::upper_bound(blocks_, number, {}, &Block::number) - blocks_.begin();
}

double& SharedFront::entry(Block& block, Index row, Index column) const {
  return column < pivots() ? block.factor(column, row - block.first)
                           : block.update(column - pivots(), row - block.first);
}

/// A row for another rank travels as its number, followed by its entries up to the diagonal.
void SharedFront::add(const RowBlocks<double>& other, const std::vector<Row>& to, Index from) {
  const auto for_each_row = [&](const RowBlock<double>& rows, const auto& visit) {
    for (Index i = std::max(rows.first, from); i < std::min(rows.end(), from + std::ssize(to)); ++i)
      visit(to[i - from], rows.entries.col(i - rows.first).segment(from, i - from + 1));
  };
  parallel_for(std::ssize(other), [&](Index k) {
    for_each_row(other[k], [&](Index row, const auto& values) {
      if (owner(block_of(row)) != comm_.rank()) return;
      Block& own = block(block_of(row));
      for (Index j = 0; j < values.size(); ++j) entry(own, row, to[j]) += values(j);
    });
  });
  if (comm_.size() == 1) return;
  const std::vector<double> arrived = deal<double>(comm_, [&](const auto& send) {
    for (const RowBlock<double>& rows : other) {
      for_each_row(rows, [&](Index row, const auto& values) {
        const int rank = owner(block_of(row));
        if (rank == comm_.rank()) return;
        send(rank, static_cast<double>(row));
        for (Index column = 0, j = 0; column <= row; ++column)
          send(rank, to[j] == column ? values(j++) : 0.0);
      });
    }
  });
  for (auto next = arrived.begin(); next != arrived.end();) {
    const auto row = static_cast<Index>(*next++);
    Block& own = block(block_of(row));
    for (Index column = 0; column <= row; ++column) entry(own, row, column) += *next++;
  }
}

void SharedFront::add(const Entries& lower) {
  const auto arrived = deal<RealEntry>(comm_, [&](const auto& send) {
    for (std::size_t k = 0; k < lower.row.size(); ++k)
      send(owner(block_of(lower.row[k])), RealEntry{lower.row[k], lower.column[k], lower.real[k]});
  });
  for (const auto& [row, column, value] : arrived) entry(block(block_of(row)), row, column) += value;
}

RealMatrix SharedFront::gathered_panel(Index k) const {
  std::vector<double> own;
  for (Index b = first_after(k); b < std::ssize(blocks_); ++b) {
    for (const auto column : blocks_[b].factor.middleRows(cuts_[k], length(k)).colwise())
      own.insert(own.end(), column.data(), column.data() + column.size());
  }
  const std::vector<double> all = comm_.gather_all(std::move(own));
  const Index blocks = std::ssize(cuts_) - 1;
  std::vector<Index> next(comm_.size());
  for (Index b = k + 1; b < blocks; ++b) next[owner(b)] += length(b) * length(k);
  std::exclusive_scan(next.begin(), next.end(), next.begin(), Index{0});
  RealMatrix panel(length(k), order() - cuts_[k + 1]);
  for (Index b = k + 1; b < blocks; ++b) {
    std::copy_n(&all[next[owner(b)]], length(b) * length(k), &panel(0, cuts_[b] - cuts_[k + 1]));
    next[owner(b)] += length(b) * length(k);
  }
  return panel;
}

bool SharedFront::factorize() {
  for (Index k = 0; k < pivot_blocks_; ++k) {
    RealMatrix& upper = diagonal_.emplace_back();
    if (owner(k) == comm_.rank()) {
      upper = block(k).factor.bottomRows(length(k));
      const auto size = static_cast<int>(length(k));
      if (LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'U', size, upper.data(), size) != 0 || !upper.allFinite())
        upper.resize(0, 0);
    }
    broadcast(comm_, upper, owner(k));
    if (upper.size() == 0) return false;
    const std::span later = std::span(blocks_).subspan(first_after(k));
    parallel_for(std::ssize(later), [&](Index b) {
      solve_upper(upper, CblasLeft, CblasTrans, later[b].factor.middleRows(cuts_[k], length(k)));
    });
    const RealMatrix panel = gathered_panel(k);
    parallel_for(std::ssize(later), [&](Index b) {
      Block& own = later[later.size() - 1 - b];
      const auto rows = panel.middleCols(own.first - cuts_[k + 1], own.count);
      const Index among_pivots = own.factor.rows() - cuts_[k + 1];
      own.factor.bottomRows(among_pivots).noalias() -= panel.leftCols(among_pivots).transpose() * rows;
      own.update.noalias() -= panel.middleCols(among_pivots, own.update.rows()).transpose() * rows;
    });
  }
  return true;
}

RowBlocks<double> SharedFront::take_schur_complement() {
  RowBlocks<double> rows;
  for (Block& own : blocks_) {
    if (own.number >= pivot_blocks_) rows.push_back({own.first - pivots(), std::exchange(own.update, {})});
  }
  return rows;
}

void SharedFront::for_each_share(RealView x, const std::function<void(RealView)>& work) const {
  if (x.rows() == 0) return;
  if (comm_.size() > 1) return work(x);
  parallel_shares(x.rows(), 8, [&](Index start, Index count) { work(x.middleRows(start, count)); });
}

void SharedFront::forward(RealView x, Index end) const {
  for_each_share(x, [&](RealView some) {
    const auto update = [&](Index from, Index to, Index first_column, Index columns) {
      parallel_for(to - from, [&](Index b) {
        const Block& own = blocks_[from + b];
        const Index count = std::min(own.count, end - own.first);
        if (count <= 0) return;
        some.middleCols(own.first, count).noalias() -=
            some.middleCols(first_column, columns) * own.factor.block(first_column, 0, columns, count);
      });
    };
    const Index below = first_after(pivot_blocks_ - 1);
    for (Index k = 0; k < pivot_blocks_; ++k) {
      sum_columns(comm_, some.middleCols(cuts_[k], length(k)));
      solve_upper(diagonal_[k], CblasRight, CblasNoTrans, some.middleCols(cuts_[k], length(k)));
      update(first_after(k), below, cuts_[k], length(k));
    }
    update(below, std::ssize(blocks_), 0, pivots());
  });
}

void SharedFront::backward(RealView x, Index end) const {
  for_each_share(x, [&](RealView some) {
    // What this rank's rows have added to each pivot's equation.
    RealMatrix known = RealMatrix::Zero(some.rows(), pivots());
    const auto add_rows = [&](const Block& own) {
      const Index count = std::min(own.count, end - own.first);
      parallel_ranges(count > 0 ? std::min(own.first, pivots()) : 0, 128, [&](Index start, Index columns) {
        known.middleCols(start, columns).noalias() +=
            some.middleCols(own.first, count) * own.factor.block(start, 0, columns, count).transpose();
      });
    };
    auto next = blocks_.rbegin();
    for (Index k = pivot_blocks_ - 1; k >= 0; --k) {
      for (; next != blocks_.rend() && next->number > k; ++next) add_rows(*next);
      sum_columns(comm_, known.middleCols(cuts_[k], length(k)));
      some.middleCols(cuts_[k], length(k)) -= known.middleCols(cuts_[k], length(k));
      solve_upper(diagonal_[k], CblasRight, CblasTrans, some.middleCols(cuts_[k], length(k)));
    }
  });
}

}  // namespace isotrope
