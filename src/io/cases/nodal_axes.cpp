#include "io/cases/nodal_axes.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include <fmt/core.h>

namespace isotrope {
namespace {

/// A node's translations, and likewise its rotations, are u = R·u′ in global terms, where the columns of R
/// are its axes. So each matrix becomes T·A·Tᵀ, with the blocks R on the diagonal of T.
class NodalAxes {
 public:
  /// Sets `dofs` to the new directions. Fails at `path` for a node that is held along a skew direction.
  NodalAxes(const std::vector<Node>& nodes, const std::vector<bool>& fixed, const std::string& path,
            std::vector<Dof>& dofs);

  /// For a real matrix.
  void turn(Entries& matrix) const;

  [[nodiscard]] bool is_turned(Row row) const { return shares_.contains(row); }
  /// Whether the row's new direction is not along its old one.
  [[nodiscard]] bool is_mixed(Row row) const { return is_turned(row) && shares_.at(row).size() > 1; }

 private:
  /// A column of T.
  using Shares = std::vector<std::pair<Row, double>>;

  bool add_block(const Axes& axes, const std::vector<Row>& rows, std::vector<Dof>& dofs);

  std::unordered_map<Row, Shares> shares_;
};

NodalAxes::NodalAxes(const std::vector<Node>& nodes, const std::vector<bool>& fixed, const std::string& path,
                     std::vector<Dof>& dofs) {
  // The free rows of each turned node, apart for translations and rotations.
  std::map<std::pair<const Node*, bool>, std::vector<Row>> blocks;
  for (Row row = 0; row < std::ssize(dofs); ++row) {
    const auto [label, direction] = dofs[row];
    const Node* node = find_node(nodes, label);
    if (node != nullptr && node->axes && !fixed[row] && direction >= 1 && direction <= 6)
      blocks[{node, direction > 3}].push_back(row);
  }
  for (const auto& [key, rows] : blocks) {
    if (add_block(*key.first->axes, rows, dofs)) continue;
    fail_at(path,
            fmt::format(
                "node {} has axes of its own, and is free along some that are skew to the global ones and "
                "fixed along others: export the model with its unknowns in the global system",
                key.first->label));
  }
}

/// False unless the free axes span the same space as some of the global ones.
bool NodalAxes::add_block(const Axes& axes, const std::vector<Row>& rows, std::vector<Dof>& dofs) {
  constexpr double skew = 1e-6;       // Of a unit vector. A deck's short fields hold about seven digits.
  constexpr double rounding = 1e-14;  // Such components would only fill the matrices.
  std::vector<Point> own;
  for (const Row row : rows) own.push_back(axes.at((dofs[row].direction - 1) % 3));
  // Row k takes the global axis best[k]. Of the six permutations, that with the largest sum of |cosines|
  // between old and new directions wins.
  std::array best{0, 1, 2};
  double best_fit = 0;
  std::array order = best;
  do {
    double fit = 0;
    for (std::size_t k = 0; k < own.size(); ++k) fit += std::abs(own[k][order.at(k)]);
    if (fit > best_fit + skew) std::tie(best, best_fit) = std::pair(order, fit);
  } while (std::ranges::next_permutation(order).found);
  for (std::size_t j = 0; j < rows.size(); ++j) {
    Shares& shares = shares_[rows[j]];
    for (std::size_t k = 0; k < 3; ++k) {
      const double component = own[j][best.at(k)];
      if (k >= rows.size() && std::abs(component) > skew) return false;
      if (k < rows.size() && std::abs(component) > rounding) shares.emplace_back(rows[k], component);
    }
    dofs[rows[j]].direction = (dofs[rows[j]].direction > 3 ? 4 : 1) + best.at(j);
  }
  return true;
}

void NodalAxes::turn(Entries& matrix) const {
  if (shares_.empty()) return;
  const auto shares_of = [&](Row row) { return is_turned(row) ? shares_.at(row) : Shares{{row, 1}}; };
  Entries turned{
      .name = matrix.name, .rows = matrix.rows, .columns = matrix.columns, .symmetric = matrix.symmetric};
  // An entry makes up to nine, which are added up as they come.
  std::unordered_map<std::int64_t, std::size_t> places;
  const auto add = [&](Row i, Row j, double value) {
    if (matrix.symmetric && i < j) std::swap(i, j);
    const auto [place, fresh] = places.try_emplace(std::int64_t{i} * matrix.columns + j, turned.real.size());
    if (fresh) turned.add(i, j, 0.0);
    turned.real[place->second] += value;
  };
  for (std::size_t k = 0; k < matrix.real.size(); ++k) {
    const Row row = matrix.row[k];
    const Row column = matrix.column[k];
    if (!is_turned(row) && !is_turned(column)) {
      turned.add(row, column, matrix.real[k]);
      continue;
    }
    const Shares right = shares_of(column);
    for (const auto& [i, of_row] : shares_of(row)) {
      for (const auto& [j, of_column] : right) {
        // Where one triangle is stored, an entry off the diagonal counts twice, before and after.
        const double times = !matrix.symmetric ? 1 : (row == column ? 1.0 : 2.0) / (i == j ? 1 : 2);
        add(i, j, times * of_row * of_column * matrix.real[k]);
      }
    }
  }
  matrix = std::move(turned);
}

}  // namespace

void turn_to_global_axes(const CellFiles& files, const std::optional<Force>& force,
                         const std::vector<Node>& nodes, const std::vector<bool>& fixed,
                         std::vector<Dof>& dofs, UnitCell& cell) {
  const NodalAxes axes(nodes, fixed, files.nodes, dofs);
  if (force && force->row && axes.is_mixed(*force->row)) {
    fail_at(force->origin,
            fmt::format("the force's row {} is along a skew axis of its node: give at and direction instead",
                        *force->row + 1));
  }
  for (std::size_t k = 0; k < cell.left.size(); ++k) {
    const Row left = cell.left[k];
    const Row right = cell.right[k];
    if ((!axes.is_turned(left) && !axes.is_turned(right)) || dofs[left].direction == dofs[right].direction)
      continue;
    fail_at(files.right,
            fmt::format("row {} and its partner, row {}, point different ways: leave out left and right, "
                        "so that the faces are found from the nodes",
                        right + 1, left + 1));
  }
  for (CellTerm& term : cell.terms) axes.turn(term.matrix);
}

}  // namespace isotrope
