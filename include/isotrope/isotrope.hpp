/// All of isotrope::isotrope.
#pragma once

#include "isotrope/dense.hpp"
#include "isotrope/io/cases.hpp"
#include "isotrope/io/files.hpp"
#include "isotrope/io/matrices.hpp"
#include "isotrope/krylov/operator.hpp"
#include "isotrope/krylov/palindromic.hpp"
#include "isotrope/krylov/sparse.hpp"
#include "isotrope/krylov/tpetra.hpp"
#include "isotrope/sparse/runtime.hpp"
#include "isotrope/study/analysis.hpp"
#include "isotrope/study/export.hpp"
#include "isotrope/study/info.hpp"
#include "isotrope/study/output_folder.hpp"
