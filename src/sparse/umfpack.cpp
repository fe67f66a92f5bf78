/// Sparse LU on one rank, by UMFPACK's routines with long indices.
#if ISOTROPE_UMFPACK
#include <fmt/core.h>
#include <umfpack.h>

#include "isotrope/core/errors.hpp"
#include "sparse/factorization.hpp"

namespace isotrope {
namespace {

using Long = SuiteSparse_long;

template <class Scalar>
class Umfpack final : public Factorization<Scalar> {
 public:
  explicit Umfpack(Sparsity sparsity) : n_(sparsity.layout.order()), order_(n_) {
    if (sparsity.layout.comm().size() > 1) throw InputError("UMFPACK runs on one rank only: choose MUMPS");
    for (Long i = 0; i < n_; ++i) order_[sparsity.position.empty() ? i : sparsity.position[i]] = i;
    compress(sparsity);
    umfpack_dl_defaults(control_);
    control_[UMFPACK_STRATEGY] = UMFPACK_STRATEGY_SYMMETRIC;
    // Refinement would make each solve two to four times slower. Callers check their own residuals.
    control_[UMFPACK_IRSTEP] = 0;
    // Without it, the default of 0.001 lets the factors grow enough to cost digits.
    control_[UMFPACK_SYM_PIVOT_TOLERANCE] = 0.1;
    control_[UMFPACK_PIVOT_TOLERANCE] = 0.5;
    control_[UMFPACK_BLOCK_SIZE] = 64;
  }
  Umfpack(const Umfpack&) = delete;
  Umfpack& operator=(const Umfpack&) = delete;
  ~Umfpack() override {
    free_numeric();
    is_complex<Scalar> ? umfpack_zl_free_symbolic(&symbolic_) : umfpack_dl_free_symbolic(&symbolic_);
  }

  bool factorize(std::vector<Scalar> values) override {
    std::vector<Scalar> entries(rows_.size());
    for (std::size_t k = 0; k < values.size(); ++k) entries[place_[k]] += values[k];
    for (std::size_t k = 0; k < mirrored_.size(); ++k)
      entries[place_[values.size() + k]] += values[mirrored_[k]];
    values = std::vector<Scalar>();
    if (entries.empty()) return false;
    const auto* a = reinterpret_cast<const double*>(entries.data());
    const Long* starts = starts_.data();
    const Long* rows = rows_.data();
    if (symbolic_ == nullptr) {
      check(is_complex<Scalar>
                ? umfpack_zl_qsymbolic(n_, n_, starts, rows, a, nullptr, order_.data(), &symbolic_, control_,
                                       info_)
                : umfpack_dl_qsymbolic(n_, n_, starts, rows, a, order_.data(), &symbolic_, control_, info_));
      bytes_needed_ = info_[UMFPACK_SYMMETRIC_LUNZ] * sizeof(Scalar);
    }
    free_numeric();
    return check(is_complex<Scalar>
                     ? umfpack_zl_numeric(starts, rows, a, nullptr, symbolic_, &numeric_, control_, info_)
                     : umfpack_dl_numeric(starts, rows, a, symbolic_, &numeric_, control_, info_));
  }

  Matrix<Scalar> solve(Matrix<Scalar> b, bool transposed) override {
    const int system = transposed ? UMFPACK_Aat : UMFPACK_A;
    Matrix<Scalar> x(n_, b.cols());
    for (Index j = 0; j < b.cols(); ++j) {
      const auto* in = reinterpret_cast<const double*>(b.col(j).data());
      auto* out = reinterpret_cast<double*>(x.col(j).data());
      check(is_complex<Scalar>
                ? umfpack_zl_solve(system, nullptr, nullptr, nullptr, nullptr, out, nullptr, in, nullptr,
                                   numeric_, control_, info_)
                : umfpack_dl_solve(system, nullptr, nullptr, nullptr, out, in, numeric_, control_, info_));
    }
    return x;
  }

 private:
  /// Finds the compressed columns, with both triangles, and the place of each entry in them.
  void compress(const Sparsity& sparsity) {
    std::vector<Long> row(sparsity.row.begin(), sparsity.row.end());
    std::vector<Long> column(sparsity.column.begin(), sparsity.column.end());
    for (std::size_t k = 0; sparsity.symmetry != SystemKind::general && k < sparsity.row.size(); ++k) {
      if (sparsity.row[k] == sparsity.column[k]) continue;
      mirrored_.push_back(k);
      row.push_back(sparsity.column[k]);
      column.push_back(sparsity.row[k]);
    }
    if (row.empty()) return;
    starts_.resize(n_ + 1);
    rows_.resize(row.size());
    place_.resize(row.size());
    check(umfpack_dl_triplet_to_col(n_, n_, std::ssize(row), row.data(), column.data(), nullptr,
                                    starts_.data(), rows_.data(), nullptr, place_.data()));
    rows_.resize(starts_.back());
  }

  /// False for a singular matrix.
  bool check(Long status) const {
    if (status == UMFPACK_ERROR_out_of_memory) {
      throw SolveError(
          fmt::format("out of memory: UMFPACK needs at least {:.3g} GiB for order {}. MUMPS needs less",
                      std::max(bytes_needed_, 16.0 * static_cast<double>(place_.size())) / 0x1p30, n_));
    }
    if (status < 0) throw SolveError(fmt::format("UMFPACK failed with status {}", status));
    return status != UMFPACK_WARNING_singular_matrix;
  }

  void free_numeric() {
    is_complex<Scalar> ? umfpack_zl_free_numeric(&numeric_) : umfpack_dl_free_numeric(&numeric_);
  }

  Long n_;
  std::vector<Long> order_, starts_, rows_, place_;
  std::vector<std::size_t> mirrored_;
  double control_[UMFPACK_CONTROL] = {};
  double info_[UMFPACK_INFO] = {};
  double bytes_needed_ = 0;
  void* symbolic_ = nullptr;
  void* numeric_ = nullptr;
};

}  // namespace

template <class Scalar>
std::unique_ptr<Factorization<Scalar>> make_umfpack(Sparsity sparsity) {
  return std::make_unique<Umfpack<Scalar>>(std::move(sparsity));
}

template std::unique_ptr<Factorization<double>> make_umfpack(Sparsity);
template std::unique_ptr<Factorization<Complex>> make_umfpack(Sparsity);

}  // namespace isotrope
#endif
