/// Nastran's bulk data in small, large and free fields, with the files that it includes.
#pragma once

#include "io/text/included_files.hpp"

namespace isotrope {

/// Goes through the cards of some kinds, and through each card's fields across its continuation lines.
class Cards {
 public:
  /// The kinds are in lower case.
  Cards(TextReader& in, std::vector<std::string> kinds) : files_(in), kinds_(std::move(kinds)) {}

  bool next();
  [[nodiscard]] const std::string& kind() const { return kind_; }

  /// Whether the card has more fields, if only blank ones.
  bool more();
  /// These take the next field. All past the card's end are blank.
  std::string text() { return more() ? std::string(fields_[taken_++]) : ""; }
  std::optional<double> real(std::string_view what);
  std::optional<std::int64_t> integer_if_given(std::string_view what);
  /// A blank field is 0.
  std::int64_t integer(std::string_view what) { return integer_if_given(what).value_or(0); }

  /// "path:line" of the last field that was taken.
  [[nodiscard]] std::string place() const;
  [[noreturn]] void fail(std::string_view cause) const { fail_at(place(), cause); }

 private:
  bool next_line();
  bool follow_include();
  void expand_tabs();
  [[nodiscard]] bool is_misplaced_card() const;
  bool split();

  IncludedFiles files_;
  std::vector<std::string> kinds_;
  /// Empty among cards of other kinds.
  std::string kind_;
  std::string_view line_;
  std::string expanded_;
  std::string keyword_;
  bool free_ = false;
  /// The current line starts the next card.
  bool held_ = false;
  bool ended_ = false;
  std::vector<std::string_view> fields_;
  std::size_t taken_ = 0;
  std::string path_;
  std::int64_t line_number_ = 0;
};

}  // namespace isotrope
