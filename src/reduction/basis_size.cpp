#include "reduction/basis_size.hpp"

namespace isotrope {
namespace {

/// The positions in `later` of each part's coordinates from those of `from` up to those of `to`.
std::vector<Index> positions_between(const BasisSize& from, const BasisSize& to, const BasisSize& later) {
  std::vector<Index> positions;
  for (int part = 0; part < BasisSize::parts; ++part) {
    for (Index i = from.count_of(part); i < to.count_of(part); ++i)
      positions.push_back(later.start_of(part) + i);
  }
  return positions;
}

}  // namespace

std::vector<Index> BasisSize::positions_in(const BasisSize& later) const {
  return positions_between({}, *this, later);
}

std::vector<Index> BasisSize::positions_after(const BasisSize& later) const {
  return positions_between(*this, later, later);
}

ComplexMatrix BasisSize::padded(const ComplexMatrix& coordinates, const BasisSize& later) const {
  ComplexMatrix result = ComplexMatrix::Zero(later.total(), coordinates.cols());
  for (int part = 0; part < parts; ++part)
    result.middleRows(later.start_of(part), count_of(part)) =
        coordinates.middleRows(start_of(part), count_of(part));
  return result;
}

}  // namespace isotrope
