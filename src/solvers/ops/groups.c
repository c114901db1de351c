#include "solvers/ops/groups.h"

#include <string.h>

static double sum_of_terms(const Formula *formula, size_t at)
{
    double sum = 0;
    for (int k = 0; k < formula->count; k++)
        sum += formula->terms[k].weight * entry_at(formula->terms[k].matrix, at);
    return sum;
}

/* What the norm of its group sees of an entry. */
static double measured_part(Band band, double x, size_t at)
{
    const bool open = isinf(x < 0 ? band.low : band.high);
    return open || (band.missing && band.missing[at]) ? 0 : x;
}

static double radius_of(Band band)
{
    return isinf(band.high) ? -band.low : band.high;
}

static void find_norms(const Formula *formula)
{
    const Groups *groups = formula->band.groups;
    const Matrix X = formula->terms[0].matrix;
    memset(groups->norms, 0, groups->count * sizeof *groups->norms);
    size_t at = 0;
    for (int j = 0; j < X.cols; j++) {
        double *norms = groups->norms + group_of(groups, 0, j);
        for (int i = 0; i < X.rows; i++, at++) {
            const double part = measured_part(formula->band, sum_of_terms(formula, at), at);
            norms[groups->of_row[i]] += part * part;
        }
    }
    for (size_t g = 0; g < groups->count; g++)
        groups->norms[g] = sqrt(groups->norms[g]);
}

static double finish(const Formula *formula, size_t at, double norm)
{
    const Band band = formula->band;
    const double x = sum_of_terms(formula, at), part = measured_part(band, x, at);
    const double radius = radius_of(band);
    const double outside = band.missing && band.missing[at] ? x
                           : norm <= radius                 ? 0
                           : formula->finish == FINISH_KEEP ? part
                                                            : part * (1 - radius / norm);
    return formula->finish == FINISH_CLIP ? x - outside : outside;
}

Change sdr_evaluate_groups(const Formula *formula)
{
    const Groups *groups = formula->band.groups;
    Matrix out = formula->terms[0].matrix;
    out.data = formula->out;
    find_norms(formula);
    Change total = {0};
    size_t at = 0;
    for (int j = 0; j < out.cols; j++) {
        const double *norms = groups->norms + group_of(groups, 0, j);
        for (int i = 0; i < out.rows; i++, at++) {
            const double x = finish(formula, at, norms[groups->of_row[i]]);
            const double move = fabs(x - entry_at(out, at));
            set_entry_at(out, at, x);
            total.norm += x * x;
            total.moved += move * move;
            total.peak = move > total.peak ? move : total.peak;
        }
    }
    return (Change){sqrt(total.norm), sqrt(total.moved), total.peak};
}

Excess sdr_group_excess(Matrix X, Band band)
{
    find_norms(&(Formula){.band = band, .terms = &(Term){1, X}, .count = 1});
    Excess total = {0};
    for (size_t g = 0; g < band.groups->count; g++) {
        const double norm = band.groups->norms[g], inside = fmin(norm, radius_of(band));
        total.count += norm > inside;
        total.sum += norm - inside;
        total.peak = fmax(total.peak, norm - inside);
        total.inside += inside * inside;
    }
    return total;
}
