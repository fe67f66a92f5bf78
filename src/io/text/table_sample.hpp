/// The first rows of a table, to tell what it holds before it is read.
#pragma once

#include "io/text/text_reader.hpp"

namespace isotrope {

struct TableSample {
  struct Line {
    std::string text;
    std::vector<std::string> cells;
  };

  /// The number of cells in the first row.
  std::size_t width = 0;
  /// Up to a thousand, without comments. None if the first is longer than TextReader::peek sees.
  std::vector<Line> rows;
  /// Whether the table has no more.
  bool complete = false;

  [[nodiscard]] bool square() const { return complete && rows.size() == width; }
  /// Whether every cell is digits alone, perhaps with a sign.
  [[nodiscard]] bool plain_integers() const;
};

/// From the reader's current line on, which it puts back.
TableSample sample_table(TextReader& in);

}  // namespace isotrope
