/* Facial reduction (Ma, Wang, Wei and Wolkowicz, 2020; (65) of Ma and Aybat, 2018) for
 *
 *     min rank(L) + rho |S|_0  subject to  L + S = M where M is observed.
 *
 * L of rank r is the corner of a semidefinite matrix of that rank. A block of M in which nothing is
 * missing is split by PALM, and what its rows are orthogonal to is an exposing vector: a
 * semidefinite matrix that the answer annihilates. The null space V of their sum is the face, and L
 * = U V'.
 *
 * Our choices: only the shorter side is reduced, since then each row of U is a problem in r
 * unknowns, which we solve by reweighted least squares; and a block weighs the inverse square of
 * its misfit.
 */
#include "solvers/nonconvex/bicliques.h"
#include "solvers/nonconvex/factors.h"

enum { ROUNDS = 8 };           /* of blocks about each column */
static const double CLEAR = 4; /* a block's r-th singular value, over its misfit */
static const double EXPOSED =
    100; /* the least exposed direction over the most exposed of the face */

/* Adds the block's weight times the projector on all but its leading vectors. */
static void expose(Problem *p, Matrix sum, const Biclique *block, int rank, double share)
{
    const double *vectors = sdr_split_biclique(p, block, rank, share), *values = p->svd.values;
    const int n = block->width;
    const double least = pow(10 * negligible_entry(p), 2) * block->height;
    const double misfit = fmax(values[rank], least);
    if (values[rank - 1] < CLEAR * CLEAR * misfit)
        return;
    for (int a = 0; a < n; a++) {
        for (int b = 0; b < n; b++) {
            const size_t at =
                (size_t)block->columns[a] * (size_t)sum.rows + (size_t)block->columns[b];
            double projector = 0;
            for (int k = rank; k < n; k++)
                projector += vectors[k * n + a] * vectors[k * n + b];
            set_entry_at(sum, at, entry_at(sum, at) + least / misfit * projector);
        }
    }
}

/* V = the null space of the exposing vectors. Returns whether they expose all the rest. */
static bool find_face(Problem *p, Matrix V, double share)
{
    const int n = p->svd.side, rank = V.cols;
    const Matrix sum = reshape(p->work[0], n, n);
    sdr_zero(sum);
    for (int i = 0; rank < n && i < ROUNDS * n && (i % n || sdr_may_go_on(p)); i++) {
        Biclique block;
        if (sdr_find_biclique(p, &block, i % n, rank))
            expose(p, sum, &block, rank, share);
    }
    double *vectors = p->svd.grams;
    const double *values = p->svd.values;
    sdr_read(vectors, sum);
    sdr_eigen(&p->svd, vectors, n);
    sdr_write(V, vectors + (size_t)(n - rank) * (size_t)n);
    return rank == n ||
           values[n - rank - 1] > fmax(EXPOSED * fabs(values[n - rank]), FLT_EPSILON * values[0]);
}

/* Once the band has closed in, an entry counts fully or not at all. */
static double outside_support(double s, double weight, double one)
{
    return s == 0 && weight > 0 ? one : 0;
}

static void solve(Problem *p)
{
    const double share = given_or(p->given.sparsity, sdr_estimate(p)->outliers / p->observed);
    const int rank = p->state.target_rank = imax(sdr_estimate(p)->rank, 1);
    const Factors stored = sdr_factors(p, rank), f = p->svd.wide ? sdr_swapped(&stored) : stored;
    const bool exposed = find_face(p, f.V, share);

    const Matrix W = p->work[1];
    Fit fit = sdr_start_at_rank(p, stored);
    do {
        sdr_huber_weights(p, W, fit.R, fit.width);
        if (fit.complete)
            sdr_map(W, outside_support, p->S, W, 1);
        sdr_fit_weighted(p, &f, tall_view(&p->svd, p->M), tall_view(&p->svd, W));
        sdr_multiply(p->L, 1, stored.U, transpose(stored.V), 0);
        KEEP(p->S, two_sided(p, 2 * fit.width), {1, p->M}, {-1, p->L});
    } while (sdr_continue_fit(&fit, 0));
    p->state.target_sparsity = share;
    if (!exposed)
        sdr_withdraw_claim(p);
}

const Solver sdr_facial = {
    .info = {"facial", "non-convex", "facial reduction from blocks in which nothing is missing",
             SUNDER_RPCA_MISSING, 1e-6, 500},
    .matrices = 4,
    .factors = 2,
    .solve = solve,
};
