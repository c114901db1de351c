/* Which columns of a block-sparse S are outliers. */
#ifndef SUNDER_SOLVERS_OUTLYING_H
#define SUNDER_SOLVERS_OUTLYING_H

#include "solvers/common/problem.h"

void sdr_mark_outlying(Problem *p, uint8_t *outlying);

#endif
