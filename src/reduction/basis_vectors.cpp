#include "reduction/basis_vectors.hpp"

#include <algorithm>
#include <map>

namespace isotrope {
namespace {

/// The place of each of `rows` in the ascending `list`, or −1.
std::vector<Row> places_in(const std::vector<Row>& list, const std::vector<Row>& rows) {
  std::vector<Row> places;
  for (const Row row : rows) {
    const auto found = std::ranges::lower_bound(list, row);
    places.push_back(found != list.end() && *found == row ? static_cast<Row>(found - list.begin()) : -1);
  }
  return places;
}

/// The rows, in groups that the same terms leave out.
std::vector<std::vector<Row>> partition(const SplitTerms& terms, Index rows) {
  // Leaving out fewer would not pay for gathering the rest.
  constexpr double most_filled = 0.8;
  // Each such term may double the groups.
  constexpr int most_cuts = 4;
  std::vector<unsigned> kinds(rows);
  for (Index k = 1, cuts = 0; k < terms.count() && cuts < most_cuts; ++k) {
    const std::vector<Row>& own = terms[k].rows();
    if (terms.local(k) || static_cast<double>(own.size()) > most_filled * static_cast<double>(rows)) continue;
    for (const Row row : own) kinds[row] |= 1U << cuts;
    ++cuts;
  }
  std::map<unsigned, std::vector<Row>> by_kind;
  for (Row row = 0; row < rows; ++row) by_kind[kinds[row]].push_back(row);
  std::vector<std::vector<Row>> groups;
  for (auto& kind : by_kind) groups.push_back(std::move(kind.second));
  if (groups.empty()) groups.emplace_back();
  return groups;
}

}  // namespace

BasisVectors::BasisVectors(const SplitTerms& terms, Index rows) : rows_(rows), uses_(terms.count()) {
  for (std::vector<Row>& own : partition(terms, rows)) {
    uses_[0].push_back({groups_.size(), own});
    groups_.push_back({std::move(own)});
  }
  for (Index k = 1; k < terms.count(); ++k) {
    const auto use = [&](std::size_t group) {
      std::vector<Row> places = places_in(terms[k].rows(), groups_[group].rows);
      if (std::ranges::count(places, -1) < std::ssize(places)) uses_[k].push_back({group, std::move(places)});
    };
    if (terms.local(k)) {
      groups_.push_back({terms[k].rows()});
      use(groups_.size() - 1);
    } else {
      for (const Use& whole : uses_[0]) use(whole.group);
    }
  }
}

void BasisVectors::append(ConstRealView added, Index shapes) {
  for (Group& group : groups_)
    on_rows(added, group.rows, [&](ConstRealView own) { group.vectors.append(own, shapes); });
}

void BasisVectors::assemble(const std::vector<Use>& uses, RealMatrix& u, const auto& rows_of) const {
  for (const Use& use : uses) {
    const Group& group = groups_[use.group];
    if (std::ssize(group.rows) == rows_) {
      u.resize(0, 0);
      u = rows_of(group.vectors);
      continue;
    }
    const RealMatrix own = rows_of(group.vectors);
    u.resize(rows_, own.cols());
    set_rows(u, group.rows, own);
  }
}

RealMatrix BasisVectors::times(ConstRealView c, double negligible) const {
  RealMatrix u;
  assemble(uses_[0], u, [&](const BasisRows& own) { return own.times(c, negligible); });
  return u;
}

void BasisVectors::set_times_for(Index k, ConstRealView c, RealMatrix& u) const {
  assemble(uses_[k], u, [&](const BasisRows& own) { return own.times(c); });
}

RealMatrix BasisVectors::interior_times(ConstRealView c) const {
  RealMatrix u;
  assemble(uses_[0], u, [&](const BasisRows& own) {
    RealMatrix some = tall_zeros(own.parts[2].rows(), c.cols());
    own.parts[2].add_times(c, some);
    return some;
  });
  return u;
}

RealMatrix BasisVectors::transposed_times_for(Index k, ConstRealView f) const {
  RealMatrix sum = RealMatrix::Zero(groups_[0].vectors.count(), f.cols());
  for (const Use& use : uses_[k]) {
    sum += on_rows(f, use.places,
                   [&](ConstRealView own) { return groups_[use.group].vectors.transposed_times(own); });
  }
  return sum;
}

RealMatrix BasisVectors::interior_transposed_times(ConstRealView f) const {
  RealMatrix sum = RealMatrix::Zero(groups_[0].vectors.parts[2].count(), f.cols());
  for (const Use& use : uses_[0]) {
    sum += on_rows(f, use.places, [&](ConstRealView own) {
      return groups_[use.group].vectors.parts[2].transposed_times(own);
    });
  }
  return sum;
}

RealMatrix BasisVectors::some_rows(const std::vector<Row>& rows) const {
  RealMatrix v(rows.size(), groups_[0].vectors.count());
  for (const Use& use : uses_[0]) {
    const Group& group = groups_[use.group];
    std::vector<Index> wanted;
    std::vector<Row> own;
    for (Index i = 0; const Row place : places_in(group.rows, rows)) {
      if (place >= 0) wanted.push_back(i), own.push_back(place);
      ++i;
    }
    v(wanted, Eigen::all) = group.vectors.some_rows(own);
  }
  return v;
}

}  // namespace isotrope
