/// libFuzzer's entry into the parsers. A parser may accept its input or throw InputError; all else is a
/// fault. ISOTROPE_FUZZ names the parser.
#include <cmath>
#include <map>

#include "io/cases/case_file.hpp"
#include "io/matrices/matlab_structure.hpp"
#include "io/matrices/table_kind.hpp"
#include "io/matrices/unknown_lists.hpp"
#include "io/meshes/mesh_file.hpp"
#include "io/tables/measured.hpp"
#include "io/tables/roughness_table.hpp"
#include "isotrope/core/errors.hpp"
#include "support/folder.hpp"

namespace isotrope {
namespace {

using Parser = std::function<void(const std::string&)>;

void require(bool holds) {
  if (!holds) std::abort();
}

void check(const Entries& entries) {
  const std::size_t count = entries.row.size();
  require(entries.column.size() == count && entries.real.size() == count);
  require(entries.imaginary.size() == (entries.complex ? count : 0));
  for (std::size_t k = 0; k < count; ++k) {
    require(entries.row[k] >= 0 && entries.row[k] < entries.rows && std::isfinite(entries.real[k]));
    require(entries.column[k] >= 0 && entries.column[k] < entries.columns);
  }
}

void parse_matrix(const std::string& argument) { check(read_matrix_file(argument, Comm()).entries); }

/// Each of a file's matrices, or its only one.
void parse_matrices(const std::string& path) {
  TextReader in(path);
  const auto names = matrix_names(recognise(in.peek()), in);
  if (names.empty()) parse_matrix(path);
  for (const std::string& name : names) {
    try {
      parse_matrix(path + ":" + name);
    } catch (const InputError&) {
      continue;
    }
  }
}

/// What comes before matio.
void parse_matlab_structure(const std::string& path) {
  const auto elements = find_mat_elements(path).value_or(std::vector<MatElement>());
  nests_too_deep(path, elements);
  for (const MatElement& element : elements) unpacked_size(path, element);
}

void parse_table(const std::string& path) {
  has_measured_header(path);
  TextReader in(path);
  recognise_table(in);
}

void parse_measured(const std::string& path) {
  for (const MeasuredCurve& curve : read_measured(path)) {
    for (const auto& [hz, value] : curve.values)
      require(hz > 0 && value >= 0 && std::isfinite(hz) && std::isfinite(value));
  }
}

/// The input stands for both matrices of a cell whose nodes are the sample's.
void parse_cell(const std::string& path) {
  const CellFiles files{.period = 0.6, .stiffness = path, .mass = path, .nodes = ISOTROPE_SAMPLES "/bar.inp"};
  const UnitCell cell = load_cell({.cell = files}, Comm());
  require(!cell.left.empty() && cell.left.size() == cell.right.size());
  for (const auto& term : cell.terms) check(term.matrix);
}

void parse_case(const std::string& path) {
  require(!describe_model(read_case(path, Comm())).empty());
  read_case(path, Comm(), {{"support.stiffness.y", 1}, {"rail.rayleigh.beta", 1}});
}

void parse_mesh(const std::string& path) {
  Mesh mesh = read_mesh(path);
  for (const auto& elements : mesh.elements) {
    for (const Row node : elements.nodes) require(node >= 0 && node < std::ssize(mesh.nodes));
  }
  for (const auto& group : mesh.groups) {
    for (const Row element : group.elements)
      require(element >= 0 && element < mesh.elements.at(group.dimension).size());
  }
  const RailModel model{.order = 1,
                        .materials = {{.young = 1, .poisson = 0.3, .density = 1}},
                        .supports = {{.surface = "pad", .stiffness = {1, 1, 1}}}};
  for (const auto& term : rail_cell(std::move(mesh), model, Comm()).terms) check(term.matrix);
}

const std::map<std::string, Parser> parsers{
    {"matrix_market", parse_matrix},
    {"harwell_boeing", parse_matrix},
    {"entry_list", parse_matrix},
    {"dmig", [](const std::string& path) { parse_matrix(path + ":KAAX"); }},
    {"dense_table", parse_matrix},
    {"numpy", parse_matrices},
    {"matlab4", parse_matrices},
    {"octave", parse_matrices},
    {"matlab_structure", parse_matlab_structure},
    {"table_kind", parse_table},
    {"nodes", read_nodes},
    {"decks", read_nodes},
    {"dofs", read_dofs},
    {"face", [](const std::string& path) { read_face(path, 10'000); }},
    {"measured", parse_measured},
    {"universal", parse_measured},
    {"roughness", read_roughness},
    {"cell", parse_cell},
    {"case", parse_case},
    {"mesh", parse_mesh}};

}  // namespace
}  // namespace isotrope

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const isotrope::test::Folder folder;
  static const char* const name = std::getenv("ISOTROPE_FUZZ");
  static const auto& parse = isotrope::parsers.at(name != nullptr ? name : "matrix_market");
  // Some file systems write a file to the disk at once when it replaces another's content.
  std::filesystem::remove(folder.path() / "input");
  try {
    parse(folder.write("input", std::string(data, data + size)));
  } catch (const isotrope::InputError&) {
    return 0;
  }
  return 0;
}
