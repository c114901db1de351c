/* Entries so large that they would set every norm, step and tolerance, such as a file's fill value.
 *
 * How far an entry of S is from 0 has no bearing on the optimal L: only its sign has. So such
 * entries are folded down by powers of two, which is exact and needs no copy of M. If they all land
 * in S, the answer is that of the true problem; if not, they belong to L, and the cap is raised.
 */
#ifndef SUNDER_SOLVERS_GROSS_H
#define SUNDER_SOLVERS_GROSS_H

#include "solvers/common/problem.h"

typedef struct Gross {
    uint16_t *shifts; /* for each entry: how often it was halved */
    double typical;   /* the size of an entry of M, if it has gross ones, or else 0 */
    double cap;       /* folded entries lie between this power of two and twice it, or INFINITY */
} Gross;

/* Sets `typical` and `cap` for an M with this largest entry. */
void sdr_choose_cap(Gross *gross, Problem *p, double peak);

/* Both take M in the caller's units. The first sets Problem.folded. */
void sdr_fold(Gross *gross, Problem *p);
void sdr_unfold(const Gross *gross, Problem *p);

/* After a solve, with M unfolded: raises the cap and returns true if it was too low. */
bool sdr_raise_cap(Gross *gross, Problem *p, double peak);

/* Gives a copy of column j of S or M, in the caller's units, what folding took from it. */
void sdr_restore_column(const Gross *gross, const Problem *p, bool m_is_folded, Matrix out, int j);

/* Whether what remained of the gross entries hid the typical ones in rounding. */
bool sdr_is_swamped(const Gross *gross, const Problem *p);

#endif
