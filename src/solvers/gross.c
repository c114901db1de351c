#include "solvers/gross.h"

#include "solvers/common/estimate.h"

/* All over the size of a typical entry. */
static const double GROSS = 1000; /* a smaller peak harms no solver, and nothing is folded */
static const double CAP = 32;     /* beyond the entries of nearly any L */
static const double GROUP_CAP =
    1000;                           /* folding turns a group, and by the less the higher this is */
static const double RESOLVED = 1e7; /* the RMS entry up to which the Gram matrix sees them */

static const double IN_S = 0.25; /* share of the cap that shows a folded entry to be an outlier */

static double cap_above(const Problem *p, double size, double peak)
{
    const bool groups = p->penalty || p->solver->info.features & SUNDER_RPCA_OUTLYING_COLUMNS;
    const double cap = ldexp(2, ilogb((groups ? GROUP_CAP : CAP) * size));
    return 2 * cap <= peak ? cap : INFINITY;
}

/* A bound on the size of S, or its weight in a max form, does depend on how large its entries are.
 */
static bool size_matters(const Problem *p)
{
    const unsigned needs = p->solver->needs;
    return (needs & NEEDS_TAU && p->given.tau > 0) || (needs & NEEDS_LAMBDA && p->given.lambda > 0);
}

void sdr_choose_cap(Gross *gross, Problem *p, double peak)
{
    gross->typical = 0;
    gross->cap = INFINITY;
    if (2 * sdr_excess(p->M, within(peak / GROSS, NULL)).count > p->observed)
        return;
    const double typical = sdr_scatter(p, p->M);
    if (typical == 0 || peak <= GROSS * typical)
        return;
    gross->typical = typical;
    if (!size_matters(p))
        gross->cap = cap_above(p, typical, peak);
}

void sdr_fold(Gross *gross, Problem *p)
{
    p->folded = 0;
    for (size_t i = 0; isfinite(gross->cap) && i < entries(p->M); i++) {
        const double value = entry_at(p->M, i), size = p->given.nonnegative ? value : fabs(value);
        const int shift = size >= 2 * gross->cap ? ilogb(size) - ilogb(gross->cap) : 0;
        gross->shifts[i] = (uint16_t)shift;
        if (shift) {
            set_entry_at(p->M, i, ldexp(value, -shift));
            p->folded += size - ldexp(size, -shift);
        }
    }
}

void sdr_unfold(const Gross *gross, Problem *p)
{
    for (size_t i = 0; isfinite(gross->cap) && i < entries(p->M); i++)
        if (gross->shifts[i])
            set_entry_at(p->M, i, ldexp(entry_at(p->M, i), gross->shifts[i]));
}

bool sdr_raise_cap(Gross *gross, Problem *p, double peak)
{
    size_t folded = 0, strays = 0;
    for (size_t i = 0; isfinite(gross->cap) && i < entries(p->M); i++) {
        const double value = entry_at(p->M, i), sparse = p->unit * entry_at(p->S, i);
        folded += gross->shifts[i] > 0;
        if (gross->shifts[i] && copysign(1, value) * sparse < IN_S * gross->cap)
            p->sample[strays++ % SAMPLE_SIZE] = fabs(value);
    }
    if (!strays)
        return false;
    /* By the smaller of them, since true outliers may have gone into L with the rest. */
    const size_t count = strays < SAMPLE_SIZE ? strays : SAMPLE_SIZE;
    const double size = sdr_select(p->sample, count, count / 4);
    if (size > RESOLVED * gross->typical && 2 * strays < folded) {
        sdr_withdraw_claim(p); /* for the sake of a few, the next solve would lose all the rest */
        return false;
    }
    gross->cap = cap_above(p, size, peak);
    return true;
}

void sdr_restore_column(const Gross *gross, const Problem *p, bool m_is_folded, Matrix out, int j)
{
    const size_t first = (size_t)j * entries(out);
    for (size_t i = 0; isfinite(gross->cap) && i < entries(out); i++) {
        const int shift = gross->shifts[first + i];
        const double value = entry_at(p->M, first + i);
        const double folded = m_is_folded ? p->unit * value : ldexp(value, -shift);
        if (shift)
            set_entry_at(out, i, entry_at(out, i) - folded + ldexp(folded, shift));
    }
}

bool sdr_is_swamped(const Gross *gross, const Problem *p)
{
    return gross->typical > 0 && p->norm / sqrt(p->observed) > RESOLVED * gross->typical / p->unit;
}
