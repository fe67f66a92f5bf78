/// What the heading of a column of measured values says: its quantity, which part of it, and its unit.
#pragma once

#include <vector>

#include "io/tables/units.hpp"

namespace isotrope {

/// From a column's numbers to SI.
struct ColumnScale {
  double factor = 1;
  /// The numbers are 20·log₁₀(value / factor).
  bool level = false;
  /// False if the heading has no unit, and so is in SI.
  bool stated = false;
};

class Heading {
 public:
  /// `other` is a phase, a coherence or a scatter.
  enum class Part { magnitude, real, imaginary, other };

  /// `units` is the column's cell in a row of units.
  explicit Heading(std::string_view text, std::string_view units = {});

  [[nodiscard]] const std::string& label() const { return label_; }
  /// What its words name, and what its unit implies.
  [[nodiscard]] std::optional<Measure> named() const { return named_; }
  [[nodiscard]] std::optional<Measure> implied() const;
  [[nodiscard]] Part part() const { return part_; }
  /// Its words without the part and the unit, which the columns of one curve share.
  [[nodiscard]] const std::string& subject() const { return subject_; }

  /// Nothing if the unit is unknown, is not one of this measure, or is a level without a reference.
  [[nodiscard]] std::optional<ColumnScale> scale(Measure measure) const;
  /// Why `scale` gave nothing.
  [[nodiscard]] std::string fault(Measure measure) const;

 private:
  [[nodiscard]] bool has(std::initializer_list<std::string_view> words) const;
  void cut_level(std::string& text);
  void find_units(std::string_view text, int depth);
  void add_to_subject(std::string_view piece);
  void add_bracket(std::string_view content, int depth);
  void add_unit(std::string_view text);
  void find_meaning();
  [[nodiscard]] bool is_no_value() const;

  std::string label_;
  /// In lower case.
  std::vector<std::string> words_;
  std::string subject_;
  std::optional<Measure> named_;
  Part part_ = Part::magnitude;
  /// For a level, its reference.
  std::vector<PhysicalUnit> units_;
  bool level_ = false;
  /// Something stands where a unit would, but is none.
  bool unknown_ = false;
  /// A factor stands apart from the unit, where it may multiply either the unit or the values.
  bool loose_factor_ = false;
};

}  // namespace isotrope
