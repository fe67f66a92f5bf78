#include "io/meshes/deck_sets.hpp"

#include <algorithm>

#include <fmt/core.h>

namespace isotrope {
namespace {

constexpr std::int64_t largest_deck_label = std::int64_t{1} << 53U;

/// A type is a family, the number of nodes, and letters for a formulation, which we pass over. Gmsh writes
/// its curves as trusses and its surfaces as plane elements or membranes.
const ElementKind* kind_of_type(const std::string& type) {
  constexpr std::array<std::pair<std::string_view, int>, 13> families{{{"c3d", 3},
                                                                       {"dc3d", 3},
                                                                       {"cps", 2},
                                                                       {"cpe", 2},
                                                                       {"cpeg", 2},
                                                                       {"dc2d", 2},
                                                                       {"warp2d", 2},
                                                                       {"m3d", 2},
                                                                       {"sfm3d", 2},
                                                                       {"stri", 2},
                                                                       {"s", 2},
                                                                       {"t3d", 1},
                                                                       {"t2d", 1}}};
  for (const auto& [family, dimension] : families) {
    if (!type.starts_with(family)) continue;
    const std::string rest = type.substr(family.size());
    const std::string digits = rest.substr(0, rest.find_first_not_of("0123456789"));
    // STRI65 is a triangle of six nodes.
    if (const auto nodes = parse_integer(digits == "65" ? "6" : digits))
      return find_element_kind(dimension, *nodes);
  }
  return nullptr;
}

/// Abaqus's order of nodes, as `ElementKind::nodes_named` takes it.
std::string_view abaqus_nodes(const ElementKind& kind) {
  constexpr std::array<std::string_view, 7> by_shape{
      "0 01 1",
      "0 1 2 01 12 20",
      "0 1 2 3 01 12 23 30 0123",
      "0 1 2 3 01 12 20 03 13 23",
      "0 1 2 3 4 01 12 23 30 04 14 24 34 0123",
      "0 1 2 3 4 5 01 12 20 34 45 53 03 14 25 0143 1254 2035",
      "0 1 2 3 4 5 6 7 01 12 23 30 45 56 67 74 04 15 26 37 01234567 0123 4567 0154 1265 2376 3047"};
  return by_shape.at(static_cast<std::size_t>(kind.shape));
}

/// Set names may have blanks between quotes, which the split into numbers knows nothing of.
std::vector<std::string> items_of(std::string_view line) {
  std::vector<std::string> items{""};
  bool quoted = false;
  for (const char c : line) {
    if (c == '"') {
      quoted = !quoted;
    } else if (quoted || std::string_view(",; \t").find(c) == not_found) {
      items.back() += c;
    } else if (!items.back().empty()) {
      items.emplace_back();
    }
  }
  if (items.back().empty()) items.pop_back();
  return items;
}

}  // namespace

void DeckSets::start_block(const Keyword& keyword, const TextReader& in) {
  using enum DeckSet::Kind;
  if (!pending_.empty())
    in.fail(
        fmt::format("element {} lacks some of its {} nodes above this line", pending_[0], kind_->nodes()));
  block_ = keyword.name();
  set_ = nullptr;
  instance_ = lower_case(keyword.parameter("instance"));
  start_scope(keyword);
  if (block_ == "elgen" || block_ == "elcopy")
    in.fail(fmt::format("*{} is not supported: list every element", block_));
  if ((block_ == "shellsection" || block_ == "shellgeneralsection" || block_ == "membranesection") &&
      structural_section_.empty())
    structural_section_ = fmt::format("{}:{}", in.path(), in.line_number());
  if (block_ == "node" || block_ == "nset") set_ = open_set(nodes, keyword.parameter("nset"));
  if (block_ == "element" || block_ == "elset") set_ = open_set(elements, keyword.parameter("elset"));
  if ((block_ == "nset" || block_ == "elset") && keyword.has("generate")) block_ = "generate";
  if (block_ == "surface") {
    const std::string type = lower_case(keyword.parameter("type"));
    if (type == "node") block_ = "nodesurface";
    if (type.empty() || type == "element" || type == "node")
      set_ = keyword.has("combine") ? nullptr
                                    : open_set(type == "node" ? nodes : sides, keyword.parameter("name"));
  }
  if (block_ != "element") return;
  kind_ = kind_of_type(lower_case(keyword.parameter("type")));
  if (kind_ == nullptr) {
    in.fail(
        fmt::format("elements of the type {} are not read: a [rail] is made of solids, such as C3D20 or "
                    "C3D10. Give springs "
                    "and masses as supports, or export the matrices for a [cell]",
                    excerpt(keyword.parameter("type"))));
  }
}

void DeckSets::start_scope(const Keyword& keyword) {
  if (block_ == "part") scope_ = &parts_[lower_case(keyword.parameter("name"))];
  if (block_ == "endpart" || block_ == "endinstance") scope_ = &assembly_;
  if (block_ != "instance") return;
  scope_ = &instances_.emplace_back(
      DeckScope{keyword.parameter("name"), &parts_[lower_case(keyword.parameter("part"))]});
}

DeckSet* DeckSets::open_set(DeckSet::Kind kind, const std::string& name) {
  if (name.empty()) return nullptr;
  return &scope_->sets.try_emplace({kind, lower_case(name)}, DeckSet{as_utf8(name)}).first->second;
}

void DeckSets::read_data(TextReader& in) {
  if (block_ == "element") read_element(in);
  if (set_ == nullptr) return;
  if (block_ == "node") add_member(in, in.fields().front(), DeckSet::Kind::nodes, 0);
  if (block_ == "generate") read_range(in);
  if (block_ == "surface" || block_ == "nodesurface") read_surface(in);
  if (block_ != "nset" && block_ != "elset") return;
  for (const std::string& item : items_of(in.line()))
    add_member(in, item, block_ == "nset" ? DeckSet::Kind::nodes : DeckSet::Kind::elements, 0);
}

/// A line that ends in a comma goes on in the next, and so does one with the 16 numbers that a line can hold.
/// Gmsh calls some quadratic wedges C3D6, and then keeps its own order of nodes.
void DeckSets::read_element(TextReader& in) {
  constexpr std::size_t full_line = 16;
  const bool goes_on = in.line().ends_with(',') || in.fields().size() >= full_line;
  while (in.has_field())
    pending_.push_back(in.integer(pending_.empty() ? "an element's label" : "a node's label",
                                  -largest_deck_label, largest_deck_label));
  if (pending_.empty()) return;
  const int count = static_cast<int>(pending_.size()) - 1;
  const bool misnamed = kind_->shape == ElementShape::wedge && kind_->order() == 1 && count > kind_->nodes();
  if (goes_on && count < (misnamed ? element_kind(kind_->shape, Interpolation::lagrange) : *kind_).nodes())
    return;
  const ElementKind* kind = find_element_kind(kind_->dimension, count);
  if (kind != kind_ && !(misnamed && kind != nullptr && kind->shape == kind_->shape))
    in.fail(fmt::format("element {} has {} nodes, and its type has {}", pending_[0], count, kind_->nodes()));
  std::vector<std::int64_t> nodes(pending_.begin() + 1, pending_.end());
  for (std::size_t k = 0; const int place : kind_->nodes_named(abaqus_nodes(*kind_)))
    nodes[place] = pending_[++k];
  const auto element = std::pair(kind, std::move(nodes));
  if (scope_->elements.try_emplace(pending_[0], element).first->second != element)
    in.fail(fmt::format("element {} is defined twice, with different nodes", pending_[0]));
  if (set_ != nullptr) set_->members.insert({"", pending_[0], pending_[0]});
  pending_.clear();
}

void DeckSets::read_range(TextReader& in) {
  const auto first = in.integer("the first label", 0, largest_deck_label);
  const auto last = in.integer("the last label", first, largest_deck_label);
  set_->members.insert(
      {instance_, first, last, in.has_field() ? in.integer("the step", 1, largest_deck_label) : 1});
  in.end_of_line();
}

/// After elements comes a side such as S2. SPOS and SNEG are a shell's two faces, which are one here.
void DeckSets::read_surface(TextReader& in) {
  const auto items = items_of(in.line());
  if (items.empty()) return;
  if (block_ == "nodesurface") return add_member(in, items[0], DeckSet::Kind::nodes, 0);
  const std::string side = items.size() > 1 ? lower_case(items[1]) : "spos";
  const bool numbered =
      side.size() == 2 && (side[0] == 's' || side[0] == 'e') && side[1] >= '1' && side[1] <= '6';
  if (!numbered && side != "spos" && side != "sneg")
    in.fail("expected a side from S1 to S6, found " + excerpt(items[1]));
  add_member(in, items[0], DeckSet::Kind::elements, numbered ? side[1] - '0' : 0);
}

/// `word` is a label or an earlier set of that kind, and either may have an instance and a dot before it.
void DeckSets::add_member(const TextReader& in, std::string_view word, DeckSet::Kind kind, int side) {
  std::string name = lower_case(word);
  std::string instance = instance_;
  const auto named = [&](const std::string& text) {
    return std::ranges::find(instances_, text, [](const DeckScope& scope) { return lower_case(scope.name); });
  };
  if (const auto dot = name.find('.'); dot != not_found && named(name.substr(0, dot)) != instances_.end()) {
    instance = name.substr(0, dot);
    name.erase(0, dot + 1);
  }
  if (const auto label = parse_integer(name)) {
    set_->members.insert({instance, *label, *label, 1, side});
    return;
  }
  const auto owner = instance.empty() ? instances_.end() : named(instance);
  const DeckScope* own = owner == instances_.end() ? scope_ : &*owner;
  for (const DeckScope* scope : {own, own->part}) {
    if (scope == nullptr || !scope->sets.contains({kind, name})) continue;
    const std::set<LabelRange> members = scope->sets.at({kind, name}).members;
    for (const LabelRange& range : members)
      set_->members.insert(
          {range.instance.empty() ? instance : range.instance, range.first, range.last, range.step, side});
    return;
  }
  in.fail(fmt::format("{} is neither a label nor a set that is defined above", excerpt(word)));
}

std::vector<const DeckScope*> DeckSets::bodies(const std::string& path) const {
  if (!pending_.empty())
    fail_at(path, fmt::format("the file ends before the last node of element {}", pending_[0]));
  std::vector<const DeckScope*> scopes;
  for (const DeckScope& instance : instances_) scopes.push_back(&instance);
  for (const auto& [name, part] : parts_) {
    if (instances_.empty()) scopes.push_back(&part);
  }
  scopes.push_back(&assembly_);
  return scopes;
}

}  // namespace isotrope
