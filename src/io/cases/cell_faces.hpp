/// The end faces and the geometry of a cell that came as matrices. Nothing here communicates.
#pragma once

#include "io/cases/case_file.hpp"
#include "io/matrices/unknown_lists.hpp"

namespace isotrope {

/// The rows on one face, from 0.
struct FaceList {
  std::string name;
  std::vector<Row> rows;
};

/// Sets the cell's faces, without the fixed unknowns. Messages count rows from `first`.
void set_faces(const FaceList& left, const FaceList& right, Row first, const std::vector<bool>& fixed,
               UnitCell& cell);

/// The same from the case's two lists.
void read_faces(const CellFiles& files, const std::vector<bool>& fixed, UnitCell& cell);

/// Sets the cell's geometry and, if the case has no face lists, finds its faces from that.
void place_unknowns(const CellFiles& files, const std::vector<Node>& nodes, const std::vector<Dof>& dofs,
                    const std::vector<bool>& fixed, UnitCell& cell);

}  // namespace isotrope
