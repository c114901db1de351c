#include "solvers/nonconvex/splitting.h"

/* |A - U V'|^2 / 2 has weight 1. The noise gets the same, and the penalty
 * exceeds their sum, as the proofs ask. */
static const double NOISE_WEIGHT = 1, PENALTY = 2.5;

Splitting sdr_start_splitting(Fit *fit)
{
    const Problem *p = fit->p;
    fit->patience *= 3; /* L follows through A, at about a third of the speed */
    const Splitting s = {p->work[1], p->work[2], p->work[3]};
    sdr_zero(s.N);
    sdr_zero(s.Y);
    return s;
}

void sdr_splitting_step(const Fit *fit, const Splitting *s)
{
    const Problem *p = fit->p;
    const Matrix M = p->M, S = p->S, A = s->A, N = s->N, Y = s->Y;
    const double beta = PENALTY, h = PROXIMAL_WEIGHT;

    if (fit->grew)
        SET(A, {1, p->L});

    /* At a stationary point the misfit is shared between N and A - U V'. */
    const double rho = fit->width / (1 + 1 / NOISE_WEIGHT), c = 1 / (beta + h);
    SHRINK(S, two_sided(p, c * rho), {c * beta, M}, {-c * beta, A}, {-c * beta, N}, {c, Y},
           {c * h, S});

    const double eta = 0.9 / (beta + NOISE_WEIGHT), b = eta * beta;
    SET(N, {1 - eta * NOISE_WEIGHT - b, N}, {eta, Y}, {b, M}, {-b, A}, {-b, S});
    SET(Y, {1, Y}, {beta, M}, {-beta, A}, {-beta, S}, {-beta, N});

    const double a = 1 / (1 + beta + h);
    SET(A, {a, p->L}, {a * beta, M}, {-a * beta, S}, {-a * beta, N}, {a, Y}, {a * h, A});
}
