#include "solvers/nonconvex/atoms.h"

#include "solvers/common/sensing.h"
#include "solvers/ops/balls.h"

static const double STALLED = 0.98; /* the share of the misfit that a step leaves */

typedef struct Span {
    Factors atoms; /* square[0] is the inverse of their Gram matrix */
    Matrix scratch;
} Span;

/* Leaves its gradient in the second work matrix. */
static double misfit_of(Problem *p)
{
    SET(p->work[1], {1, p->L}, {1, p->S});
    return sdr_misfit_gradient(p, p->work[1]);
}

static void project_on_atoms(Matrix X, const void *subspace)
{
    const Span *span = subspace;
    const Factors *atoms = &span->atoms;
    const Matrix XV = reshape(span->scratch, X.rows, atoms->rank);
    const Matrix sides = columns_of(atoms->square[1], 0, 1);
    sdr_multiply(XV, 1, X, atoms->V, 0);
    for (int k = 0; k < atoms->rank; k++)
        set_entry_at(sides, (size_t)k, sdr_dot(columns_of(atoms->U, k, 1), columns_of(XV, k, 1)));
    for (int k = 0; k < atoms->rank; k++)
        SET(columns_of(XV, k, 1),
            {sdr_dot(columns_of(atoms->square[0], k, 1), sides), columns_of(atoms->U, k, 1)});
    sdr_multiply(X, 1, XV, transpose(atoms->V), 0);
}

static void fit_within(Problem *p, Projector *project, const void *subspace)
{
    if (is_measured(p)) {
        sdr_least_squares(p, p->L, project, subspace);
    } else {
        SET(p->L, {1, p->M}, {-1, p->S});
        project(p->L, subspace);
    }
}

static void fit_atoms(Problem *p, int count)
{
    const Span span = {sdr_factors(p, count), p->work[is_measured(p) ? 4 : 1]};
    const Matrix gram = span.atoms.square[0], other = span.atoms.square[1];
    sdr_multiply(gram, 1, transpose(span.atoms.U), span.atoms.U, 0);
    sdr_multiply(other, 1, transpose(span.atoms.V), span.atoms.V, 0);
    sdr_multiply_entries(gram, gram, other);
    sdr_matrix_power(&p->svd, gram, 0, -1);
    fit_within(p, project_on_atoms, &span);
}

/* The span of all the atoms that share a vector with one of L's, whose factors are orthonormal. */
static void project_on_tangent(Matrix X, const void *factors)
{
    const Factors *f = factors;
    const Matrix XV = f->left[0], XU = f->right[0], core = f->square[0];
    sdr_multiply(XV, 1, X, f->V, 0);
    sdr_multiply(XU, 1, transpose(X), f->U, 0);
    sdr_multiply(core, 1, transpose(f->U), XV, 0);
    sdr_multiply(XV, -1, f->U, core, 1);
    sdr_multiply(X, 1, f->U, transpose(XU), 0);
    sdr_multiply(X, 1, XV, transpose(f->V), 1);
}

/* Returns the slope of the misfit there, from its gradient G. */
static double fit_tangent(Problem *p, Matrix G, int kept)
{
    const Factors f = sdr_factors(p, kept);
    project_on_tangent(G, &f);
    const double slope = NORM({1, G});
    fit_within(p, project_on_tangent, &f);
    return slope;
}

static void fit_more_atoms(Problem *p, Matrix G, int kept, int rank)
{
    const int most = imin(3 * rank, p->svd.side);
    const Factors room = sdr_factors(p, most);
    const int added = kept < most ? sdr_svd(&p->svd, G, 0, imin(2 * rank, most - kept)) : 0;
    sdr_svd_vectors(&p->svd, G, columns_of(room.U, kept, added), columns_of(room.V, kept, added));
    if (kept + added)
        fit_atoms(p, kept + added);
}

double sdr_admira_step(Fit *fit, Admira *admira)
{
    Problem *p = fit->p;
    const Matrix L = p->L, G = p->work[1];
    const int rank = fit->f.rank;
    if (rank == p->svd.side && !is_measured(p)) { /* no room for an atom, and no bound to keep */
        SET(L, {1, p->M}, {-1, p->S});
        return 0;
    }
    if (fit->grew)
        *admira = (Admira){rank, INFINITY, false};
    const double misfit = misfit_of(p);
    admira->stalled |= misfit > STALLED * admira->misfit;
    admira->misfit = misfit;
    double slope = misfit;
    if (admira->stalled && admira->kept)
        slope = fit_tangent(p, G, admira->kept);
    else
        fit_more_atoms(p, G, admira->kept, rank);
    const Factors atoms = sdr_factors(p, admira->kept = sdr_svd(&p->svd, L, 0, rank));
    sdr_svd_vectors(&p->svd, L, atoms.U, atoms.V);
    sdr_rebuild(p, L, L, atoms.rank, 0);
    return against_low_rank(p, slope) / SLOPE_SLACK;
}

int sdr_greedy_matrices(const SunderRpcaSettings *settings)
{
    return settings->measurements ? 4 : 0;
}

static double either(double a, double b, double one)
{
    return a != 0 || b != 0 ? one : 0;
}

static void project_on_support(Matrix X, const void *support)
{
    sdr_multiply_entries(X, X, *(const Matrix *)support);
}

static void refit_support(Problem *p, Matrix support)
{
    sdr_map(support, either, p->S, p->S, 1);
    sdr_least_squares(p, p->S, project_on_support, &support);
}

void sdr_cosamp_step(Fit *fit, double added)
{
    Problem *p = fit->p;
    if (!is_measured(p)) {
        sdr_keep_largest(fit); /* all that remains of it without an operator */
        return;
    }
    const Matrix S = p->S, support = p->work[4], last = p->work[5];
    const double misfit = misfit_of(p);
    SET(last, {1, S});
    SET(support, {1, fit->R}, {-1, S});
    KEEP(support, sdr_band_of_largest(support, NULL, added), {1, support});
    sdr_map(support, either, support, S, 1);
    sdr_least_squares(p, S, project_on_support, &support);
    KEEP(S, sdr_band_of_outliers(fit, S), {1, S});
    refit_support(p, support);
    if (misfit_of(p) > misfit) {
        SET(S, {1, last});
        refit_support(p, support);
    }
}
