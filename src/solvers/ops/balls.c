#include "solvers/ops/balls.h"

#include <float.h>
#include <limits.h>

enum { MAX_STEPS = 100 }; /* enough for bisection alone */

static Band scaled(Band band, double factor)
{
    band.low = isinf(band.low) ? band.low : band.low * factor;
    band.high *= factor;
    return band;
}

/* The norm after a shift is convex and piecewise linear in it, so Newton's method is on the left
 * of the root after one step, and then climbs to it exactly. */
static double newton_shift(const Ball *ball, double radius, double shift)
{
    const double weight = ball->band.high;
    for (int step = 0; step < MAX_STEPS; step++) {
        double norm = 0, slope = 0;
        for (int i = 0; ball->svd && i < ball->svd->known && ball->svd->sigma[i] > shift; i++) {
            norm += ball->svd->sigma[i] - shift;
            slope++;
        }
        if (ball->S.data) {
            const Excess excess = sdr_excess(ball->S, scaled(ball->band, shift));
            norm += weight * excess.sum;
            slope += weight * weight * excess.count;
        }
        const double next = slope > 0 ? fmax(shift + (norm - radius) / slope, 0) : 0;
        if (step > 0 && next <= shift * (1 + FLT_EPSILON) && (slope > 0 || radius <= 0))
            return fmax(next, shift);
        if (next == shift)
            break;
        shift = next;
    }
    return shift;
}

double sdr_ball_shift(const Ball *ball, double radius, double guess)
{
    Svd *svd = ball->svd;
    if (!svd)
        return newton_shift(ball, radius, guess);
    /* A partial method may have left out values above the shift. More values can only raise the
     * shift, so one more search, down to this shift, finds them all. */
    sdr_svd(svd, ball->L, guess, guess > 0 ? INT_MAX : 1);
    double shift = newton_shift(ball, radius, guess);
    if (svd->known < svd->side && (shift < guess || guess == 0)) {
        sdr_svd(svd, ball->L, shift, INT_MAX);
        shift = newton_shift(ball, radius, shift);
    }
    for (svd->rank = 0; svd->rank < svd->known && svd->sigma[svd->rank] > shift;)
        svd->rank++;
    return shift;
}

/* With R = M - A and C = R clipped to k times the band, the answer is S = R - C and L = A + C / k,
 * for the k >= 1 at which the misfit |C| (1 - 1/k) equals the noise. */
void sdr_prox_noise_ball(Matrix A, Matrix S, Matrix M, Band band, double noise)
{
    SET(S, {1, M}, {-1, A});
    if (sqrt(sdr_excess(S, unbounded(band.missing)).inside) <= noise) {
        SHRINK(S, unbounded(band.missing), {1, S});
        return;
    }
    double low = 1, high = INFINITY, k = 1;
    for (int step = 0; noise > 0 && step < MAX_STEPS; step++) {
        const Excess excess = sdr_excess(S, scaled(band, k));
        const double norm = sqrt(excess.inside), miss = norm * (1 - 1 / k) - noise;
        const double slope = excess.count * band.high * band.high * (k - 1) / norm + norm / (k * k);
        *(miss < 0 ? &low : &high) = k;
        const double newton = k - miss / slope;
        const bool close = fabs(miss) <= 10 * FLT_EPSILON * noise;
        k = newton >= low && newton <= high ? newton : isinf(high) ? 2 * low : (low + high) / 2;
        if (close || high - low <= FLT_EPSILON * low)
            break;
    }
    SHRINK(S, scaled(band, k), {1, S});
    SET(A, {1 - 1 / k, A}, {1 / k, M}, {-1 / k, S});
}

/* Interpolates the count in the logarithm of the width, and bisects at every third step. */
Band sdr_band_of_largest(Matrix X, const uint8_t *missing, double count)
{
    const Excess all = sdr_excess(X, within(0, missing));
    if (all.count <= count)
        return within(0, missing);
    double low = all.peak * DBL_EPSILON, high = all.peak, too_many = all.count, too_few = 0;
    double width = all.sum / all.count;
    for (int step = 1; step < MAX_STEPS && too_few < count && high > low * (1 + 1e-9); step++) {
        const double found = sdr_excess(X, within(width, missing)).count;
        *(found > count ? &low : &high) = width;
        *(found > count ? &too_many : &too_few) = found;
        const double share = step % 3 ? (too_many - count - 0.5) / (too_many - too_few) : 0.5;
        width = low * pow(high / low, share);
    }
    return within(high, missing);
}
