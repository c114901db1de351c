/* The steps that solvers have in common. */
#include "solvers/common/problem.h"

#include <limits.h>

static const double GAP_SLACK = 100; /* a gap is of first order in the multiplier's error */

void sdr_publish(Problem *p)
{
    SunderRpcaResult *result = &p->result;
    *result = p->state;
    result->nuclear_norm *= p->unit;
    result->l1_norm = p->unit * result->l1_norm + p->folded;
    result->objective = result->nuclear_norm + p->lambda * result->l1_norm;
    result->noise *= p->unit * p->sensing.gain;
    result->mu *= p->unit * p->sensing.gain * p->sensing.gain;
    result->tau *= p->unit;
}

void sdr_withdraw_claim(Problem *p)
{
    p->state.converged = false;
    p->state.error = 1;
    p->state.gap = NAN;
    sdr_publish(p);
}

bool sdr_may_go_on(Problem *p)
{
    if (p->given.progress && !p->cancelled) {
        sdr_publish(p);
        p->cancelled = p->given.progress(p->given.user, &p->result) != 0;
    }
    return !p->cancelled && !p->engine.failed;
}

bool sdr_continue(Problem *p, double residual, double error)
{
    SunderRpcaResult *state = &p->state;
    state->iterations++;
    state->residual = residual / p->norm;
    state->error = error / p->norm;
    p->engine.failed |= !isfinite(residual);

    const bool near = state->error <= p->tolerance, tight = is_tight(p->tolerance);
    const bool last = state->iterations >= p->given.max_iterations;
    state->gap = NAN;
    if ((near || last) && p->solver->gap && (tight || !p->given.warm_start) && !p->engine.failed)
        state->gap = p->solver->gap(p);
    if (tight)
        state->error = fmax(state->error, state->gap / GAP_SLACK);
    state->converged = state->error <= p->tolerance;

    if (p->given.progress && p->unshrunk == 0)
        state->l1_norm = l1_norm(p, p->S);
    return sdr_may_go_on(p) && !state->converged && !last;
}

void sdr_note_rank(Problem *p, int rank, double shift)
{
    while (rank && p->svd.sigma[rank - 1] - shift <= p->tolerance * p->norm)
        rank--;
    p->state.rank = rank;
    p->low_rank_norm = 0;
    for (int i = 0; i < rank; i++)
        p->low_rank_norm = hypot(p->low_rank_norm, p->svd.sigma[i] - shift);
}

void sdr_rebuild(Problem *p, Matrix L, Matrix X, int rank, double shift)
{
    p->state.nuclear_norm = sdr_svd_rebuild(&p->svd, L, X, rank, shift);
    sdr_note_rank(p, rank, shift);
}

void sdr_shrink_spectrum(Problem *p, Matrix L, Matrix X, double threshold)
{
    sdr_rebuild(p, L, X, sdr_svd(&p->svd, X, threshold, INT_MAX), threshold);
}

void sdr_measure_low_rank(Problem *p)
{
    const int rank = sdr_svd(&p->svd, p->L, p->tolerance * p->norm / 100, INT_MAX);
    p->state.nuclear_norm = 0;
    for (int i = 0; i < rank; i++)
        p->state.nuclear_norm += p->svd.sigma[i];
    sdr_note_rank(p, rank, 0);
}

Factors sdr_factors(Problem *p, int rank)
{
    const Matrix left = p->factor_memory[0], right = p->factor_memory[1];
    Factors f = {.rank = rank, .U = columns_of(left, 0, rank), .V = columns_of(right, 0, rank)};
    for (int i = 1; i < MAX_FACTORS && (i + 1) * rank <= left.cols; i++) {
        f.left[i - 1] = columns_of(left, i * rank, rank);
        f.right[i - 1] = columns_of(right, i * rank, rank);
    }
    for (int i = 0; i < 2; i++)
        f.square[i] = reshape(columns_of(p->factor_memory[2], i * p->svd.side, 1), rank, rank);
    return f;
}

Factors sdr_swapped(const Factors *f)
{
    Factors swapped = {f->rank, f->V, f->U, .square = {f->square[0], f->square[1]}};
    for (int i = 0; i < MAX_FACTORS - 1; i++) {
        swapped.left[i] = f->right[i];
        swapped.right[i] = f->left[i];
    }
    return swapped;
}

/* With a share q of the entries observed, the theory's weight is 1 / sqrt(q max(m, n)). A group of
 * k entries may cost up to sqrt(k) times that, at which whole columns would be as cheap in L. */
double sdr_usual_lambda(const Problem *p)
{
    const double group_share = 0.7;
    const double seen = is_measured(p) ? (double)entries(p->M) : fmax(p->observed, 1);
    const double size = p->penalty ? seen / (double)p->penalty->count : 1;
    return fmax(group_share * sqrt(size), 1) / sqrt(seen / p->svd.side);
}

/* The usual choice: four times the mean entry. */
double sdr_fixed_step(const Problem *p)
{
    return 4 * l1_norm(p, p->M) / p->observed;
}

double sdr_lower(const Problem *p, double weight, double final, double growth)
{
    const bool slowly = is_tight(p->tolerance) && final <= sdr_negligible_weight(p);
    const double steps_left =
        fmax((slowly ? 0.5 : 0.8) * p->given.max_iterations - p->state.iterations, 1);
    const double needed = final > 0 ? pow(weight / final, 1 / steps_left) : 1;
    return fmax(weight / given_or(p->given.growth, slowly ? needed : fmax(growth, needed)), final);
}

double sdr_next_step(const Problem *p, double step, double growth, double residual, double moved)
{
    const double imbalance = 3, factor = 2;
    if (!is_tight(p->tolerance) || step > sdr_fixed_step(p))
        return step / growth;
    /* A penalty that changes at every step can make the iterates cycle, so it changes ever less. */
    const double root = sqrt(p->state.iterations);
    if (root != floor(root))
        return step;
    return residual > imbalance * moved   ? step / factor
           : moved > imbalance * residual ? step * factor
                                          : step;
}

double sdr_negligible_weight(const Problem *p)
{
    return p->tolerance * p->norm / sqrt(p->svd.side);
}

double sdr_dual_norm(Problem *p, Matrix Y)
{
    return fmax(sdr_spectral_norm(&p->svd, Y), sdr_excess(Y, band(p, 0)).peak / p->lambda);
}

double sdr_start_fresh_columns(Problem *p)
{
    const int n = p->M.cols;
    int old = 0;
    while (p->fresh[old])
        old++;
    double square = 0, count = 0;
    for (int step = 1; step < n; step++) {
        const int j = (old + step) % n;
        if (!p->fresh[j])
            continue;
        const Matrix l = columns_of(p->L, j, 1), s = columns_of(p->S, j, 1);
        const uint8_t *missing = p->missing ? p->missing + (size_t)j * entries(s) : NULL;
        SET(l, {1, columns_of(p->L, (j + n - 1) % n, 1)});
        SET(s, {1, columns_of(p->M, j, 1)}, {-1, l});
        square += sdr_excess(s, unbounded(missing)).inside;
        count += s.rows;
    }
    return count > 0 ? sqrt(square / count) : 0;
}

double sdr_first_mu(Problem *p)
{
    const double reach = 3.3; /* how far an entry of L may have to go, over the RMS surprise */
    return p->warm ? reach * sdr_start_fresh_columns(p) / p->lambda
                   : sdr_spectral_norm(&p->svd, p->M);
}

double sdr_select(double *values, size_t count, size_t index)
{
    const ptrdiff_t k = (ptrdiff_t)index;
    for (ptrdiff_t low = 0, high = (ptrdiff_t)count - 1; low < high;) {
        const double a = values[low], b = values[k], c = values[high];
        const double pivot = fmax(fmin(a, b), fmin(fmax(a, b), c));
        ptrdiff_t i = low, j = high;
        while (i <= j) {
            while (values[i] < pivot)
                i++;
            while (values[j] > pivot)
                j--;
            if (i <= j) {
                const double held = values[i];
                values[i++] = values[j];
                values[j--] = held;
            }
        }
        if (j < k)
            low = i;
        if (k < i)
            high = j;
    }
    return values[index];
}
