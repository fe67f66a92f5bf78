#include "conversion.hpp"

namespace isotrope::python {

py::object decoded(const std::string& text) {
  PyObject* const result = PyUnicode_DecodeUTF8(text.data(), std::ssize(text), "surrogateescape");
  if (result == nullptr) throw py::error_already_set();
  return py::reinterpret_steal<py::object>(result);
}

void refuse(const char* name, std::string_view expected, py::handle value) {
  const std::string given = py::str(py::module_::import("reprlib").attr("repr")(value));
  throw InputError(std::string(name).append(" must be ").append(expected).append(", not ").append(given));
}

}  // namespace isotrope::python
