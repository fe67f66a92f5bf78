/// The elements, sets and surfaces of an Abaqus or CalculiX deck, by its own labels and before any instance
/// is made.
#pragma once

#include <deque>
#include <map>
#include <set>

#include "fem/mesh.hpp"
#include "io/matrices/abaqus_deck.hpp"

namespace isotrope {

/// The labels from `first` to `last` in steps.
struct LabelRange {
  /// In lower case. Empty for the labels of the part or instance that the set stands in.
  std::string instance;
  std::int64_t first = 0;
  std::int64_t last = 0;
  std::int64_t step = 1;
  /// In a surface: the side of each element, from 1, or 0 for all that are free.
  int side = 0;

  auto operator<=>(const LabelRange&) const = default;
};

struct DeckSet {
  enum class Kind { elements, sides, nodes };

  /// As it was first written.
  std::string name;
  std::set<LabelRange> members;
};

/// A part, an instance, or what stands outside them.
struct DeckScope {
  /// Of an instance, as it was written.
  std::string name;
  /// The part that an instance repeats, if the deck has it.
  const DeckScope* part = nullptr;
  /// By label: the kind, and the nodes' labels in Gmsh's order.
  std::map<std::int64_t, std::pair<const ElementKind*, std::vector<std::int64_t>>> elements;
  /// By kind and by name in lower case.
  std::map<std::pair<DeckSet::Kind, std::string>, DeckSet> sets;
};

class DeckSets final : public DeckListener {
 public:
  void start_block(const Keyword& keyword, const TextReader& in) override;
  void read_data(TextReader& in) override;

  /// Once all is read: a scope for each body of `read_deck_bodies`.
  [[nodiscard]] std::vector<const DeckScope*> bodies(const std::string& path) const;
  /// The place of the first section that gives faces a stiffness of their own, or empty.
  [[nodiscard]] const std::string& structural_section() const { return structural_section_; }

 private:
  DeckSet* open_set(DeckSet::Kind kind, const std::string& name);
  void start_scope(const Keyword& keyword);
  void read_element(TextReader& in);
  void read_range(TextReader& in);
  void read_surface(TextReader& in);
  void add_member(const TextReader& in, std::string_view word, DeckSet::Kind kind, int side);

  DeckScope assembly_;
  std::map<std::string, DeckScope> parts_;
  std::deque<DeckScope> instances_;
  DeckScope* scope_ = &assembly_;
  std::string structural_section_;

  /// Of the current block: its keyword, the set that it adds to, and that set's instance.
  std::string block_;
  DeckSet* set_ = nullptr;
  std::string instance_;
  const ElementKind* kind_ = nullptr;
  /// The label and the nodes so far of an element that goes on in the next line.
  std::vector<std::int64_t> pending_;
};

}  // namespace isotrope
