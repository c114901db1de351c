#include "stream/camera/align.h"

#include <math.h>
#include <stdlib.h>

enum {
    FINEST_AREA = 40000, /* entries of the finest level, at most */
    FEWEST_LANDMARKS = 30,
    FAR_OFF = 20, /* levels of difference that count as changed */
};

/* A warp is believed if it moves some point this far, in entries of the finest level, and shrinks
 * the median residual to this share. Water can't do the latter. */
static const float LEAST_MOVE = 0.15f;
static const float LEAST_GAIN = 0.8f;
/* If the camera stood still, the landmarks also have to prefer it by these odds. With such odds,
 * this share of them will do alone: in a plain scene the median is noise. */
static const float ODDS = 3;
static const float QUORUM = 0.2f;
/* The share of inliers below which a second search is worth its time. */
static const float UNSURE = 0.7f;
static const float CONVERGED = 0.03f; /* entries */
static const float WILDEST = 0.3f;    /* a stretch beyond this is no camera's doing */

Aligner *sdr_aligner_new(const Grid *grid, Arena *arena)
{
    Aligner *aligner = sdr_arena_alloc(arena, 1, sizeof *aligner);
    if (!aligner)
        return NULL;
    while ((grid->width >> aligner->finest) * (grid->height >> aligner->finest) > FINEST_AREA)
        aligner->finest++;
    for (int i = 0; i < aligner->finest + LEVELS; i++) {
        const int width = imax(grid->width >> i, 1), height = imax(grid->height >> i, 1);
        aligner->frame[i] = sdr_plane_new(arena, width, height);
        aligner->reference[i] = sdr_plane_new(arena, width, height);
        if (i >= aligner->finest) {
            aligner->high_pass[i - aligner->finest] = sdr_plane_new(arena, width, height);
            aligner->reference_high_pass[i - aligner->finest] = sdr_plane_new(arena, width, height);
        }
    }
    return aligner;
}

static void reduce(const Dsp *dsp, Plane *pyramid, const Plane *base, int levels)
{
    for (int i = 1; i < levels; i++) {
        const Plane *from = i == 1 ? base : &pyramid[i - 1];
        for (int y = 0; y < pyramid[i].height; y++)
            dsp->halve(plane_row_out(&pyramid[i], y), nearest_row(from, 2 * y),
                       nearest_row(from, 2 * y + 1), pyramid[i].width);
    }
}

/* Takes out the local mean. Light that varies over the picture would otherwise pass for a shift. */
static void remove_local_mean(const Dsp *dsp, Plane *out, const Plane *in)
{
    for (int y = 0; y < in->height; y++) {
        uint8_t *row = plane_row_out(out, y);
        sdr_filter_row(dsp->blur, row, in, MAX_RADIUS, y);
        dsp->couple(row, plane_row(in, y), row, -16, in->width);
    }
}

void sdr_aligner_refresh(Aligner *aligner, const Dsp *dsp, const Plane *luma, const Plane *unrest)
{
    aligner->unrest = unrest;
    if (!aligner->finest)
        sdr_plane_copy(&aligner->reference[0], luma);
    reduce(dsp, aligner->reference, luma, aligner->finest + LEVELS);
    aligner->picked = 0;
}

/* The edge of a black bar does not move with the picture, and shows this far into the high pass. */
static Crop within_bars(const Grid *grid, int halvings)
{
    const Bars *bars = &grid->bars;
    const int reach = (MAX_RADIUS + 2) << halvings;
    return (Crop){(bars->left ? bars->left + reach : 0) >> halvings,
                  (bars->top ? bars->top + reach : 0) >> halvings,
                  (grid->width - (bars->right ? bars->right + reach : 0)) >> halvings,
                  (grid->height - (bars->bottom ? bars->bottom + reach : 0)) >> halvings};
}

static const Landmarks *landmarks_of(Aligner *aligner, const Grid *grid, int level)
{
    for (; aligner->picked <= level; aligner->picked++) {
        const int halvings = aligner->finest + aligner->picked;
        Plane *high_pass = &aligner->reference_high_pass[aligner->picked];
        remove_local_mean(&grid->dsp, high_pass, &aligner->reference[halvings]);
        sdr_pick_landmarks(&aligner->landmarks[aligner->picked], high_pass,
                           within_bars(grid, halvings));
        if (!aligner->picked)
            sdr_find_firm_landmarks(&aligner->firm, &aligner->landmarks[0], aligner->unrest,
                                    ldexpf(1, -halvings));
    }
    return &aligner->landmarks[level];
}

static Level level_of(Aligner *aligner, const Grid *grid, const Frame *frame, int index)
{
    for (; aligner->filtered <= index; aligner->filtered++) {
        const int halvings = aligner->finest + aligner->filtered;
        remove_local_mean(&grid->dsp, &aligner->high_pass[aligner->filtered],
                          halvings ? &aligner->frame[halvings] : &frame->cells[0]);
    }
    return (Level){&aligner->high_pass[index], landmarks_of(aligner, grid, index),
                   ldexpf(1, -aligner->finest - index)};
}

static Level firm_level(const Aligner *aligner, const Level *finest)
{
    return (Level){finest->plane, &aligner->firm, finest->density};
}

static bool plausible(const Grid *grid, const Warp *warp)
{
    return fabsf(warp->shift[0]) < (float)grid->width / 2 &&
           fabsf(warp->keystone[0]) * (float)grid->width +
                   fabsf(warp->keystone[1]) * (float)grid->height <
               WILDEST &&
           fabsf(warp->shift[1]) < (float)grid->height / 2 &&
           fabsf(warp->linear[0][0]) + fabsf(warp->linear[0][1]) < WILDEST &&
           fabsf(warp->linear[1][0]) + fabsf(warp->linear[1][1]) < WILDEST;
}

static Estimate descend(Aligner *aligner, const Grid *grid, const Frame *frame, const Warp *start,
                        int from)
{
    Estimate estimate = {.warp = *start};
    for (int index = from; index >= 0; index--) {
        const Level level = level_of(aligner, grid, frame, index);
        const bool coarsest = index == LEVELS - 1;
        for (int round = coarsest ? 8 : 4; round && level.marks->count >= FEWEST_LANDMARKS; round--)
            if (sdr_improve_estimate(&estimate, &grid->dsp, &level, coarsest) < CONVERGED)
                break;
    }
    return estimate;
}

/* Its shift, roll and zoom. That is how a camera starts to move, while a tree in a gust shears. */
static Warp rigid_part(const Warp *warp)
{
    const float zoom = (warp->linear[0][0] + warp->linear[1][1]) / 2;
    const float roll = (warp->linear[1][0] - warp->linear[0][1]) / 2;
    return (Warp){.shift = {warp->shift[0], warp->shift[1]},
                  .linear = {{zoom, -roll}, {roll, zoom}}};
}

/* A false start would last, since the model then learns the frames as they are warped. */
static bool is_believed(const Aligner *aligner, const Level *finest, const Estimate *found,
                        bool moving)
{
    const Level level = moving ? *finest : firm_level(aligner, finest);
    const Estimate tried = {moving ? found->warp : rigid_part(&found->warp), found->gain};
    const Ballot move = sdr_poll_landmarks(&level, &tried, &(Estimate){.gain = found->gain});
    const bool clear = move.ayes >= ODDS * move.noes;
    return (clear && move.ayes > QUORUM) ||
           ((clear || moving) && move.proposed < LEAST_GAIN * move.standing);
}

/* The coarse levels reach far, but large things can lead them astray. */
static Warp search(Aligner *aligner, const Grid *grid, const Frame *frame, const Warp *start)
{
    const Level finest = level_of(aligner, grid, frame, 0);
    const Estimate far = descend(aligner, grid, frame, start, LEVELS - 1);
    const Estimate near = descend(aligner, grid, frame, start, 0);
    const Ballot choice = sdr_poll_landmarks(&finest, &far, &near);
    const Estimate *best = choice.ayes > choice.noes ? &far : &near;
    const bool moves = sdr_warp_distance(grid, &best->warp, NULL) * finest.density >= LEAST_MOVE;
    return moves && plausible(grid, &best->warp) &&
                   is_believed(aligner, &finest, best, warp_moves(start))
               ? best->warp
               : (Warp){0};
}

/* The best whole shift on the coarsest level, for a jolt that is too large to follow by steps. */
static Warp scan(Aligner *aligner, const Grid *grid, const Frame *frame)
{
    const Level level = level_of(aligner, grid, frame, LEVELS - 1);
    const Plane *seen = level.plane, *expected = &aligner->reference_high_pass[LEVELS - 1];
    const int range = imin(seen->width, seen->height) / 5;
    Warp best = {0};
    float least = INFINITY;
    for (int dy = -range; dy <= range; dy++)
        for (int dx = -range; dx <= range; dx++) {
            const int left = imax(-dx, 0), width = seen->width - abs(dx),
                      height = seen->height - abs(dy);
            int sum = 0;
            for (int y = imax(-dy, 0); y < imax(-dy, 0) + height; y++) {
                const uint8_t *a = plane_row(expected, y) + left,
                              *b = plane_row(seen, y + dy) + left + dx;
                for (int x = 0; x < width; x++)
                    sum += abs(a[x] - b[x]);
            }
            if ((float)sum / (float)(width * height) < least) {
                least = (float)sum / (float)(width * height);
                best = (Warp){.shift = {(float)dx / level.density, (float)dy / level.density}};
            }
        }
    return best;
}

/* On the coarsest level, where noise and a slight slip have been averaged away. */
static float changed_share(const Aligner *aligner, const Grid *grid, const Warp *warp)
{
    const int halvings = aligner->finest + LEVELS - 1;
    const Plane *frame = &aligner->frame[halvings], *reference = &aligner->reference[halvings];
    int changed = 0;
    for (int y = 0; y < frame->height; y++) {
        uint8_t seen[SUNDER_MAX_SIDE / 2];
        const uint8_t *expected = plane_row(reference, y);
        sdr_warp_row(grid, seen, frame, warp, y);
        sdr_fill_outside(grid, seen, frame, warp, y, expected, 0);
        for (int x = 0; x < frame->width; x++)
            changed += abs(seen[x] - expected[x]) > FAR_OFF;
    }
    return (float)changed / (float)(frame->width * frame->height) / picture_share(grid);
}

Alignment sdr_align(Aligner *aligner, const Grid *grid, const Frame *frame, const Warp *last)
{
    static const float WORTH_A_LOOK = 0.2f; /* share changed */
    reduce(&grid->dsp, aligner->frame, &frame->cells[0], aligner->finest + LEVELS);
    aligner->filtered = 0;
    const Level finest = level_of(aligner, grid, frame, 0);
    Alignment alignment = {.inliers = -1};
    if (finest.marks->count >= FEWEST_LANDMARKS) {
        /* Most cameras stand still, and one step shows that. */
        const Level firm = firm_level(aligner, &finest);
        Estimate probe = {0};
        alignment.inliers = sdr_share_shown(&finest, &alignment.warp);
        if (last && (warp_moves(last) || alignment.inliers < UNSURE ||
                     sdr_improve_estimate(&probe, &grid->dsp, &firm, false) > LEAST_MOVE / 2)) {
            alignment.warp = search(aligner, grid, frame, last);
            alignment.inliers = sdr_share_shown(&finest, &alignment.warp);
        }
        if (last && alignment.inliers < UNSURE) {
            const Warp start = scan(aligner, grid, frame);
            if (sdr_warp_distance(grid, &start, last) > 0) {
                const Warp other = search(aligner, grid, frame, &start);
                const float shown = sdr_share_shown(&finest, &other);
                if (shown > alignment.inliers)
                    alignment = (Alignment){.warp = other, .inliers = shown};
            }
        }
    }

    alignment.changed = changed_share(aligner, grid, &alignment.warp);
    if (alignment.changed > WORTH_A_LOOK) {
        Landmarks own;
        sdr_pick_landmarks(&own, level_of(aligner, grid, frame, 1).plane,
                           within_bars(grid, aligner->finest + 1));
        alignment.blank = own.count * 10 < own.blocks;
        if (alignment.inliers < 0 && own.count * 2 > own.blocks)
            alignment.inliers = 0; /* a blank model, and now a picture */
    }
    return alignment;
}
