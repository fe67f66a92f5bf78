/// Sparse Cholesky factorisation on any number of ranks and threads, for a matrix whose last rows may be
/// kept.
///
/// Each rank eliminates a subdomain by itself, and the separators above are dense fronts that ever more ranks
/// share. It is our own since a reduced basis spends half its time in the solves, and needs of them what
/// MUMPS and CHOLMOD do not offer: blocks of right-hand sides at full speed on all cores, the backward
/// half alone, and a factor that is rounded to single precision only after it has been computed.
#include <algorithm>
#include <deque>
#include <utility>

#include <fmt/core.h>

#include "core/counting.hpp"
#include "isotrope/core/errors.hpp"
#include "sparse/cholesky/bisection.hpp"
#include "sparse/cholesky/shared_front.hpp"
#include "sparse/cholesky/supernodal_factor.hpp"
#include "sparse/deal.hpp"
#include "sparse/factorization.hpp"
#include "sparse/groups.hpp"
#include "sparse/threads.hpp"

namespace isotrope {
namespace {

/// The rows of a part's front: its pivots, and then its boundary, the later rows that they reach.
struct FrontRows {
  Bisection::Part part;
  std::vector<Row> boundary = {};
  /// Where the front starts among the columns of a solve.
  Index start = 0;

  [[nodiscard]] Row pivots() const { return part.end - part.begin; }
  [[nodiscard]] Row order() const { return pivots() + static_cast<Row>(boundary.size()); }
  /// How many of the rows lie before this one.
  [[nodiscard]] Row place(Row row) const {
    return row < part.end
               ? row - part.begin
               : pivots() + static_cast<Row>(std::ranges::lower_bound(boundary, row) - boundary.begin());
  }
  [[nodiscard]] std::vector<Row> places(std::vector<Row> rows) const {
    for (Row& row : rows) row = place(row);
    return rows;
  }

  void set_boundary(std::vector<Row> rows) {
    std::erase_if(rows, [&](Row row) { return row < part.end; });
    std::ranges::sort(rows);
    rows.erase(std::unique(rows.begin(), rows.end()), rows.end());
    boundary = std::move(rows);
    boundary.shrink_to_fit();
  }
  void renumber(Entries& entries) const {
    entries.row = places(std::move(entries.row));
    entries.column = places(std::move(entries.column));
    entries.rows = entries.columns = order();
  }
};

/// A front above the subdomain. One rank alone has one too, for the kept rows.
struct Separator {
  OwnedComm comm;
  FrontRows rows;
  /// The places of the boundary of the front below.
  std::vector<Row> child_places = {};
  std::optional<SharedFront> front = {};

  Separator(const Comm& above, const Bisection::Part& part)
      : comm(OwnedComm::split(above, part.first_rank)), rows{part} {}
};

class Cholesky final : public Factorization<double> {
 public:
  explicit Cholesky(Sparsity sparsity)
      : sparsity_(std::move(sparsity)),
        comm_(sparsity_.layout.comm()),
        pivots_(sparsity_.layout.order() - sparsity_.kept),
        bisection_(sparsity_.row, sparsity_.column, pivots_, comm_) {
    std::vector<Bisection::Part> path = bisection_.path(comm_.rank());
    own_.part = path.front();
    if (path.size() == 1) path.push_back({pivots_, pivots_, 0, 1});
    for (auto part = path.rbegin(); part + 1 != path.rend(); ++part)
      separators_.emplace_front(separators_.empty() ? comm_ : separators_.front().comm, *part);
    // A split is collective, and the other ranks of the lowest separator may need one for a level further
    // down.
    static_cast<void>(OwnedComm::split(separators_.front().comm, own_.part.first_rank));
  }

  bool factorize(std::vector<double> values) override {
    const ThreadScope threads;
    std::vector<Entries> entries = entries_by_front(std::move(values));
    std::optional<RowBlocks<double>> update = factorize_subdomain(std::move(entries.front()));
    if (comm_.any(!update)) return false;
    bool definite = true;
    const FrontRows* child = &own_;
    for (std::size_t level = 1; Separator & separator : separators_) {
      try {
        assemble(separator, *child, *std::exchange(update, {}), std::move(entries[level++]));
        definite = separator.front->factorize() && definite;
      } catch (const Error& error) {
        if (separator.comm.size() == comm_.size()) throw;
        throw std::runtime_error(error.what());  // The other ranks know nothing of it.
      }
      update = separator.front->take_schur_complement();
      child = &separator.rows;
    }
    schur_ = *std::move(update);
    plan_solves();
    return !comm_.any(!definite);
  }

  RealMatrix solve(RealMatrix b, bool /*transposed*/) override {
    if (comm_.size() == 1 && sparsity_.kept == 0 && b.cols() <= 2 && !rounded_) {
      for (auto column : b.colwise()) {
        RealVector x(column.size());
        x(subdomain_->place()) = column;
        subdomain_->solve(x);
        column = x(subdomain_->place());
      }
      return b;
    }
    by_panels(b, 0, own_pivots(), [&](RealMatrix& x) {
      x(Eigen::all, arrivals_) = exchanged(x.rightCols(leaving_), leaving_counts_, arriving_counts_);
      forward(x);
      backward(x, pivots_);
    });
    b.bottomRows(b.rows() - own_pivots()).setZero();
    return b;
  }

  bool extend(RealMatrix& u) override {
    by_panels(u, own_pivots(), u.rows(), [&](RealMatrix& x) {
      const FrontRows& top = separators_.back().rows;
      comm_.sum_all(
          {x.data() + x.rows() * (top.start + top.pivots()), std::size_t(x.rows() * sparsity_.kept)});
      backward(x, sparsity_.layout.order());
    });
    return true;
  }

  RowBlocks<double> take_schur_complement() override { return std::move(schur_); }
  [[nodiscard]] bool rounded() const override { return rounded_; }

 private:
  /// The lower triangle in the columns of each front of this rank. The last also takes the kept ones.
  std::vector<Entries> entries_by_front(std::vector<double> values) const {
    std::vector<Entries> fronts(separators_.size() + 1);
    const auto take = [&](Row i, Row j, double value) {
      std::size_t level = j < own_.part.end ? 0 : 1;
      while (level > 0 && level < separators_.size() && j >= separators_[level - 1].rows.part.end) ++level;
      fronts[level].add(i, j, value);
    };
    const auto each_entry = [&](bool own, const auto& visit) {
      for (std::size_t k = 0; k < values.size(); ++k) {
        const auto [j, i] = std::minmax(sparsity_.row[k], sparsity_.column[k]);
        const bool inside = j >= pivots_ || (j >= own_.part.begin && j < own_.part.end);
        if (inside == own) visit(i, j, values[k]);
      }
    };
    const auto arrived = deal<RealEntry>(comm_, [&](const auto& send) {
      if (comm_.size() > 1)
        each_entry(false, [&](Row i, Row j, double value) {
          send(bisection_.holder(j), RealEntry{i, j, value});
        });
    });
    comm_.agree([&] {
      fronts[0].row.reserve(values.size() + arrived.size());
      fronts[0].column.reserve(values.size() + arrived.size());
      fronts[0].real.reserve(values.size() + arrived.size());
      each_entry(true, take);
      for (const auto& [i, j, value] : arrived) take(i, j, value);
    });
    return fronts;
  }

  std::optional<RowBlocks<double>> factorize_subdomain(Entries lower) {
    comm_.agree([&] {
      std::vector<Row> later;
      std::ranges::copy_if(lower.row, std::back_inserter(later),
                           [&](Row row) { return row >= own_.part.end; });
      own_.set_boundary(std::move(later));
      own_.renumber(lower);
      subdomain_.emplace(lower, own_.pivots());
    });
    const double largest = comm_.max(static_cast<double>(subdomain_->size() * sizeof(double)));
    const double room = memory_per_rank(comm_);
    rounded_ = sparsity_.storage == FactorStorage::rounded ||
               (sparsity_.storage == FactorStorage::rounded_if_large && largest > large_factor_share * room);
    if (const double bytes = largest / (rounded_ ? 2 : 1); bytes > room) {
      throw SolveError(
          fmt::format("out of memory: the factorisation of order {} needs at least {:.3g} GiB on a rank. Use "
                      "more machines "
                      "under mpirun",
                      sparsity_.layout.order(), bytes / 0x1p30));
    }
    std::optional<RowBlocks<double>> update;
    comm_.agree([&] { update = subdomain_->factorize(lower, rounded_); });
    return update;
  }

  void assemble(Separator& separator, const FrontRows& child, const RowBlocks<double>& update,
                Entries lower) const {
    FrontRows& rows = separator.rows;
    if (&separator == &separators_.back()) {
      rows.boundary = counting<Row>(sparsity_.kept, pivots_);
    } else {
      rows.set_boundary(lower.row);
      // All ranks of a child have its boundary.
      if (comm_.rank() == child.part.first_rank)
        rows.boundary.insert(rows.boundary.end(), child.boundary.begin(), child.boundary.end());
      rows.set_boundary(separator.comm.gather_all(std::move(rows.boundary)));
    }
    rows.start = child.start + child.order();
    rows.renumber(lower);
    separator.child_places = rows.places(child.boundary);
    separator.front.emplace(separator.comm, rows.order(), rows.pivots());
    separator.front->add(update, separator.child_places);
    separator.front->add(lower);
  }

  [[nodiscard]] Index own_pivots() const {
    const std::vector<Row>& rows = sparsity_.layout.rows();
    return std::ranges::lower_bound(rows, pivots_) - rows.begin();
  }

  /// Of a row that is in a front of this rank.
  [[nodiscard]] Index column_of(Row row) const {
    if (row < own_.part.end) return subdomain_->place()[row - own_.part.begin];
    auto separator = separators_.begin();
    while (row >= separator->rows.part.end && separator + 1 != separators_.end()) ++separator;
    return separator->rows.start + separator->rows.place(row);
  }

  /// A solve has a column for each row of each front of this rank, and then one for each local row that
  /// another rank holds.
  void plan_solves() {
    const std::vector<Row>& rows = sparsity_.layout.rows();
    const auto holder = [&](Row row) { return row < pivots_ ? bisection_.holder(row) : comm_.rank(); };
    leaving_counts_.assign(comm_.size(), 0);
    for (const Row row : rows) leaving_counts_[holder(row)] += holder(row) != comm_.rank() ? 1 : 0;
    arriving_counts_ = comm_.exchange_counts(leaving_counts_);
    std::vector<Index> next(comm_.size());
    std::exclusive_scan(leaving_counts_.begin(), leaving_counts_.end(), next.begin(), Index{0});
    std::vector<Row> leaving(next.back() + leaving_counts_.back());
    leaving_ = std::ssize(leaving);
    const Index in_fronts = separators_.back().rows.start + separators_.back().rows.order();
    width_ = in_fronts + leaving_;
    columns_.clear();
    for (const Row row : rows) {
      const int rank = holder(row);
      columns_.push_back(rank == comm_.rank() ? column_of(row) : in_fronts + next[rank]);
      if (rank != comm_.rank()) leaving[next[rank]++] = row;
    }
    arrivals_.clear();
    for (const Row row : comm_.exchange(std::move(leaving), leaving_counts_))
      arrivals_.push_back(column_of(row));
  }

  [[nodiscard]] RealMatrix exchanged(ConstRealView x, const std::vector<int>& leaving,
                                     const std::vector<int>& arriving) const {
    RealMatrix result(x.rows(), std::accumulate(arriving.begin(), arriving.end(), Index{0}));
    comm_.exchange_items(x.data(), leaving, result.data(), arriving, x.rows() * sizeof(double));
    return result;
  }

  /// Calls `work` on the transposes of panels of `b`, of which it takes the local rows from `first` up to
  /// `end`. Its pivots' rows are then replaced.
  void by_panels(RealMatrix& b, Index first, Index end, const std::function<void(RealMatrix&)>& work) const {
    constexpr Index most_entries = Index{1} << 24;
    const Index widest = std::clamp<Index>(most_entries * comm_.size() / (pivots_ + 1), 48, 128);
    const Index groups = (b.cols() + side_multiple - 1) / side_multiple;
    const Index panels = (b.cols() + widest - 1) / widest;
    for (Index p = 0; p < panels; ++p) {
      const Index from = groups * p / panels * side_multiple;
      RealMatrix x(groups * (p + 1) / panels * side_multiple - from, width_);
      auto panel = b.middleCols(from, std::min(x.rows(), b.cols() - from));
      parallel_ranges(width_, 1024,
                      [&](Index start, Index length) { x.middleCols(start, length).setZero(); });
      for_each_tile(panel.cols(), first, end, [&](Index c, Index i) { x(c, columns_[i]) = panel(i, c); });
      work(x);
      x.rightCols(leaving_) =
          exchanged(RealMatrix(x(Eigen::all, arrivals_)), arriving_counts_, leaving_counts_);
      for_each_tile(panel.cols(), 0, own_pivots(),
                    [&](Index c, Index i) { panel(i, c) = x(c, columns_[i]); });
    }
  }

  static void for_each_tile(Index count, Index first, Index end, const auto& visit) {
    constexpr Index tile = 32;
    parallel_ranges(end - first, 8 * tile, [&](Index start, Index length) {
      for (Index top = first + start; top < first + start + length; top += tile) {
        const Index bottom = std::min(top + tile, first + start + length);
        for (Index c = 0; c < count; ++c) {
          for (Index i = top; i < bottom; ++i) visit(c, i);
        }
      }
    });
  }

  void forward(RealMatrix& x) const {
    subdomain_->forward(x.leftCols(own_.order()), own_.place(pivots_));
    for (const auto& [comm, rows, places, front] : separators_) {
      for (Index from = rows.start - std::ssize(places); const Row to : places)
        x.col(rows.start + to) += x.col(from++);
      front->forward(x.middleCols(rows.start, rows.order()), rows.place(pivots_));
    }
  }

  /// The rows from `end` on are 0.
  void backward(RealMatrix& x, Row end) const {
    for (auto separator = separators_.rbegin(); separator != separators_.rend(); ++separator) {
      const auto& [comm, rows, places, front] = *separator;
      front->backward(x.middleCols(rows.start, rows.order()), rows.place(end));
      for (Index to = rows.start - std::ssize(places); const Row from : places)
        x.col(to++) = x.col(rows.start + from);
    }
    subdomain_->backward(x.leftCols(own_.order()), own_.place(end));
  }

  Sparsity sparsity_;
  Comm comm_;
  Row pivots_;
  Bisection bisection_;
  FrontRows own_;
  std::optional<SupernodalFactor> subdomain_;
  /// The lowest first.
  std::deque<Separator> separators_;
  RowBlocks<double> schur_;
  bool rounded_ = false;

  /// The columns of a solve: how many, how many of them leave, that of each local row, and those that arrive.
  Index width_ = 0;
  Index leaving_ = 0;
  std::vector<Index> columns_, arrivals_;
  std::vector<int> leaving_counts_, arriving_counts_;
};

}  // namespace

std::unique_ptr<Factorization<double>> make_cholesky(Sparsity sparsity) {
  return std::make_unique<Cholesky>(std::move(sparsity));
}

}  // namespace isotrope
