#include "io/cases/case_export.hpp"

#include <sstream>

#include <Eigen/SparseCore>
#include <fmt/core.h>

#include "core/failure.hpp"
#include "io/cases/case_table.hpp"
#include "io/text/output_file.hpp"

namespace isotrope {
namespace {

void require_constant_weights(const UnitCell& cell, const Case& description) {
  for (const auto& [matrix, weight] : cell.terms) {
    const auto differs = [&, &own = weight.stiffness](double hz) {
      return own && own(hz) != own(description.hz[0]);
    };
    if (std::ranges::none_of(description.hz, differs)) continue;
    fail_at(description.path,
            fmt::format(
                "{} varies with frequency, and a [cell] has constant matrices: choose a frequency with --hz",
                matrix.name));
  }
}

/// The lower triangle of the sum of the terms, each times `factor(weight)`.
Eigen::SparseMatrix<double> weighted_sum(const UnitCell& cell,
                                         const std::function<double(const Weight&)>& factor) {
  std::vector<Eigen::Triplet<double>> entries;
  for (const auto& [matrix, weight] : cell.terms) {
    const double scale = factor(weight);
    for (std::size_t k = 0; scale != 0 && k < matrix.row.size(); ++k) {
      const auto [column, row] = std::minmax(matrix.row[k], matrix.column[k]);
      entries.emplace_back(row, column, scale * matrix.real[k]);
    }
  }
  Eigen::SparseMatrix<double> sum(cell.order, cell.order);
  sum.setFromTriplets(entries.begin(), entries.end());
  return sum;
}

class CellWriter {
 public:
  CellWriter(std::filesystem::path folder, const UnitCell& cell) : folder_(std::move(folder)), cell_(cell) {}

  /// One without entries is left out.
  void matrix(const char* key, const char* name, const char* unit,
              const std::function<double(const Weight&)>& factor) {
    const Eigen::SparseMatrix<double> sum = weighted_sum(cell_, factor);
    if (sum.nonZeros() == 0) return;
    write(key, name, [&](OutputFile& file) {
      file.write(fmt::format("%%MatrixMarket matrix coordinate real symmetric\n% {} in {}\n{} {} {}\n", key,
                             unit, sum.rows(), sum.cols(), sum.nonZeros()));
      for (Eigen::Index column = 0; column < sum.outerSize(); ++column) {
        for (Eigen::SparseMatrix<double>::InnerIterator entry(sum, column); entry; ++entry)
          file.write(fmt::format("{} {} {:.16e}\n", entry.row() + 1, column + 1, entry.value()));
      }
    });
  }

  void face(const char* key, const char* name, const std::vector<Row>& rows) {
    write(key, name, [&](OutputFile& file) {
      for (const Row row : rows) file.write(fmt::format("{}\n", row + 1));
    });
  }

  /// An unknown without a place, as a sleeper's, gets a negative label of its own, as Abaqus's internal nodes
  /// do.
  void geometry() {
    write("nodes", "nodes.csv", [&](OutputFile& file) {
      file.write("node,x,y,z\n");
      for (Row label = 0; const auto& [x, y, z] : cell_.geometry.nodes)
        file.write(fmt::format("{},{:.16e},{:.16e},{:.16e}\n", ++label, x, y, z));
    });
    write("dofs", "dofs.csv", [&](OutputFile& file) {
      file.write("row,node,direction\n");
      for (Row row = 0, placeless = 0; row < cell_.order; ++row) {
        const Row node = cell_.geometry.node[row];
        file.write(fmt::format("{},{},{}\n", row + 1, node < 0 ? --placeless : node + 1,
                               cell_.geometry.direction[row] + 1));
      }
    });
  }

  /// `root` has the case's other tables.
  std::vector<std::filesystem::path> finish(toml::table root) && {
    keys_.insert("period", cell_.period);
    root.insert("cell", std::move(keys_));
    std::ostringstream text;
    text << "# One bay of a track. Its dynamic stiffness is K + i K_loss + i omega C - omega^2 M, in SI "
            "units.\n\n"
         << root << '\n';
    files_.push_back(folder_ / "case.toml");
    write_file(files_.back(), text.str());
    return std::move(files_);
  }

 private:
  void write(const char* key, const char* name, const std::function<void(OutputFile&)>& fill) {
    OutputFile file(files_.emplace_back(folder_ / name));
    fill(file);
    file.commit();
    keys_.insert(key, name);
  }

  std::filesystem::path folder_;
  const UnitCell& cell_;
  toml::table keys_;
  std::vector<std::filesystem::path> files_;
};

/// What a [cell] case can keep of a rail's.
toml::table tables_to_keep(const Case& description, const std::string& text,
                           const std::vector<Override>& overrides) {
  toml::table root = parse_case(text, description.path, overrides);
  for (const char* table : {"rail", "material", "support", "damper"}) root.erase(table);
  if (auto* roughness = root["train"]["roughness"].as_string()) {
    const auto file = std::filesystem::path(description.path).parent_path() / roughness->get();
    if (std::error_code ignored; is_regular_file(file, ignored)) *roughness = absolute(file).string();
  }
  return root;
}

}  // namespace

std::vector<std::filesystem::path> write_cell_case(const std::filesystem::path& folder, const UnitCell& cell,
                                                   const Case& description, const std::string& text,
                                                   const std::vector<Override>& overrides,
                                                   std::optional<double> hz) {
  if (!hz) require_constant_weights(cell, description);
  if (std::error_code ignored; equivalent(folder / "case.toml", description.path, ignored))
    fail_at(description.path, "the export would replace this case: choose another folder");
  toml::table root = tables_to_keep(description, text, overrides);
  if (auto* response = root["response"].as_table()) response->insert("sleeper_spacing", cell.sleeper_spacing);
  if (hz) {
    toml::table sweep{{"hz", toml::array{*hz}}};
    if (description.pairs) sweep.insert("pairs", *description.pairs);
    root.insert_or_assign("sweep", std::move(sweep));
  }
  const auto modulus = [&](const Weight& weight) {
    return weight.stiffness ? weight.stiffness(hz.value_or(description.hz[0])) : 0.0;
  };
  make_folder(folder);
  CellWriter writer(folder, cell);
  writer.matrix("stiffness", "K.mtx", "N/m", [&](const Weight& weight) { return modulus(weight).real(); });
  writer.matrix("mass", "M.mtx", "kg", &Weight::mass);
  writer.matrix("structural_damping", "K_loss.mtx", "N/m",
                [&](const Weight& weight) { return modulus(weight).imag(); });
  writer.matrix("viscous_damping", "C.mtx", "N s/m", &Weight::viscous);
  writer.face("left", "left.txt", cell.left);
  writer.face("right", "right.txt", cell.right);
  writer.geometry();
  return std::move(writer).finish(std::move(root));
}

}  // namespace isotrope
