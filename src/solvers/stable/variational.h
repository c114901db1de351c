/* What the five formulations of Aravkin, Becker, Cevher and Olsen (2014) share.
 *
 * The misfit is half the squared norm of A(L + S) - b, or its Huber penalty. The size of the pair
 * is |L|_* + lambda |S|_1 in the sum forms and max(|L|_*, lambda |S|_1) in the max forms.
 */
#ifndef SUNDER_SOLVERS_VARIATIONAL_H
#define SUNDER_SOLVERS_VARIATIONAL_H

#include "solvers/common/duality.h"
#include "solvers/common/estimate.h"

enum {
    VARIATIONAL = CONVEX | SUNDER_RPCA_HUBER | SUNDER_RPCA_OPERATOR | SUNDER_RPCA_GROUPS,
    SPECTRAL_MEMORY = 10
};

typedef enum Form { FORM_SUM, FORM_MAX, FORM_LAGRANGIAN } Form;

typedef struct Descent {
    Problem *p;
    Form form;
    double lambda;
    double tau, mu;  /* the bound on the size, or its weight in the Lagrangian form */
    Matrix G;        /* the gradient of the misfit */
    double misfit;   /* the square root of twice the misfit: without Huber, |L + S - M|_F */
    double moved;    /* in the last step */
    double peak;     /* the largest move of an entry of S */
    double shift[2]; /* the last thresholds on L and S, from which the next are sought */

    double objective, trust; /* quasi-Newton: the weight of the last move of S as a forecast */
    double step, recent[SPECTRAL_MEMORY]; /* spectral gradient */
} Descent;

/* Takes lambda from the caller or the estimate. Uses three work matrices, four in the sum form. */
void sdr_descent_start(Descent *d, Problem *p, Form form);

/* A quasi-Newton step, or in the sum form a spectral projected gradient step. */
void sdr_descent_step(Descent *d);

/* min misfit subject to size <= tau. */
void sdr_solve_flipped(Problem *p, Form form);

/* min size subject to misfit <= noise^2 / 2, by Newton's method on tau. */
void sdr_solve_by_root_finding(Problem *p, Form form);

/* For Solver.gap. Those of the sum and max forms are at the misfit that was reached. */
double sdr_sum_gap(Problem *p);
double sdr_max_gap(Problem *p);
double sdr_lagrangian_gap(Problem *p);

#endif
