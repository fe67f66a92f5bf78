/// The nodes of an Abaqus or CalculiX deck. *SYSTEM places the nodes that follow it in the same part, and an
/// *INSTANCE first translates its nodes and then turns them. Neither changes the directions of the unknowns.
#include "io/matrices/abaqus_deck.hpp"

#include <algorithm>
#include <deque>
#include <map>
#include <unordered_map>
#include <utility>

#include <fmt/core.h>

#include "core/limits.hpp"
#include "io/text/included_files.hpp"

namespace isotrope {
namespace {

std::string squeezed(std::string_view text) {
  std::string word = lower_case(trimmed(text));
  std::erase(word, ' ');
  return word;
}

/// Takes the current line and its continuations.
Keyword read_keyword(TextReader& in) {
  std::string line(in.line());
  while (line.ends_with(',') && line.size() < longest_line && in.next()) {
    // A keyword may go on in the next line, but people also leave a comma behind.
    if (in.line().starts_with('*') || in.line().find('=') == not_found) {
      in.put_back();
      break;
    }
    line += in.line();
  }
  return Keyword(line);
}

/// A coordinate that is left out is 0.
Point read_point(TextReader& in) {
  Point point{};
  for (double& coordinate : point) {
    const std::string_view text = in.has_field() ? in.word("a coordinate") : "";
    if (!text.empty()) coordinate = in.to_real(text, "a coordinate");
  }
  return point;
}

/// The mesh of a part or an instance, within which labels are unique.
struct Body {
  std::vector<Node> nodes;
  /// Two nodes of each element.
  std::vector<std::pair<std::int64_t, std::int64_t>> links;
};

struct Instance {
  std::string place;
  std::string part;
  Body own;
  CoordinateSystem translation;
  std::optional<CoordinateSystem> rotation;
};

/// Whether two of the bodies use the same label.
bool share_labels(std::span<const Body> bodies) {
  std::unordered_map<std::int64_t, const Body*> owners;
  return std::ranges::any_of(bodies, [&](const Body& body) {
    return std::ranges::any_of(body.nodes, [&](const Node& node) {
      return owners.try_emplace(node.label, &body).first->second != &body;
    });
  });
}

void link_neighbours(Body& body) {
  const std::unordered_map<std::int64_t, std::int64_t> links(body.links.begin(), body.links.end());
  for (Node& node : body.nodes) {
    if (const auto link = links.find(node.label); link != links.end()) node.neighbour = link->second;
  }
}

/// Numbers the body's nodes on from `last`, in the order of their labels. Returns the new last.
std::int64_t number_anew(Body& body, std::int64_t last) {
  std::map<std::int64_t, std::int64_t> numbers;
  for (const Node& node : body.nodes) numbers[node.label];
  for (auto& [label, number] : numbers) number = ++last;
  for (Node& node : body.nodes) {
    node.label = numbers.at(node.label);
    const auto neighbour = node.neighbour ? numbers.find(*node.neighbour) : numbers.end();
    node.neighbour = neighbour == numbers.end() ? std::nullopt : std::optional(neighbour->second);
  }
  return last;
}

/// The matrices of an assembly have one number for each node, and the deck does not say which. Labels stand
/// where they are unique. Otherwise the instances are counted through in the deck's order, and the assembly's
/// own nodes, which are the last body, follow. The neighbours let a case check that against its matrices.
void number_assembly(std::span<Body> bodies) {
  const auto instances = bodies.first(bodies.size() - 1);
  if (instances.size() > 1 || share_labels(bodies)) std::ranges::for_each(instances, link_neighbours);
  const bool anew = share_labels(instances);
  std::int64_t last = 0;
  for (Body& body : instances) {
    if (anew) last = number_anew(body, last);
    for (const Node& node : body.nodes) last = std::max(last, node.label);
  }
  if (share_labels(bodies)) number_anew(bodies.back(), last);
}

class Deck {
 public:
  /// With a listener, the deck is read for its mesh, and not for the unknowns of its matrices.
  explicit Deck(TextReader& in, DeckListener* listener = nullptr) : files_(in), listener_(listener) {
    while (files_.next()) {
      TextReader& file = files_.current();
      if (file.line().starts_with("**")) continue;
      file.line().starts_with('*') ? start_block(read_keyword(file), file) : read_data(file);
    }
  }

  std::vector<std::vector<Node>> bodies() && {
    std::vector<std::vector<Node>> all;
    for (Body& body : placed_instances()) all.push_back(std::move(body.nodes));
    for (auto& [name, part] : parts_) {
      if (instances_.empty()) all.push_back(std::move(part.nodes));
    }
    all.push_back(std::move(assembly_.nodes));
    return all;
  }

  std::vector<Node> nodes() && {
    std::vector<Body> bodies = placed_instances();
    bodies.push_back(std::move(assembly_));
    if (instances_.empty()) {
      for (auto& [name, part] : parts_) bodies.push_back(std::move(part));
    } else {
      number_assembly(bodies);
    }
    std::vector<Node> all = std::move(bodies[0].nodes);
    for (const Body& body : std::span(bodies).subspan(1))
      all.insert(all.end(), body.nodes.begin(), body.nodes.end());
    return all;
  }

 private:
  void start_block(const Keyword& keyword, const TextReader& in) {
    constexpr std::array unread{"nmap", "transform", "ngen", "nfill", "ncopy", "imperfection"};
    if (keyword.name() != "include") block_ = keyword.name();
    if (std::ranges::count(unread, block_) > 0 && (listener_ == nullptr || block_ != "transform")) {
      in.fail(fmt::format("*{} is not supported: list every node, with its unknowns in the global system",
                          block_));
    }
    if (keyword.name() == "system") system_points_.clear();
    if (keyword.name() == "node") start_nodes(keyword, in);
    if (keyword.name() == "element") start_elements(keyword);
    if (keyword.name() == "part") enter(parts_[lower_case(keyword.parameter("name"))]);
    if (keyword.name() == "instance") start_instance(keyword, in);
    if (keyword.name() == "endpart" || keyword.name() == "endinstance") enter(assembly_);
    if (keyword.name() != "include" && listener_ != nullptr) listener_->start_block(keyword, in);
    const bool wanted = keyword.name() == "node" || (keyword.name() == "element" && listener_ != nullptr);
    if (keyword.name() != "include" && !wanted) return;
    if (const std::string file = keyword.parameter("input"); !file.empty()) files_.include(file);
  }

  void enter(Body& body) {
    body_ = &body;
    system_points_.clear();
  }

  void start_instance(const Keyword& keyword, const TextReader& in) {
    if (!keyword.parameter("instance").empty())
      in.fail("the instance comes from another analysis, so its nodes are not in the deck");
    instances_.push_back(
        {fmt::format("{}:{}", in.path(), in.line_number()), lower_case(keyword.parameter("part"))});
    enter(instances_.back().own);
    translated_ = false;
  }

  void start_nodes(const Keyword& keyword, const TextReader& in) {
    system_ = nodal_system(in);
    const std::string kind = lower_case(keyword.parameter("system"));
    if (kind == "c") system_.kind = CoordinateSystem::Kind::cylindrical;
    if (!kind.empty() && kind != "r" && kind != "c")
      in.fail("the nodes are not in Cartesian or cylindrical coordinates");
  }

  /// Connectors and dashpots need not couple their nodes in the matrices.
  void start_elements(const Keyword& keyword) {
    const std::string type = lower_case(keyword.parameter("type"));
    if (body_ == &assembly_ || type.starts_with("conn") || type.starts_with("dashpot")) block_.clear();
    continued_ = false;
  }

  /// One point translates. With two, z stays and x is the line's projection on the plane of x and y.
  [[nodiscard]] CoordinateSystem nodal_system(const TextReader& in) const {
    if (system_points_.empty()) return {};
    const Point& a = system_points_[0];
    if (system_points_.size() == 1) return {.origin = a};
    const auto system = system_points_.size() == 2
                            ? system_through(a, {a[0], a[1], a[2] + 1}, system_points_[1], 2)
                            : system_through(a, system_points_[1], system_points_[2], 0);
    if (!system) in.fail("the points of the *System above these nodes lie on a line");
    return *system;
  }

  void read_data(TextReader& in) {
    if (block_ == "node") read_node(in);
    if (block_ == "element") read_link(in);
    if (block_ == "instance") read_position(in, instances_.back());
    if (block_ == "system") read_system_points(in);
    if (listener_ != nullptr) listener_->read_data(in);
  }

  void read_node(TextReader& in) {
    constexpr std::int64_t largest_label = std::int64_t{1} << 53U;
    // Three more fields may give a shell's normal. Other counts come of decimal commas.
    if (in.fields().size() > 4 && in.fields().size() != 7)
      in.fail("expected label, x, y, z, found " + excerpt(in.line()));
    body_->nodes.push_back(
        {in.integer("a node label", -largest_label, largest_label), system_.place(read_point(in))});
  }

  void read_link(TextReader& in) {
    const auto fields = in.fields();
    if (std::exchange(continued_, in.line().ends_with(',')) || fields.size() < 3) return;
    const auto first = parse_integer(fields[1]);
    const auto last = parse_integer(fields.back());
    if (first && last) body_->links.emplace_back(*first, *last);
  }

  void read_position(TextReader& in, Instance& instance) {
    if (!std::exchange(translated_, true) && in.fields().size() <= 3) {
      instance.translation.origin = read_point(in);
      return;
    }
    if (instance.rotation || in.fields().size() != 7)
      in.fail("expected an instance's translation, and then two points and an angle, found " +
              excerpt(in.line()));
    const Point a = read_point(in);
    const Point b = read_point(in);
    const double angle = in.real("an angle");
    instance.rotation = angle == 0 ? CoordinateSystem() : rotation_about(a, b, angle);
    if (!instance.rotation) in.fail("the two points on the axis of rotation are the same");
  }

  void read_system_points(TextReader& in) {
    const std::size_t before = system_points_.size();
    if (before % 2 == 1)
      in.fail("expected two points on the first line of *System, and at most one on a second");
    system_points_.push_back(read_point(in));
    if (before == 0 && in.has_field()) system_points_.push_back(read_point(in));
    in.end_of_line();
  }

  /// An instance has its part's mesh, or one of its own.
  std::vector<Body> placed_instances() {
    double count = 0;
    for (const Instance& instance : instances_) {
      const auto part = parts_.find(instance.part);
      if (part != parts_.end())
        count += static_cast<double>(part->second.nodes.size() + part->second.links.size());
      if (part == parts_.end() && instance.own.nodes.empty())
        fail_at(instance.place, fmt::format("the deck has no part {}", excerpt(instance.part)));
    }
    require_memory(2 * count * sizeof(Node), files_.current().path() + ": the assembly");
    std::vector<Body> bodies;
    for (Instance& instance : instances_) {
      Body& body = bodies.emplace_back(std::move(instance.own));
      const Body& part = parts_[instance.part];
      body.nodes.insert(body.nodes.end(), part.nodes.begin(), part.nodes.end());
      body.links.insert(body.links.end(), part.links.begin(), part.links.end());
      const CoordinateSystem rotation = instance.rotation.value_or(CoordinateSystem());
      for (Node& node : body.nodes) node.at = rotation.place(instance.translation.place(node.at));
    }
    return bodies;
  }

  IncludedFiles files_;
  DeckListener* listener_;
  /// What stands outside the parts and instances: in a deck without them, everything.
  Body assembly_;
  std::map<std::string, Body> parts_;
  std::deque<Instance> instances_;
  Body* body_ = &assembly_;
  std::string block_;
  std::vector<Point> system_points_;
  CoordinateSystem system_;
  /// Whether the instance has had its first line, and whether the element's line goes on in the next.
  bool translated_ = false;
  bool continued_ = false;
};

}  // namespace

Keyword::Keyword(std::string_view line) : line_(line), name_(squeezed(line.substr(1, line.find(',') - 1))) {}

std::optional<std::string> Keyword::find(std::string_view key) const {
  for (std::size_t comma = line_.find(','); comma != not_found; comma = line_.find(',', comma + 1)) {
    const auto part = std::string_view(line_).substr(comma + 1, line_.find(',', comma + 1) - comma - 1);
    const std::size_t equals = part.find('=');
    if (squeezed(part.substr(0, equals)) != key) continue;
    std::string value(equals == not_found ? "" : trimmed(part.substr(equals + 1)));
    std::erase(value, '"');
    return value;
  }
  return std::nullopt;
}

std::vector<Node> read_deck_nodes(TextReader& in) { return Deck(in).nodes(); }

std::vector<std::vector<Node>> read_deck_bodies(TextReader& in, DeckListener& listener) {
  return Deck(in, &listener).bodies();
}

}  // namespace isotrope
