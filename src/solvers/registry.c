/* The solvers by index and by name. The build makes SOLVERS from the list in meson.build. */
#include "solvers/registry.h"

#include <string.h>

#include "solvers/solver_list.h"

#define DECLARE(name) extern const Solver sdr_##name;
#define ADDRESS(name) &sdr_##name,

SOLVERS(DECLARE)

static const Solver *const solvers[] = {SOLVERS(ADDRESS)};

enum { SOLVER_COUNT = sizeof solvers / sizeof(const Solver *) };

const Solver *sdr_find_solver(const char *name)
{
    for (int i = 0; name && i < SOLVER_COUNT; i++)
        if (!strcmp(solvers[i]->info.name, name))
            return solvers[i];
    return NULL;
}

const SunderRpcaSolver *sunder_rpca_solver(int index)
{
    return index >= 0 && index < SOLVER_COUNT ? &solvers[index]->info : NULL;
}

const SunderRpcaSolver *sunder_rpca_find_solver(const char *name)
{
    const Solver *solver = sdr_find_solver(name);
    return solver ? &solver->info : NULL;
}
