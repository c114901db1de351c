/* Online robust PCA by stochastic optimisation (Feng, Xu and Yan, 2013) for
 *
 *     min |U V' + S - M|_F^2 / 2 + rho1 (|U|_F^2 + |V|_F^2) / 2 + rho2 |S|_1.
 *
 * Each column is fitted to the basis U and added to the sums A = V'V and B = (M - S) V; then one
 * round of coordinate descent moves U towards B / (A + rho1). A column of L is final for its pass,
 * and an iteration is one pass. Our choices: the spectral start, and sums that forget, so that
 * later passes outweigh the first and the basis can follow a subspace that turns.
 */
#include "solvers/nonconvex/factors.h"

static const double PASS_MEMORY = 0.05;  /* by default, what is left of the sums after one pass */
static const double COLUMN_ERROR = 0.01; /* a column's fit ends at this share of its residual */
enum { MAX_COLUMN_STEPS = 50 };

/* Alternates between v and s, and leaves m - s in `clean`. */
static void fit_column(const Fit *fit, int j, Matrix clean)
{
    Problem *p = fit->p;
    const Factors *f = &fit->f;
    const double width = fit->width;
    const Matrix m = columns_of(p->M, j, 1), l = columns_of(p->L, j, 1), s = columns_of(p->S, j, 1);
    const Matrix v = reshape(f->V, f->rank, 1), projection = reshape(f->right[0], f->rank, 1);
    const Matrix inverse = f->square[1];
    const Band column_band = within(width, p->missing ? p->missing + (size_t)j * entries(m) : NULL);
    sdr_multiply(inverse, 1, transpose(f->U), f->U, 0);
    sdr_matrix_power(&p->svd, inverse, fit->ridge, -1);
    SHRINK(s, column_band, {1, m}, {-1, l});
    for (int step = 0; step < MAX_COLUMN_STEPS; step++) {
        SET(clean, {1, m}, {-1, s});
        sdr_multiply(projection, 1, transpose(f->U), clean, 0);
        sdr_multiply(v, 1, inverse, projection, 0);
        sdr_multiply(l, 1, f->U, v, 0);
        if (SHRINK(s, column_band, {1, m}, {-1, l}).moved <= COLUMN_ERROR * width * sqrt(m.rows))
            break;
    }
    SET(clean, {1, m}, {-1, s});
}

static void update_basis(Problem *p, const Factors *f, double ridge, Matrix scratch)
{
    const Matrix A = f->square[0], B = f->left[0];
    for (int k = 0; k < f->rank; k++) {
        const Matrix u = columns_of(f->U, k, 1), a = columns_of(A, k, 1);
        sdr_read(p->lines, a);
        const double c = 1 / (p->lines[k] + ridge);
        sdr_multiply(scratch, 1, f->U, a, 0);
        SET(u, {1 - c * ridge, u}, {c, columns_of(B, k, 1)}, {-c, scratch});
    }
}

/* The sums follow slowly, so the band must wait for the rows that still pull, not only those that
 * move. */
static void watch_rows(Fit *fit)
{
    const Problem *p = fit->p;
    const Matrix G = p->work[1];
    Factors f = fit->f;
    f.V = f.right[1];
    f.left[0] = f.left[1];
    sdr_multiply(f.V, 1, transpose(p->L), f.U, 0);
    CLIP(G, fit_band(fit), {1, p->M}, {-1, p->L});
    fit->pull = 0;
    sdr_slope_along(fit, &f, G);
}

static void solve(Problem *p)
{
    Fit fit = sdr_start_fit(p, SOFT);
    const Factors *f = &fit.f;
    const Matrix clean = columns_of(p->work[1], 0, 1);
    const int n = p->M.cols;
    const double keep = given_or(p->given.forgetting, pow(PASS_MEMORY, 1.0 / n));

    /* The share of the columns that the sums remember. A start counts for as much. */
    const double share = 1 / fmax((1 - keep) * n, 1);
    do {
        const Matrix A = f->square[0], B = f->left[0], v = reshape(f->V, f->rank, 1);
        if (fit.grew) {
            sdr_balanced_factors(&fit, p->L);
            sdr_multiply(A, share, transpose(f->V), f->V, 0);
            sdr_multiply(B, 1, f->U, A, 0);
        }
        for (int j = 0; j < n; j++) {
            fit_column(&fit, j, clean);
            sdr_multiply(A, 1, v, transpose(v), keep);
            sdr_multiply(B, 1, clean, transpose(v), keep);
            update_basis(p, f, share * fit.ridge, clean);
        }
        if (p->given.forgetting == 0)
            watch_rows(&fit);
    } while (sdr_continue_fit(&fit, 0));
}

const Solver sdr_online = {
    .info = {"online", "non-convex", "stochastic OR-PCA, a column at a time", SUNDER_RPCA_MISSING,
             1e-4, 200},
    .matrices = 2,
    .factors = 3,
    .solve = solve,
};
