/* Quantiles without sorting. */
#ifndef SUNDER_BASE_QUANTILE_H
#define SUNDER_BASE_QUANTILE_H

/* The quantile of |values|, to 1/256 of `top` and at most `top`. */
float sdr_quantile(const float *values, int count, float top, float quantile);

#endif
