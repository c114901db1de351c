/* The steps of ialm.c in one pass over memory each, and what the two files share. */
#ifndef SUNDER_SOLVERS_IALM_SWEEP_H
#define SUNDER_SOLVERS_IALM_SWEEP_H

#include "solvers/common/problem.h"

static const double GROWTH = 1.5;    /* the authors' value, as are the next two */
static const double FIRST_MU = 1.25; /* over |M|_2 */
static const double MU_RANGE = 1e7;  /* beyond it the Gram matrix cannot resolve the threshold */

static const double MISSING_GROWTH = 1.2; /* missing entries slow L down */
static const double MOVED_SLACK = 0.2;    /* S may move by five times the tolerance */

/* A few entries that are left behind weigh much in a small matrix, whose steps cost nothing. */
static const double SMALL_GROWTH = 1.08;
enum { SMALL_ENTRIES = 4096, SMALL_SIDE = 3 };

/* Down to this tolerance there are few steps, and each has to count. */
static const double LOOSE = 1e-5;

static inline double ialm_growth(const Problem *p)
{
    const bool small = entries(p->M) <= SMALL_ENTRIES || p->svd.side <= SMALL_SIDE;
    if (small && p->tolerance < LOOSE)
        return given_or(p->given.growth, SMALL_GROWTH);
    return given_or(p->given.growth, p->missing ? MISSING_GROWTH : GROWTH);
}

/* For a penalty on single entries and a tolerance that is not tight. A warm start needs one work
 * matrix. */
void sdr_sweep_ialm(Problem *p);

/* The duality gap in its last iteration. */
double sdr_sweep_gap(Problem *p);

#endif
