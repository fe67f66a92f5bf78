/// One call from Python. Every function of the extension takes one dict, of all its arguments by name.
#pragma once

#include <mpi.h>

#include "conversion.hpp"

/// A name, and all overloads of the function that has it.
#define ISOTROPE_SOLVER(name) #name, [](const auto&... arguments) { return name(arguments...); }

namespace isotrope::python {

class Call {
 public:
  explicit Call(py::dict arguments) : arguments_(std::move(arguments)) {}

  [[nodiscard]] py::object operator[](const char* name) const { return arguments_[name]; }
  template <class T>
  [[nodiscard]] T get(const char* name) const {
    return from_python<T>(arguments_[name], name);
  }
  /// A struct whose fields are among the arguments.
  template <class T>
  [[nodiscard]] T gather() const {
    return from_python<T>(arguments_, "");
  }
  /// Without a copy.
  template <class Scalar>
  [[nodiscard]] View<Scalar> view(const char* name) const {
    return view_of<Scalar>(arguments_[name]);
  }
  /// The argument `comm` is None, or the integer by which mpi4py's `py2f` names a communicator.
  [[nodiscard]] MPI_Comm comm() const;

  /// Calls `work` with a double or a Complex, by the type of this array.
  py::object by_scalar(const char* name, const auto& work) const {
    return py::array_t<Complex, 0>::check_(arguments_[name]) ? work(Complex()) : work(double());
  }

  /// Runs `work` without the GIL, and converts its result.
  py::object run(const auto& work) const {
    if constexpr (std::is_void_v<decltype(work())>) {
      without_gil(work);
      return py::none();
    } else {
      std::optional<decltype(work())> result;
      without_gil([&] { result.emplace(work()); });
      return to_python(*result);
    }
  }

 private:
  /// On one rank, Python's signal handlers run meanwhile, and an exception from one ends the work.
  void without_gil(const std::function<void()>& work) const;

  py::dict arguments_;
};

/// The extension, to which each file adds its functions.
class Module {
 public:
  explicit Module(py::module_ module) : module_(std::move(module)) {}

  void define(const char* name, std::function<py::object(const Call&)> function);
  /// A type that Python only holds and hands back.
  template <class T>
  void define_handle(const char* name) {
    const py::class_<T> handle(module_, name, py::module_local());
  }

 private:
  py::module_ module_;
};

void define_dense(Module& module);
void define_control(Module& module);
void define_sparse(Module& module);
void define_files(Module& module);
void define_study(Module& module);

}  // namespace isotrope::python
