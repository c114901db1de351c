/* Which columns, or rows, of a block-sparse S are outliers. */
#ifndef SUNDER_SOLVERS_OUTLYING_H
#define SUNDER_SOLVERS_OUTLYING_H

#include "solvers/common/problem.h"

/* Sets Problem.outlying. Uses three work matrices. */
void sdr_mark_outlying(Problem *p);

/* X with the lines that may be outliers as its columns. */
static inline Matrix by_lines(const Problem *p, Matrix X)
{
    return p->given.groups == SUNDER_RPCA_BY_ROWS ? transpose(X) : X;
}

/* A ball for each of those lines. */
static inline Band lines_within(const Problem *p, double radius)
{
    return (Band){-radius, radius, NULL, &p->groups};
}

#endif
