/* What the non-convex solvers share: their bounds, their start, and their steps on the factors.
 *
 * An entry far outside the threshold on S pulls on L weakly or not at all, so a row whose entries
 * land there too early stays wrong. Where a paper has a fixed weight on |S|_1 or a fixed size of S,
 * we therefore start with a wide band and narrow it as L settles, down to the scatter of M - L.
 * That also fits any scale and any level of noise.
 */
#ifndef SUNDER_SOLVERS_FACTORS_H
#define SUNDER_SOLVERS_FACTORS_H

#include "solvers/common/estimate.h"

/* The weight of the proximal terms, which the proofs of convergence need to be positive. */
static const double PROXIMAL_WEIGHT = 0.01;

typedef struct Fit {
    Problem *p;
    Factors f;
    Matrix R;        /* M - L, in the first work matrix */
    double count;    /* the bound on the entries of S, if there is one */
    double width;    /* of the band */
    double ridge;    /* the weight on |U|^2 + |V|^2 that goes with it */
    double patience; /* the band stays this many times as wide as the largest move in L */
    bool full;       /* the count has taken over from the band */
} Fit;

typedef enum Sparsity { SOFT, COUNTED } Sparsity;

/* Takes the bounds from the caller or from the search, and starts from L = 0. */
Fit sdr_start_fit(Problem *p, Sparsity sparsity);

/* Then the spectral start: U and V share the leading terms of M clipped to the band. */
Fit sdr_start_factored(Problem *p, Sparsity sparsity);

/* Sets U and V to the leading terms of X, with equal norms, and L and R to match. */
void sdr_balanced_factors(const Fit *fit, Matrix X);

/* Least squares for U and then for V: min |U V' - X|^2 + ridge |U|^2 + pull |U - old U|^2. */
void sdr_fit_factors(const Fit *fit, Matrix X, double ridge, double pull);

/* The factors of the transposed problem, so that one step serves for U and for V. */
Factors sdr_swapped(const Factors *f);

/* S = the largest entries of R: at most `count`, and only those well outside the band. */
void sdr_keep_largest(Fit *fit);

/* Ends an iteration that has left a new L: updates R and the band, and goes on while L moves or
 * `error` is above the tolerance. */
bool sdr_continue_fit(Fit *fit, double error);

/* The same with L = U V'. */
bool sdr_continue_factored(Fit *fit);

/* ADMM on A + S + N = M, where A is to be near U V'. It uses three more work matrices. */
typedef struct Splitting {
    Matrix A, N, Y;
} Splitting;

Splitting sdr_start_splitting(Fit *fit);

/* The proximal step on S, the gradient step on N, the multiplier, and the proximal step on A. */
void sdr_splitting_step(const Fit *fit, const Splitting *s);

static inline Band fit_band(const Fit *fit)
{
    return two_sided(fit->p, fit->width);
}

#endif
