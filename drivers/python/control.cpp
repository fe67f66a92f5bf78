/// Riccati equations, optimal feedback and H∞.
#include "call.hpp"
#include "core_fields.hpp"
#include "isotrope/control/hinf.hpp"
#include "isotrope/control/riccati.hpp"

namespace isotrope::python {

template <class Scalar>
void fields(auto& field, LqProblem<Scalar>& value) {
  ISOTROPE_FIELD(a);
  ISOTROPE_FIELD(b);
  ISOTROPE_FIELD(q);
  ISOTROPE_FIELD(r);
  ISOTROPE_FIELD(cross);
  ISOTROPE_FIELD(descriptor);
}

void fields(auto& field, LqOptions& value) { ISOTROPE_FIELD(structure_tolerance); }

template <class Scalar>
void fields(auto& field, Regulator<Scalar>& value) {
  inherited<Status>(field, value);
  ISOTROPE_FIELD(feedback);
  ISOTROPE_FIELD(poles);
  ISOTROPE_FIELD(residual);
}

template <class Scalar>
void fields(auto& field, RiccatiSolution<Scalar>& value) {
  inherited<Regulator<Scalar>>(field, value);
  ISOTROPE_FIELD(x);
  ISOTROPE_FIELD(condition);
  ISOTROPE_FIELD(newton_steps);
  ISOTROPE_FIELD(limiting);
}

template <class Scalar>
void fields(auto& field, StateSpace<Scalar>& value) {
  ISOTROPE_FIELD(a);
  ISOTROPE_FIELD(b);
  ISOTROPE_FIELD(c);
  ISOTROPE_FIELD(d);
}

void fields(auto& field, HinfNormOptions& value) {
  ISOTROPE_FIELD(tolerance);
  ISOTROPE_FIELD(allow_unstable);
  ISOTROPE_FIELD(discrete);
}

void fields(auto& field, HinfNorm& value) {
  inherited<Status>(field, value);
  ISOTROPE_FIELD(norm);
  ISOTROPE_FIELD(peak);
  ISOTROPE_FIELD(levels);
}

void fields(auto& field, HinfDesignOptions& value) {
  ISOTROPE_FIELD(controls);
  ISOTROPE_FIELD(measurements);
  ISOTROPE_FIELD(gamma);
  ISOTROPE_FIELD(tolerance);
}

template <class Scalar>
void fields(auto& field, HinfDesign<Scalar>& value) {
  inherited<Status>(field, value);
  ISOTROPE_FIELD(controller);
  ISOTROPE_FIELD(gamma);
  ISOTROPE_FIELD(optimal_gamma);
  ISOTROPE_FIELD(closed_loop_norm);
  ISOTROPE_FIELD(levels);
  ISOTROPE_FIELD(regularization);
}

namespace {

template <template <class> class Problem, class Options>
void define_design(Module& module, const char* name, auto solver) {
  module.define(name, [=](const Call& call) {
    return call.by_scalar("a", [&]<class Scalar>(Scalar) {
      const auto problem = call.gather<Problem<Scalar>>();
      const auto options = call.gather<Options>();
      return call.run([&] { return solver(problem, options); });
    });
  });
}

}  // namespace

void define_control(Module& module) {
  define_design<LqProblem, LqOptions>(module, ISOTROPE_SOLVER(care));
  define_design<LqProblem, LqOptions>(module, ISOTROPE_SOLVER(dare));
  define_design<LqProblem, LqOptions>(module, ISOTROPE_SOLVER(lqr));
  define_design<StateSpace, HinfNormOptions>(module, ISOTROPE_SOLVER(hinf_norm));
  define_design<StateSpace, HinfDesignOptions>(module, ISOTROPE_SOLVER(hinf_design));
}

}  // namespace isotrope::python
