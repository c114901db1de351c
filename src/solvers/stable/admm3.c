/* Three-block ADMM, which converges for any penalty (Lin, Ma and Zhang, 2018) on
 *
 *     min |L|_* + lambda |S|_1 + |N|_F^2 / (2 mu)  subject to  L + S + N = M.
 *
 * After each step N is mu times the multiplier Y, so only Y is stored.
 */
#include "solvers/common/duality.h"
#include "solvers/common/estimate.h"

static void solve(Problem *p)
{
    const Matrix M = p->M, L = p->L, S = p->S, Y = p->work[0];
    const double mu = sdr_mu(p), step = sdr_fixed_step(p), c = 1 / (step + mu);
    sdr_zero(Y);
    double error;
    do {
        SET(L, {1, M}, {-1, S}, {step - mu, Y});
        sdr_shrink_spectrum(p, L, L, step);
        const Change s = SHRINK(S, band(p, p->lambda * step), {1, M}, {-1, L}, {step - mu, Y});
        const Change y = SET(Y, {c * step, Y}, {c, M}, {-c, L}, {-c, S});
        error = splitting_error(p, y.moved * fmax(step, mu), s.moved);
    } while (sdr_continue(p, NORM({1, M}, {-1, L}, {-1, S}), error));
}

const Solver sdr_admm3 = {
    .info = {"admm3", "stable", "three-block ADMM with a penalty on the noise", CONVEX, 1e-4, 5000},
    .matrices = 1,
    .solve = solve,
    .gap = sdr_gap_by_multiplier,
};
