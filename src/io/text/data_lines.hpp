/// Tables of numbers, under any titles and perhaps a header.
#pragma once

#include "io/text/text_reader.hpp"

namespace isotrope {

class DataLines {
 public:
  explicit DataLines(TextReader& in) : in_(in) {}

  /// Moves to the next line of data. Above the first it skips titles, which it collects; further down it
  /// skips only comments and those same titles, as they recur in a listing with pages.
  bool next();
  [[nodiscard]] const std::vector<std::string>& titles() const { return titles_; }

  /// The cells of the lowest title that fits the first line of data, in lower case. Empty if none does.
  [[nodiscard]] const std::vector<std::string>& headings() const { return headings_; }
  /// The one column whose heading has the word: "X Location (m)" has "x". The first of the words that picks
  /// out one column decides.
  [[nodiscard]] std::optional<std::size_t> column(std::initializer_list<std::string_view> words) const;
  /// For a table whose header is of no use: drops the headings, and wants so many fields on each line.
  void expect_width(std::size_t width);
  /// A field of the current line. Fails if the line lacks it, or has more numbers than the table has columns.
  std::string_view cell(std::size_t column, std::string_view what);

 private:
  void start();

  TextReader& in_;
  std::vector<std::string> titles_;
  std::int64_t last_title_line_ = 0;
  std::vector<std::string> headings_;
  std::size_t width_ = 0;
  bool started_ = false;
};

}  // namespace isotrope
