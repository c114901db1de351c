#include "stream/objects/recurrence.h"

static const float SWING = 1.5f;     /* seconds for which a place counts as stirred: one swing */
static const float MEMORY = 300;     /* seconds; outlasts the lull between gusts */
static const float FORGOTTEN = 0.1f; /* seconds */

/* Seconds of stirring after which a thing is recurrent. A limb is thicker than a thread or a twig,
 * and gets longer. Thickness is a share of the picture's height. */
static const float THIN_TIME = 6;
static const float THICK_TIME = 40;
static const float THIN = 0.04f;
static const float THICK = 0.1f;
static const float THREAD = 8; /* times as long as thick: that is thin at any size */

static const float LEEWAY = 2;    /* times the area that has stirred there */
static const float WITHIN = 0.9f; /* share of a blob that lies in such places */

static int column_of(const Sight *sight, int x)
{
    return x * BLOCKS_ACROSS / sight->mask->width;
}

static int row_of(const Sight *sight, int y)
{
    return y * BLOCKS_DOWN / sight->mask->height;
}

void sdr_note_stirring(Recurrence *recurrence, const Sight *sight, const Blob *blob)
{
    for (const Run *run = blob->runs; run; run = run->next) {
        if (!is_sampled(blob, run))
            continue;
        Block *row = recurrence->blocks[row_of(sight, run->y)];
        const int last = imin(column_of(sight, run->end - 1) + 1, BLOCKS_ACROSS - 1);
        for (int x = imax(column_of(sight, run->start) - 1, 0); x <= last; x++) {
            row[x].since = -1;
            row[x].area = maxf(row[x].area, (float)blob->area);
        }
    }
    recurrence->any = true;
}

void sdr_recurrence_step(Recurrence *recurrence, float seconds)
{
    if (!recurrence->any)
        return;
    const float kept = MEMORY / (MEMORY + seconds), counted = minf(seconds, SWING);
    recurrence->any = false;
    for (int y = 0; y < BLOCKS_DOWN; y++)
        for (Block *block = recurrence->blocks[y]; block < recurrence->blocks[y] + BLOCKS_ACROSS;
             block++) {
            if (block->area == 0)
                continue;
            block->since = block->since < 0 ? 0 : block->since + seconds;
            block->stirred = kept * block->stirred + (block->since < SWING ? counted : 0);
            block->area *= kept;
            if (block->since >= SWING && block->stirred < FORGOTTEN)
                *block = (Block){0};
            recurrence->any = true;
        }
}

bool sdr_is_recurrent(const Recurrence *recurrence, const Sight *sight, const Blob *blob)
{
    const float thickness = thickness_of(blob) / (float)sight->mask->height;
    const bool thread = (float)blob->area > THREAD * thickness_of(blob) * thickness_of(blob);
    const float needed =
        mixf(THIN_TIME, THICK_TIME, thread ? 0 : clampf((thickness - THIN) / (THICK - THIN), 0, 1));
    int outside = 0;
    for (const Run *run = blob->runs; run; run = run->next) {
        const Block *block =
            &recurrence
                 ->blocks[row_of(sight, run->y)][column_of(sight, (run->start + run->end) / 2)];
        if (block->stirred < needed || (float)blob->area > LEEWAY * block->area)
            outside += run->end - run->start;
        if ((float)outside > (1 - WITHIN) * (float)blob->area)
            return false;
    }
    return true;
}
