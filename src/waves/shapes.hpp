/// What a wave's displacements say about it: its name and its true wavenumber.
#pragma once

#include "bloch/model.hpp"
#include "isotrope/waves/results.hpp"

namespace isotrope {

/// All calls are collective. Without coordinates, only `Wave::shape` is filled in.
class ShapeReader {
 public:
  explicit ShapeReader(const Model& model);

  /// Column j of `fields` is the local displacement of wave j.
  void read(std::vector<Wave>& waves, ConstComplexView fields, double hz) const;

  /// The same in two steps. The first takes the whole left face, and is not collective.
  void read_face(Wave& wave, ComplexVector face) const;
  /// The second does nothing unless `needs_field`.
  void read_field(Wave& wave, ConstComplexView field, double hz) const;
  [[nodiscard]] bool needs_field(const Wave& wave) const { return rigid_.size() > 0 && wave.group_velocity; }

 private:
  /// A local unknown that is a translation of a node.
  struct Sample {
    Index row;
    int direction;
    /// The slab of the bay that it lies in.
    int slab;
    double mass;
    /// Of the position in the section: 1, x, y, x², xy, y², made orthonormal for the mass.
    Eigen::Matrix<double, 6, 1> polynomials;
  };
  static constexpr int slabs = 64;

  void prepare_rigid_motions(const RealVector& mass);
  void prepare_samples(const RealVector& mass);
  [[nodiscard]] std::string name_of(const ComplexVector& face, bool travelling) const;
  [[nodiscard]] std::optional<double> unfolded_wavenumber(const Wave& wave, ConstComplexView field) const;

  const Model& model_;
  /// On the whole left face: the root of each unknown's mass, and the six rigid motions times it,
  /// orthonormal.
  RealVector root_mass_;
  RealMatrix rigid_;
  std::vector<Sample> samples_;
  /// The mean z of each slab.
  RealVector slab_z_;
  int harmonics_ = 0;
};

}  // namespace isotrope
