#include "sparse/cholesky/multifrontal.hpp"

#include <atomic>

#include <cblas.h>

#include "core/lapack.hpp"
#include "sparse/threads.hpp"

namespace isotrope {
namespace {

/// Takes from one panel of `target` what `source`, a panel of L, adds to it. Row 0 of the target is row
/// `shift` of the front.
void subtract_panel(const Trapezoid& l, int source, const Trapezoid& target, Index panel, int shift) {
  const int depth = l.width_of(source);
  const int stride = l.height_of(source);
  const int height = target.height_of(panel);
  const int width = target.width_of(panel);
  const double* rows = l.column(source * Trapezoid::panel_width) + shift + panel * Trapezoid::panel_width;
  double* const block = target.data + target.start_of(panel);
  cblas_dsyrk(CblasColMajor, CblasLower, CblasNoTrans, width, depth, -1, rows, stride, 1, block, height);
  if (height == width) return;
  cblas_dgemm(CblasColMajor, CblasNoTrans, CblasTrans, height - width, width, depth, -1, rows + width, stride,
              rows, stride, 1, block + width, height);
}

/// Turns the first columns of a front into those of L, and the others into their Schur complement.
bool eliminate_front(const Trapezoid& l, const Trapezoid& update) {
  for (int k = 0; k < l.panels(); ++k) {
    const int height = l.height_of(k);
    const int width = l.width_of(k);
    double* const block = l.data + l.start_of(k);
    if (LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'L', width, block, height) != 0) return false;
    for (int j = 0; j < width; ++j) {
      if (!std::isfinite(block[Index{j} * (height + 1)])) return false;
    }
    parallel_ranges(height - width, 64, [&](Index start, Index length) {
      cblas_dtrsm(CblasColMajor, CblasRight, CblasLower, CblasTrans, CblasNonUnit, static_cast<int>(length),
                  width, 1, block, height, block + width + start, height);
    });
    parallel_for(l.panels() - k - 1, [&](Index later) { subtract_panel(l, k, l, k + 1 + later, 0); });
  }
  parallel_for(update.panels(), [&](Index panel) {
    for (int k = 0; k < l.panels(); ++k) subtract_panel(l, k, update, panel, l.width);
  });
  return true;
}

void clear_panels(const Trapezoid& a) {
  parallel_for(a.panels(), [&](Index k) {
    std::fill_n(a.data + a.start_of(k), Index{a.height_of(k)} * a.width_of(k), 0);
  });
}

class Fronts {
 public:
  Fronts(const Supernodes& tree, const Entries& lower, FactorValues& values)
      : tree_(tree), lower_(lower), values_(values), updates_(tree.nodes().size()) {}

  /// After the node's children. `place` is room for one number for each row of the matrix.
  bool factorize(std::size_t s, std::vector<Row>& place) {
    const Supernodes::Node& node = tree_.nodes()[s];
    Trapezoid l{node.height, node.width};
    const bool rounding = values_.rounded.size() > 0;
    RealVector unrounded(rounding ? l.size() : 0);
    l.data = rounding ? unrounded.data() : values_.exact.data() + values_.starts[s];
    updates_[s].resize(update_of(s).size());
    clear_panels(l);
    clear_panels(update_of(s));
    for (Row i = 0; const Row row : tree_.rows(node)) place[row] = i++;
    for (int j = 0; j < node.width; ++j) {
      double* const column = l.column(j);
      for (const auto k : tree_.entries(node.first + j))
        column[place[tree_.place()[lower_.row[k]]]] += lower_.real[k];
    }
    tree_.for_each_child(s, [&](std::size_t child) { extend_add(child, place, l, update_of(s)); });
    if (!eliminate_front(l, update_of(s))) return false;
    if (rounding) round(l, values_.rounded.data() + values_.starts[s]);
    return true;
  }

  [[nodiscard]] RowBlocks<double> schur_complement() {
    const Trapezoid schur = update_of(updates_.size() - 1);
    RowBlocks<double> blocks(schur.panels());
    parallel_for(schur.panels(), [&](Index k) {
      RowBlock<double>& block = blocks[k];
      block.first = k * Trapezoid::panel_width;
      block.entries.resize(block.first + schur.width_of(k), schur.width_of(k));
      for (int j = 0; j < block.end(); ++j)
        std::copy_n(schur.column(j) + block.first, block.entries.cols(), block.entries.row(j).begin());
    });
    return blocks;
  }

 private:
  [[nodiscard]] Trapezoid update_of(std::size_t s) {
    const int below = tree_.nodes()[s].height - tree_.nodes()[s].width;
    return {below, below, updates_[s].data()};
  }

  /// Adds a child's update to its parent's front, and frees it.
  void extend_add(std::size_t child, const std::vector<Row>& place, const Trapezoid& l,
                  const Trapezoid& update) {
    const Trapezoid from = update_of(child);
    const auto rows = tree_.rows(tree_.nodes()[child]).last(from.height);
    std::vector<Row> to(rows.size());
    std::ranges::transform(rows, to.begin(), [&](Row row) { return place[row]; });
    parallel_for(from.panels(), [&](Index panel) {
      const int first = from.height - from.height_of(panel);
      for (int j = first; j < first + from.width_of(panel); ++j) {
        const int shift = to[j] < l.width ? 0 : l.width;
        const double* source = from.column(j);
        double* const target = to[j] < l.width ? l.column(to[j]) : update.column(to[j] - shift);
        for (int i = j; i < from.height; ++i) target[to[i] - shift] += source[i];
      }
    });
    updates_[child].resize(0);
  }

  static void round(const Trapezoid& l, float* rounded) {
    parallel_for(l.panels(), [&](Index k) {
      const double* start = l.data + l.start_of(k);
      std::transform(start, start + Index{l.height_of(k)} * l.width_of(k), rounded + l.start_of(k),
                     [](double value) { return static_cast<float>(value); });
    });
  }

  const Supernodes& tree_;
  const Entries& lower_;
  FactorValues& values_;
  std::vector<RealVector> updates_;
};

}  // namespace

FactorValues::FactorValues(const Supernodes& tree) : starts{0} {
  for (const Supernodes::Node& node : tree.nodes())
    starts.push_back(starts.back() + Trapezoid{node.height, node.width}.size());
}

std::optional<RowBlocks<double>> factorize_by_fronts(const Supernodes& tree, const Entries& lower,
                                                     FactorValues& values) {
  Fronts fronts(tree, lower, values);
  const Supernodes::Schedule schedule = tree.schedule(thread_count(), 2);
  std::atomic<std::size_t> next = 0;
  std::atomic<bool> definite = true;
  parallel_for(thread_count(), [&](Index) {
    std::vector<Row> place(lower.rows);
    for (std::size_t k = next++; k < schedule.subtrees.size(); k = next++) {
      const std::size_t root = schedule.subtrees[k];
      for (std::size_t s = tree.nodes()[root].first_descendant; s <= root && definite; ++s) {
        if (!fronts.factorize(s, place)) definite = false;
      }
    }
  });
  std::vector<Row> place(lower.rows);
  for (const std::size_t s : schedule.top) {
    if (!definite || !fronts.factorize(s, place)) return {};
  }
  return fronts.schur_complement();
}

}  // namespace isotrope
