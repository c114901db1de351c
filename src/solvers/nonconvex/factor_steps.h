/* Steps on the factors of L = U V' that several solvers take. */
#ifndef SUNDER_SOLVERS_FACTOR_STEPS_H
#define SUNDER_SOLVERS_FACTOR_STEPS_H

#include "solvers/common/problem.h"

/* Least squares for U and then for V: min |U V' - X|^2 + ridge |U|^2 + pull |U - old U|^2. */
void sdr_fit_factors(Svd *svd, const Factors *f, Matrix X, double ridge, double pull);

/* U = the polar factor of X, which is overwritten. */
void sdr_polar_factor(Svd *svd, const Factors *f, Matrix X);

/* Each row of U = the least-squares fit of that row of X by V', with the weights in W. */
void sdr_fit_weighted(Problem *p, const Factors *f, Matrix X, Matrix W);

/* The weights with which least squares on R touches its Huber penalty from above; 0 where an entry
 * is missing. */
void sdr_huber_weights(const Problem *p, Matrix W, Matrix R, double width);

#endif
