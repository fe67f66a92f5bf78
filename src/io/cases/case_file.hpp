/// The case file, as docs/case-file.md describes it, and the UnitCell that it stands for.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "sparse/digest.hpp"
#include "track/rail_model.hpp"
#include "track/train.hpp"

namespace isotrope {

/// A [cell]. Paths can be opened as they stand, and are empty if the case has none.
struct CellFiles {
  /// What messages start with, such as "case.toml:12".
  std::string origin;
  double period = 0;
  std::string stiffness;
  std::string mass;
  std::string structural_damping;
  std::string viscous_damping;
  std::string left;
  std::string right;
  std::string nodes;
  std::string dofs;
  /// In place of `dofs`: the rows go through the nodes by ascending label, with this many for each. Or 0.
  int dofs_per_node = 0;
  double loss_factor = 0;
  /// α and β of the viscous damping αM + βK.
  std::array<double, 2> rayleigh{};
  /// The model's unit of length in metres, and its unit of stiffness in N/m.
  double unit = 1;
  double stiffness_unit = 1;
  /// The model's axes (0, 1, 2 for x, y, z) that run along the structure and point up.
  int axis = 2;
  int up = 1;
};

/// The unit force of a [response]. Either `row` or `at` is set.
struct Force {
  std::string origin;
  /// From 0. `load_cell` checks that the cell has this unknown.
  std::optional<Row> row;
  /// In the frame of UnitCell::geometry, which `load_cell` then fills.
  std::optional<std::array<double, 3>> at;
  /// With `at`: 0, 1, 2 for x, y, z.
  int direction = 1;
  /// Where the rail's motion is read, in the same frame.
  std::optional<std::array<double, 3>> sensor;
  std::optional<double> sleeper_spacing;
};

struct Case {
  std::string path;
  /// Positive, in the order given, and not empty.
  std::vector<double> hz;
  /// Empty if the case leaves it to the method.
  std::optional<int> pairs;
  std::optional<Force> force;
  /// One of the two is set.
  std::optional<CellFiles> cell;
  std::optional<RailModel> rail;
  /// The path of a rail's mesh or section.
  std::string mesh;
  /// Digests of the keys and values in [response], and of those in all other tables but [sweep] and [train].
  /// They cover the names of files, and not their content.
  Digest response_settings;
  Digest model_settings;
  std::optional<Train> train = {};
  /// For the report. May be empty.
  std::string title = {};
};

/// A number that replaces the file's, or stands in for one that it leaves out. Keys look like rail.young,
/// rail.rayleigh.beta, support.stiffness.y (every support) and support.2.loss_factor (the second).
struct Override {
  std::string key;
  double value = 0;
};

/// Collective and cheap: it reads no file but the case. Throws InputError on all ranks or on none.
Case read_case(const std::string& path, const Comm& comm, const std::vector<Override>& overrides = {});

/// Its two steps. The second does not communicate.
std::string read_case_text(const std::string& path, const Comm& comm);
Case case_of(const std::string& text, const std::string& path, const std::vector<Override>& overrides);

/// Collective, on any communicator. Reads the matrices, or reads the mesh and assembles it. What the files
/// hold is added to `content`, before any sum that would round differently on other ranks.
UnitCell load_cell(const Case& description, const Comm& comm, Digest* content = nullptr);

/// A [cell] whose matrices are in memory. One without rows is left out.
struct CellEntries {
  double period = 0;
  Entries stiffness, mass, structural_damping, viscous_damping;
  /// From 0, as many of each, and none twice.
  std::vector<Row> left, right;
};

/// Collective. With the checks of `load_cell`, and its treatment of fixed unknowns.
UnitCell cell_of(CellEntries entries, const Comm& comm, Digest* content = nullptr);

/// The model's data for people, as rows of a label and a value.
std::vector<std::pair<std::string, std::string>> describe_model(const Case& description);

}  // namespace isotrope
