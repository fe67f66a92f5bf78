#include "kernels/periodic/swap.hpp"

namespace isotrope {
namespace periodic {

template <class Scalar>
Swapper<Scalar>::Swapper(Cycle<Scalar>& cycle)
    : cycle_(cycle),
      systems_(cycle.period(), cycle.period(), cycle.period()),
      subspaces_(cycle.period()),
      copies_(cycle.period()),
      rotations_(cycle.period()) {}

template <class Scalar>
bool Swapper<Scalar>::move_up(Index from, Index size, Index to) {
  while (from > to) {
    const Index above = cycle_.block_before(from);
    from -= above;
    bool stable = false;
    if (above + size == 2) {
      stable = swap<1, 1>(from);
    } else if constexpr (!is_complex<Scalar>) {
      stable = above == 1 ? swap<1, 2>(from) : (size == 1 ? swap<2, 1>(from) : swap<2, 2>(from));
    }
    if (!stable) return false;
  }
  return true;
}

template <class Scalar>
template <int Upper, int Lower>
bool Swapper<Scalar>::swap(Index p) {
  for (Small& x : subspaces_) x.setZero();
  // Further attempts are iterative refinement, which helps where X differs greatly among the spaces.
  constexpr int attempts = 3;
  for (int attempt = 0; attempt < attempts; ++attempt) {
    improve_subspaces<Upper, Lower>(p);
    rotate_copies(p, Upper, Lower);
    if (clean_copies(p, Upper, Lower)) {
      commit(p, Upper + Lower);
      return true;
    }
  }
  return false;
}

/// One correction towards the periodic Sylvester equation A·X_columns − X_rows·D = −B, for the block
/// [A B; 0 D] of each factor.
template <class Scalar>
template <int Upper, int Lower>
void Swapper<Scalar>::improve_subspaces(Index p) {
  auto& system = std::get<CyclicSystem<Scalar, Upper * Lower>>(systems_);
  system.clear();
  for (std::size_t i = 0; i < cycle_.period(); ++i) {
    const auto t = cycle_.factor(i).template block<Upper + Lower, Upper + Lower>(p, p);
    const bool inverted = cycle_.inverted(i);
    for (int entry = 0; entry < Upper * Lower; ++entry) {
      const int r = entry % Upper;
      const int c = entry / Upper;
      Scalar residual = t(r, Upper + c);
      for (int j = 0; j < Upper; ++j) {
        system.coefficient(i, !inverted, entry, j + c * Upper) = t(r, j);
        residual += t(r, j) * subspaces_[cycle_.column_space(i)](j, c);
      }
      for (int j = 0; j < Lower; ++j) {
        system.coefficient(i, inverted, entry, r + j * Upper) = -t(Upper + j, Upper + c);
        residual -= subspaces_[cycle_.row_space(i)](r, j) * t(Upper + j, Upper + c);
      }
      system.right_side(i, entry) = -residual;
    }
  }
  const auto& corrections = system.solve();
  for (std::size_t i = 0; i < cycle_.period(); ++i)
    for (int entry = 0; entry < Upper * Lower; ++entry)
      subspaces_[i](entry % Upper, entry / Upper) += corrections[i][entry];
}

template <class Scalar>
void Swapper<Scalar>::turn_space(std::size_t space, int position, Rotation<Scalar> g, int order) {
  rotations_[space].push_back({position, g});
  const auto apply = [&](Small& t, bool on_rows) {
    for (int j = 0; j < order; ++j) {
      if (on_rows)
        g.apply(t(position, j), t(position + 1, j));
      else
        g.conjugated().apply(t(j, position), t(j, position + 1));
    }
  };
  const std::size_t before = (space == 0 ? cycle_.period() : space) - 1;
  apply(copies_[space], !cycle_.inverted(space));
  apply(copies_[before], cycle_.inverted(before));
}

/// Turns each [X; I] into the leading coordinates, and makes the new 2 × 2 blocks triangular but for H's.
template <class Scalar>
void Swapper<Scalar>::rotate_copies(Index p, int upper, int lower) {
  const int order = upper + lower;
  for (std::size_t i = 0; i < cycle_.period(); ++i) {
    for (int c = 0; c < order; ++c)
      for (int r = 0; r < order; ++r) copies_[i](r, c) = cycle_.factor(i)(p + r, p + c);
    rotations_[i].clear();
  }
  for (std::size_t space = 0; space < cycle_.period(); ++space) {
    Small x = subspaces_[space];
    for (int c = 0; c < lower; ++c) x(upper + c, c) = 1;
    for (int c = 0; c < lower; ++c) {
      for (int r = upper + c - 1; r >= c; --r) {
        const auto g = zeroing_second(x(r, c), x(r + 1, c));
        for (int j = c; j < lower; ++j) g.apply(x(r, j), x(r + 1, j));
        turn_space(space, r, g, order);
      }
    }
  }
  for (const auto& [r, size] : {std::pair(0, lower), std::pair(lower, upper)}) {
    for (std::size_t i = cycle_.period() - 1; size == 2 && i > 0; --i) {
      Small& t = copies_[i];
      turn_space(i, r,
                 cycle_.inverted(i) ? zeroing_first(t(r + 1, r), t(r + 1, r + 1)).conjugated()
                                    : zeroing_second(t(r, r), t(r + 1, r)),
                 order);
      t(r + 1, r) = 0;
    }
  }
}

/// Sets to zero what should vanish, unless it is more than a rounding error in its factor's block.
template <class Scalar>
bool Swapper<Scalar>::clean_copies(Index p, int upper, int lower) {
  constexpr double tolerance = 30 * epsilon;  // Up to twelve rotations have touched an entry.
  const int order = upper + lower;
  for (std::size_t i = 0; i < cycle_.period(); ++i) {
    const auto before = cycle_.factor(i).block(p, p, order, order);
    double largest = 0;
    for (int c = 0; c < order; ++c)
      for (int r = 0; r < order; ++r) largest = std::max(largest, magnitude(before(r, c)));
    const auto drop = [&](Scalar& entry) {
      const bool small = magnitude(entry) <= tolerance * largest;
      if (small) entry = 0;
      return small;
    };
    for (int c = 0; c < lower; ++c)
      for (int r = lower; r < order; ++r)
        if (!drop(copies_[i](r, c))) return false;
    // Zero and infinite eigenvalues stay exactly so.
    if (upper == 1 && before(0, 0) == Scalar(0)) drop(copies_[i](lower, lower));
    if (lower == 1 && before(upper, upper) == Scalar(0)) drop(copies_[i](0, 0));
  }
  return true;
}

template <class Scalar>
void Swapper<Scalar>::commit(Index p, int order) {
  for (std::size_t i = 0; i < cycle_.period(); ++i) {
    for (int c = 0; c < order; ++c)
      for (int r = 0; r < order; ++r) cycle_.factor(i)(p + r, p + c) = copies_[i](r, c);
    for (const auto& [r, g] : rotations_[cycle_.row_space(i)]) cycle_.rotate_rows(i, p + r, g, p + order);
    for (const auto& [r, g] : rotations_[cycle_.column_space(i)]) cycle_.rotate_columns(i, p + r, g, p);
    for (const auto& [r, g] : rotations_[i]) cycle_.record(i, p + r, g);
  }
}

template class Swapper<double>;
template class Swapper<Complex>;

namespace {

/// Moves selected blocks up in groups, so that each window sees many swaps.
template <class Scalar>
class Sorter {
 public:
  Sorter(Product<Scalar>& form, std::vector<bool> selected)
      : cycle_(form), swapper_(cycle_), selected_(std::move(selected)) {
    selected_.resize(form.order());
    for (Index p = 0; p < form.order(); ++p)
      if (cycle_.block_from(p) == 2) selected_[p] = selected_[p + 1] = selected_[p] || selected_[p + 1];
  }

  bool sort() {
    bool stable = true;
    for (Range range = next_group(); stable && range.size() > 0; range = next_group()) stable = lift(range);
    cycle_.flush();
    return stable;
  }

 private:
  static constexpr Index group = 24;

  /// From the first position that is not selected to the end of the next group.
  [[nodiscard]] Range next_group() const {
    const Index top = std::ranges::find(selected_, false) - selected_.begin();
    Index end = top;
    for (Index p = top, count = 0; p < std::ssize(selected_) && count < group; p += cycle_.block_from(p)) {
      if (!selected_[p]) continue;
      end = p + cycle_.block_from(p);
      count += end - p;
    }
    return {top, end};
  }

  /// Moves everything selected in `range` to its top, window by window from below.
  bool lift(Range range) {
    for (Index begin = range.end; begin > range.begin;) {
      begin = std::max(range.begin, range.end - 2 * group);
      if (begin > range.begin && cycle_.block_from(begin - 1) == 2) --begin;
      cycle_.focus({begin, range.end});
      Index top = begin;
      for (Index p = begin, size = 0; p < range.end; p += size) {
        size = cycle_.block_from(p);
        if (!selected_[p]) continue;
        if (!swapper_.move_up(p, size, top)) return false;
        std::fill_n(selected_.begin() + p, size, false);
        std::fill_n(selected_.begin() + top, size, true);
        top += size;
      }
      range.end = top;
    }
    return true;
  }

  Cycle<Scalar> cycle_;
  Swapper<Scalar> swapper_;
  std::vector<bool> selected_;
};

}  // namespace
}  // namespace periodic

template <class Scalar>
bool reorder(Product<Scalar>& form, const std::vector<bool>& selected) {
  const periodic::Oriented oriented(form);
  const bool stable = periodic::Sorter(form, selected).sort();
  // Rounding may have turned a close complex pair into two real eigenvalues, whose block must then be split.
  if constexpr (!is_complex<Scalar>) periodic_schur(form, {.negligible = 0});
  return stable;
}

template bool reorder(Product<double>&, const std::vector<bool>&);
template bool reorder(Product<Complex>&, const std::vector<bool>&);

}  // namespace isotrope
