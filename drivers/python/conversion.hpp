/// Values to Python and back. A struct is a dict there, by the one list of its fields that `fields` gives:
///
///     void fields(auto& field, StopBand& band) { field("name", band.name); … }
///
/// So the extension defines no result classes, which keeps it quick to compile. The package has those.
#pragma once

#include <algorithm>
#include <array>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include <pybind11/complex.h>
#include <pybind11/numpy.h>

#include "isotrope/core/errors.hpp"
#include "isotrope/core/types.hpp"

namespace isotrope::python {

namespace py = pybind11;

template <class T>
py::object to_python(T& value);
/// `name` is what a message calls the value.
template <class T>
T from_python(py::handle value, const char* name);

struct FieldWriter {
  py::dict record;
  void operator()(const char* name, auto& value) { record[name] = to_python(value); }
};

struct FieldReader {
  py::handle record;
  template <class T>
  void operator()(const char* name, T& value) {
    value = from_python<T>(record[name], name);
  }
};

/// The words for an enum's values are `choices(Tag<Enum>)`.
template <class T>
struct Tag {};
template <class Enum>
using Choices = std::vector<std::pair<std::string_view, Enum>>;

template <class T>
concept Record = requires(FieldWriter writer, T value) {
  fields(writer, value);
};
template <class T>
concept Number = std::is_arithmetic_v<T> || std::is_same_v<T, Complex>;
template <class T>
concept EigenMatrix = requires {
  T::IsVectorAtCompileTime;
};
template <class T>
concept Optional = std::is_same_v<T, std::optional<typename T::value_type>>;
template <class T>
concept List = std::is_same_v<T, std::vector<typename T::value_type>>;
template <class T>
concept Triple = std::is_same_v<T, std::array<typename T::value_type, 3>>;
template <class T>
concept Function = requires {
  typename T::result_type;
};
template <class T>
concept Text = std::is_same_v<T, std::string> || std::is_same_v<T, std::filesystem::path>;

template <class Scalar>
using View = Eigen::Ref<const Matrix<Scalar>>;

/// Bytes that are no UTF-8, as in a file's name, are decoded as `os.fsdecode` does.
py::object decoded(const std::string& text);
[[noreturn]] void refuse(const char* name, std::string_view expected, py::handle value);

/// The array takes over the matrix's memory.
template <class T>
py::object array_from(T& matrix) {
  auto owned = std::make_unique<T>(std::move(matrix));
  const py::capsule owner(owned.get(), [](void* pointer) { delete static_cast<T*>(pointer); });
  const T& kept = *owned.release();
  std::vector<py::ssize_t> shape = {kept.rows()};
  if (!T::IsVectorAtCompileTime) shape.push_back(kept.cols());
  return py::array_t<typename T::Scalar, py::array::f_style>(std::move(shape), kept.data(), owner);
}

/// Of an array that has the type and contiguous columns, as `_arrays.py` sees to. A vector is one column.
template <class Scalar>
View<Scalar> view_of(py::handle value) {
  if (!py::array_t<Scalar, 0>::check_(value)) refuse("the argument", "an array of another type", value);
  const auto array = py::reinterpret_borrow<py::array>(value);
  const Index rows = array.shape(0);
  const Index columns = array.ndim() > 1 ? array.shape(1) : 1;
  const Index stride = columns > 1 && rows > 0 ? array.strides(1) / array.itemsize() : rows;
  return Eigen::Map<const Matrix<Scalar>, 0, Eigen::OuterStride<>>(static_cast<const Scalar*>(array.data()),
                                                                   rows, columns, stride);
}

/// It may move from the value.
template <class T>
py::object to_python(T& value) {
  if constexpr (Record<T>) {
    FieldWriter writer;
    fields(writer, value);
    return std::move(writer.record);
  } else if constexpr (std::is_enum_v<T>) {
    const Choices<T> all = choices(Tag<T>());
    return py::str(std::string(std::ranges::find(all, value, &Choices<T>::value_type::second)->first));
  } else if constexpr (EigenMatrix<T>) {
    return array_from(value);
  } else if constexpr (Text<T>) {
    return decoded(value);
  } else if constexpr (Optional<T>) {
    return value ? to_python(*value) : py::none();
  } else if constexpr (!List<T>) {
    return py::cast(std::move(value));
  } else if constexpr (Number<typename T::value_type>) {
    return py::array_t<typename T::value_type>(std::ssize(value), value.data());
  } else {
    py::list items;
    for (auto& item : value) items.append(to_python(item));
    return items;
  }
}

template <class T>
T number_from(py::handle value, const char* name) {
  constexpr bool truth = std::is_same_v<T, bool>;
  constexpr bool whole = std::is_integral_v<T> && !truth;
  py::detail::make_caster<T> caster;
  if (!caster.load(value, !whole)) {
    const char* const integer = sizeof(T) == 4 ? "a whole number of 32 bits" : "a whole number";
    refuse(name, truth ? "True or False" : whole ? integer : "a number", value);
  }
  return static_cast<T>(caster);
}

template <class Enum>
Enum choice_from(py::handle value, const char* name) {
  const std::string given = py::isinstance<py::str>(value) ? value.cast<std::string>() : "";
  std::string words;
  for (const auto& [word, choice] : choices(Tag<Enum>())) {
    if (word == given) return choice;
    words.append(words.empty() ? "one of '" : ", '").append(word).append("'");
  }
  refuse(name, words, value);
}

template <class T>
T from_python(py::handle value, const char* name) {
  if constexpr (Record<T>) {
    T record{};
    FieldReader reader{value};
    fields(reader, record);
    return record;
  } else if constexpr (Number<T>) {
    return number_from<T>(value, name);
  } else if constexpr (std::is_enum_v<T>) {
    return choice_from<T>(value, name);
  } else if constexpr (EigenMatrix<T>) {
    return value.is_none() ? T() : T(view_of<typename T::Scalar>(value));
  } else if constexpr (Text<T>) {
    if (!py::isinstance<py::str>(value) && !py::isinstance<py::bytes>(value)) refuse(name, "a string", value);
    return value.cast<std::string>();
  } else if constexpr (Optional<T>) {
    return value.is_none() ? T() : from_python<typename T::value_type>(value, name);
  } else if constexpr (List<T>) {
    if (!py::isinstance<py::iterable>(value)) refuse(name, "a sequence", value);
    T items;
    for (const py::handle item : value) items.push_back(from_python<typename T::value_type>(item, name));
    return items;
  } else if constexpr (Triple<T>) {
    const auto items = from_python<std::vector<typename T::value_type>>(value, name);
    if (items.size() != 3) refuse(name, "three numbers", value);
    return {items[0], items[1], items[2]};
  } else if constexpr (Function<T>) {
    // The caller keeps the callable alive.
    if (value.is_none()) return {};
    return [value](auto... arguments) {
      const py::gil_scoped_acquire lock;
      value(to_python(arguments)...);
    };
  } else {
    return value.cast<T>();
  }
}

}  // namespace isotrope::python
