/* Douglas-Rachford splitting (Gandy and Yamada, 2010) of
 *
 *     |L|_* + lambda |S|_1 + g(M - L - S),
 *
 * where g forces its argument to be 0; or, if `noise` is given, to be within it; or, if `mu` is
 * given, is its squared norm over 2 mu. The proximal map of each moves L and S by the same share
 * of the misfit. We return the thresholded pair, which is low-rank and sparse, and not its
 * projection, and we scale gamma to the data.
 */
#include "solvers/common/duality.h"

static const double RELAXATION = 1.5; /* any value below 2 converges */

/* The share of the misfit that the proximal map of g takes away. */
static double share(const Problem *p, double misfit, double step)
{
    if (p->state.mu > 0)
        return 2 * step / (p->state.mu + 2 * step);
    return misfit > p->state.noise ? 1 - p->state.noise / misfit : 0;
}

static void solve(Problem *p)
{
    const Matrix M = p->M, L = p->L, S = p->S, R = p->work[0], A = p->work[1], B = p->work[2];
    const double step = sdr_fixed_step(p), t = RELAXATION; /* step is the paper's 2 gamma */
    p->state.mu = p->given.mu;
    p->state.noise = p->given.mu > 0 ? 0 : fmax(p->given.noise, 0);
    sdr_zero(A);
    sdr_zero(B);
    double error;
    do {
        /* The proximal map of g takes (A, B) to (A + c R, B + c R). */
        const double c = share(p, SET(R, {1, M}, {-1, A}, {-1, B}).norm, step) / 2;
        SET(L, {1, A}, {2 * c, R});
        sdr_shrink_spectrum(p, L, L, step);
        const double moved = SHRINK(S, band(p, p->lambda * step), {1, B}, {2 * c, R}).moved;
        const double gap = hypot(SET(A, {1 - t, A}, {t, L}, {-t * c, R}).moved,
                                 SET(B, {1 - t, B}, {t, S}, {-t * c, R}).moved);
        error = splitting_error(p, M_SQRT2 * gap / t, moved);
    } while (sdr_continue(p, NORM({1, M}, {-1, L}, {-1, S}), error));
}

const Solver sdr_dr = {
    .info = {"dr", "exact", "Douglas-Rachford; also with a noise ball or a penalty", CONVEX, 1e-4,
             5000},
    .matrices = 3,
    .solve = solve,
    .gap = sdr_gap_by_multiplier,
};
