#include "sparse/cholesky/supernodal_factor.hpp"

#include "core/huge_pages.hpp"
#include "sparse/cholesky/vector_solve.hpp"
#include "sparse/threads.hpp"

namespace isotrope {
namespace {

/// Threads share the updates of a panel in the top of the tree, in runs of so many of its entries or more.
constexpr Index least_shared_entries = 12'000;

}  // namespace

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

PanelSolve SupernodalFactor::prepare(const Panel& panel, Row end, Index sides, Scratch& scratch,
                                     const auto& column) const {
  const Index height =
      std::lower_bound(panel.rows + panel.width, panel.rows + panel.height, end) - panel.rows;
  scratch.rows.resize(height);
  std::transform(panel.rows, panel.rows + height, scratch.rows.begin(), column);
  if (values_.rounded.size() == 0)
    return {values_.exact.data() + panel.start, panel.width, panel.height, scratch.rows, sides};
  if (scratch.values.size() < panel.width * height) scratch.values.resize(2 * height * panel.width);
  parallel_shares(panel.width, 1 + least_shared_entries / height, [&](Index start, Index length) {
    for (Index j = start; j < start + length; ++j)
      scratch.values.segment(j * height, height) =
          values_.rounded.segment(panel.start + j * panel.height, height).cast<double>();
  });
  return {scratch.values.data(), panel.width, height, scratch.rows, sides};
}

/// The subtrees all update the rows above them, so each adds up its own part first. In the top, threads share
/// each panel instead.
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
    Scratch scratch;
    for (const Panel& panel : panels_of(root.first_descendant, schedule.subtrees[k])) {
      const PanelSolve step = prepare(panel, end, x.rows(), scratch, [&](Row row) {
        return row < root.first + root.width
                   ? x.col(row).data()
                   : parts[k].col(std::ranges::lower_bound(above, row) - above.begin()).data();
      });
      step.solve_forward();
      step.update_below(0, step.below());
    }
  });
  for (Index k = 0; k < std::ssize(parts); ++k) {
    for (Index i = 0; const Row row : rows_above(k)) x.col(row) += parts[k].col(i++);
  }
  Scratch scratch;
  for (const std::size_t s : schedule.top) {
    for (const Panel& panel : panels_of(s, s)) {
      const PanelSolve step =
          prepare(panel, end, x.rows(), scratch, [&](Row row) { return x.col(row).data(); });
      step.solve_forward();
      parallel_shares(step.below(), 1 + least_shared_entries / step.width,
                      [&](Index start, Index length) { step.update_below(start, length); });
    }
  }
}

void SupernodalFactor::backward(RealView x, Row end) const {
  const Supernodes::Schedule schedule = tree_.schedule(thread_count(), 1);
  const auto last_to_first = [&](std::span<const Panel> panels, Scratch& scratch) {
    for (auto panel = panels.rbegin(); panel != panels.rend(); ++panel) {
      const PanelSolve step =
          prepare(*panel, end, x.rows(), scratch, [&](Row row) { return x.col(row).data(); });
      parallel_shares(step.width, 1 + least_shared_entries / (1 + step.below()),
                      [&](Index start, Index length) { step.update_own(start, length); });
      step.solve_backward();
    }
  };
  Scratch shared;
  for (auto s = schedule.top.rbegin(); s != schedule.top.rend(); ++s)
    last_to_first(panels_of(*s, *s), shared);
  parallel_for(std::ssize(schedule.subtrees), [&](Index k) {
    const std::size_t root = schedule.subtrees[k];
    Scratch scratch;
    last_to_first(panels_of(tree_.nodes()[root].first_descendant, root), scratch);
  });
}

void SupernodalFactor::solve(RealVector& x) const { solve_by_panels(panels_, values_.exact.data(), x); }

}  // namespace isotrope
