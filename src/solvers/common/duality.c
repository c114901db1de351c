#include "solvers/common/duality.h"

#include <limits.h>

enum { WITNESS_STEPS = 3 }; /* at each iteration that is within the tolerance */
static const double FAINT =
    1e-5; /* noise, over |M|_F, above which the residual is a good multiplier */

static bool is_faint(const Problem *p)
{
    return fmax(p->state.mu * sqrt(p->svd.side), p->state.noise) <= FAINT * p->norm;
}

double sdr_gap_of(const Problem *p, Multiplier y, double l1)
{
    const double mu = p->state.mu, noise = mu > 0 ? 0 : p->state.noise;
    const double residual = p->state.residual * p->norm;
    const double size = p->state.nuclear_norm + p->lambda * l1;
    /* S could always take what is left of the residual, at this price. */
    const double repair = p->lambda * sqrt(p->observed) * fmax(residual - noise, 0);
    const double misfit = mu > 0 ? residual * residual / (2 * mu) : INFINITY;
    const double upper = size + (mu > 0 && !is_faint(p) ? misfit : fmin(misfit, repair));
    if (y.norm == 0)
        return relative_gap(upper, 0);

    double scale = 1 / fmax(y.spectral, y.largest / p->lambda);
    if (mu > 0)
        scale = fmin(scale, fmax(y.along, 0) / (mu * y.norm * y.norm));
    const double norm = scale * y.norm;
    return relative_gap(upper, fmax(scale * y.along - noise * norm - mu * norm * norm / 2, 0));
}

static double gap_by(Problem *p, Matrix Y)
{
    sdr_fill_missing(Y, p->missing, 0);
    const Multiplier y = {sdr_exact_spectral_norm(&p->svd, Y), sdr_excess(Y, band(p, 0)).peak,
                          NORM({1, Y}), sdr_dot(p->M, Y)};
    return sdr_gap_of(p, y, l1_norm(p, p->S));
}

int sdr_witness_matrices(const SunderRpcaSettings *settings)
{
    return is_tight(settings->tolerance) && !settings->measurements ? 3 : 0;
}

double sdr_witness(Problem *p, double gap)
{
    if (p->solver->more_matrices != sdr_witness_matrices || !sdr_witness_matrices(&p->given) ||
        !is_faint(p))
        return gap;
    const Matrix *room = p->work + p->solver->matrices;
    const Matrix M = p->M, L = room[0], S = room[1], Z = room[2];
    const double step = sdr_fixed_step(p);
    if (!p->witnessed) {
        SET(S, {1, p->S});
        sdr_zero(Z);
        p->witnessed = true;
    }
    for (int i = 0; i < WITNESS_STEPS; i++) {
        SET(L, {1, M}, {-1, S}, {1, Z});
        sdr_svd_rebuild(&p->svd, L, L, sdr_svd(&p->svd, L, step, INT_MAX), step);
        SHRINK(S, band(p, p->lambda * step), {1, M}, {-1, L}, {1, Z});
        SET(Z, {1, Z}, {1, M}, {-1, L}, {-1, S});
    }
    return fmin(gap, gap_by(p, Z));
}

double sdr_gap(Problem *p, Matrix Y)
{
    return sdr_witness(p, gap_by(p, Y));
}

double sdr_gap_by_multiplier(Problem *p)
{
    return sdr_gap(p, p->work[0]);
}

double sdr_gap_by_residual(Problem *p)
{
    SET(p->work[0], {1, p->M}, {-1, p->L}, {-1, p->S});
    return sdr_gap(p, p->work[0]);
}

double sdr_gap_without_svd(Problem *p)
{
    sdr_measure_low_rank(p);
    return sdr_gap_by_multiplier(p);
}
