/// All of isotrope::dense: the solvers that need neither MPI nor Trilinos.
#pragma once

#include "isotrope/control/hinf.hpp"
#include "isotrope/control/riccati.hpp"
#include "isotrope/core/interruption.hpp"
#include "isotrope/structured/gyroscopic.hpp"
#include "isotrope/structured/hamiltonian.hpp"
#include "isotrope/structured/hamiltonian_schur.hpp"
#include "isotrope/structured/lossless.hpp"
#include "isotrope/structured/palindromic.hpp"
#include "isotrope/structured/pencil_schur.hpp"
#include "isotrope/structured/pencils.hpp"
#include "isotrope/structured/product.hpp"
