/// Cells, their analysis, and what is written of it.
#include "call.hpp"
#include "isotrope/study/export.hpp"
#include "track_fields.hpp"

namespace isotrope::python {

void fields(auto& field, WrittenFiles& value) {
  inherited<Status>(field, value);
  ISOTROPE_FIELD(files);
}

namespace {

py::object cell_of_matrices(const Call& call) {
  const auto matrix = [&](const char* name) {
    return call.get<std::optional<SparseInput>>(name).value_or(SparseInput());
  };
  return py::cast(Cell({.period = call.get<double>("period"),
                        .stiffness = matrix("stiffness"),
                        .mass = matrix("mass"),
                        .structural_damping = matrix("structural_damping"),
                        .viscous_damping = matrix("viscous_damping"),
                        .left = call.get<std::vector<Index>>("left"),
                        .right = call.get<std::vector<Index>>("right")}));
}

void define_cell(Module& module) {
  module.define_handle<Cell>("Cell");
  module.define("cell_of_matrices", cell_of_matrices);
  module.define("read_cell", [](const Call& call) {
    return call.run(
        [path = call.get<std::string>("path"), comm = call.comm()] { return Cell::read(path, comm); });
  });
  module.define("parse_cell", [](const Call& call) {
    return py::cast(Cell::parse(call.get<std::string>("text"), call.get<std::string>("name")));
  });
  module.define("cell_with", [](const Call& call) {
    return py::cast(call.get<Cell>("cell").with(call.gather<Parameter>()));
  });
  module.define("refined_cell", [](const Call& call) { return py::cast(call.get<Cell>("cell").refined()); });
  module.define("write_cell", [](const Call& call) {
    return call.run(
        [cell = call.get<Cell>("cell"), path = call.get<std::string>("path")] { cell.write(path); });
  });
  module.define("export_cell", [](const Call& call) {
    const auto folder = call.get<std::string>("folder");
    const auto hz = call.get<std::optional<double>>("hz");
    return call.run([&, cell = call.get<Cell>("cell")] { return export_cell(cell, folder, hz); });
  });
  module.define("cell_facts", [](const Call& call) -> py::object {
    const auto cell = call.get<Cell>("cell");
    std::vector<double> hz = cell.hz();
    std::optional<int> pairs = cell.pairs();
    return py::make_tuple(to_python(hz), to_python(pairs), cell.has_coordinates());
  });
}

Analysis& analysis_of(const Call& call) { return call["analysis"].cast<Analysis&>(); }

template <class Result, class Options>
void define_run(Module& module, const char* name,
                Result (Analysis::*run)(const std::vector<double>&, const Options&)) {
  module.define(name, [run](const Call& call) {
    const auto hz = call.get<std::vector<double>>("hz");
    const auto options = call.gather<Options>();
    return call.run([&, &analysis = analysis_of(call)] { return (analysis.*run)(hz, options); });
  });
}

void define_runs(Module& module) {
  module.define_handle<Analysis>("Analysis");
  module.define("analysis", [](const Call& call) {
    return call.run([cell = call.get<Cell>("cell"), comm = call.comm()] { return Analysis(cell, comm); });
  });
  module.define("set_cell", [](const Call& call) {
    return call.run(
        [&analysis = analysis_of(call), cell = call.get<Cell>("cell")] { analysis.set_cell(cell); });
  });
  define_run(module, "sweep", &Analysis::sweep);
  define_run(module, "response", &Analysis::response);
  define_run(module, "moving_load", &Analysis::moving_load);
  define_run(module, "rolling", &Analysis::rolling);
  module.define("fit", [](const Call& call) {
    const auto options = call.gather<FitOptions>();
    return call.run([&, &analysis = analysis_of(call)] { return analysis.fit(options); });
  });
  module.define("band_edges", [](const Call& call) {
    const auto low = call.get<double>("low_hz");
    const auto high = call.get<double>("high_hz");
    return call.run([&, &analysis = analysis_of(call)] { return analysis.band_edges(low, high); });
  });
  module.define("mode_shapes", [](const Call& call) {
    const auto hz = call.get<double>("hz");
    const auto options = call.gather<SweepOptions>();
    return call.run([&, &analysis = analysis_of(call)] { return analysis.mode_shapes(hz, options); });
  });
}

template <class Run>
void define_mesh_check(Module& module, const char* name) {
  module.define(name, [](const Call& call) {
    return call.run([run = call.get<Run>("run"), refined = call.get<Run>("refined")] {
      return mesh_check(run, refined);
    });
  });
}

void define_comparisons(Module& module) {
  define_mesh_check<Sweep>(module, "check_sweep");
  define_mesh_check<Response>(module, "check_response");
  define_mesh_check<BandEdges>(module, "check_band_edges");
  define_mesh_check<MovingLoad>(module, "check_moving_load");
  define_mesh_check<Rolling>(module, "check_rolling");
  module.define("a_weighted_change", [](const Call& call) {
    std::optional<double> change =
        a_weighted_change(call.get<Rolling>("design"), call.get<Rolling>("reference"));
    return to_python(change);
  });
}

void define_outputs(Module& module) {
  module.define("write_mode_shape", [](const Call& call) {
    const auto path = call.get<std::string>("path");
    const auto shapes = call.get<ModeShapes>("shapes");
    const auto wave = call.get<Index>("wave");
    const auto bays = call.get<int>("bays");
    return call.run(
        [&, &analysis = analysis_of(call)] { analysis.write_mode_shape(path, shapes, wave, bays); });
  });
  module.define("report", [](const Call& call) {
    const auto results = call.gather<Results>();
    const auto options = call.gather<ReportOptions>();
    return call.run([&, &analysis = analysis_of(call)] { return analysis.report(results, options); });
  });
  module.define("write_folder", [](const Call& call) {
    const auto path = call.get<std::string>("path");
    auto results = call.gather<Results>();
    const auto options = call.gather<ReportOptions>();
    return call.run([&, &analysis = analysis_of(call)] {
      return OutputFolder(path, analysis.cell(), options).write(analysis, std::move(results));
    });
  });
}

}  // namespace

void define_study(Module& module) {
  define_cell(module);
  define_runs(module);
  define_comparisons(module);
  define_outputs(module);
}

}  // namespace isotrope::python
