/* The solvers by name. */
#ifndef SUNDER_SOLVERS_REGISTRY_H
#define SUNDER_SOLVERS_REGISTRY_H

#include "solvers/common/problem.h"

const Solver *sdr_find_solver(const char *name);

#endif
