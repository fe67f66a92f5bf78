/// The extension `isotrope._core`. It converts and calls; all that a user sees is in the package around it.
#include "call.hpp"
#include "isotrope/waves/options.hpp"

namespace isotrope::python {
namespace {

void raise_as(const char* kind, const Error& error) {
  const py::object raised =
      py::module_::import("isotrope._messages").attr("error_from")(kind, decoded(error.what()));
  PyErr_SetObject(py::type::handle_of(raised).ptr(), raised.ptr());
}

void translate(std::exception_ptr thrown) try {
  std::rethrow_exception(std::move(thrown));
} catch (const InputError& error) {
  raise_as("InputError", error);
} catch (const Cancelled& error) {
  raise_as("Cancelled", error);
} catch (const Error& error) {
  raise_as("SolveError", error);
}

}  // namespace

PYBIND11_MODULE(_core, extension) {
  py::register_local_exception_translator(translate);
  extension.attr("version") = ISOTROPE_VERSION;
  Module module(extension);
  for (const auto define : {define_dense, define_control, define_sparse, define_files, define_study})
    define(module);
}

}  // namespace isotrope::python
