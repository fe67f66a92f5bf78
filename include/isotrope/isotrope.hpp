/// All of isotrope::isotrope.
#pragma once

#include "isotrope/dense.hpp"
#include "isotrope/io/cases.hpp"
#include "isotrope/krylov/operator.hpp"
#include "isotrope/krylov/palindromic.hpp"
#include "isotrope/krylov/tpetra.hpp"
