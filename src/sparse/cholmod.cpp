/// Supernodal Cholesky factorisation by CHOLMOD, on one rank, for a matrix whose last rows are kept.
///
/// The solves are our own. They hold the right-hand sides by rows, so that a supernode's are one block for
/// BLAS, they share the elimination tree among threads, and they stop at the kept rows. Continuing given
/// values of those rows then takes only the backward half of a solve.
#include "sparse/factorization.hpp"

#if ISOTROPE_UMFPACK
#include <algorithm>
#include <utility>

#include <cblas.h>
#include <cholmod.h>
#include <dlfcn.h>
#include <fmt/core.h>

#include "core/blocks.hpp"
#include "core/counting.hpp"
#include "core/limits.hpp"
#include "core/views.hpp"
#include "isotrope/core/errors.hpp"
#include "sparse/supernodal_solve.hpp"
#include "sparse/threads.hpp"

namespace isotrope {
namespace {

/// CHOLMOD starts four OpenMP threads for its small loops, however few cores it has. This keeps it to one.
class WithoutOpenMp {
 public:
  WithoutOpenMp() { exchange(levels_); }
  WithoutOpenMp(const WithoutOpenMp&) = delete;
  WithoutOpenMp& operator=(const WithoutOpenMp&) = delete;
  ~WithoutOpenMp() { exchange(levels_); }

 private:
  static void exchange(int& levels) {
    const auto get = reinterpret_cast<int (*)()>(dlsym(RTLD_DEFAULT, "omp_get_max_active_levels"));
    const auto set = reinterpret_cast<void (*)(int)>(dlsym(RTLD_DEFAULT, "omp_set_max_active_levels"));
    if (get != nullptr && set != nullptr) set(std::exchange(levels, get()));
  }
  int levels_ = 0;
};

class Cholmod final : public Factorization<double> {
  using Long = SuiteSparse_long;

 public:
  explicit Cholmod(Sparsity sparsity)
      : sparsity_(std::move(sparsity)), order_(sparsity_.layout.order()), free_(order_ - sparsity_.kept) {
    cholmod_l_start(&common_);
    common_.print = 0;
    common_.supernodal = CHOLMOD_SUPERNODAL;
    common_.nmethods = 1;
    common_.method[0].ordering = CHOLMOD_GIVEN;
    common_.postorder = 0;
  }
  Cholmod(const Cholmod&) = delete;
  Cholmod& operator=(const Cholmod&) = delete;
  ~Cholmod() override {
    cholmod_l_free_factor(&factor_, &common_);
    cholmod_l_finish(&common_);
  }

  bool factorize(std::vector<double> values) override {
    const auto release = [&](cholmod_sparse* a) { cholmod_l_free_sparse(&a, &common_); };
    const std::unique_ptr<cholmod_sparse, decltype(release)> matrix(assembled(std::move(values)), release);
    check_memory();
    if (factor_ == nullptr) analyse(*matrix);
    const WithoutOpenMp serial;
    cholmod_l_factorize(matrix.get(), factor_, &common_);
    check_memory();
    return static_cast<Index>(factor_->minor) == order_;
  }

  RealMatrix solve(RealMatrix b, bool /*transposed*/) override {
    if (free_ == order_ && b.cols() <= 2) {
      for (auto column : b.colwise()) {
        RealVector x = column(permutation_);
        solve_by_supernodes(
            factor_->nsuper, [&](std::size_t s) { return supernode(s); }, x);
        column(permutation_) = x;
      }
      return b;
    }
    const Schedule schedule = schedule_for(thread_count());
    by_panels(b, [&](RealMatrix& x) {
      forward(x, schedule);
      x.rightCols(order_ - free_).setZero();
      backward(x, schedule, free_);
    });
    return b;
  }

  bool extend(RealMatrix& u) override {
    const Schedule schedule = schedule_for(thread_count());
    by_panels(u, [&](RealMatrix& x) { backward(x, schedule, order_); });
    return true;
  }

  RealMatrix take_schur_complement() override {
    const int kept = sparsity_.kept;
    RealMatrix l = RealMatrix::Zero(kept, kept);
    for (std::size_t s = 0; s < factor_->nsuper; ++s) {
      const Supernode node = supernode(s);
      for (Index j = std::max<Index>(free_ - node.first, 0); j < node.width; ++j) {
        for (Index i = j; i < node.height; ++i)
          l(node.rows[i] - free_, node.first + j - free_) = node.values[j * node.height + i];
      }
    }
    RealMatrix schur = RealMatrix::Zero(kept, kept);
    constexpr int panel = 128;
    for (int j = 0; j < kept; j += panel) {
      cblas_dsyrk(CblasColMajor, CblasLower, CblasNoTrans, kept - j, std::min(panel, kept - j), 1, &l(j, j),
                  kept, 1, &schur(j, j), kept);
    }
    schur.diagonal() -= kept_shift_;
    return mirrored(std::move(schur));
  }

 private:
  /// Consecutive columns of L, as one dense block with its own rows on top.
  struct Supernode {
    Index first;
    int width, height;
    const Long* rows;
    const double* values;
  };

  [[nodiscard]] Supernode supernode(std::size_t s) const {
    const auto at = [&](const void* array, std::size_t i) { return static_cast<const Long*>(array)[i]; };
    return {at(factor_->super, s), static_cast<int>(at(factor_->super, s + 1) - at(factor_->super, s)),
            static_cast<int>(at(factor_->pi, s + 1) - at(factor_->pi, s)),
            static_cast<const Long*>(factor_->s) + at(factor_->pi, s),
            static_cast<const double*>(factor_->x) + at(factor_->px, s)};
  }

  /// The kept rows get their diagonal twice, as the Schur complement may be singular.
  cholmod_sparse* assembled(std::vector<double> values) {
    cholmod_triplet* triplets =
        cholmod_l_allocate_triplet(order_, order_, values.size(), 1, CHOLMOD_REAL, &common_);
    check_memory();
    kept_shift_.setZero(sparsity_.kept);
    for (std::size_t k = 0; k < values.size(); ++k) {
      const auto [i, j] = std::minmax(sparsity_.row[k], sparsity_.column[k]);
      const bool shifted = i == j && i >= free_;
      if (shifted) kept_shift_(i - free_) += values[k];
      static_cast<Long*>(triplets->i)[k] = i;
      static_cast<Long*>(triplets->j)[k] = j;
      static_cast<double*>(triplets->x)[k] = shifted ? 2 * values[k] : values[k];
    }
    triplets->nnz = values.size();
    cholmod_sparse* matrix = cholmod_l_triplet_to_sparse(triplets, 0, &common_);
    cholmod_l_free_triplet(&triplets, &common_);
    return matrix;
  }

  /// Supernodes need a postorder of the elimination tree. CHOLMOD's own would move the kept rows.
  void analyse(cholmod_sparse& matrix) {
    std::vector<Long> parent(order_);
    permutation_.resize(order_);
    cholmod_l_etree(&matrix, parent.data(), &common_);
    check_memory();
    cholmod_l_postorder(parent.data(), order_, nullptr, permutation_.data(), &common_);
    check_memory();
    std::erase_if(permutation_, [&](Long row) { return row >= free_; });
    for (Long row = free_; row < order_; ++row) permutation_.push_back(row);
    factor_ = cholmod_l_analyze_p(&matrix, permutation_.data(), nullptr, 0, &common_);
    check_memory();
    if (8.0 * static_cast<double>(factor_->xsize) > memory_limit()) report_memory();
  }

  void check_memory() const {
    if (common_.status < CHOLMOD_OK) report_memory();
  }

  [[noreturn]] void report_memory() const {
    const double bytes = factor_ != nullptr ? 8.0 * static_cast<double>(factor_->xsize) : 0;
    throw SolveError(
        fmt::format("out of memory: the factorisation of order {} needs at least {:.3g} GiB. Use more "
                    "machines under mpirun",
                    order_, bytes / 0x1p30));
  }

  /// Subtrees of the elimination tree, which threads can take apart, and the supernodes above them.
  struct Schedule {
    /// The first supernode and the root of each, the largest first.
    std::vector<std::pair<std::size_t, std::size_t>> subtrees;
    std::vector<std::size_t> top;
    /// For each column of the top, its place among them.
    std::vector<Index> place;
    Index top_columns = 0;
  };

  /// Takes the root off the largest subtree until each is a small part of a thread's share.
  [[nodiscard]] Schedule schedule_for(int threads) const {
    std::vector<std::size_t> of_column(order_);
    std::size_t count = 0;
    for (; count < factor_->nsuper && pivots_of(supernode(count)) > 0; ++count)
      std::fill_n(of_column.begin() + supernode(count).first, supernode(count).width, count);
    std::vector<std::size_t> first = counting<std::size_t>(count);
    std::vector<double> before(count + 1);
    for (std::size_t s = 0; s < count; ++s) {
      const Supernode node = supernode(s);
      before[s + 1] = before[s] + 1.0 * pivots_of(node) * node.height;
      if (node.height == node.width || node.rows[node.width] >= free_) continue;
      std::size_t& of_parent = first[of_column[node.rows[node.width]]];
      of_parent = std::min(of_parent, first[s]);
    }
    Schedule schedule{.place = std::vector<Index>(order_)};
    const auto work = [&](const std::pair<std::size_t, std::size_t>& tree) {
      return before[tree.second + 1] - before[tree.first];
    };
    const double largest = threads == 1 ? infinity : before[count] / (2 * threads);
    for (std::size_t s = count; s-- > 0;) {
      if (work({first[s], s}) <= largest) {
        schedule.subtrees.emplace_back(first[s], s);
        s = first[s];
        continue;
      }
      schedule.top.push_back(s);
      for (int j = 0; j < pivots_of(supernode(s)); ++j)
        schedule.place[supernode(s).first + j] = schedule.top_columns++;
    }
    std::ranges::sort(schedule.subtrees, std::greater(), work);
    std::ranges::reverse(schedule.top);
    return schedule;
  }

  /// Calls `work` on the transposes of panels of `b`, in the order of elimination.
  void by_panels(RealMatrix& b, const std::function<void(RealMatrix&)>& work) const {
    constexpr Index widest = 128;
    const Index panels = (b.cols() + widest - 1) / widest;
    for (Index p = 0; p < panels; ++p) {
      const Index from = b.cols() * p / panels;
      auto panel = b.middleCols(from, b.cols() * (p + 1) / panels - from);
      RealMatrix x(panel.cols(), order_);
      for_each_tile(x, [&](Index c, Index i) { x(c, i) = panel(permutation_[i], c); });
      work(x);
      for_each_tile(x, [&](Index c, Index i) { panel(permutation_[i], c) = x(c, i); });
    }
  }

  static void for_each_tile(const RealMatrix& x, const auto& visit) {
    constexpr Index tile = 32;
    parallel_ranges(x.cols(), 32 * tile, [&](Index start, Index length) {
      for (Index first = start; first < start + length; first += tile) {
        const Index end = std::min(first + tile, start + length);
        for (Index c = 0; c < x.rows(); ++c) {
          for (Index i = first; i < end; ++i) visit(c, i);
        }
      }
    });
  }

  /// The columns of a supernode that are not kept.
  [[nodiscard]] int pivots_of(const Supernode& node) const {
    return static_cast<int>(std::clamp<Index>(free_ - node.first, 0, node.width));
  }

  /// One supernode of X ← X·L⁻ᵀ, without the kept rows. `target(row)` is the column that its update goes to.
  void forward_step(std::size_t s, RealView x, RealMatrix& update, const auto& target) const {
    const Supernode node = supernode(s);
    const int pivots = pivots_of(node);
    const auto count = static_cast<int>(x.rows());
    const auto stride = static_cast<int>(x.outerStride());
    double* own = &x(0, node.first);
    cblas_dtrsm(CblasColMajor, CblasRight, CblasLower, CblasTrans, CblasNonUnit, count, pivots, 1,
                node.values, node.height, own, stride);
    const Long* rows = node.rows + pivots;
    const auto below = static_cast<int>(std::lower_bound(rows, node.rows + node.height, free_) - rows);
    if (below == 0) return;
    if (update.cols() < below) update.resize(count, 2 * below);
    cblas_dgemm(CblasColMajor, CblasNoTrans, CblasTrans, count, below, pivots, 1, own, stride,
                node.values + pivots, node.height, 0, update.data(), count);
    for (int i = 0; i < below; ++i) target(rows[i]) -= update.col(i);
  }

  /// One supernode of X ← X·L⁻¹. The rows from `end` on are 0.
  void backward_step(std::size_t s, RealView x, RealMatrix& known, Index end) const {
    const Supernode node = supernode(s);
    const int pivots = pivots_of(node);
    const auto count = static_cast<int>(x.rows());
    const auto stride = static_cast<int>(x.outerStride());
    double* own = &x(0, node.first);
    const Long* rows = node.rows + pivots;
    const auto below = static_cast<int>(std::lower_bound(rows, node.rows + node.height, end) - rows);
    if (known.cols() < below) known.resize(count, 2 * below);
    for (int i = 0; i < below; ++i) known.col(i) = x.col(rows[i]);
    if (below > 0) {
      cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, count, pivots, below, -1, known.data(), count,
                  node.values + pivots, node.height, 1, own, stride);
    }
    cblas_dtrsm(CblasColMajor, CblasRight, CblasLower, CblasNoTrans, CblasNonUnit, count, pivots, 1,
                node.values, node.height, own, stride);
  }

  /// The subtrees all update the top, so each adds up its own part first. In the top, threads share the
  /// right-hand sides instead.
  void forward(RealMatrix& x, const Schedule& schedule) const {
    std::vector<RealMatrix> parts(schedule.subtrees.size());
    parallel_for(std::ssize(parts), [&](Index k) {
      const auto [first, root] = schedule.subtrees[k];
      const Index end = supernode(root).first + supernode(root).width;
      parts[k].setZero(x.rows(), schedule.top_columns);
      RealMatrix update;
      for (std::size_t s = first; s <= root; ++s)
        forward_step(s, x, update,
                     [&](Long row) { return row < end ? x.col(row) : parts[k].col(schedule.place[row]); });
    });
    parallel_ranges(x.rows(), 4, [&](Index start, Index length) {
      auto some = x.middleRows(start, length);
      RealMatrix update;
      for (const std::size_t s : schedule.top) {
        const Supernode node = supernode(s);
        for (const RealMatrix& part : parts)
          some.middleCols(node.first, pivots_of(node)) +=
              part.block(start, schedule.place[node.first], length, pivots_of(node));
        forward_step(s, some, update, [&](Long row) { return some.col(row); });
      }
    });
  }

  void backward(RealMatrix& x, const Schedule& schedule, Index end) const {
    parallel_ranges(x.rows(), 4, [&](Index start, Index length) {
      RealMatrix known;
      for (auto s = schedule.top.rbegin(); s != schedule.top.rend(); ++s)
        backward_step(*s, x.middleRows(start, length), known, end);
    });
    parallel_for(std::ssize(schedule.subtrees), [&](Index k) {
      RealMatrix known;
      for (std::size_t s = schedule.subtrees[k].second + 1; s-- > schedule.subtrees[k].first;)
        backward_step(s, x, known, end);
    });
  }

  Sparsity sparsity_;
  Index order_, free_;
  cholmod_common common_{};
  cholmod_factor* factor_ = nullptr;
  std::vector<Long> permutation_;
  RealVector kept_shift_;
};

}  // namespace

std::unique_ptr<Factorization<double>> make_cholmod(Sparsity sparsity) {
  return std::make_unique<Cholmod>(std::move(sparsity));
}

}  // namespace isotrope
#endif
