/// Tells the formats apart by their content.
#pragma once

#include <string>
#include <string_view>
#include <utility>

namespace isotrope {

enum class FileKind {
  empty,
  matlab,
  gmsh,
  binary,
  matrix_market,
  harwell_boeing,
  /// Nastran's cards: DMIG matrices, GRID points.
  bulk_data,
  /// Abaqus's and CalculiX's keywords.
  input_deck,
  case_file,
  /// Any other text, which should be rows of numbers.
  table,
  matlab4,
  octave_text,
  numpy,
  /// As NumPy's and SciPy's .npz files are.
  zip,
  /// Ansys's commands, as in a .cdb file.
  ansys_archive,
  /// The universal file format of modal testing.
  universal,
  /// These two are known only to say what to save instead.
  octave_binary,
  hdf5
};

/// From what TextReader::peek gives.
FileKind recognise(std::string_view head);
/// Whether no file of this kind is text.
bool is_binary(FileKind kind);
/// "a Gmsh mesh".
std::string_view spelled(FileKind kind);

bool is_matrix_market_banner(std::string_view line);
/// The third line, such as "RSA 48 48 224 0".
bool is_harwell_boeing_type(std::string_view line);

/// The path and the name in "model.mat:K". A file whose own name has a colon comes first.
std::pair<std::string, std::string> split_argument(const std::string& argument);

}  // namespace isotrope
