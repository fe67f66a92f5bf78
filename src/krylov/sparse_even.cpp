/// SHIRA on sparse matrices: checks, balances and orders them, and picks the cheapest factorisation of Q(σ).
#include <numeric>
#include <utility>

#include "core/blocks.hpp"
#include "core/counting.hpp"
#include "core/structure.hpp"
#include "isotrope/core/errors.hpp"
#include "krylov/even_quadratic.hpp"
#include "krylov/pairs.hpp"
#include "krylov/shira.hpp"
#include "sparse/factorization.hpp"
#include "sparse/ordering.hpp"
#include "sparse/sparse_units.hpp"
#include "sparse/symmetry.hpp"
#include "sparse/terms.hpp"

namespace isotrope {
namespace {

/// Q(0) = K is symmetric and often definite, and Q(σ) is real for a real σ. Only one factorisation is held.
class SparseEven final : public EvenQuadratic {
 public:
  SparseEven(const Terms& terms, SparseSolver solver, double unit)
      : terms_(terms), solver_(solver), unit_(unit), norms_(terms.count()) {
    for (Index which = 0; double& norm : norms_) {
      const auto values = terms.term(which++).real();
      norm = std::sqrt(
          layout().comm().sum(std::inner_product(values.begin(), values.end(), values.begin(), 0.0)));
    }
  }

  [[nodiscard]] const Layout& layout() const override { return terms_.layout(); }
  [[nodiscard]] const RealVector& norms() const override { return norms_; }
  [[nodiscard]] double unit() const override { return unit_; }
  [[nodiscard]] RealMatrix times(Coefficient which, const RealMatrix& x) const override {
    return terms_.term(which).times<double>(x);
  }
  [[nodiscard]] ComplexMatrix times(Coefficient which, const ComplexMatrix& x) const override {
    return terms_.term(which).times<Complex>(x);
  }

  bool factorize(Complex shift) override {
    SparseMatrix q = terms_.make_sum(shift.imag() != 0);
    terms_.add_up(ComplexVector{{shift * shift, shift, 1.0}}, q);
    if (shift.imag() != 0) {
      real_.reset();
      return refactorize(complex_, SystemKind::general, q);
    }
    complex_.reset();
    if (shift != 0.0) return refactorize(real_, SystemKind::general, q);
    return (may_be_definite(q) && refactorize(real_, SystemKind::definite, q)) ||
           refactorize(real_, SystemKind::symmetric, q);
  }

  RealMatrix solve(RealMatrix b, bool transposed) override { return real_->solve(std::move(b), transposed); }

  ComplexMatrix solve(ComplexMatrix b, bool transposed) override {
    if (complex_) return complex_->solve(std::move(b), transposed);
    if (!layout().comm().any(!b.imag().isZero(0))) return real_->solve(b.real(), transposed);
    return complex_columns(real_->solve(real_columns(b), transposed));
  }

 private:
  /// Whether Cholesky's factorisation is worth a try.
  [[nodiscard]] bool may_be_definite(const SparseMatrix& q) const {
    return solver_ == SparseSolver::automatic && !layout().comm().any(!(q.diagonal().array() > 0).all());
  }

  /// Keeps the analysis as long as the kind stays the same.
  template <class Scalar>
  bool refactorize(std::unique_ptr<Factorization<Scalar>>& factors, SystemKind kind, const SparseMatrix& q) {
    const bool fresh = std::exchange(kind_, kind) != kind || !factors;
    if (fresh) factors.reset();
    Sparsity sparsity{layout(), kind};
    std::vector<Scalar> values;
    terms_.pattern().for_each([&](std::size_t at, Row i, Row j) {
      if (kind != SystemKind::general && j > i) return;
      if (fresh) sparsity.row.push_back(i), sparsity.column.push_back(j);
      if constexpr (is_complex<Scalar>)
        values.push_back(q.at(at));
      else
        values.push_back(q.real()[at]);
    });
    if (!factors) factors = make_factorization<Scalar>(std::move(sparsity), solver_);
    return factors->factorize(std::move(values));
  }

  const Terms& terms_;
  SparseSolver solver_;
  double unit_;
  RealVector norms_;
  SystemKind kind_ = SystemKind::general;
  std::unique_ptr<Factorization<double>> real_;
  std::unique_ptr<Factorization<Complex>> complex_;
};

/// Takes the vectors and their residuals to the caller's units.
void restore_units(const EvenQuadratic& problem, const SparseUnits& units, const std::vector<Row>& number,
                   Spectrum& spectrum) {
  for (Index j = 0; j < spectrum.vectors.cols(); j += 2) {
    const Complex lambda = spectrum.values[j] / problem.unit();
    const ComplexMatrix r = opposite_images(problem, spectrum.vectors.middleCols(j, 2), lambda);
    for (const Index own : {j, j + 1}) {
      ComplexVector x = spectrum.vectors.col(own);
      spectrum.residuals[own] =
          units.restore(problem.layout(), number, x, r.col(own - j)) / size_at(lambda, units.norms().data());
      spectrum.vectors.col(own) = x;
    }
  }
}

/// Divides λ by the power of 2 at which the leading coefficient and K are about as large, and returns it.
double normalize_time(std::vector<Entries>& terms, const Comm& comm) {
  const Exponents none = Exponents::Zero(terms[0].rows);
  const auto bits = [&](int term) { return comm.max(largest_logarithm(terms[term], none)); };
  const double size = std::isfinite(bits(0)) ? (bits(2) - bits(0)) / 2 : bits(2) - bits(1);
  constexpr double widest = 1000;
  const int exponent = std::isfinite(size) ? static_cast<int>(std::clamp(size, -widest, widest)) : 0;
  rescale(terms[0], none, 2 * exponent);
  rescale(terms[1], none, exponent);
  return std::ldexp(1.0, exponent);
}

/// M, G and K have their structure exactly, and row i is to become row `number[i]`.
Spectrum sparse_shira(std::vector<Entries> terms, const std::vector<Row>& number, std::vector<Row> rows,
                      const Comm& comm, PairsOptions options, bool balance) {
  const Layout layout(comm, {terms.front().rows});
  const double unit = normalize_time(terms, comm);
  const SparseUnits units({&terms[0], &terms[1], &terms[2]}, comm, balance);
  options.start = units.local_guess(layout, number, shared_start(options, layout.order(), comm));
  // Products with single terms are the rule here, and sums the exception.
  constexpr double small_share = 0.7;
  const Terms ordered(std::move(terms), number, layout, small_share);
  SparseEven problem(ordered, options.solver, unit);
  Spectrum spectrum = shira(problem, options);
  if (units.changed()) restore_units(problem, units, number, spectrum);
  for (Row& row : rows) row = number[row];
  spectrum.vectors = Transfer(layout, std::move(rows)).pull<Complex>(spectrum.vectors);
  return spectrum;
}

/// sign·J·A, under a name that makes the checks of its symmetry speak of A's structure.
Entries times_unit_j(Entries a, double sign, const std::string& complaint, const Comm& comm) {
  if (a.complex) throw InputError(a.name + " is complex, but SHIRA needs a real problem: leave out --pairs");
  require_even_order({a.rows, a.columns}, a.name);
  require_finite(a, comm);
  a = in_full(std::move(a));
  const Row n = a.rows / 2;
  for (std::size_t k = 0; k < a.row.size(); ++k) {
    a.real[k] *= a.row[k] < n ? -sign : sign;
    a.row[k] += a.row[k] < n ? n : -n;
  }
  a.name += complaint;
  return a;
}

/// The diagonal of J·H is often small or 0. So the rows i and n + i are ordered as one, to pivot on each
/// other.
std::vector<Row> ordered_in_pairs(const std::vector<Entries>& terms, const Comm& comm) {
  const Row n = terms.front().rows / 2;
  std::vector<Row> number = counting<Row>(2 * std::size_t(n));
  for (Row& row : number) row %= n;
  const std::vector<Row> position = nested_dissection(terms, number, n, comm);
  for (Row i = 0; i < 2 * n; ++i) number[i] = 2 * position[i % n] + i / n;
  return number;
}

}  // namespace

Spectrum gyroscopic_pairs(Entries m, Entries g, Entries k, const std::vector<Row>& rows, const Comm& comm,
                          const PairsOptions& options, bool balance) {
  require_valid_for_shira(options);
  require_room(m, comm);
  for (const Entries* matrix : {&m, &g, &k}) {
    if (matrix->complex) throw InputError(matrix->name + " is complex, but a gyroscopic problem is real");
    require_same_size({m.rows, m.columns}, m.name, {matrix->rows, matrix->columns}, matrix->name);
  }
  std::vector<Entries> terms;
  terms.push_back(require_symmetric(std::move(m), comm, options.structure_tolerance));
  terms.push_back(require_skew_symmetric(std::move(g), comm, options.structure_tolerance));
  terms.push_back(require_symmetric(std::move(k), comm, options.structure_tolerance));
  const Row order = terms.front().rows;
  const std::vector<Row> number = nested_dissection(terms, counting<Row>(order), order, comm);
  return sparse_shira(std::move(terms), number, rows, comm, options, balance);
}

Spectrum hamiltonian_pairs(std::optional<Entries> s, Entries h, const std::vector<Row>& rows,
                           const Comm& comm, const PairsOptions& options, bool balance) {
  require_valid_for_shira(options);
  require_room(h, comm);
  const Row order = h.rows;
  if (s) {
    require_same_size({s->rows, s->columns}, s->name, {h.rows, h.columns}, h.name);
  } else {
    s = Entries{"S", order, order};
    for (Row i = comm.rank(); i < order; i += comm.size()) s->add(i, i, 1);
  }
  std::vector<Entries> terms(3, {.rows = order, .columns = order, .symmetric = true});
  terms[2] = require_symmetric(times_unit_j(std::move(h), 1, " is not Hamiltonian, as J·H", comm), comm,
                               options.structure_tolerance);
  terms[1] = require_skew_symmetric(times_unit_j(*std::move(s), -1, " is not skew-Hamiltonian, as J·S", comm),
                                    comm, options.structure_tolerance);
  const std::vector<Row> number = ordered_in_pairs(terms, comm);
  return sparse_shira(std::move(terms), number, rows, comm, options, balance);
}

}  // namespace isotrope
