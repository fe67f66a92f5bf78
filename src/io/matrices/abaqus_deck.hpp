/// The keywords, parts, instances and nodes of an Abaqus or CalculiX deck.
#pragma once

#include "io/matrices/unknown_lists.hpp"

namespace isotrope {

/// A line such as "*Node, nset=all". Abaqus ignores its blanks and, but for paths, its case.
class Keyword {
 public:
  explicit Keyword(std::string_view line);

  /// In lower case and without blanks, as the keys below are.
  [[nodiscard]] const std::string& name() const { return name_; }
  /// Empty if the parameter is not there.
  [[nodiscard]] std::string parameter(std::string_view key) const { return find(key).value_or(""); }
  /// With a value or without.
  [[nodiscard]] bool has(std::string_view key) const { return find(key).has_value(); }

 private:
  [[nodiscard]] std::optional<std::string> find(std::string_view key) const;

  std::string line_;
  std::string name_;
};

/// Sees each line of a deck and of the files that it includes, but for comments and *INCLUDE itself.
class DeckListener {
 public:
  virtual ~DeckListener() = default;
  virtual void start_block(const Keyword& keyword, const TextReader& in) = 0;
  /// The fields of a node, of a *SYSTEM and of an instance's position have been taken already.
  virtual void read_data(TextReader& in) = 0;
};

/// The nodes in their places and with their own labels: those of each instance in turn or, without instances,
/// of each part by its name in lower case. Those outside any part come last.
std::vector<std::vector<Node>> read_deck_bodies(TextReader& in, DeckListener& listener);

}  // namespace isotrope
