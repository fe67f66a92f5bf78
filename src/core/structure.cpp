#include "core/structure.hpp"

#include <array>
#include <cmath>

#include <fmt/core.h>

#include "core/huge_pages.hpp"
#include "core/scalars.hpp"
#include "core/structure_advice.hpp"
#include "isotrope/core/errors.hpp"

namespace isotrope {
namespace {

/// A structure ties each entry to one mirror entry.
struct Rule {
  std::string_view name;
  double sign;
  bool conjugated;
  bool uses_j;
};

Rule rule_of(Structure structure) {
  constexpr std::array<Rule, 6> rules = {{{"symmetric", 1, false, false},
                                          {"skew-symmetric", -1, false, false},
                                          {"Hermitian", 1, true, false},
                                          {"skew-Hermitian", -1, true, false},
                                          {"Hamiltonian", 1, true, true},
                                          {"skew-Hamiltonian", -1, true, true}}};
  return rules.at(static_cast<std::size_t>(structure));
}

/// Makes each entry and its mirror entry agree, and returns the largest difference that there was.
template <class Scalar>
Defect average_with_mirror(View<Scalar> a, const Rule& rule) {
  const Index order = a.rows();
  const Index half = rule.uses_j ? order / 2 : 0;
  // It is A with its block columns exchanged that is symmetric, up to signs.
  const auto across = [&](Index i) { return i < half ? i + half : i - half; };
  const auto mirrored = [&](Scalar x) { return rule.conjugated ? Eigen::numext::conj(x) : x; };
  Defect worst;
  for (Index j = 0; j < order; ++j) {
    for (Index i = 0; i <= j; ++i) {
      const double sign = (i < half) == (j < half) ? rule.sign : -rule.sign;
      Scalar& entry = a(i, across(j));
      Scalar& mirror = a(j, across(i));
      const Scalar demanded = sign * mirrored(mirror);
      if (entry == demanded) continue;
      if (const double size = std::abs(entry - demanded); size > worst.size) worst = {size, 0, i, across(j)};
      entry = 0.5 * entry + 0.5 * demanded;
      mirror = sign * mirrored(entry);
    }
  }
  return worst;
}

template <class Scalar>
void check_finite(ConstView<Scalar> a, std::string_view name) {
  for (Index j = 0; j < a.cols(); ++j) {
    for (Index i = 0; i < a.rows(); ++i) {
      if (std::isfinite(std::real(a(i, j))) && std::isfinite(std::imag(a(i, j)))) continue;
      throw InputError(fmt::format("{}: the entry at row {}, column {} is not finite", name, i + 1, j + 1));
    }
  }
}

template <class Scalar>
Defect largest_entry(ConstView<Scalar> a, double scale) {
  Defect worst{.scale = scale};
  if (a.size() > 0) worst.size = a.cwiseAbs().maxCoeff(&worst.row, &worst.column);
  return worst;
}

/// `require_structure` for either scalar. A message suggests another structure if A has that one up to the
/// square of a gross defect.
template <class Scalar>
Matrix<Scalar> checked(ConstView<Scalar> a, const Rule& rule, std::string_view name, double tolerance) {
  rule.uses_j ? require_even_order(a, name) : require_square(a, name);
  check_finite<Scalar>(a, name);
  Matrix<Scalar> result = large_matrix<Scalar>(a.rows(), a.cols());
  result = a;
  Defect defect = average_with_mirror<Scalar>(result, rule);
  if (defect.size > 0) defect.scale = largest_entry<Scalar>(a, 0).size;
  require_small(defect, fmt::format("{} is not {}", name, rule.name), tolerance, [&](Structure other) {
    result = a;
    return rule_of(other).uses_j == rule.uses_j && average_with_mirror<Scalar>(result, rule_of(other)).size <=
                                                       gross_defect * gross_defect * defect.scale;
  });
  return result;
}

std::string_view kind_of_problem(const std::function<bool(Structure)>& has) {
  using enum Structure;
  constexpr std::array<std::pair<Structure, std::string_view>, 6> kinds = {
      {{symmetric, "It is symmetric, as is a damping matrix, or the A0 of a palindromic problem"},
       {skew_symmetric,
        "It is skew-symmetric, as is the A0 of an anti-palindromic problem, or the G of a gyroscopic one"},
       {hermitian,
        "It is Hermitian, as is the A0 of a hermitian-palindromic problem, which has the conjugate transpose "
        "in place of the plain one"},
       {skew_hermitian,
        "It is skew-Hermitian, as in a problem with the conjugate transpose in place of the plain one"},
       {hamiltonian, "It is Hamiltonian, as is the H of a pencil (S, H)"},
       {skew_hamiltonian, "It is skew-Hamiltonian, as is the S of a pencil (S, H)"}}};
  for (const auto& [structure, kind] : kinds)
    if (has && has(structure)) return kind;
  return "That is no rounding error: the problem is a general one, as with damping, friction or follower "
         "forces, and needs a solver that assumes no structure";
}

[[noreturn]] void refuse_defect(const Defect& defect, std::string_view complaint, std::string_view measure,
                                double allowed, const std::function<bool(Structure)>& has) {
  const double relative = defect.size / defect.scale;
  throw InputError(fmt::format(
      "{}: the defect is {:.2e} at row {}, column {}, or {:.1e} {}, where {:g} is allowed. {}", complaint,
      defect.size, defect.row + 1, defect.column + 1, relative, measure, allowed,
      relative > gross_defect ? kind_of_problem(has)
                              : "If the data was saved with few digits, --structure-tolerance allows more"));
}

}  // namespace

void require_square(Shape a, std::string_view name) {
  if (a.rows != a.columns) {
    throw InputError(fmt::format("{} must be square, but is {} × {}", name, a.rows, a.columns));
  }
}

void require_even_order(Shape a, std::string_view name) {
  require_square(a, name);
  if (a.rows % 2 != 0) {
    throw InputError(fmt::format("{} must be of even order, but is {} × {}", name, a.rows, a.columns));
  }
}

void require_same_size(Shape a, std::string_view a_name, Shape b, std::string_view b_name) {
  if (a == b) return;
  throw InputError(fmt::format("{} and {} must have the same size, but are {} × {} and {} × {}", a_name,
                               b_name, a.rows, a.columns, b.rows, b.columns));
}

void require_size(Shape a, std::string_view name, Shape expected, std::string_view reason) {
  if (a == expected) return;
  throw InputError(fmt::format("{} is {} × {}, but its size must be {} × {} {}", name, a.rows, a.columns,
                               expected.rows, expected.columns, reason));
}

void require_finite(ConstRealView a, std::string_view name) { check_finite<double>(a, name); }
void require_finite(ConstComplexView a, std::string_view name) { check_finite<Complex>(a, name); }

RealMatrix require_structure(ConstRealView a, Structure structure, std::string_view name, double tolerance) {
  return checked<double>(a, rule_of(structure), name, tolerance);
}

ComplexMatrix require_structure(ConstComplexView a, Structure structure, std::string_view name,
                                double tolerance) {
  return checked<Complex>(a, rule_of(structure), name, tolerance);
}

void impose_structure(RealView a, Structure structure) { average_with_mirror<double>(a, rule_of(structure)); }

void impose_structure(ComplexView a, Structure structure) {
  average_with_mirror<Complex>(a, rule_of(structure));
}

Defect largest_defect(ConstRealView residual, double scale) { return largest_entry<double>(residual, scale); }

Defect largest_defect(ConstComplexView residual, double scale) {
  return largest_entry<Complex>(residual, scale);
}

void require_small(const Defect& defect, std::string_view complaint, double tolerance) {
  require_small(defect, complaint, tolerance, {});
}

void require_small(const Defect& defect, std::string_view complaint, double tolerance,
                   const std::function<bool(Structure)>& has) {
  if (!(tolerance >= 0 && tolerance < infinity)) {
    throw InputError(fmt::format("--structure-tolerance must be a number from 0 up, not {}", tolerance));
  }
  if (!(defect.size <= tolerance * defect.scale))
    refuse_defect(defect, complaint, "in relative terms", tolerance, has);
}

void require_locally_small(const Defect& defect, std::string_view complaint, double tolerance) {
  if (defect.size > local_tolerance(tolerance) * defect.scale)
    refuse_defect(defect, complaint, "of the entries around it", local_tolerance(tolerance), {});
}

void refuse_singular(std::string_view what) {
  throw SolveError(
      fmt::format("the {} is singular: its determinant vanishes for every λ, up to rounding", what));
}

RealMatrix unit_j(Index n) { return j_times(RealMatrix::Identity(2 * n, 2 * n)); }

}  // namespace isotrope
