/// The dense eigensolvers, subspaces and Schur forms.
#include "isotrope/dense.hpp"

#include "call.hpp"
#include "core_fields.hpp"

namespace isotrope::python {

inline Choices<BlockMode> choices(Tag<BlockMode>) {
  return {{"restart", BlockMode::restart}, {"shrink", BlockMode::shrink}};
}

void fields(auto& field, SpectrumOptions& value) {
  ISOTROPE_FIELD(vectors);
  ISOTROPE_FIELD(balance);
  ISOTROPE_FIELD(structure_tolerance);
  ISOTROPE_FIELD(error_estimates);
}

void fields(auto& field, SubspaceOptions& value) {
  ISOTROPE_FIELD(limiting);
  ISOTROPE_FIELD(balance);
  ISOTROPE_FIELD(structure_tolerance);
}

void fields(auto& field, PalindromicOptions& value) {
  ISOTROPE_FIELD(method);
  ISOTROPE_FIELD(vectors);
  ISOTROPE_FIELD(balance);
  ISOTROPE_FIELD(refine);
  ISOTROPE_FIELD(structure_tolerance);
}

void fields(auto& field, ProductOptions& value) {
  ISOTROPE_FIELD(signs);
  ISOTROPE_FIELD(vectors);
  ISOTROPE_FIELD(balance);
  ISOTROPE_FIELD(error_estimates);
}

void fields(auto& field, HamiltonianSchurOptions& value) {
  ISOTROPE_FIELD(sort);
  ISOTROPE_FIELD(min_block);
  ISOTROPE_FIELD(mode);
  ISOTROPE_FIELD(limiting);
  ISOTROPE_FIELD(balance);
  ISOTROPE_FIELD(structure_tolerance);
}

void fields(auto& field, PencilSchurOptions& value) { ISOTROPE_FIELD(structure_tolerance); }

void fields(auto& field, AntiPalindromicSpectrum& value) {
  inherited<ReciprocalSpectrum>(field, value);
  ISOTROPE_FIELD(forced);
}

void fields(auto& field, ProductSpectrum& value) {
  inherited<Spectrum>(field, value);
  ISOTROPE_FIELD(mantissas);
  ISOTROPE_FIELD(powers);
}

template <class Scalar>
void fields(auto& field, Subspace<Scalar>& value) {
  inherited<Status>(field, value);
  ISOTROPE_FIELD(basis);
  ISOTROPE_FIELD(values);
  ISOTROPE_FIELD(residual);
  ISOTROPE_FIELD(companion);
}

void fields(auto& field, HamiltonianSchur& value) {
  inherited<Status>(field, value);
  ISOTROPE_FIELD(q);
  ISOTROPE_FIELD(t);
  ISOTROPE_FIELD(values);
  ISOTROPE_FIELD(unresolved);
  ISOTROPE_FIELD(imaginary);
  ISOTROPE_FIELD(residual);
  ISOTROPE_FIELD(blocks);
  ISOTROPE_FIELD(decompositions);
}

template <class Scalar>
void fields(auto& field, PencilSchur<Scalar>& value) {
  inherited<Status>(field, value);
  ISOTROPE_FIELD(q);
  ISOTROPE_FIELD(u);
  ISOTROPE_FIELD(z);
  ISOTROPE_FIELD(s);
  ISOTROPE_FIELD(h);
  ISOTROPE_FIELD(stable);
  ISOTROPE_FIELD(residual);
}

namespace {

/// Calls `solver(matrices…, options)` on the arguments of these names.
template <class Scalar, class Options>
py::object solve_dense(const Call& call, const auto& solver, auto... names) {
  const auto options = call.gather<Options>();
  const auto solve = [&](const auto&... views) {
    return call.run([&] { return solver(views..., options); });
  };
  return solve(call.view<Scalar>(names)...);
}

/// A function that has overloads for double and for Complex.
struct EitherScalar {};

template <class Scalar, class Options>
void define_solver(Module& module, const char* name, auto solver, const char* first, auto... others) {
  module.define(name, [=](const Call& call) {
    const auto solve = [&]<class Given>(Given) {
      return solve_dense<Given, Options>(call, solver, first, others...);
    };
    if constexpr (std::is_same_v<Scalar, EitherScalar>)
      return call.by_scalar(first, solve);
    else
      return solve(Scalar());
  });
}

py::object solve_product(const Call& call) {
  const auto options = call.gather<ProductOptions>();
  const auto solve = [&]<class Scalar>(Scalar) {
    const auto factors = call.get<std::vector<Matrix<Scalar>>>("factors");
    return call.run([&] { return product_eigenvalues(factors, options); });
  };
  return call.get<bool>("complex") ? solve(Complex()) : solve(double());
}

}  // namespace

void define_dense(Module& module) {
  define_solver<Complex, PalindromicOptions>(module, ISOTROPE_SOLVER(palindromic_eigenvalues), "a0", "a1");
  define_solver<Complex, PalindromicOptions>(module, ISOTROPE_SOLVER(anti_palindromic_eigenvalues), "a0",
                                             "a1");
  define_solver<Complex, PalindromicOptions>(module, ISOTROPE_SOLVER(hermitian_palindromic_eigenvalues), "a0",
                                             "a1");
  define_solver<double, SpectrumOptions>(module, ISOTROPE_SOLVER(gyroscopic_eigenvalues), "m", "g", "k");
  define_solver<EitherScalar, SpectrumOptions>(module, ISOTROPE_SOLVER(hamiltonian_eigenvalues), "h");
  define_solver<double, SpectrumOptions>(module, ISOTROPE_SOLVER(hamiltonian_pencil_eigenvalues), "a", "e");
  define_solver<double, SpectrumOptions>(module, ISOTROPE_SOLVER(symplectic_eigenvalues), "a", "e");
  define_solver<EitherScalar, SpectrumOptions>(module, ISOTROPE_SOLVER(shh_eigenvalues), "s", "h");
  define_solver<EitherScalar, SpectrumOptions>(module, ISOTROPE_SOLVER(shh_factored_eigenvalues), "z", "h");
  define_solver<EitherScalar, SpectrumOptions>(module, ISOTROPE_SOLVER(lossless_eigenvalues), "b", "a", "e");
  define_solver<EitherScalar, SubspaceOptions>(module, ISOTROPE_SOLVER(hamiltonian_subspace), "h");
  define_solver<EitherScalar, SubspaceOptions>(module, ISOTROPE_SOLVER(shh_subspace), "s", "h");
  define_solver<EitherScalar, SubspaceOptions>(module, ISOTROPE_SOLVER(shh_factored_subspace), "z", "h");
  define_solver<double, HamiltonianSchurOptions>(module, ISOTROPE_SOLVER(hamiltonian_schur), "h");
  define_solver<Complex, PencilSchurOptions>(module, ISOTROPE_SOLVER(shh_extended_schur), "s", "h");
  define_solver<Complex, PencilSchurOptions>(module, ISOTROPE_SOLVER(shh_factored_extended_schur), "z", "h");
  define_solver<double, PencilSchurOptions>(module, ISOTROPE_SOLVER(skew_pencil_schur), "s", "n");
  define_solver<double, PencilSchurOptions>(module, ISOTROPE_SOLVER(skew_pencil_factored_schur), "z", "n");
  module.define("product_eigenvalues", solve_product);
}

}  // namespace isotrope::python
