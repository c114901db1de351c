/* The Lagrangian form by quasi-Newton steps (Aravkin, Becker, Cevher and Olsen, 2014):
 *
 *     min mu (|L|_* + lambda |S|_1) + |L + S - M|_F^2 / 2.
 *
 * A step moves an entry by about lambda mu, so we let mu fall to its value from |M|_2.
 */
#include "solvers/stable/variational.h"

static const double GROWTH = 1.15;     /* the divisor of mu at each step */
static const double TRAVELLING = 0.15; /* mu waits after such a move in S, over lambda mu */

static void solve(Problem *p)
{
    const double final_mu = sdr_mu(p), growth = pow(GROWTH, 1 / p->sensing.lipschitz);
    Descent d;
    sdr_descent_start(&d, p, FORM_LAGRANGIAN);
    d.mu = sdr_spectral_norm(&p->svd, d.G);
    double travel = 0; /* above 1, an entry is on its way */
    do {
        d.mu = sdr_lower(p, d.mu, final_mu, travel > 1 ? 1 : growth);
        sdr_descent_step(&d);
        travel = d.peak / (TRAVELLING * p->lambda * d.mu);
    } while (
        sdr_continue(p, d.misfit, with_continuation(p, d.moved, fmax(d.mu / final_mu, travel))));
}

const Solver sdr_lagrangian = {
    .info = {"lagrangian", "stable", "quasi-Newton on the penalty form", VARIATIONAL, 1e-6, 5000},
    .matrices = 3,
    .more_matrices = sdr_witness_matrices,
    .solve = solve,
    .gap = sdr_lagrangian_gap,
};
