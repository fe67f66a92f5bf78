/// The edit descriptors by which Fortran programs say how wide their columns are.
#pragma once

#include "io/text/text_reader.hpp"

namespace isotrope {

/// A format such as (1P,4E20.12).
struct FortranFormat {
  std::int64_t per_line = 1;
  std::size_t width = 0;
  /// Fortran then scales a number that has no exponent.
  bool scaled = false;
};

/// From text in lower case, without blanks and the outer brackets. Fails at the reader's line.
FortranFormat parse_fortran_format(std::string_view text, const TextReader& in);

}  // namespace isotrope
