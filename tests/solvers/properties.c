/* On matrices more like real data, every solver meets its optimality conditions or does not claim
 * to have converged. SUNDER_SEEDS=N runs more draws. */
#include "conditions.h"

enum { MOST_ITERATIONS = 500 };

/* An answer for entries beyond this is also one for those entries cut down to it. */
static const double HUGE_ENTRY = 64;

typedef struct Case {
    const char *name;
    int rows, cols, rank, constant_columns;
    double condition, scale;
    double huge; /* times the scale: three entries get this size */
} Case;

static const Case cases[] = {
    {"flat", 30, 24, 2, 0, 1, 1e-20, 0},
    {"decaying", 30, 24, 3, 0, 30, 1e20, 0},
    {"steep and tall", 70, 14, 2, 0, 1e3, 1e-7, 0},
    {"steep and wide", 14, 70, 2, 0, 1e3, 1e9, 0},
    {"constant columns", 28, 22, 2, 3, 10, 1, 0},
    {"a fill value", 30, 24, 2, 0, 3, 1, 9.97e36},
    {"huge on small", 20, 36, 1, 1, 1, 1e-20, 1e12},
    {"tiny", 3, 4, 1, 0, 1, 1e20, 0},
    {"one row", 1, 6, 1, 0, 1, 1e-3, 0},
    {"one column", 7, 1, 1, 0, 1, 1e5, 0},
};

static Split make(const Case *c, uint64_t seed)
{
    Split x = plant_decaying(c->rows, c->cols, c->rank, c->condition, 0.04, 4, seed);
    for (int i = 0; i < c->constant_columns * c->rows; i++)
        x.M[i] = x.L[i] = i < c->rows ? 0 : 1;
    for (int k = 1; c->huge > 0 && k <= 3; k++)
        x.M[k * (x.count / 4 + 1)] = k % 2 ? c->huge : -c->huge;
    for (int i = 0; i < x.count; i++)
        x.M[i] *= c->scale;
    return x;
}

/* Solves, and brings the answer back to a scale of 1 with its huge entries cut down. */
static Split solve_in_units(const SunderRpcaSettings *settings, const Split *problem, double scale)
{
    Split x = solve(settings, problem);
    for (int i = 0; i < x.count; i++) {
        x.M[i] /= scale;
        x.L[i] /= scale;
        x.S[i] /= scale;
        if (fabs(x.M[i]) > HUGE_ENTRY && fabs(x.S[i] / x.M[i] - 1) < 1e-6) {
            x.M[i] = copysign(HUGE_ENTRY, x.M[i]);
            x.S[i] = x.M[i] - x.L[i];
        }
    }
    return x;
}

static double column_cost(const Split *x)
{
    const double on_s = x->result.kappa * x->result.lambda, on_l = x->result.kappa - on_s;
    double cost = nuclear_norm(x->L, x->rows, x->cols);
    for (int at = 0; at < x->count; at += x->rows)
        cost += on_l * distance(x->L + at, NULL, x->rows) +
                on_s * distance(x->M + at, x->L + at, x->rows);
    return cost;
}

/* These have a ridge on the factors of 2% of the band over lambda, which holds a slope; the split
 * ones twice that. */
static double ridge_slope(const SunderRpcaSolver *solver, const Split *x)
{
    if (!is_among(solver, " online cond-grad admm-g prox-bcd palm "))
        return 0;
    double *G = new_misfit(x);
    const double width = fabs(G[cblas_idamax(x->count, G, 1)]),
                 size = distance(x->L, NULL, x->count);
    free(G);
    return size > 0 ? 0.05 * width / x->result.lambda * sqrt(x->result.rank) / size : 0;
}

static double max_size(const Split *x, const double *L, double lambda)
{
    return fmax(nuclear_norm(L, x->rows, x->cols), lambda * l1_distance(x->M, L, x->count));
}

/* `optimum` is exact pursuit's, with a proof. Without noise the stable forms have it too. */
static double violation(const SunderRpcaSolver *solver, const Split *x, const Split *optimum,
                        const Split *truth, const Case *c)
{
    const double lambda = optimum->result.lambda;
    if (is_among(solver, " median static "))
        return imbalance_of_rows(x, is_among(solver, " median "));
    if (is_among(solver, " trimmed "))
        return slope_of_nearest(x);
    if (is_among(solver, " lmafit stiefel-l1 trust-region "))
        return descent_on_manifold(x, truth->L, is_among(solver, " trust-region ") / lambda) / 10;
    if (is_among(solver, " facial "))
        return fmax(slope_within_face(x), disorder_of_support(x));
    if (!strcmp(solver->family, "non-convex"))
        return fmax(slope_on_manifold(x) - ridge_slope(solver, x),
                    is_among(solver, " gd manifold ") ? 0 : disorder_of_support(x));
    if (is_among(solver, " lbd "))
        return fmin(x->result.gap,
                    column_cost(x) / column_cost(&(Split){x->rows, x->cols, x->count, x->M,
                                                          optimum->L, .result = x->result}) -
                        1);

    /* The parameters of these three are of the entries as they were; take those of the answer. */
    const double nuclear = nuclear_norm(x->L, x->rows, x->cols),
                 l1 = l1_distance(x->S, NULL, x->count);
    const double weight = c->huge > 0 ? nuclear / l1 : x->result.lambda;
    if (is_among(solver, " flip-sum "))
        return flipped_gap(x, false, c->huge > 0 ? nuclear + lambda * l1 : x->result.tau / c->scale,
                           lambda);
    if (is_among(solver, " flip-max "))
        return flipped_gap(x, true, x->result.tau / c->scale, weight);
    if (is_among(solver, " spcp-max "))
        return fmax(nuclear, weight * l1) / max_size(x, optimum->L, weight) - 1;
    return pursuit_cost(x, x->L, lambda) / pursuit_cost(x, optimum->L, lambda) - 1;
}

/* The basis of `online` is never at rest, so its columns are of slightly different subspaces. */
static double allowance(const SunderRpcaSolver *solver)
{
    return is_among(solver, " online ") ? 1e-2 : fmax(2e-3, 10 * solver->tolerance);
}

static void check_case(const Case *c, uint64_t seed, int *claims)
{
    Split truth = make(c, seed);
    SunderRpcaSettings exact = settings_for("admm");
    exact.tolerance = 1e-8;
    Split optimum = solve_in_units(&exact, &truth, c->scale);
    CHECKF(optimum.result.gap < 1e-4, "%s: no proof of the optimum", c->name);

    for (int i = 0; sunder_rpca_solver(i); i++) {
        const SunderRpcaSolver *solver = sunder_rpca_solver(i);
        SunderRpcaSettings settings = settings_for(solver->name);
        settings.noise = 0;
        settings.max_iterations = is_among(solver, " pgm ") ? 0 : MOST_ITERATIONS;
        Split x = solve_in_units(&settings, &truth, c->scale);
        CHECKF(x.status >= 0 && (x.status == SUNDER_OK) == !!x.result.converged,
               "%s, %s: status %d", solver->name, c->name, x.status);
        if (x.status == SUNDER_OK) {
            const double off = violation(solver, &x, &optimum, &truth, c);
            CHECKF(off < allowance(solver), "%s, %s, seed %d: off by %.1e", solver->name, c->name,
                   (int)seed, off);
            claims[i]++;
        }
        free_split(&x);
    }
    free_split(&optimum);
    free_split(&truth);
}

static void a_claim_to_have_converged_is_true(void)
{
    enum { CASES = sizeof cases / sizeof *cases, MOST_SOLVERS = 100 };
    const char *asked = getenv("SUNDER_SEEDS");
    const int seeds = asked ? (int)strtol(asked, NULL, 10) : 1;
    int claims[MOST_SOLVERS] = {0};
    for (int k = 0; k < seeds * CASES; k++)
        check_case(&cases[k % CASES], (uint64_t)k + 1, claims);
    /* Never to claim it would pass too. */
    for (int i = 0; sunder_rpca_solver(i); i++)
        CHECKF(claims[i] >= (sunder_rpca_solver(i)->max_iterations > 2000 ? 1 : CASES * seeds / 2),
               "%s converged only %d times", sunder_rpca_solver(i)->name, claims[i]);
}

int main(void)
{
    RUN(a_claim_to_have_converged_is_true);
    return summary();
}
