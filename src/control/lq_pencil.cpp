#include "control/lq_pencil.hpp"

#include <numeric>

#include "core/blocks.hpp"
#include "core/structure.hpp"
#include "kernels/factorizations.hpp"
#include "structured/accuracy.hpp"
#include "structured/even_pencil.hpp"
#include "structured/hamiltonian_methods.hpp"
#include "structured/opposite.hpp"

namespace isotrope {
namespace {

template <class Scalar>
bool takes_matrix(const BalancedLq<Scalar>& problem, LqRoute route) {
  return (route == LqRoute::fastest || route == LqRoute::limiting) && has_hamiltonian_matrix(problem);
}

/// H = [A 0; −Q −Aᴴ] − [B; −S]·R⁻¹·[Sᴴ Bᴴ], which is (8) of the paper with E = I, and the map
/// u = −R⁻¹(Sᴴx + Bᴴμ) from the state and the costate.
template <class Scalar>
struct HamiltonianMatrix {
  Matrix<Scalar> h;
  Matrix<Scalar> to_input;

  explicit HamiltonianMatrix(const LqProblem<Scalar>& p) : h(2 * p.a.rows(), 2 * p.a.rows()) {
    const Index n = p.a.rows();
    const Matrix<Scalar> coupling = stacked<Scalar>(p.cross, p.b);
    to_input = -Lu<Scalar>(p.r).solve(coupling.adjoint());
    h << p.a, Matrix<Scalar>::Zero(n, n), -p.q, -p.a.adjoint();
    h += j_times(coupling) * to_input;
    if (!h.allFinite()) throw SolveError("the entries of the problem span more than a double can hold");
    impose_structure(h, Structure::hamiltonian);
  }
};

/// The embedding (19). Its unknowns are (x, u1, μ, u2), where (u1, u2) is u with an idle input added if that
/// makes their number even.
template <class Scalar>
class Embedding {
 public:
  explicit Embedding(const BalancedLq<Scalar>& problem) : p_(problem), order_(2 * n_ + inputs_) {
    std::iota(order_.begin(), order_.end(), 0);
    std::rotate(order_.begin() + n_ + inputs_ / 2, order_.begin() + n_ + inputs_, order_.end());
  }

  [[nodiscard]] EvenPencil<Scalar> pencil(LqRoute route) const {
    // In the order (x, u, μ), K = [W Gᴴ; G 0] and M = [0 −Fᴴ; F 0] for the system F·d(x, u)/dt = G·(x, u).
    const Index size = std::ssize(order_);
    Matrix<Scalar> k = Matrix<Scalar>::Zero(size, size);
    Matrix<Scalar> m = k;
    k.bottomLeftCorner(n_, n_) = p_.a;
    k.block(n_ + inputs_, n_, n_, m_) = p_.b;
    m.bottomLeftCorner(n_, n_) = p_.e_times(Matrix<Scalar>::Identity(n_, n_));
    if (p_.time == Time::discrete) std::tie(k, m) = std::pair<Matrix<Scalar>, Matrix<Scalar>>(k - m, k + m);
    k.block(0, n_, n_, m_) = p_.cross;
    k += k.adjoint().eval();
    m -= m.adjoint().eval();
    k.topLeftCorner(n_, n_) = p_.q;
    k.block(n_, n_, m_, m_) = p_.r;
    if (inputs_ > m_) k(n_ + m_, n_ + m_) = k.cwiseAbs().maxCoeff();
    EvenPencil<Scalar> pencil(SkewPart::plain, j_times(m(order_, order_)), j_times(k(order_, order_)));
    if (route != LqRoute::singular) pencil.infinite = inputs_;
    return pencil;
  }

  [[nodiscard]] LqSubspace<Scalar> split(const Subspace<Scalar>& subspace) const {
    Matrix<Scalar> basis = subspace.basis;
    basis(order_, Eigen::all) = subspace.basis;
    return {Status(subspace), basis.topRows(n_), basis.middleRows(n_, m_), basis.bottomRows(n_),
            subspace.residual};
  }

 private:
  const BalancedLq<Scalar>& p_;
  Index n_ = p_.a.rows();
  Index m_ = p_.b.cols();
  Index inputs_ = m_ + m_ % 2;
  std::vector<Index> order_;
};

}  // namespace

template <class Scalar>
bool has_hamiltonian_matrix(const BalancedLq<Scalar>& problem) {
  constexpr double well_conditioned = 1e-3;  // Solving with R then costs three digits at most.
  return problem.time == Time::continuous && problem.standard() &&
         Lu<Scalar>(problem.r).reciprocal_condition() >= well_conditioned;
}

template <class Scalar>
LqSubspace<Scalar> lq_subspace(const BalancedLq<Scalar>& problem, LqRoute route) {
  const Index n = problem.a.rows();
  if (n == 0) return {{}, {}, Matrix<Scalar>(problem.b.cols(), 0)};
  if (!takes_matrix(problem, route)) {
    const Embedding<Scalar> embedding(problem);
    bool sensitive = false;
    LqSubspace<Scalar> subspace = embedding.split(
        stable_subspace(embedding.pencil(route), route == LqRoute::singular ? &sensitive : nullptr));
    subspace.sensitive = sensitive;
    return subspace;
  }
  const HamiltonianMatrix<Scalar> matrix(problem);
  Subspace<Scalar> found;
  if constexpr (is_complex<Scalar>)
    found = stable_subspace(
        EvenPencil<Complex>(SkewPart::plain, ComplexMatrix::Identity(2 * n, 2 * n), matrix.h));
  else
    found = block_method_subspace(matrix.h, route == LqRoute::limiting);
  return {Status(found), found.basis.topRows(n), matrix.to_input * found.basis, found.basis.bottomRows(n),
          found.residual};
}

/// With z = (x(k + 1) + x(k))/2 and ż = (x(k + 1) − x(k))/2, the state is x = M(2z − Bu) for M = (A + I)⁻¹.
/// So ż = (I − 2M)z + MBu, and xᵀXx grows in a step as zᵀ(2X)z does in unit time. −A and −B have the same X.
std::optional<RealMatrix> cayley_solution(const BalancedLq<double>& problem) try {
  constexpr double well_conditioned = 1e-5;  // The new R has its square, which leaves Newton a few digits.
  const Index n = problem.a.rows();
  if (n == 0 || problem.time != Time::discrete || !problem.standard()) return {};
  const RealMatrix identity = RealMatrix::Identity(n, n);
  const Lu<double> plus(identity + problem.a);
  const Lu<double> minus(identity - problem.a);
  const double of_plus = plus.reciprocal_condition();
  const double of_minus = minus.reciprocal_condition();
  if (!(std::max(of_plus, of_minus) >= well_conditioned)) return {};
  const RealMatrix twice_m = (of_plus >= of_minus ? plus : minus).solve(2 * identity);
  const RealMatrix b = twice_m * problem.b * (of_plus >= of_minus ? 0.5 : -0.5);
  const RealMatrix coupling = problem.cross - RealMatrix(problem.q * b);
  const RealMatrix r = problem.r - b.transpose() * coupling - problem.cross.transpose() * b;
  const HamiltonianMatrix<double> matrix({identity - twice_m, b,
                                          twice_m.transpose() * RealMatrix(problem.q * twice_m), r,
                                          twice_m.transpose() * coupling});
  const Subspace<double> found = block_method_subspace(matrix.h, false);
  if (found.basis.cols() != n) return {};
  RealMatrix x = Lu<double>(found.basis.topRows(n)).solve_adjoint(found.basis.bottomRows(n).transpose()) / 2;
  impose_structure(x, Structure::hermitian);
  return x;
} catch (const SolveError&) {
  return {};
}

template <class Scalar>
void warn_of_poles(Status& status, const BalancedLq<Scalar>& problem, const std::vector<Complex>& poles) {
  const EvenPencil<Scalar> pencil = Embedding<Scalar>(problem).pencil(LqRoute::singular);
  std::vector<Scaled> scaled;
  for (const Complex pole : poles) scaled.emplace_back(pole, -pencil.exponent);
  warn_of_errors(status, std::vector<Scaled>(poles.begin(), poles.end()),
                 eigenvalue_errors<Scalar>({{pencil.k}, {pencil.m, -1}}, scaled, pencil.exponent));
}

template <class Scalar>
std::vector<Complex> lq_eigenvalues(const BalancedLq<Scalar>& problem, LqRoute route) {
  if (problem.a.size() == 0) return {};
  if (!takes_matrix(problem, route))
    return finite_spectrum(even_eigenvalues(Embedding<Scalar>(problem).pencil(route))).values;
  const Matrix<Scalar> h = HamiltonianMatrix<Scalar>(problem).h;
  if constexpr (is_complex<Scalar>)
    return even_eigenvalues(EvenPencil<Complex>(SkewPart::unit, {}, h));
  else
    return urv_eigenvalues(h);
}

template void warn_of_poles(Status&, const BalancedLq<double>&, const std::vector<Complex>&);
template void warn_of_poles(Status&, const BalancedLq<Complex>&, const std::vector<Complex>&);
template bool has_hamiltonian_matrix(const BalancedLq<double>&);
template bool has_hamiltonian_matrix(const BalancedLq<Complex>&);
template LqSubspace<double> lq_subspace(const BalancedLq<double>&, LqRoute);
template LqSubspace<Complex> lq_subspace(const BalancedLq<Complex>&, LqRoute);
template std::vector<Complex> lq_eigenvalues(const BalancedLq<double>&, LqRoute);
template std::vector<Complex> lq_eigenvalues(const BalancedLq<Complex>&, LqRoute);

}  // namespace isotrope
