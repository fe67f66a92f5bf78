/// The readers of the single matrix formats, and what they share. Those that take a Comm are collective.
#pragma once

#include <limits>
#include <optional>
#include <unordered_map>

#include "core/entries.hpp"
#include "io/text/file_kind.hpp"
#include "io/text/text_reader.hpp"
#include "sparse/comm.hpp"

namespace isotrope {

inline constexpr std::int64_t largest_order = std::numeric_limits<Row>::max();

/// An unknown as an FE package names it.
struct Dof {
  std::int64_t node = 0;
  /// 1, 2, 3 along x, y, z and 4, 5, 6 about them. Other numbers are other quantities.
  std::int64_t direction = 0;

  auto operator<=>(const Dof&) const = default;
};

struct MatrixFile {
  /// For people: "Matrix Market, coordinate real symmetric".
  std::string format;
  Entries entries;
  /// The unknown of each row, ascending and the same on all ranks. Empty if the file does not say.
  std::vector<Dof> dofs;
  /// False if the size is only the largest index that was met.
  bool size_declared = true;
};

/// Recognises the format and reads the file.
MatrixFile read_matrix_file(const std::string& argument, const Comm& comm);

MatrixFile read_matrix_market(TextReader& in, const Comm& comm);
MatrixFile read_harwell_boeing(TextReader& in, const Comm& comm);
/// A table without a header: a dense matrix or a list of entries, whichever its rows say.
MatrixFile read_matrix_table(TextReader& in, const Comm& comm);
/// Lines of `row column value` or, if `labelled`, of `node direction node direction value`, from the next on.
MatrixFile read_entry_list(TextReader& in, bool labelled, const Comm& comm);
/// An empty name stands for the file's only matrix.
MatrixFile read_dmig(TextReader& in, const std::string& name, const Comm& comm);
MatrixFile read_octave(TextReader& in, const std::string& name, const Comm& comm);

/// The binary formats, which one rank reads whole.
MatrixFile read_matlab(TextReader& in, const std::string& name);
MatrixFile read_matlab4(TextReader& in, const std::string& name);
MatrixFile read_npy(TextReader& in);
MatrixFile read_npz(TextReader& in, const std::string& name);

/// Adds an entry of a binary file, unless it is 0. Fails if it is not finite, and names the `variable`.
void add_stored(Entries& entries, std::size_t i, std::size_t j, std::complex<double> value,
                std::string_view variable);

/// The names in a file of several matrices. None for a kind of file that has no names.
std::vector<std::string> matrix_names(FileKind kind, TextReader& in);
std::vector<std::string> dmig_names(TextReader& in);
std::vector<std::string> matlab_names(TextReader& in);
std::vector<std::string> matlab4_names(TextReader& in);
std::vector<std::string> octave_names(TextReader& in);
std::vector<std::string> npz_names(TextReader& in);
/// The place of `name` among a file's `names`. Fails with advice unless it picks one.
std::size_t pick_matrix(const std::string& path, const std::string& name,
                        const std::vector<std::string>& names);

/// Numbers the unknowns of a file that names them by node and direction.
class DofNumbers {
 public:
  /// A row that holds on this rank alone, until `finish`. Not collective.
  Row operator()(const Dof& dof);
  /// Sets the file's unknowns and size, and moves its entries to their final rows.
  void finish(MatrixFile& file, const Comm& comm) const;

 private:
  struct Hash {
    std::size_t operator()(const Dof& dof) const {
      return 7 * static_cast<std::size_t>(dof.node) + static_cast<std::size_t>(dof.direction);
    }
  };
  std::unordered_map<Dof, Row, Hash> rows_;
  std::vector<Dof> dofs_;
};

/// What an entry off the diagonal says about its mirror image.
enum class Mirroring { general, symmetric, skew, hermitian };

/// Marks a symmetric matrix, and adds the mirror images to a skew or Hermitian one. Refuses a matrix that
/// holds an entry together with its mirror image, or whose diagonal does not fit.
void apply_symmetry(Entries& entries, Mirroring symmetry, const Comm& comm);

/// Whether there are entries on both sides of the diagonal.
bool fills_both_sides(const Entries& entries, const Comm& comm);
/// Some place below the diagonal that has an entry, as its mirror image does.
std::optional<std::pair<Row, Row>> find_mirrored_entry(const Entries& entries, const Comm& comm);

}  // namespace isotrope
