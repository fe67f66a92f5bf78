#include "bloch/constraints.hpp"

#include <algorithm>
#include <optional>

#include <fmt/core.h>

#include "isotrope/core/errors.hpp"

namespace isotrope {
namespace {

using Combination = Constraints::Combination;

/// A factor that has cancelled to this part of its terms is 0.
constexpr double cancelled = 1e-12;

/// The diagonal of Σ |weight|·|term| at an ordinary frequency, on every rank.
std::vector<double> diagonal_sizes(const std::vector<Entries>& terms, const UnitCell& cell,
                                   const Comm& comm) {
  constexpr double hz = 100;
  std::vector<double> sizes(cell.order);
  for (std::size_t t = 0; const Entries& term : terms) {
    const double weight =
        std::max(std::abs(cell.terms[t++].weight.at(hz)), std::numeric_limits<double>::min());
    for (std::size_t k = 0; k < term.row.size(); ++k) {
      if (term.row[k] == term.column[k]) sizes[term.row[k]] += weight * std::abs(term.real[k]);
    }
  }
  comm.sum_all(sizes);
  return sizes;
}

bool proportional(const Combination& a, const Combination& b) {
  const double ratio = b.begin()->second / a.begin()->second;
  return std::ranges::equal(a, b, [&](const auto& x, const auto& y) {
    return x.first == y.first && std::abs(ratio * x.second - y.second) <= cancelled * std::abs(y.second);
  });
}

/// The row of each unknown that has no size, on every rank. Nothing if they are not plain constraints.
std::optional<std::map<Row, Combination>> constraint_rows(const std::vector<Entries>& terms,
                                                          const std::vector<double>& sizes,
                                                          const Comm& comm) {
  struct Entry {
    Row multiplier, unknown;
    double value;
  };
  std::map<Row, Combination> all;
  for (const Entries& term : terms) {
    std::vector<Entry> entries;
    for (std::size_t k = 0; k < term.row.size(); ++k) {
      if (sizes[term.row[k]] == 0) entries.push_back({term.row[k], term.column[k], term.real[k]});
      if (sizes[term.column[k]] == 0) entries.push_back({term.column[k], term.row[k], term.real[k]});
    }
    std::map<Row, Combination> rows;
    for (const Entry& entry : comm.gather_all(std::move(entries)))
      rows[entry.multiplier][entry.unknown] += entry.value;
    for (auto& [multiplier, row] : rows) {
      std::erase_if(row, [](const auto& entry) { return entry.second == 0; });
      if (row.empty()) continue;
      const bool plain =
          std::ranges::none_of(row, [&](const auto& entry) { return sizes[entry.first] == 0; });
      if (!plain || !proportional(all.try_emplace(multiplier, row).first->second, row)) return {};
    }
  }
  return all;
}

/// A slave with m masters adds about m² entries to TᵀZT. Beyond so many in all, the multipliers stay.
constexpr double fill_per_row = 100;
constexpr double fill_in_any_case = 1e7;

/// Gaussian elimination on the constraints, with pivots in the interior wherever there is one.
class Elimination {
 public:
  Elimination(const UnitCell& cell, const std::vector<double>& sizes)
      : sizes_(sizes), budget_(fill_per_row * cell.order + fill_in_any_case) {
    for (std::size_t k = 0; k < cell.left.size(); ++k) {
      twin_[cell.left[k]] = {cell.right[k], 0};
      twin_[cell.right[k]] = {cell.left[k], 1};
    }
  }

  [[nodiscard]] bool on_face(Row row) const { return twin_.contains(row); }

  /// Returns false if it cannot be eliminated. One that follows from the others is dropped.
  bool add(const Combination& constraint) {
    Combination row = in_masters(constraint);
    if (row.empty()) return true;
    const auto strength = [&](const auto& entry) {
      return std::pair(!on_face(entry.first), std::abs(entry.second) / std::sqrt(sizes_[entry.first]));
    };
    const auto [slave, factor] = *std::ranges::max_element(row, {}, strength);
    row.erase(slave);
    for (auto& entry : row) entry.second /= -factor;
    budget_ -= std::pow(row.size(), 2);
    if (on_face(slave)) {
      Combination mirrored;
      for (const auto& [master, value] : row) {
        if (twin_.at(master).side != twin_.at(slave).side) return false;
        mirrored[twin_.at(master).row] = value;
      }
      enslave(twin_.at(slave).row, std::move(mirrored));
    }
    enslave(slave, std::move(row));
    return budget_ > 0;
  }

  /// Each in terms of unknowns that are no slaves. Nothing if that takes too many.
  std::optional<std::map<Row, Combination>> slaves() {
    std::map<Row, Combination> result;
    for (auto own = order_.rbegin(); own != order_.rend() && budget_ > 0; ++own) {
      result[own->first] = own->second = in_masters(own->second);
      budget_ -= std::pow(own->second.size(), 2);
    }
    return budget_ > 0 ? std::optional(result) : std::nullopt;
  }

 private:
  void enslave(Row slave, Combination masters) {
    position_[slave] = order_.size();
    order_.emplace_back(slave, std::move(masters));
  }

  /// A slave's masters can only be slaves that came later, so the earliest is replaced first.
  [[nodiscard]] Combination in_masters(const Combination& given) const {
    Combination sum;
    Combination size;
    std::set<std::size_t> pending;
    const auto add = [&](const Combination& part, double factor) {
      for (const auto& [row, value] : part) {
        sum[row] += factor * value;
        size[row] += std::abs(factor * value);
        if (const auto slave = position_.find(row); slave != position_.end()) pending.insert(slave->second);
      }
    };
    for (add(given, 1); !pending.empty(); pending.erase(pending.begin())) {
      const auto& [slave, masters] = order_[*pending.begin()];
      const double factor = sum.extract(slave).mapped();
      if (std::abs(factor) > cancelled * size[slave]) add(masters, factor);
    }
    std::erase_if(sum,
                  [&](const auto& entry) { return std::abs(entry.second) <= cancelled * size[entry.first]; });
    return sum;
  }

  struct Twin {
    Row row;
    int side;
  };
  const std::vector<double>& sizes_;
  /// The entries that the slaves may still add to a matrix.
  double budget_;
  std::map<Row, Twin> twin_;
  std::vector<std::pair<Row, Combination>> order_;
  std::map<Row, std::size_t> position_;
};

/// TᵀZT, without the rows that `removed` marks: those of the slaves and the multipliers.
Entries transformed(const Entries& z, const std::map<Row, Combination>& slaves,
                    const std::vector<bool>& removed) {
  Entries result{z.name, z.rows, z.columns, true};
  const auto masters = [&](Row row) {
    if (!removed[row]) return Combination{{row, 1}};
    return slaves.contains(row) ? slaves.at(row) : Combination();
  };
  for (std::size_t k = 0; k < z.row.size(); ++k) {
    if (!removed[z.row[k]] && !removed[z.column[k]]) {
      result.add(z.row[k], z.column[k], z.real[k]);
      continue;
    }
    const bool diagonal = z.row[k] == z.column[k];
    const Combination across = masters(z.column[k]);
    for (const auto& [i, a] : masters(z.row[k])) {
      for (const auto& [j, b] : across) {
        // An entry off the diagonal stands for its mirror image too.
        if (!diagonal || i >= j) result.add(i, j, (!diagonal && i == j ? 2 : 1) * a * b * z.real[k]);
      }
    }
  }
  return result;
}

}  // namespace

Constraints::Constraints(std::vector<Entries>& terms, const UnitCell& cell, const Comm& comm) {
  const std::vector<double> sizes = diagonal_sizes(terms, cell, comm);
  const auto elastic = std::ranges::find_if(cell.terms, [](const CellTerm& term) {
    return term.weight.stiffness && term.weight.stiffness(1).real() > 0;
  });
  if (std::ranges::count(sizes, 0.0) == 0 || elastic == cell.terms.end()) return;
  const auto rows = constraint_rows(terms, sizes, comm);
  if (!rows || rows->empty()) return;
  Elimination elimination(cell, sizes);
  for (const auto& [multiplier, row] : *rows) {
    if (elimination.on_face(multiplier) || !elimination.add(row)) return;
  }
  auto slaves = elimination.slaves();
  if (!slaves) return;
  slaves_ = *std::move(slaves);

  // Each spring is about as stiff as the unknown was, or as a neighbour, so that the norms stay as they were.
  std::map<Row, double> springs;
  for (const auto& [slave, masters] : slaves_) springs[slave] = sizes[slave];
  for (const auto& [multiplier, row] : *rows) {
    multipliers_.insert(multiplier);
    springs[multiplier] = sizes[row.begin()->first];
  }
  std::vector<bool> removed(cell.order);
  for (const auto& [row, spring] : springs) removed[row] = true;
  comm.agree([&] {
    for (Entries& term : terms) term = transformed(term, slaves_, removed);
  });
  for (const auto& [row, spring] : springs) {
    if (comm.is_root())
      terms[elastic - cell.terms.begin()].add(row, row, spring / elastic->weight.stiffness(1).real());
  }

  std::map<Row, Row> position;
  for (Row k = 0; const Row row : cell.left) position[row] = k++;
  for (const auto& [slave, masters] : slaves_) {
    if (!position.contains(slave)) continue;
    Combination& own = face_slaves_[position[slave]];
    for (const auto& [master, factor] : masters) own[position.at(master)] = factor;
  }
}

Combination Constraints::masters_of(Row row) const {
  if (multipliers_.contains(row)) {
    throw InputError(fmt::format(
        "row {}, counted from 1, is a Lagrange multiplier: a force and a response need a displacement",
        row + 1));
  }
  return slaves_.contains(row) ? slaves_.at(row) : Combination{{row, 1}};
}

void Constraints::fill(ComplexMatrix& displacements) const {
  for (const auto& [slave, masters] : slaves_) {
    displacements.row(slave).setZero();
    for (const auto& [master, factor] : masters)
      displacements.row(slave) += factor * displacements.row(master);
  }
}

void Constraints::fill_face(ComplexVector& face) const {
  for (const auto& [slave, masters] : face_slaves_) {
    face(slave) = 0;
    for (const auto& [master, factor] : masters) face(slave) += factor * face(master);
  }
}

}  // namespace isotrope
