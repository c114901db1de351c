/* What the non-convex solvers share: their bounds, their start, and the end of an iteration.
 *
 * An entry far outside the threshold on S pulls on L weakly or not at all, so a row whose entries
 * land there too early stays wrong. Where a paper has a fixed weight on |S|_1 or a fixed size of S,
 * we therefore start with a wide band and narrow it as L settles, down to the scatter of M - L.
 * That also fits any scale and any level of noise.
 *
 * A weak direction of L cannot be seen until the strong ones are fitted and the band has closed in
 * on it. So the rank rises in stages: Fit.f changes between iterations, and is to be read afresh.
 */
#ifndef SUNDER_SOLVERS_FACTORS_H
#define SUNDER_SOLVERS_FACTORS_H

#include "solvers/common/estimate.h"
#include "solvers/nonconvex/factor_steps.h"

/* The weight of the proximal terms, which the proofs of convergence need to be positive. */
static const double PROXIMAL_WEIGHT = 0.01;

/* The slope of the misfit along the manifold may be this many tolerances at the end. */
static const double SLOPE_SLACK = 10;

typedef struct Fit {
    Problem *p;
    Factors f;
    int most;        /* the bound on the rank */
    bool grew;       /* f has just gained columns */
    bool complete;   /* it needs no more, and the band has caught up with it */
    double weakest;  /* the least singular value that it gained */
    Matrix R;        /* M - L, in the first work matrix; with an operator, S + A'(b - A(L + S)) */
    double count;    /* the bound on the entries of S, if there is one */
    double width;    /* of the band */
    double ridge;    /* the weight on |U|^2 + |V|^2 that goes with it */
    double patience; /* the band stays this many times as wide as the largest move in L */
    double pull;     /* or as the largest that an exact step would have made */
    bool full;       /* the count has taken over from the band */
} Fit;

typedef enum Sparsity { SOFT, COUNTED } Sparsity;

/* Takes the bounds from the caller or from the search, and makes the spectral start: U and V share
 * the strong terms of M clipped to the band. */
Fit sdr_start_fit(Problem *p, Sparsity sparsity);

/* For a solver that has settled its rank itself: starts from L = 0. */
Fit sdr_start_at_rank(Problem *p, Factors f);

/* Sets U and V to the leading terms of X, with equal norms, and L to match. */
void sdr_balanced_factors(const Fit *fit, Matrix X);

/* S = the largest entries of R: at most `count`, and only those well outside the band. */
void sdr_keep_largest(Fit *fit);

/* The band that leaves those entries of X outside. */
Band sdr_band_of_outliers(Fit *fit, Matrix X);

/* Ends an iteration that has left a new L: updates R, the rank and the band, and goes on while L
 * moves or `error` is above the tolerance. */
bool sdr_continue_fit(Fit *fit, double error);

/* The norm of `misfit` times a basis of the columns of V, by way of left[0] and right[0]. Raises
 * Fit.pull to that of its rows. */
double sdr_slope_along(Fit *fit, const Factors *f, Matrix misfit);

/* Ends an iteration with L = U V'. A short step is no proof where the factors are badly
 * conditioned, so a solver with scratch for its factors also goes on while the misfit has a slope
 * along the manifold.
 */
bool sdr_continue_factored(Fit *fit);

static inline Band fit_band(const Fit *fit)
{
    return two_sided(fit->p, fit->width);
}

#endif
