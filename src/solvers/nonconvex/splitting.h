/* ADMM on A + S + N = M, where A is to be near U V'. It uses three more work matrices. */
#ifndef SUNDER_SOLVERS_SPLITTING_H
#define SUNDER_SOLVERS_SPLITTING_H

#include "solvers/nonconvex/factors.h"

typedef struct Splitting {
    Matrix A, N, Y;
} Splitting;

Splitting sdr_start_splitting(Fit *fit);

/* The proximal step on S, the gradient step on N, the multiplier, and the proximal step on A. */
void sdr_splitting_step(const Fit *fit, const Splitting *s);

#endif
