#include "solvers/common/sensing.h"

enum { POWER_STEPS = 30, MAX_CG_STEPS = 40 };
static const double NORM_MARGIN = 1.05; /* the power method comes from below */
static const double CG_ERROR = 0.01;    /* of the first gradient: the next iteration goes on */

static void call(Problem *p, SunderRpcaMap *map, Matrix out, Matrix in)
{
    if (p->cancelled || map(p->given.operator_user, in.data, out.data)) {
        p->cancelled = true;
        sdr_zero(out);
    }
    SET(out, {1 / p->sensing.gain, out});
}

void sdr_back_project(Problem *p, Matrix X, Matrix y)
{
    call(p, p->given.adjoint, X, y);
}

/* X = A'A X. */
static void apply_normal(Problem *p, Matrix X)
{
    if (!is_measured(p)) {
        sdr_fill_missing(X, p->missing, 0);
        return;
    }
    call(p, p->given.forward, p->sensing.scratch, X);
    sdr_back_project(p, X, p->sensing.scratch);
}

bool sdr_calibrate_sensing(Problem *p)
{
    Sensing *sensing = &p->sensing;
    const Matrix X = p->L, y = sensing->scratch;
    sdr_gaussian(X, &(Random){1});
    double norm = NORM({1, X}), length = 0;
    sensing->gain = 1;
    call(p, p->given.forward, y, X);
    for (size_t i = 0; i < entries(y); i++)
        length = hypot(length, entry_at(y, i));
    if (!isnormal(length))
        return false;
    sensing->gain = length / norm;
    for (int step = 0; step < POWER_STEPS && norm > 0; step++) {
        SET(X, {1 / norm, X});
        apply_normal(p, X);
        norm = NORM({1, X});
    }
    sensing->lipschitz = NORM_MARGIN * norm;
    return isnormal(norm);
}

double sdr_misfit_gradient(Problem *p, Matrix X)
{
    const Matrix r = is_measured(p) ? p->sensing.scratch : X;
    if (is_measured(p))
        call(p, p->given.forward, r, X);
    SET(r, {1, r}, {-1, is_measured(p) ? p->sensing.b : p->M});

    const Band huber = within(given_or(p->given.huber, INFINITY), p->missing);
    const double beyond = p->given.huber > 0 ? 2 * p->given.huber * sdr_excess(r, huber).sum : 0;
    const double inside = CLIP(r, huber, {1, r}).norm;
    if (is_measured(p))
        sdr_back_project(p, X, r);
    return sqrt(inside * inside + beyond);
}

void sdr_least_squares(Problem *p, Matrix X, Projector *project, const void *subspace)
{
    const Matrix G = p->work[1], direction = p->work[2], image = p->work[3];
    project(X, subspace);
    SET(G, {1, p->L}, {1, p->S});
    sdr_misfit_gradient(p, G);
    project(G, subspace);
    double norm = SET(direction, {-1, G}).norm;
    const double goal = fmax(CG_ERROR * norm, p->tolerance * p->norm / 100);
    for (int step = 0; step < MAX_CG_STEPS && norm > goal; step++) {
        SET(image, {1, direction});
        apply_normal(p, image);
        project(image, subspace);
        const double curvature = sdr_dot(direction, image), last = norm;
        if (!(curvature > 0))
            break;
        const double length = norm * norm / curvature;
        SET(X, {1, X}, {length, direction});
        norm = SET(G, {1, G}, {length, image}).norm;
        SET(direction, {pow(norm / last, 2), direction}, {-1, G});
    }
}
