/// Sparse LU and LDLᵀ by MUMPS. The matrix, the right-hand sides and the solutions all stay distributed.
#include <algorithm>
#include <array>
#include <optional>

#include <dmumps_c.h>
#include <fmt/core.h>
#include <zmumps_c.h>

#include "core/blocks.hpp"
#include "core/counting.hpp"
#include "core/limits.hpp"
#include "isotrope/core/errors.hpp"
#include "sparse/factorization.hpp"
#include "sparse/matrix.hpp"

namespace isotrope {
namespace {

enum Job { finish = -2, begin = -1, analysis = 1, factorization = 2, solution = 3 };

/// The entries of ICNTL that are set, by their numbers in the manual.
enum Control {
  error_stream = 1,
  diagnostic_stream = 2,
  statistics_stream = 3,
  matching = 6,
  ordering = 7,
  plain_system = 9,
  sequential_root = 13,
  extra_work_space = 14,
  matrix_input = 18,
  schur_complement = 19,
  right_side_input = 20,
  solution_output = 21,
  right_side_block = 27,
};

bool is_one_of(int status, std::initializer_list<int> list) { return std::ranges::count(list, status) > 0; }
bool short_of_work_space(int status) { return is_one_of(status, {-8, -9, -11, -14, -15, -17, -20}); }
bool out_of_memory(int status) { return is_one_of(status, {-5, -7, -13, -19}); }
bool singular(int status) { return is_one_of(status, {-6, -10, -40}); }

std::vector<int> from_one(std::vector<Row> rows) {
  for (Row& row : rows) ++row;
  return rows;
}

template <class Scalar>
class Mumps final : public Factorization<Scalar> {
  using Handle = std::conditional_t<is_complex<Scalar>, ZMUMPS_STRUC_C, DMUMPS_STRUC_C>;

 public:
  explicit Mumps(Sparsity sparsity)
      : layout_(sparsity.layout),
        row_(from_one(std::move(sparsity.row))),
        column_(from_one(std::move(sparsity.column))),
        position_(from_one(std::move(sparsity.position))),
        own_rows_(from_one(layout_.rows())),
        kept_(sparsity.kept) {
    handle_.par = 1;
    handle_.sym = sparsity.symmetry == SystemKind::general    ? 0
                  : sparsity.symmetry == SystemKind::definite ? 1
                                                              : 2;
    handle_.comm_fortran = MPI_Comm_c2f(layout_.comm().handle());
    run(begin);
    for (const Control stream : {error_stream, diagnostic_stream, statistics_stream}) control(stream) = 0;
    control(matching) = 0;
    // The default threshold of 0.01 lets an LU factorisation grow enough to cost digits.
    if (sparsity.symmetry == SystemKind::general) handle_.cntl[0] = 0.1;
    control(matrix_input) = 3;
    control(sequential_root) = sparsity.inertia || handle_.sym == 1 ? 1 : 0;
    handle_.n = layout_.order();
    handle_.nnz_loc = std::ssize(row_);
    handle_.irn_loc = row_.data();
    handle_.jcn_loc = column_.data();
    // Debian's MUMPS has no METIS of its own, and falls back silently if asked for it.
    control(ordering) = 1;
    if (position_.empty()) position_ = counting<Row>(layout_.order(), 1);
    if (!layout_.comm().is_root()) position_ = std::vector<int>();
    handle_.perm_in = position_.data();
    if (!kept_.empty()) {
      std::iota(kept_.begin(), kept_.end(), layout_.order() - sparsity.kept + 1);
      control(schur_complement) = 1;
      handle_.size_schur = sparsity.kept;
      handle_.listvar_schur = kept_.data();
    }
  }
  Mumps(const Mumps&) = delete;
  Mumps& operator=(const Mumps&) = delete;
  /// MUMPS's last job only frees memory, but begins by waiting for all ranks of its communicator. They would
  /// not come if this rank alone were unwinding from an exception, so each rank ends by itself.
  ~Mumps() override {
    if (!mpi_is_running()) return;
    handle_.comm_fortran = MPI_Comm_c2f(MPI_COMM_SELF);
    run(finish);
  }

  bool factorize(std::vector<Scalar> values) override {
    if (!layout_.comm().any(!values.empty())) return false;
    values_ = std::move(values);
    handle_.a_loc = pointer(values_.data());
    if (!analysed_) {
      if (!check(run(analysis))) return false;
      analysed_ = true;
      if (layout_.comm().any(handle_.info[14] * 1e6 > memory_limit())) report_memory();
    }
    return check(factorized()) && (handle_.sym != 1 || negative_pivots() == 0);
  }

  Matrix<Scalar> solve(Matrix<Scalar> b, bool transposed) override {
    if (b.cols() == 0) return b;
    control(plain_system) = transposed ? 0 : 1;
    handle_.nrhs = static_cast<int>(b.cols());
    for (int retry = 0;; ++retry) {
      control(right_side_block) = std::min(handle_.nrhs, widest_block_);
      std::optional<Matrix<Scalar>> x = layout_.comm().size() > 1 ? solve_distributed(b) : solve_alone(b);
      if (x) return *std::move(x);
      if (retry == most_retries || !short_of_work_space(handle_.infog[0])) fail();
      // The solve has the room that the factorisation has left, and takes less for fewer vectors at once.
      if (control(right_side_block) > 1) {
        widest_block_ = (control(right_side_block) + 3) / 4;
      } else {
        add_work_space();
        if (factorized() < 0) fail();
      }
    }
  }

  RowBlocks<Scalar> take_schur_complement() override {
    // MUMPS fills the lower triangle by rows.
    schur_.transposeInPlace();
    RowBlocks<Scalar> blocks;
    if (layout_.comm().is_root()) blocks.push_back({0, mirrored(std::move(schur_))});
    return blocks;
  }

  [[nodiscard]] Index negative_pivots() const override { return handle_.infog[11]; }

 private:
  static constexpr int most_retries = 8;

  void add_work_space() { control(extra_work_space) = 2 * control(extra_work_space) + 20; }

  /// Returns the status. Delayed pivots can outgrow what the analysis foresaw.
  int factorized() {
    layout_.comm().agree([&] {
      if (layout_.comm().is_root()) schur_.setZero(std::ssize(kept_), std::ssize(kept_));
    });
    handle_.schur = pointer(schur_.data());
    int status = run(factorization);
    for (int retry = 0; retry < most_retries && short_of_work_space(status); ++retry) {
      add_work_space();
      status = run(factorization);
    }
    return status;
  }

  /// These two give nothing if MUMPS fails.
  std::optional<Matrix<Scalar>> solve_alone(Matrix<Scalar> b) {
    handle_.lrhs = handle_.n;
    handle_.rhs = pointer(b.data());
    return run(solution) >= 0 ? std::optional(std::move(b)) : std::nullopt;
  }

  std::optional<Matrix<Scalar>> solve_distributed(Matrix<Scalar>& b) {
    // MUMPS wants arrays even from a rank that has no rows.
    if (b.rows() == 0) b.setZero(1, b.cols());
    own_rows_.reserve(1);
    control(right_side_input) = 10;
    handle_.nloc_rhs = static_cast<int>(own_rows_.size());
    handle_.lrhs_loc = static_cast<int>(b.rows());
    handle_.irhs_loc = own_rows_.data();
    handle_.rhs_loc = pointer(b.data());
    const int pivots = handle_.info[22];
    std::vector<int> rows(std::max(pivots, 1));
    Matrix<Scalar> x(rows.size(), b.cols());
    control(solution_output) = 1;
    handle_.lsol_loc = static_cast<int>(rows.size());
    handle_.isol_loc = rows.data();
    handle_.sol_loc = pointer(x.data());
    if (run(solution) < 0) return {};
    rows.resize(pivots);
    for (int& row : rows) --row;
    auto& [known_rows, transfer] = distributions_.at(control(plain_system));
    if (layout_.comm().any(!transfer || rows != known_rows)) transfer.emplace(layout_, known_rows = rows);
    return transfer->template push<Scalar>(x.topRows(pivots));
  }

  int& control(Control number) { return handle_.icntl[number - 1]; }
  static auto pointer(Scalar* values) { return reinterpret_cast<decltype(Handle::a)>(values); }

  /// Returns INFOG(1), which is the same on every rank.
  int run(Job job) {
    handle_.job = job;
    if constexpr (is_complex<Scalar>) {
      zmumps_c(&handle_);
    } else {
      dmumps_c(&handle_);
    }
    return handle_.infog[0];
  }

  /// False for a singular matrix.
  bool check(int status) const {
    if (status < 0 && !singular(status)) fail();
    return status >= 0;
  }

  [[noreturn]] void fail() const {
    if (out_of_memory(handle_.infog[0])) report_memory();
    throw SolveError(
        fmt::format("MUMPS failed with INFOG(1) = {} and INFOG(2) = {}", handle_.infog[0], handle_.infog[1]));
  }

  [[noreturn]] void report_memory() const {
    const double gibibytes = 1e6 / 0x1p30;
    throw SolveError(fmt::format(
        "out of memory: the factorisation of order {} needs about {:.3g} GiB, up to {:.3g} GiB of it on one "
        "of {} "
        "ranks. Use more machines, or for a sweep a larger --group-size",
        handle_.n, handle_.infog[16] * gibibytes, handle_.infog[15] * gibibytes, layout_.comm().size()));
  }

  Handle handle_{};
  Layout layout_;
  std::vector<int> row_, column_, position_, own_rows_, kept_;
  /// In case a solve needs a factorisation with more room.
  std::vector<Scalar> values_;
  bool analysed_ = false;
  int widest_block_ = 64;
  Matrix<Scalar> schur_;
  /// From MUMPS's own distribution to the layout. It follows the pivots, so it is another for the transpose.
  std::array<std::pair<std::vector<Row>, std::optional<Transfer>>, 2> distributions_;
};

}  // namespace

template <class Scalar>
std::unique_ptr<Factorization<Scalar>> make_mumps(Sparsity sparsity) {
  return std::make_unique<Mumps<Scalar>>(std::move(sparsity));
}

template std::unique_ptr<Factorization<double>> make_mumps(Sparsity);
template std::unique_ptr<Factorization<Complex>> make_mumps(Sparsity);

}  // namespace isotrope
