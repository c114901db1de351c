/* The inside of the handle of rpca.h. */
#ifndef SUNDER_SOLVERS_HANDLE_H
#define SUNDER_SOLVERS_HANDLE_H

#include "solvers/gross.h"

struct SunderRpca {
    Problem problem;
    Gross gross;
    SunderRpcaSettings settings;
    uint8_t *missing;
    uint8_t *fresh; /* for each column */
    bool solved;    /* L and S hold an answer that a warm start can use */
    bool solving;   /* M is scaled and has no NaN */
    void *memory;
};

#endif
