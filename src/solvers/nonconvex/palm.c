/* Proximal alternating linearised minimisation (Bolte, Sabach and Teboulle, 2014), as Ma and Aybat
 * propose it for
 *
 *     min (|U|_F^2 + |V|_F^2) / 2 + rho g(U V' - M),
 *
 * where g is the l1 norm smoothed within a band. Each factor takes a gradient step of one over its
 * own Lipschitz constant. The band and rho are our choice, and S is what lies outside the band.
 */
#include "solvers/nonconvex/factors.h"

/* G is the clipped residual, or its transpose. */
static void descend(Problem *p, const Factors *f, Matrix G, double ridge)
{
    sdr_multiply(f->square[0], 1, transpose(f->V), f->V, 0);
    const double step = 1 / (sdr_matrix_power(&p->svd, f->square[0], 0, 1) + ridge);
    sdr_multiply(f->U, step, G, f->V, 1 - step * ridge);
}

static void solve(Problem *p)
{
    Fit fit = sdr_start_fit(p, SOFT);
    const Matrix G = p->L;
    do {
        const Factors f = fit.f, swapped = sdr_swapped(&f);
        CLIP(G, fit_band(&fit), {1, fit.R});
        descend(p, &f, G, fit.ridge);
        sdr_multiply(G, 1, f.U, transpose(f.V), 0);
        SHRINK(p->S, fit_band(&fit), {1, p->M}, {-1, G});
        SET(G, {1, p->M}, {-1, G}, {-1, p->S});
        descend(p, &swapped, transpose(G), fit.ridge);
    } while (sdr_continue_factored(&fit));
}

const Solver sdr_palm = {
    .info = {"palm", "non-convex", "proximal alternating linearisation on smoothed factors",
             SUNDER_RPCA_MISSING, 1e-5, 2000},
    .matrices = 1,
    .factors = 2,
    .solve = solve,
};
