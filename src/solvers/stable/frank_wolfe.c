/* Frank-Wolfe with a proximal step on S (Mu, Zhang, Wright and Goldfarb, 2016) for
 *
 *     min |L + S - M|_F^2 / 2 + mu t + lambda mu |S|_1  subject to  |L|_* <= t.
 *
 * A step needs only the leading singular pair u, v of the residual. Our choices: the line search
 * covers every a L + b u v' with a, b >= 0, which holds the segment to either vertex whatever the
 * bound on t; the Frank-Wolfe step on one entry of S is left out, since the proximal step minimises
 * over all of S; and mu falls to its final value as the residual's norm comes down to it.
 */
#include "solvers/common/duality.h"
#include "solvers/common/estimate.h"

static const double CONTINUATION = 0.9; /* mu over the residual's spectral norm */
static const double TRAVELLING = 0.015; /* mu waits after such a move in S, over lambda mu */

typedef struct Quadratic {
    double LL, La, Lg, ag; /* inner products of L, the atom and the negative gradient */
} Quadratic;

/* Minimises over the change d >= -1 of the weight of L, and the weight b >= 0 of the atom. */
static void line_search(Quadratic q, double *d, double *b)
{
    const double determinant = q.LL - q.La * q.La;
    *d = determinant > 1e-9 * q.LL ? fmax((q.Lg - q.La * q.ag) / determinant, -1) : 0;
    *b = q.ag - *d * q.La;
    if (*b < 0) {
        *b = 0;
        *d = q.LL > 0 ? fmax(q.Lg / q.LL, -1) : 0;
    }
}

static void solve(Problem *p)
{
    const Matrix M = p->M, L = p->L, S = p->S, R = p->work[0];
    const double final_mu = sdr_noise_mu(p);
    const Factors atom = sdr_factors(p, 1);
    double mu = INFINITY, t = 0, peak = 0, residual, error;
    SET(R, {1, M});
    p->state.nuclear_norm = NAN;
    do {
        const double sigma = sdr_spectral_norm(&p->svd, R);
        sdr_svd_vectors(&p->svd, R, atom.U, atom.V);
        if (peak <= TRAVELLING * p->lambda * mu)
            mu = fmax(fmin(mu, CONTINUATION * sigma), final_mu);

        sdr_multiply(atom.left[0], 1, L, atom.V, 0);
        const Quadratic q = {sdr_dot(L, L), sdr_dot(atom.U, atom.left[0]), sdr_dot(L, R) - mu * t,
                             sigma - mu};
        double d, b;
        line_search(q, &d, &b);
        sdr_multiply(L, b, atom.U, transpose(atom.V), 1 + d);
        t = (1 + d) * t + b;

        peak = SHRINK(S, band(p, p->lambda * mu), {1, M}, {-1, L}).peak;
        residual = SET(R, {1, M}, {-1, L}, {-1, S}).norm;
        /* At the optimum the residual's spectral norm is mu. */
        p->low_rank_norm = sqrt(q.LL);
        error = against_low_rank(p, fmax(sigma - final_mu, 0) * sqrt(p->svd.side));
    } while (sdr_continue(p, residual, error));
    sdr_measure_low_rank(p);
}

const Solver sdr_frank_wolfe = {
    .info = {"frank-wolfe", "stable", "Frank-Wolfe with a proximal step on S", CONVEX, 4e-3, 20000},
    .matrices = 1,
    .factors = 2,
    .solve = solve,
    .gap = sdr_gap_without_svd,
};
