#include "stream/routine.h"

static const float LONGEST_LOAN = 0.7f; /* seconds */
/* Share of the tiles: if so many more are suspect at once, the camera may have moved. */
static const float SUDDEN = 0.02f;

/* Shares of the picture that specks and patches of light may cover in a calm frame, and its levels
 * of clutter: leaves and waves have to be learned at the full rate. */
static const float SPECKS = 0.0002f;
static const float LIT_SPECKS = 0.005f;
static const float CLUTTER = 9;

void sdr_set_reference(Reference *reference, const Products *now, const Alignment *alignment)
{
    *reference = (Reference){
        .usable = !warp_moves(&alignment->warp) && now->fitted.frame != &now->aligned,
        .edits = now->fitted.model->edits,
        .gauge = sdr_gauge_light(&now->fitted, &now->hidden),
        .alignment = *alignment,
    };
}

bool sdr_is_routine(Reference *reference, Products *now, const Frame *frame, float seconds)
{
    reference->age += seconds;
    if (!reference->usable || reference->edits != now->fitted.model->edits ||
        reference->age > LONGEST_LOAN)
        return false;
    now->fitted.frame = frame;
    const Gauge gauge = sdr_gauge_light(&now->fitted, &now->hidden);
    if (!sdr_is_steady(&gauge, &reference->gauge))
        return false;
    const float before = now->screening.share;
    sdr_screen(&now->screening, &now->background, &now->fitted);
    return now->screening.share < before + SUDDEN;
}

bool sdr_is_calm(const Products *now)
{
    const Grid *grid = now->fitted.grid;
    return share_of(grid, now->mask.tested_area) < SPECKS &&
           share_of(grid, now->mask.lit_area) < LIT_SPECKS &&
           now->fitted.misfit.clutter < CLUTTER && now->fitted.frame != &now->aligned;
}
