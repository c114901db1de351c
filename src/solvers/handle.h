/* The inside of the handle of rpca.h. */
#ifndef SUNDER_SOLVERS_HANDLE_H
#define SUNDER_SOLVERS_HANDLE_H

#include "solvers/common/problem.h"

struct SunderRpca {
    Problem problem;
    const Solver *solver;
    SunderRpcaSettings settings;
    uint8_t *missing;
    uint8_t *fresh, *outlying; /* for each column */
    bool solved;               /* L and S hold an answer that a warm start can use */
    bool solving;              /* M is scaled and has no NaN */
    void *memory;
};

#endif
