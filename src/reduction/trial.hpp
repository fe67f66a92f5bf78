/// Solutions of the projected cell at one frequency, and how far they are from solving the full one.
#pragma once

#include <algorithm>
#include <optional>

#include "reduction/projection.hpp"
#include "sparse/comm.hpp"

namespace isotrope {

/// Displacements of bays that should be in equilibrium, a column for each. With the force r = Zu − F·amounts,
/// column j leaves r_j in the interior, and left_factor·r_j(left) + right_factor·r_before(right) on a face.
struct Fields {
  ComplexMatrix coordinates;
  ComplexMatrix amounts;
  ComplexVector left_factor, right_factor;
  /// The column of the bay that pushes on the left face.
  std::vector<Index> before;

  /// Puts the other's columns after these.
  void append(const Fields& other);
  /// The residuals on the face, from the same rows of the forces on its two sides.
  [[nodiscard]] ComplexMatrix joined(const ComplexMatrix& left, const ComplexMatrix& right) const;
};

/// A residual force r in three norms: ‖r‖, ‖D^(−1/2)·r‖ and √(rᴴK⁻¹r). Only the first depends on units.
struct ResidualNorms {
  double plain = 0;
  double scaled = 0;
  double energy = 0;
};

/// What the sketches say of one column.
struct Residual {
  ResidualNorms interior;
  /// The energy norm is that of the force which is left once the interior has given way.
  ResidualNorms face;
  /// The parts of the face's residual that better face shapes and a better interior would remove.
  double face_share = 1;
  double interior_share = 0;
  /// ‖u‖ without the right face, and ‖D^(1/2)·u‖.
  double length = 0;
  double scaled_length = 0;
};

/// The residuals of a column over those that it may keep.
struct Excess {
  /// Those in the interior, by the plain norm and by the others.
  double plain = 0;
  double scaled = 0;
  double face = 0;
  /// The energy norms that they stand for.
  double interior_energy = 0;
  double face_energy = 0;

  Excess() = default;
  Excess(const Residual& residual, const ResidualNorms& interior_limits, const ResidualNorms& face_limits);

  [[nodiscard]] double worst() const { return std::max({plain, scaled, face}); }
  /// About the error in energy coordinates that the column can bear.
  [[nodiscard]] double allowed_error() const;
};

struct Trial {
  /// Of the split terms.
  ComplexVector weights;
  /// The basis that the coordinates refer to.
  BasisSize size;
  Fields fields;
  std::vector<Excess> excess;
  /// What the solver wants to keep of a trial that passes: some coordinates, and anything else as bytes.
  ComplexMatrix kept;
  std::vector<std::byte> record;

  template <class T>
  void set_record(const std::vector<T>& items) {
    static_assert(std::is_trivially_copyable_v<T>);
    const auto bytes = std::as_bytes(std::span(items));
    record.assign(bytes.begin(), bytes.end());
  }
  template <class T>
  [[nodiscard]] std::vector<T> get_record() const {
    std::vector<T> items(record.size() / sizeof(T));
    std::ranges::copy(record, reinterpret_cast<std::byte*>(items.data()));
    return items;
  }

  /// Infinite if one is not a number.
  [[nodiscard]] double worst_excess() const;
};

/// Collective. Each of these is on one rank at most, and afterwards on all.
void share_trials(const Comm& comm, const std::vector<std::optional<Trial>*>& trials);

}  // namespace isotrope
