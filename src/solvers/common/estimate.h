/* The parameters that a formulation needs and the caller did not give. */
#ifndef SUNDER_SOLVERS_ESTIMATE_H
#define SUNDER_SOLVERS_ESTIMATE_H

#include "solvers/common/problem.h"

/* Parameters, given or estimated. Unless the start is warm, they leave L and S zero and overwrite
 * the first work matrix: call them first. */
const Estimate *sdr_estimate(Problem *p);
int sdr_rank_bound(Problem *p);
double sdr_noise(Problem *p);
double sdr_noise_mu(Problem *p); /* 0 without noise */
double sdr_mu(Problem *p);       /* never quite 0 */

/* How many more directions, from 1 to `most`, to take from a clipped residual: those that are
 * about as strong as the first. Leaves them in the Svd. */
int sdr_next_stage(Problem *p, Matrix clipped, int most);

/* A robust standard deviation of the residual R, from a sample. */
double sdr_scatter(Problem *p, Matrix R);

/* The next width of a band on S that follows the scatter down. The first is for INFINITY. */
double sdr_narrow(Problem *p, double width, double scatter);

#endif
