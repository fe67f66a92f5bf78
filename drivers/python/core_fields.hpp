/// The fields of the options and results that several solvers share.
#pragma once

#include "conversion.hpp"
#include "isotrope/core/results.hpp"
#include "isotrope/sparse/solver.hpp"
#include "isotrope/structured/palindromic.hpp"

/// A field under its own name.
#define ISOTROPE_FIELD(name) field(#name, value.name)

namespace isotrope::python {

/// The fields of a base class.
template <class Base>
void inherited(auto& field, Base& value) {
  fields(field, value);
}

inline Choices<SparseSolver> choices(Tag<SparseSolver>) {
  return {
      {"auto", SparseSolver::automatic}, {"umfpack", SparseSolver::umfpack}, {"mumps", SparseSolver::mumps}};
}

inline Choices<PalindromicMethod> choices(Tag<PalindromicMethod>) {
  return {{"sa1", PalindromicMethod::sa1}, {"sa2", PalindromicMethod::sa2}};
}

void fields(auto& field, Status& value) {
  ISOTROPE_FIELD(converged);
  ISOTROPE_FIELD(warnings);
}

void fields(auto& field, Spectrum& value) {
  inherited<Status>(field, value);
  ISOTROPE_FIELD(values);
  ISOTROPE_FIELD(infinite);
  ISOTROPE_FIELD(vectors);
  ISOTROPE_FIELD(residuals);
  ISOTROPE_FIELD(restarts);
  ISOTROPE_FIELD(error_estimates);
}

void fields(auto& field, ReciprocalPair& value) {
  ISOTROPE_FIELD(value);
  ISOTROPE_FIELD(reciprocal);
  ISOTROPE_FIELD(vector);
  ISOTROPE_FIELD(reciprocal_vector);
  ISOTROPE_FIELD(residual);
  ISOTROPE_FIELD(reciprocal_residual);
  ISOTROPE_FIELD(error_estimate);
}

void fields(auto& field, ReciprocalSpectrum& value) {
  inherited<Status>(field, value);
  ISOTROPE_FIELD(pairs);
  ISOTROPE_FIELD(infinite);
  ISOTROPE_FIELD(restarts);
}

}  // namespace isotrope::python
