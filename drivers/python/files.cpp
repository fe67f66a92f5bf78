/// The readers and writers.
#include "isotrope/io/files.hpp"

#include "call.hpp"
#include "core_fields.hpp"
#include "isotrope/io/matrices.hpp"
#include "isotrope/study/info.hpp"

namespace isotrope::python {

void fields(auto& field, FileInfo& value) {
  inherited<Status>(field, value);
  ISOTROPE_FIELD(json);
  ISOTROPE_FIELD(text);
}

void define_files(Module& module) {
  module.define("read_matrix", [](const Call& call) {
    const auto path = call.get<std::string>("path");
    std::variant<RealMatrix, ComplexMatrix> matrix;
    call.run([&] { matrix = read_matrix(path); });
    return std::visit([](auto& read) { return to_python(read); }, matrix);
  });
  module.define("read_sparse", [](const Call& call) {
    return call.run([path = call.get<std::string>("path")] { return read_sparse(path); });
  });
  module.define("write_matrix", [](const Call& call) {
    return call.by_scalar("matrix", [&]<class Scalar>(Scalar) {
      const auto matrix = call.get<Matrix<Scalar>>("matrix");
      return call.run([&, path = call.get<std::string>("path")] { write_matrix(path, matrix); });
    });
  });
  module.define("write_file", [](const Call& call) {
    const auto content = call.get<std::string>("content");
    return call.run([&, path = call.get<std::string>("path")] { write_file(path, content); });
  });
  module.define("file_info", [](const Call& call) {
    return call.run(
        [path = call.get<std::string>("path"), comm = call.comm()] { return file_info(path, comm); });
  });
  module.define("libraries_in_use", [](const Call&) -> py::object {
    py::dict versions;
    for (const auto& [name, version] : libraries_in_use()) versions[decoded(name)] = decoded(version);
    return versions;
  });
}

}  // namespace isotrope::python
