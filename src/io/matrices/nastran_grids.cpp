/// Nastran's grid points. A point's system CP places it, its system CD gives the directions of its unknowns,
/// and GRDSET fills either field where it is blank. Cards come in any order, so systems are resolved at the
/// end.
#include <unordered_map>

#include <fmt/core.h>

#include "io/matrices/nastran_cards.hpp"
#include "io/matrices/unknown_lists.hpp"

namespace isotrope {
namespace {

struct GridCard {
  std::int64_t label = 0;
  std::optional<std::int64_t> cp;
  Point coordinates{};
  std::optional<std::int64_t> cd;
};

/// Three points: the origin, one on the z axis, and one in the plane of x and z.
struct SystemCard {
  CoordinateSystem::Kind kind{};
  /// CORD1 names grid points.
  std::optional<std::array<std::int64_t, 3>> grids;
  /// CORD2 gives coordinates in another system.
  std::int64_t reference = 0;
  std::array<Point, 3> points{};

  bool operator==(const SystemCard&) const = default;
};

Point read_coordinates(Cards& cards) {
  Point point{};
  for (double& coordinate : point) coordinate = cards.real("a coordinate").value_or(0);
  return point;
}

GridCard read_grid(Cards& cards) {
  return {cards.integer("a grid point's number"), cards.integer_if_given("the coordinate system CP"),
          read_coordinates(cards), cards.integer_if_given("the coordinate system CD")};
}

class BulkData {
 public:
  explicit BulkData(TextReader& in) : path_(in.path()) {
    Cards cards(in, {"grid", "grdset", "cord1r", "cord1c", "cord1s", "cord2r", "cord2c", "cord2s", "seloc",
                     "sempln"});
    while (cards.next()) {
      if (cards.kind() == "grid") {
        grids_.push_back(read_grid(cards));
      } else if (cards.kind() == "grdset") {
        set_defaults(cards);
      } else if (cards.kind().starts_with("cord")) {
        read_systems(cards);
      } else {
        cards.fail(upper_case(cards.kind()) +
                   " moves a superelement, which is not applied: export the model in one piece");
      }
    }
    for (const GridCard& grid : grids_) labelled_.emplace(grid.label, &grid);
  }

  std::vector<Node> nodes() {
    std::vector<Node> result;
    for (const GridCard& grid : grids_) {
      const Point at = position(grid, 0);
      result.push_back({grid.label, at, directions(grid, at)});
    }
    return result;
  }

 private:
  struct System {
    SystemCard card;
    std::string place;
    std::optional<CoordinateSystem> resolved;
  };

  /// GRDSET has the fields of GRID.
  void set_defaults(Cards& cards) {
    const GridCard card = read_grid(cards);
    const std::pair defaults(card.cp.value_or(0), card.cd.value_or(0));
    if (card.label != 0 || card.coordinates != Point{})
      cards.fail("GRDSET has CP in field 3 and CD in field 7, and blanks before each");
    if (has_defaults_ && defaults != std::pair(default_cp_, default_cd_))
      cards.fail("there is a second, different GRDSET");
    std::tie(default_cp_, default_cd_) = defaults;
    has_defaults_ = true;
  }

  void read_systems(Cards& cards) {
    SystemCard card{
        .kind = static_cast<CoordinateSystem::Kind>(std::string_view("rcs").find(cards.kind().back()))};
    const std::int64_t number = cards.integer("a coordinate system's number");
    if (cards.kind().starts_with("cord2")) {
      card.reference = cards.integer("the coordinate system RID");
      card.points[0] = read_coordinates(cards);
      card.points[1] = read_coordinates(cards);
      if (!cards.more()) cards.fail("the card lacks its continuation, with the third point");
      card.points[2] = read_coordinates(cards);
      return add(number, card, cards);
    }
    const auto add_through_grids = [&](std::int64_t id) {
      for (std::int64_t& label : card.grids.emplace()) label = cards.integer("a grid point's number");
      add(id, card, cards);
    };
    add_through_grids(number);
    if (const auto second = cards.integer_if_given("a coordinate system's number"))
      add_through_grids(*second);
  }

  void add(std::int64_t number, const SystemCard& card, const Cards& cards) {
    if (number < 1) cards.fail("coordinate systems count from 1");
    if (systems_.try_emplace(number, System{card, cards.place()}).first->second.card != card)
      cards.fail(fmt::format("coordinate system {} is defined twice, in different ways", number));
  }

  /// `depth` counts the systems that wait for this one.
  CoordinateSystem system(std::int64_t number, int depth) {
    constexpr int deepest = 100;
    if (number == 0) return {};
    const auto found = systems_.find(number);
    if (found == systems_.end())
      fail_at(path_,
              fmt::format("the local coordinate system {} is used, but no CORD1 or CORD2 card defines it",
                          number));
    System& entry = found->second;
    if (entry.resolved) return *entry.resolved;
    if (depth == deepest)
      fail_at(entry.place, fmt::format("coordinate system {} rests on itself, or on more than {} others",
                                       number, deepest));
    const auto point = [&](std::size_t k) { return defining_point(entry, k, depth + 1); };
    entry.resolved = system_through(point(0), point(1), point(2), 2);
    if (!entry.resolved)
      fail_at(entry.place, fmt::format("the three points of coordinate system {} lie on a line", number));
    entry.resolved->kind = entry.card.kind;
    return *entry.resolved;
  }

  Point defining_point(const System& entry, std::size_t k, int depth) {
    if (!entry.card.grids) return system(entry.card.reference, depth).place(entry.card.points.at(k));
    const auto grid = labelled_.find(entry.card.grids->at(k));
    if (grid == labelled_.end())
      fail_at(entry.place, fmt::format("grid point {} is not defined", entry.card.grids->at(k)));
    return position(*grid->second, depth);
  }

  Point position(const GridCard& grid, int depth) {
    return system(grid.cp.value_or(default_cp_), depth).place(grid.coordinates);
  }

  std::optional<Axes> directions(const GridCard& grid, const Point& at) {
    constexpr std::int64_t fluid = -1;
    const std::int64_t number = grid.cd.value_or(default_cd_);
    if (number == fluid) return std::nullopt;
    const CoordinateSystem local = system(number, 0);
    const auto axes = local.directions_at(at);
    if (axes) return axes == global_axes ? std::nullopt : axes;
    // On the polar axis some solvers take the basic axes and others the system's own.
    if (local.kind == CoordinateSystem::Kind::cylindrical && local.axes == global_axes) return std::nullopt;
    fail_at(path_,
            fmt::format("grid point {} lies on the polar axis of its system CD = {}, where directions are "
                        "not defined: give it a rectangular one",
                        grid.label, number));
  }

  std::string path_;
  std::vector<GridCard> grids_;
  std::unordered_map<std::int64_t, const GridCard*> labelled_;
  std::unordered_map<std::int64_t, System> systems_;
  bool has_defaults_ = false;
  std::int64_t default_cp_ = 0;
  std::int64_t default_cd_ = 0;
};

}  // namespace

std::vector<Node> read_grid_points(TextReader& in) { return BulkData(in).nodes(); }

}  // namespace isotrope
