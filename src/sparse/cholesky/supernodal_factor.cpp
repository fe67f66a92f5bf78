#include "sparse/cholesky/supernodal_factor.hpp"

#include <cblas.h>

#include "core/huge_pages.hpp"
#include "sparse/cholesky/vector_solve.hpp"
#include "sparse/threads.hpp"

namespace isotrope {

std::optional<RowBlocks<double>> SupernodalFactor::factorize(const Entries& lower, bool rounded) {
  const auto make_room = [&](auto& vector) {
    vector.resize(size() + factor_padding);
    vector.tail(factor_padding).setZero();
    advise_huge_pages(vector.data(), size() * sizeof *vector.data());
  };
  rounded ? make_room(values_.rounded) : make_room(values_.exact);
  auto schur = factorize_by_fronts(tree_, lower, values_);
  tree_.forget_entries();
  for (std::size_t s = 0; const Supernodes::Node& node : tree_.nodes()) {
    first_panel_.push_back(panels_.size());
    const Trapezoid l{node.height, node.width};
    for (int k = 0; k < l.panels(); ++k) {
      panels_.push_back({l.width_of(k), l.height_of(k), tree_.rows(node).last(l.height_of(k)).data(),
                         values_.starts[s] + l.start_of(k)});
    }
    ++s;
  }
  first_panel_.push_back(panels_.size());
  return schur;
}

std::pair<const double*, int> SupernodalFactor::prepare(const Panel& panel, Row end, Index count,
                                                        Scratch& scratch) const {
  const Row* rows = panel.rows + panel.width;
  const auto below = static_cast<int>(std::lower_bound(rows, panel.rows + panel.height, end) - rows);
  if (scratch.below.cols() < below) scratch.below.resize(count, Index{2} * below);
  if (values_.rounded.size() == 0) return {values_.exact.data() + panel.start, below};
  const Index size = Index{panel.width} * panel.height;
  if (scratch.values.size() < size) scratch.values.resize(2 * size);
  for (Index first = 0; first < size; first += panel.height) {
    scratch.values.segment(first, panel.width + below) =
        values_.rounded.segment(panel.start + first, panel.width + below).cast<double>();
  }
  return {scratch.values.data(), below};
}

/// `target(row)` is the column that the update of a row goes to.
void SupernodalFactor::forward_step(const Panel& panel, RealView x, Row end, Scratch& scratch,
                                    const auto& target) const {
  const auto count = static_cast<int>(x.rows());
  const auto stride = static_cast<int>(x.outerStride());
  const auto [values, below] = prepare(panel, end, count, scratch);
  double* const own = &x(0, panel.rows[0]);
  cblas_dtrsm(CblasColMajor, CblasRight, CblasLower, CblasTrans, CblasNonUnit, count, panel.width, 1, values,
              panel.height, own, stride);
  if (below == 0) return;
  cblas_dgemm(CblasColMajor, CblasNoTrans, CblasTrans, count, below, panel.width, 1, own, stride,
              values + panel.width, panel.height, 0, scratch.below.data(), count);
  for (int i = 0; i < below; ++i) target(panel.rows[panel.width + i]) -= scratch.below.col(i);
}

void SupernodalFactor::backward_step(const Panel& panel, RealView x, Row end, Scratch& scratch) const {
  const auto count = static_cast<int>(x.rows());
  const auto stride = static_cast<int>(x.outerStride());
  const auto [values, below] = prepare(panel, end, count, scratch);
  double* const own = &x(0, panel.rows[0]);
  for (int i = 0; i < below; ++i) scratch.below.col(i) = x.col(panel.rows[panel.width + i]);
  if (below > 0) {
    cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, count, panel.width, below, -1,
                scratch.below.data(), count, values + panel.width, panel.height, 1, own, stride);
  }
  cblas_dtrsm(CblasColMajor, CblasRight, CblasLower, CblasNoTrans, CblasNonUnit, count, panel.width, 1,
              values, panel.height, own, stride);
}

/// The subtrees all update the rows above them, so each adds up its own part first. In the top, threads share
/// the right-hand sides instead.
void SupernodalFactor::forward(RealView x, Row end) const {
  const Supernodes::Schedule schedule = tree_.schedule(thread_count(), 1);
  const auto rows_above = [&](Index k) {
    const Supernodes::Node& root = tree_.nodes()[schedule.subtrees[k]];
    const auto rows = tree_.rows(root).subspan(root.width);
    return rows.first(std::ranges::lower_bound(rows, end) - rows.begin());
  };
  std::vector<RealMatrix> parts(schedule.subtrees.size());
  parallel_for(std::ssize(parts), [&](Index k) {
    const Supernodes::Node& root = tree_.nodes()[schedule.subtrees[k]];
    const auto above = rows_above(k);
    parts[k].setZero(x.rows(), std::ssize(above));
    RealView part = parts[k];
    Scratch scratch;
    for (const Panel& panel : panels_of(root.first_descendant, schedule.subtrees[k])) {
      forward_step(panel, x, end, scratch, [&](Row row) {
        return row < root.first + root.width ? x.col(row)
                                             : part.col(std::ranges::lower_bound(above, row) - above.begin());
      });
    }
  });
  parallel_shares(x.rows(), 4, [&](Index start, Index length) {
    RealView some = x.middleRows(start, length);
    for (Index k = 0; k < std::ssize(parts); ++k) {
      for (Index i = 0; const Row row : rows_above(k))
        some.col(row) += parts[k].col(i++).segment(start, length);
    }
    Scratch scratch;
    for (const std::size_t s : schedule.top) {
      for (const Panel& panel : panels_of(s, s))
        forward_step(panel, some, end, scratch, [&](Row row) { return some.col(row); });
    }
  });
}

void SupernodalFactor::backward(RealView x, Row end) const {
  const Supernodes::Schedule schedule = tree_.schedule(thread_count(), 1);
  const auto last_to_first = [&](std::span<const Panel> panels, const RealView& some, Scratch& scratch) {
    for (auto panel = panels.rbegin(); panel != panels.rend(); ++panel)
      backward_step(*panel, some, end, scratch);
  };
  parallel_shares(x.rows(), 4, [&](Index start, Index length) {
    Scratch scratch;
    for (auto s = schedule.top.rbegin(); s != schedule.top.rend(); ++s)
      last_to_first(panels_of(*s, *s), x.middleRows(start, length), scratch);
  });
  parallel_for(std::ssize(schedule.subtrees), [&](Index k) {
    const std::size_t root = schedule.subtrees[k];
    Scratch scratch;
    last_to_first(panels_of(tree_.nodes()[root].first_descendant, root), x, scratch);
  });
}

void SupernodalFactor::solve(RealVector& x) const { solve_by_panels(panels_, values_.exact.data(), x); }

}  // namespace isotrope
