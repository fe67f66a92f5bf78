/// An MSH file is a series of sections, each from $Name to $EndName. In version 2 each element names its
/// physical group. In version 4 nodes and elements come in blocks, one for each geometric entity, and
/// $Entities gives the entities' groups.
#include "io/meshes/gmsh.hpp"

#include <algorithm>
#include <functional>
#include <map>
#include <unordered_map>

#include <fmt/core.h>

#include "io/meshes/gmsh_numbers.hpp"
#include "io/text/text_reader.hpp"

namespace isotrope {
namespace {

constexpr std::int64_t most_items = std::numeric_limits<Row>::max();

struct ElementType {
  int dimension;
  int nodes;
};

class MshReader {
 public:
  explicit MshReader(const std::string& path) : in_(path), numbers_(in_) { mesh_.name = path; }

  Mesh read() && {
    while (in_.next()) {
      if (!in_.line().starts_with('$')) {
        if (version_ == 0) continue;  // A title.
        in_.fail(fmt::format("expected a section such as $Nodes, found {}", excerpt(in_.line())));
      }
      read_section(std::string(in_.line().substr(1)));
    }
    if (version_ == 0)
      fail_at(mesh_.name, "this is not a Gmsh mesh: it has no $MeshFormat. Make one with gmsh -2 or -3");
    if (mesh_.nodes.empty()) fail_at(mesh_.name, "the mesh has no nodes");
    for (auto& [key, group] : groups_) mesh_.groups.push_back(std::move(group));
    // MSH 2 repeats an element for each physical group that holds it.
    for (int dimension = 1; dimension <= 3; ++dimension) merge_repeated_elements(mesh_, dimension);
    return std::move(mesh_);
  }

 private:
  using Key = std::pair<std::int64_t, std::int64_t>;  // Dimension and tag.

  void read_section(const std::string& title) {
    const std::string name = lower_case(title);
    const bool known = read_known_section(name);
    do {
      in_.require_next("$End" + title);
      if (lower_case(in_.line()) == "$end" + name) return;
    } while (!known);
    in_.fail(fmt::format("expected $End{}, found {}: the section holds more than it declares", title,
                         excerpt(in_.line())));
  }

  bool read_known_section(const std::string& name) {
    if (name == "meshformat") {
      read_format();
    } else if (version_ == 0 && name != "comments") {
      in_.fail("expected $MeshFormat first. Save the mesh with gmsh -format msh41 or msh22");
    } else if (name == "physicalnames") {
      read_names();
    } else if (version_ == 4 && (name == "entities" || name == "partitionedentities")) {
      read_entities(name != "entities");
    } else if (name == "nodes" || name == "parametricnodes") {
      version_ == 2 ? read_nodes_2(name != "nodes") : read_nodes_4();
    } else if (name == "elements") {
      version_ == 2 ? read_elements_2() : read_elements_4();
    } else {
      return false;
    }
    return true;
  }

  void read_format() {
    in_.require_next("the format's version");
    const double version = in_.real("the format's version");
    if (version != 4.1 && (version < 2 || version > 2.2)) {
      in_.fail(
          fmt::format("MSH version {} is not read. Save the mesh with gmsh -format msh41 or msh22", version));
    }
    version_ = static_cast<int>(version);
    const bool binary = in_.integer("0 for text or 1 for binary", 0, 1) == 1;
    const auto size_bytes = in_.integer("the size of a number");
    if (!binary) return;
    if (size_bytes != 8 && (size_bytes != 4 || version_ == 2)) {
      in_.fail(fmt::format("binary numbers of {} bytes are not read", size_bytes));
    }
    numbers_.start_binary(size_bytes);
  }

  /// `what` is a plural.
  std::int64_t checked_count(std::int64_t count, double least_bytes_each, std::string_view what) {
    if (count < 0 || count > most_items) {
      in_.fail(fmt::format("the number of {} is {}, and must be from 0 to {}", what, count, most_items));
    }
    in_.require_room(count, least_bytes_each, what);
    return count;
  }
  std::int64_t count(double least_bytes_each, std::string_view what) {
    return checked_count(numbers_.size(fmt::format("the number of {}", what)), least_bytes_each, what);
  }
  /// A count on a line of its own, which is text in a binary file too.
  std::int64_t count_line(double least_bytes_each, std::string_view what) {
    const std::string expected = fmt::format("the number of {}", what);
    in_.require_next(expected);
    const auto value = in_.integer(expected);
    in_.end_of_line();
    return checked_count(value, least_bytes_each, what);
  }
  int dimension(std::int64_t value) {
    if (value < 0 || value > 3) in_.fail(fmt::format("a dimension is {}, and must be from 0 to 3", value));
    return static_cast<int>(value);
  }

  /// A negative tag only reverses the orientation.
  Group& group(int dimension, std::int64_t tag) {
    if (tag < -most_items || tag > most_items) in_.fail(fmt::format("the physical tag {} is too large", tag));
    const int positive = std::abs(static_cast<int>(tag));
    return groups_.try_emplace({dimension, positive}, Group{dimension, positive}).first->second;
  }

  void read_names() {
    for (auto left = count_line(6, "physical names"); left > 0; --left) {
      in_.require_next("a physical name");
      const std::string line(in_.line());
      const auto open = line.find('"');
      if (open == line.rfind('"')) in_.fail("expected a dimension, a tag and a name in double quotes");
      in_.cut_comment("\"");
      const int d = dimension(in_.integer("a dimension"));
      group(d, in_.integer("a physical tag")).name =
          as_utf8(line.substr(open + 1, line.rfind('"') - open - 1));
    }
  }

  std::vector<std::int64_t> integer_list(std::string_view what) {
    std::vector<std::int64_t> values;
    for (auto left = count(1, what); left > 0; --left) values.push_back(numbers_.integer("a tag"));
    return values;
  }

  void read_entities(bool partitioned) {
    if (partitioned) skip_ghost_entities();
    numbers_.begin("the numbers of entities");
    std::array<std::int64_t, 4> counts{};
    for (auto& value : counts) value = count(8, "entities");
    numbers_.end();
    for (int d = 0; d <= 3; ++d) {
      for (std::int64_t k = 0; k < counts[d]; ++k) read_entity(d, partitioned);
    }
  }

  void skip_ghost_entities() {
    numbers_.begin("the number of partitions");
    numbers_.size("the number of partitions");
    numbers_.continue_or_begin("the number of ghost entities");
    for (auto left = 2 * count(4, "ghost entities"); left > 0; --left) {
      numbers_.continue_or_begin("a ghost entity");
      numbers_.integer("a ghost entity");
    }
  }

  void read_entity(int d, bool partitioned) {
    numbers_.begin("an entity");
    const auto tag = numbers_.integer("an entity's tag");
    bool between_partitions = false;
    if (partitioned) {
      between_partitions = numbers_.integer("the parent's dimension") != d;
      numbers_.integer("the parent's tag");
      integer_list("partitions");
    }
    numbers_.skip_reals(d == 0 ? 3 : 6, "a coordinate");
    auto physical = integer_list("physical tags");
    if (!between_partitions) physical_tags_[{d, tag}] = std::move(physical);
    if (d > 0) integer_list("bounding entities");
    numbers_.end();
  }

  void add_label(std::int64_t tag) {
    if (!places_.emplace(tag, static_cast<Row>(mesh_.labels.size())).second) {
      in_.fail(fmt::format("node {} is listed twice", tag));
    }
    mesh_.labels.push_back(tag);
  }
  void read_position() {
    mesh_.nodes.push_back({numbers_.real("the coordinate x"), numbers_.real("the coordinate y"),
                           numbers_.real("the coordinate z")});
  }

  void read_nodes_2(bool parametric) {
    for (auto left = count_line(8, "nodes"); left > 0; --left) {
      numbers_.begin("the last node");
      add_label(numbers_.integer("a node's tag"));
      read_position();
      if (parametric) {
        const int d = dimension(numbers_.integer("a dimension"));
        numbers_.integer("an entity's tag");
        // One on a curve, two on a surface, and none in a volume.
        numbers_.skip_reals(d % 3, "a parametric coordinate");
      }
      numbers_.end();
    }
  }

  /// Reads the header that nodes and elements share in MSH 4, and then each block, which returns its count.
  void read_blocks(double least_bytes_each, std::string_view what,
                   const std::function<std::int64_t()>& block) {
    numbers_.begin(fmt::format("the number of {}", what));
    const auto blocks = count(8, "blocks");
    const auto declared = count(least_bytes_each, what);
    numbers_.size("the least tag");
    numbers_.size("the greatest tag");
    numbers_.end();
    std::int64_t found = 0;
    for (std::int64_t k = 0; k < blocks; ++k) {
      numbers_.begin(fmt::format("the last block of {}", what));
      found += block();
    }
    if (found != declared)
      in_.fail(fmt::format("the section declares {} {} and holds {}", declared, what, found));
  }

  void read_nodes_4() {
    read_blocks(8, "nodes", [&] {
      const int d = dimension(numbers_.integer("a dimension"));
      numbers_.integer("an entity's tag");
      const bool parametric = numbers_.integer("0 or 1 for parametric coordinates") != 0;
      const auto nodes = count(8, "nodes");
      numbers_.end();
      for (std::int64_t k = 0; k < nodes; ++k) {
        numbers_.continue_or_begin("the last node");
        add_label(numbers_.size("a node's tag"));
      }
      numbers_.end();
      for (std::int64_t k = 0; k < nodes; ++k) {
        numbers_.begin("the last node's coordinates");
        read_position();
        if (parametric && numbers_.binary()) numbers_.skip_reals(d, "a parametric coordinate");
        if (!parametric) numbers_.end();
      }
      return nodes;
    });
  }

  /// Takes Gmsh's number for a type of element. The table has those of order 1 and 2, and the point.
  ElementType element_type() {
    static const std::map<std::int64_t, ElementType> types{
        {15, {0, 1}},  {1, {1, 2}},   {8, {1, 3}},   {2, {2, 3}},  {9, {2, 6}},
        {3, {2, 4}},   {16, {2, 8}},  {10, {2, 9}},  {4, {3, 4}},  {11, {3, 10}},
        {7, {3, 5}},   {19, {3, 13}}, {14, {3, 14}}, {6, {3, 6}},  {18, {3, 15}},
        {13, {3, 18}}, {5, {3, 8}},   {17, {3, 20}}, {12, {3, 27}}};
    const auto code = numbers_.integer("an element type");
    const auto found = types.find(code);
    if (found == types.end()) {
      in_.fail(
          fmt::format("the mesh has elements of a higher order or an unknown kind (Gmsh's type {}). Mesh "
                      "with -order 1 or 2",
                      code));
    }
    return found->second;
  }

  void read_element_nodes(ElementType type, std::span<const std::int64_t> physical) {
    Elements& elements = mesh_.elements[type.dimension];
    for (int k = 0; k < type.nodes; ++k) {
      const auto tag = version_ == 2 ? numbers_.integer("a node's tag") : numbers_.size("a node's tag");
      const auto place = places_.find(tag);
      if (place == places_.end())
        in_.fail(fmt::format("an element uses node {}, which $Nodes does not list", tag));
      if (type.dimension > 0) elements.nodes.push_back(place->second);
    }
    numbers_.end();
    if (type.dimension == 0) return;
    elements.close();
    for (const auto tag : physical) {
      if (tag != 0) group(type.dimension, tag).elements.push_back(elements.size() - 1);
    }
  }

  /// Of an element's tags, the first is its physical group.
  void read_element_2(ElementType type, std::int64_t tags) {
    const std::array physical{tags > 0 ? numbers_.integer("a physical tag") : 0};
    for (std::int64_t k = 1; k < tags; ++k) numbers_.integer("a tag");
    read_element_nodes(type, physical);
  }

  void read_elements_2() {
    for (auto left = count_line(8, "elements"); left > 0;) {
      numbers_.begin("the last element");
      if (!numbers_.binary()) numbers_.integer("an element's tag");
      const ElementType type = element_type();
      const auto run = numbers_.binary() ? numbers_.integer("the number of elements") : 1;
      if (run < 1 || run > left) in_.fail(fmt::format("a block has {} elements, and {} are left", run, left));
      const auto tags = checked_count(numbers_.integer("the number of tags"), 0, "tags");
      for (std::int64_t k = 0; k < run; ++k) {
        if (numbers_.binary()) numbers_.integer("an element's tag");
        read_element_2(type, tags);
      }
      left -= run;
    }
  }

  void read_elements_4() {
    read_blocks(4, "elements", [&] {
      const int d = dimension(numbers_.integer("a dimension"));
      const auto& physical = physical_tags_[{d, numbers_.integer("an entity's tag")}];
      const ElementType type = element_type();
      const auto elements = count(4, "elements");
      numbers_.end();
      for (std::int64_t k = 0; k < elements; ++k) {
        numbers_.begin("the last element");
        numbers_.size("an element's tag");
        read_element_nodes(type, physical);
      }
      return elements;
    });
  }

  TextReader in_;
  MshNumbers numbers_;
  /// 2 or 4, and 0 before $MeshFormat.
  int version_ = 0;
  Mesh mesh_;
  std::unordered_map<std::int64_t, Row> places_;
  std::map<Key, std::vector<std::int64_t>> physical_tags_;
  std::map<Key, Group> groups_;
};

}  // namespace

Mesh read_gmsh(const std::filesystem::path& path) { return MshReader(path).read(); }

}  // namespace isotrope
