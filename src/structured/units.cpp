#include "structured/units.hpp"

#include "core/structure_advice.hpp"
#include "kernels/symplectic_balance.hpp"

namespace isotrope {
namespace {

/// The spaces between the factors: factor i stands between the spaces i and i + 1.
std::vector<Balancing::Space> spaces_of(ProblemKind kind, Index order, std::size_t count,
                                        Balancing& balancing) {
  using enum ProblemKind;
  // A space scales the rows of the factor after it, and its inverse the columns of the one before.
  const auto free = [&] { return balancing.space(order); };
  const auto symplectic = [&] { return balancing.symplectic_space(order / 2); };
  if (kind == hamiltonian) return {symplectic()};
  if (kind == hamiltonian_pencil || kind == symplectic_pencil) return {free(), symplectic()};
  std::vector<Balancing::Space> spaces = {free()};
  if (kind != product) spaces.push_back(Balancing::inverse(spaces[0]));
  if (kind == even_factored) spaces.push_back(symplectic());
  while (spaces.size() < count) spaces.push_back(free());
  return spaces;
}

/// Scales on from `start` to the least norm, and returns log₂ of that norm.
double to_least_norm(RealMatrix moduli, Exponents& start) {
  const int exponent = equilibrate<double>(-start, moduli, start);
  start += balance_hamiltonian(moduli).unaryExpr([](double scale) { return std::ilogb(scale); });
  return exponent + std::log2(moduli.norm());
}

/// A similarity is judged by the norm that it leaves. The fit of the logarithms also raises couplings that
/// are tiny by nature, which harms the condition of close eigenvalues, so it has to earn its place.
Exponents best_similarity(const RealMatrix& moduli, Exponents fitted) {
  constexpr double worthwhile = 0.25;  // In bits.
  Exponents plain = Exponents::Zero(fitted.size());
  return to_least_norm(moduli, fitted) + worthwhile < to_least_norm(moduli, plain) ? fitted : plain;
}

}  // namespace

template <class Scalar>
Units balanced_units(ProblemKind kind, const Factors<Scalar>& factors, bool balance) {
  Balancing balancing;
  const std::size_t count = factors.size();
  const auto spaces = spaces_of(kind, factors[0].matrix.rows(), count, balancing);
  const auto rows = [&](std::size_t i) { return spaces[factors[i].exponent > 0 ? i : (i + 1) % count]; };
  const auto columns = [&](std::size_t i) {
    return Balancing::inverse(spaces[factors[i].exponent > 0 ? (i + 1) % count : i]);
  };
  const Balancing::Size common = balancing.size();
  for (std::size_t i = 0; balance && i < count; ++i) {
    balancing.add<Scalar>(factors[i].matrix, rows(i), columns(i),
                          kind == ProblemKind::symplectic_pencil ? common : balancing.size());
  }
  Units units{.changed = balance && balancing.solve()};
  for (std::size_t i = 0; i < count; ++i) {
    units.rows.push_back(balancing.exponents(rows(i)));
    units.columns.push_back(balancing.exponents(columns(i)));
  }
  if (kind == ProblemKind::hamiltonian && units.changed) {
    units.columns[0] = best_similarity(factors[0].matrix.cwiseAbs(), units.columns[0]);
    units.rows[0] = -units.columns[0];
  }
  return units;
}

template <class Scalar>
ScaledProblem<Scalar>::ScaledProblem(Factors<Scalar> given, const Units& units) : factors(std::move(given)) {
  for (std::size_t i = 0; i < factors.size(); ++i)
    exponent += factors[i].exponent * equilibrate(units.rows[i], factors[i].matrix, units.columns[i]);
}

template <class Scalar>
ScaledProblem<Scalar>::ScaledProblem(Factors<Scalar> given) : factors(std::move(given)) {
  const Exponents none = Exponents::Zero(factors[0].matrix.rows());
  for (auto& [a, sign] : factors) exponent += sign * equilibrate(none, a, none);
}

template <class Scalar>
void require_structure_in_units(ConstView<Scalar> given, Matrix<Scalar> structured, const Exponents& rows,
                                const Exponents& columns, std::string_view complaint, double tolerance) {
  if (given == structured) return;
  const Matrix<Scalar> difference = 2 * (given - structured);
  const int exponent = equilibrate(rows, structured, columns);
  RealMatrix relative = rescaled(rows, difference, columns, -exponent).cwiseAbs();
  // A similarity cannot even out the lines, so each defect is measured against its own two.
  if (rows == -columns) {
    const RealVector sizes = structured.cwiseAbs().rowwise().maxCoeff().cwiseMax(
        structured.cwiseAbs().colwise().maxCoeff().transpose());
    const RealVector weights = (sizes.array() > 0).select(sizes.cwiseSqrt().cwiseInverse(), 1);
    relative = weights.asDiagonal() * relative * weights.asDiagonal();
  }
  const Defect defect = largest_defect(relative, 1);
  if (defect.size == 0) return;
  const double size = std::abs(difference(defect.row, defect.column));
  require_locally_small({size, size / defect.size, defect.row, defect.column}, complaint, tolerance);
}

template Units balanced_units(ProblemKind, const Factors<double>&, bool);
template Units balanced_units(ProblemKind, const Factors<Complex>&, bool);
template struct ScaledProblem<double>;
template struct ScaledProblem<Complex>;
template void require_structure_in_units<double>(ConstRealView, RealMatrix, const Exponents&,
                                                 const Exponents&, std::string_view, double);
template void require_structure_in_units<Complex>(ConstComplexView, ComplexMatrix, const Exponents&,
                                                  const Exponents&, std::string_view, double);

}  // namespace isotrope
