/// The Krylov solvers, on matrices and on functions.
#include "isotrope/krylov/sparse.hpp"

#include "call.hpp"
#include "core_fields.hpp"
#include "isotrope/krylov/operator.hpp"

namespace isotrope::python {

inline Choices<KrylovMethod> choices(Tag<KrylovMethod>) {
  return {{"gtshira", KrylovMethod::gtshira}, {"tshira", KrylovMethod::tshira}};
}

void fields(auto& field, PairsProgress& value) {
  ISOTROPE_FIELD(steps);
  ISOTROPE_FIELD(restarts);
  ISOTROPE_FIELD(converged);
}

void fields(auto& field, PairsOptions& value) {
  ISOTROPE_FIELD(pairs);
  ISOTROPE_FIELD(near);
  ISOTROPE_FIELD(method);
  ISOTROPE_FIELD(solver);
  ISOTROPE_FIELD(refine);
  ISOTROPE_FIELD(max_restarts);
  ISOTROPE_FIELD(structure_tolerance);
  ISOTROPE_FIELD(tolerance);
  ISOTROPE_FIELD(start);
  ISOTROPE_FIELD(monitor);
}

void fields(auto& field, SparseOptions& value) {
  ISOTROPE_FIELD(vectors);
  ISOTROPE_FIELD(dense);
  ISOTROPE_FIELD(balance);
}

namespace {

/// From the arrays of SciPy's CSC format, sorted and without duplicates.
py::object sparse_input(const Call& call) {
  return call.by_scalar("data", [&]<class Scalar>(Scalar) {
    const View<Scalar> data = call.view<Scalar>("data");
    const Eigen::Map<const Eigen::SparseMatrix<Scalar>> matrix(
        call.get<int>("rows"), call.get<int>("columns"), data.size(), call.view<int>("indptr").data(),
        call.view<int>("indices").data(), data.data());
    return call.run([&] { return SparseInput(matrix); });
  });
}

py::object sparse_arrays(const Call& call) {
  const auto input = call.get<SparseInput>("matrix");
  Eigen::SparseMatrix<Complex> matrix;
  call.run([&] {
    matrix = input.local();
    matrix.makeCompressed();
  });
  return py::make_tuple(py::array_t<Complex>(matrix.nonZeros(), matrix.valuePtr()),
                        py::array_t<int>(matrix.nonZeros(), matrix.innerIndexPtr()),
                        py::array_t<int>(matrix.cols() + 1, matrix.outerIndexPtr()), matrix.rows(),
                        input.is_complex());
}

void define_pairs(Module& module, const char* name, auto solver, auto... names) {
  module.define(name, [=](const Call& call) {
    const auto options = call.gather<PairsOptions>();
    auto sparse = call.gather<SparseOptions>();
    sparse.comm = call.comm();
    const auto solve = [&](auto... inputs) {
      return call.run([&] { return solver(std::move(inputs)..., options, sparse); });
    };
    return solve(call.get<std::optional<SparseInput>>(names).value_or(SparseInput())...);
  });
}

py::object pairs_of_arrays(const Call& call) {
  const auto options = call.gather<PairsOptions>();
  const View<Complex> a0 = call.view<Complex>("a0");
  const View<Complex> a1 = call.view<Complex>("a1");
  return call.run([&] { return palindromic_pairs(a0, a1, options); });
}

/// The function gets a copy of the block, which it may keep or change.
ComplexMatrix applied(py::handle function, ConstComplexView block, auto... more) {
  ComplexMatrix copy = block;
  const py::gil_scoped_acquire lock;
  return view_of<Complex>(function(array_from(copy), more...));
}

PalindromicOperator::Solve factorized(py::handle factorize, Complex lambda) {
  const py::gil_scoped_acquire lock;
  py::object solve = factorize(lambda);
  if (solve.is_none()) return {};
  // The solver copies and drops the result without the GIL.
  const std::shared_ptr<PyObject> kept(solve.release().ptr(), [](PyObject* object) {
    const py::gil_scoped_acquire last;
    Py_DECREF(object);
  });
  return [kept](ConstComplexView b, bool transposed) { return applied(kept.get(), b, transposed); };
}

PalindromicOperator::Times product_by(py::handle function) {
  if (function.is_none()) return {};
  return [function](ConstComplexView x) { return applied(function, x); };
}

py::object pairs_of_functions(const Call& call) {
  const PalindromicOperator problem{.rows = call.get<Index>("rows"),
                                    .a0 = product_by(call["a0"]),
                                    .a1 = product_by(call["a1"]),
                                    .a1_transposed = product_by(call["a1_transposed"]),
                                    .factorize = std::bind_front(factorized, py::handle(call["factorize"])),
                                    .comm = call.comm()};
  const auto options = call.gather<PairsOptions>();
  return call.run([&] { return palindromic_pairs(problem, options); });
}

py::object hamiltonian_pairs_of_functions(const Call& call) {
  const HamiltonianOperator problem{.rows = call.get<Index>("rows"),
                                    .h = product_by(call["h"]),
                                    .s = product_by(call["s"]),
                                    .factorize = std::bind_front(factorized, py::handle(call["factorize"])),
                                    .comm = call.comm()};
  const auto options = call.gather<PairsOptions>();
  return call.run([&] { return hamiltonian_pairs(problem, options); });
}

}  // namespace

void define_sparse(Module& module) {
  module.define_handle<SparseInput>("SparseInput");
  module.define("sparse_input", sparse_input);
  module.define("sparse_arrays", sparse_arrays);
  define_pairs(module, ISOTROPE_SOLVER(palindromic_pairs), "a0", "a1");
  define_pairs(module, ISOTROPE_SOLVER(unstructured_pairs), "a0", "a1");
  define_pairs(module, ISOTROPE_SOLVER(gyroscopic_pairs), "m", "g", "k");
  define_pairs(module, ISOTROPE_SOLVER(hamiltonian_pairs), "h");
  define_pairs(module, ISOTROPE_SOLVER(shh_pairs), "s", "h");
  module.define("hamiltonian_pairs_of_functions", hamiltonian_pairs_of_functions);
  module.define("pairs_of_arrays", pairs_of_arrays);
  module.define("pairs_of_functions", pairs_of_functions);
}

}  // namespace isotrope::python
