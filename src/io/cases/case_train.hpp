/// A case's [train].
#pragma once

#include "io/cases/case_table.hpp"

namespace isotrope {

Train read_train(const CaseTable& table);

}  // namespace isotrope
