/// What a table of numbers is for. A case says so by its keys; without one, the header and the rows must
/// tell.
#pragma once

#include "io/text/text_reader.hpp"

namespace isotrope {

enum class TableKind { matrix, nodes, dofs, face, measured };

/// By most of the first thousand rows, so that a damaged one does not change the answer. Moves the reader on.
TableKind recognise_table(TextReader& in);

}  // namespace isotrope
