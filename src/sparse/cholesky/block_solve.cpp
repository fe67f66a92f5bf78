#include "sparse/cholesky/block_solve.hpp"

#include <algorithm>

#include "kernels/tile.hpp"

namespace isotrope {
namespace {

/// The order of the triangles that are solved by substitution.
constexpr Index triangle = 8;

/// Some rows of a panel, and the distance between the entries of L that go with two of them.
struct Side {
  std::span<double* const> rows;
  Index step;
};

/// Each target loses the sum of the sources, each times its entry of L. The entries of a later tile, which
/// lie `ahead`, come from memory meanwhile.
template <class Part>
void subtract_tile(const double* l, const Side& targets, const Side& sources, Index offset, Index ahead) {
  Part tile;
  for (Index s = 0; const double* source : sources.rows) {
    const double* const entries = l + s * sources.step;
    __builtin_prefetch(entries + ahead + (s++ & (line_doubles - 1)) * targets.step);
    tile.add(source + offset, entries, targets.step);
  }
#pragma GCC unroll 8
  for (Index j = 0; j < Part::columns; ++j) tile.subtract_column(j, targets.rows[j] + offset);
}

void subtract(const double* l, const Side& targets, const Side& sources, Index sides) {
  if (sources.rows.empty()) return;
  with_widest_registers([&]<int Lanes>(Width<Lanes>) {
    const Index registers = sides / Lanes;
    const Index strips = pieces_in(registers, tile_registers);
    // Down the columns of L that is three cache lines on, and across them the next tile.
    const Index ahead = targets.step == 1 ? 3 * line_doubles : tile_columns<Lanes> * targets.step;
    for (Index first = 0; first < std::ssize(targets.rows); first += tile_columns<Lanes>) {
      const Side some{targets.rows.subspan(first), targets.step};
      with_size<tile_columns<Lanes>>(
          std::min<Index>(tile_columns<Lanes>, std::ssize(some.rows)), [&](auto columns) {
            for (Index strip = 0; strip < strips; ++strip) {
              const Index top = registers * strip / strips;
              with_size<tile_registers>(registers * (strip + 1) / strips - top, [&](auto height) {
                subtract_tile<Tile<Lanes, height(), columns()>>(l + first * targets.step, some, sources,
                                                                top * Lanes, ahead);
              });
            }
          });
    }
  });
}

/// Substitution in a triangle on the diagonal, whose entry (i, j) is `l[i * down + j * across]`.
void substitute(const double* l, Index down, Index across, std::span<double* const> rows, Index sides,
                bool backwards) {
  const Index n = std::ssize(rows);
  const auto nth = [&](Index k) { return backwards ? n - 1 - k : k; };
  with_widest_registers([&]<int Lanes>(Width<Lanes>) {
    using Type = typename Register<Lanes>::Type;
    for (Index k = 0; k < n; ++k) {
      const Index i = nth(k);
      const double inverse = 1 / l[i * (down + across)];
      for (Index offset = 0; offset < sides; offset += Lanes) {
        Type rest;
        std::memcpy(&rest, rows[i] + offset, sizeof rest);
        for (Index done = 0; done < k; ++done) {
          Type known;
          std::memcpy(&known, rows[nth(done)] + offset, sizeof known);
          rest -= l[i * down + nth(done) * across] * known;
        }
        rest *= inverse;
        std::memcpy(rows[i] + offset, &rest, sizeof rest);
      }
    }
  });
}

}  // namespace

void PanelSolve::solve_forward() const {
  for (Index j = 0; j < width; j += triangle) {
    const auto own = rows.subspan(j, std::min(triangle, width - j));
    subtract(l + j, {own, 1}, {rows.first(j), stride}, sides);
    substitute(l + j * (1 + stride), 1, stride, own, sides, false);
  }
}

/// A few columns at a time, so that each is read in long runs.
void PanelSolve::update_below(Index first, Index count) const {
  constexpr Index deepest = 48;
  const Index slices = pieces_in(width, deepest);
  for (Index slice = 0; slice < slices; ++slice) {
    const Index j = width * slice / slices;
    subtract(l + j * stride + width + first, {rows.subspan(width + first, count), 1},
             {rows.subspan(j, width * (slice + 1) / slices - j), stride}, sides);
  }
}

void PanelSolve::update_own(Index first, Index count) const {
  subtract(l + first * stride + width, {rows.subspan(first, count), stride}, {rows.subspan(width), 1}, sides);
}

void PanelSolve::solve_backward() const {
  for (Index end = width; end > 0; end -= triangle) {
    const Index j = std::max<Index>(end - triangle, 0);
    const auto own = rows.subspan(j, end - j);
    subtract(l + j * stride + end, {own, stride}, {rows.subspan(end, width - end), 1}, sides);
    substitute(l + j * (1 + stride), stride, 1, own, sides, true);
  }
}

}  // namespace isotrope
