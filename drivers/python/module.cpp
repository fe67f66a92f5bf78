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

/// Python may raise Ctrl-C on entering a callback, before any of its code can catch and record it.
bool raise_nested_interrupt(const Cancelled& error) try {
  std::rethrow_if_nested(error);
  return false;
} catch (py::error_already_set& cause) {
  if (!cause.matches(PyExc_KeyboardInterrupt)) return false;
  cause.restore();
  return true;
} catch (...) {
  return false;
}

void translate(std::exception_ptr thrown) try {
  std::rethrow_exception(std::move(thrown));
} catch (const InputError& error) {
  raise_as("InputError", error);
} catch (const Cancelled& error) {
  if (!raise_nested_interrupt(error)) raise_as("Cancelled", error);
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
