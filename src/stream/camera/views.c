#include "stream/camera/views.h"

static const float DWELL = 2; /* seconds */
/* All views together have no more cells than this, which comes to about 100 MB. */
enum { MOST_CELLS = 1000000 };

/* A frame shows a view if it has this share of the view's usual inliers, and at least the second
 * figure, and is off by no more than this share of the width: a preset is not hit exactly. */
static const float SHOWN = 0.75f;
static const float LEAST_INLIERS = 0.55f;
static const float OFF_PRESET = 0.04f;

void sdr_views_clear(Views *views)
{
    for (int i = 0; i < views->count; i++)
        sdr_arena_free(&views->list[i].arena);
    *views = (Views){0};
}

bool sdr_has_dwelt(const Views *views)
{
    return views->rested >= DWELL;
}

/* NULL without memory. */
static View *make_room(Views *views, const Grid *grid, int rank)
{
    if (views->count < iclamp(MOST_CELLS / (grid->width * grid->height), 2, MOST_VIEWS)) {
        View *view = &views->list[views->count];
        sdr_model_init(&view->model, grid, &view->arena, rank);
        view->aligner = sdr_aligner_new(grid, &view->arena);
        if (!view->arena.failed) {
            views->count++;
            return view;
        }
        sdr_arena_free(&view->arena);
        *view = (View){0};
    }
    View *oldest = views->count ? views->list : NULL;
    for (int i = 1; i < views->count; i++)
        if (views->list[i].left < oldest->left)
            oldest = &views->list[i];
    return oldest;
}

void sdr_leave_view(Views *views, const Model *model, const Background *background,
                    const Grid *grid, float usual_inliers, double clock)
{
    const bool dwelt = sdr_has_dwelt(views);
    views->rested = 0;
    if (dwelt && !views->current)
        views->current = make_room(views, grid, model->rank);
    View *view = views->current;
    if (!dwelt || !view)
        return;
    sdr_model_copy(&view->model, model);
    sdr_plane_copy(&view->model.unrest, &model->unrest);
    sdr_aligner_refresh(view->aligner, &grid->dsp, &background->cells[0], &view->model.unrest);
    view->usual_inliers = usual_inliers;
    view->left = clock;
}

View *sdr_find_view(Views *views, Alignment *alignment, const Grid *grid, const Frame *frame)
{
    View *best = NULL;
    for (View *view = views->list; view < views->list + views->count; view++) {
        const Alignment found = sdr_align(view->aligner, grid, frame, &(Warp){0});
        const bool shown =
            found.inliers > maxf(SHOWN * view->usual_inliers, LEAST_INLIERS) &&
            sdr_warp_distance(grid, &found.warp, NULL) < OFF_PRESET * (float)grid->width;
        if (view == views->current) {
            if (shown)
                return NULL;
            views->current = NULL;
        } else if (shown && (!best || found.inliers > alignment->inliers)) {
            best = view;
            *alignment = found;
        }
    }
    return best;
}
