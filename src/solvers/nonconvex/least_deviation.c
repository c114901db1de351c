/* Z is the multiplier over the penalty, and `width` the penalty's inverse. Our choices: that starts
 * as the shared band and falls geometrically; and while the rank is still short, where ADMM would
 * never come to rest, it stays that band and Z stays 0. */
#include "solvers/nonconvex/least_deviation.h"

static const double GROWTH = 1.2;

void sdr_solve_least_deviation(Problem *p, FactorStep *step)
{
    Fit fit = sdr_start_fit(p, SOFT);
    const Matrix M = p->M, L = p->L, S = p->S, Z = p->work[1];
    const double growth = given_or(p->given.growth, GROWTH);
    double width = fit.width, residual = 0, moved = 0;
    do {
        const double last = width;
        const bool staging = fit.grew || (fit.f.rank < fit.most && !fit.complete);
        width = staging ? fit.width : sdr_next_step(p, width, growth, residual, moved);
        width = fmax(width, negligible_entry(p));
        if (staging) {
            SHRINK(S, two_sided(p, width), {1, fit.R});
            sdr_zero(Z);
        }
        SET(Z, {width / last, Z});
        SET(L, {1, M}, {-1, S}, {1, Z});
        step(&fit, L);
        sdr_multiply(L, 1, fit.f.U, transpose(fit.f.V), 0);
        moved = SHRINK(S, two_sided(p, width), {1, M}, {-1, L}, {1, Z}).moved;
        residual = SET(Z, {1, Z}, {1, M}, {-1, L}, {-1, S}).moved;
    } while (sdr_continue_fit(&fit, residual));
}
