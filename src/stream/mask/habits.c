#include "stream/mask/habits.h"

#include <math.h>

enum { BLOCK_SIDE = 4 }; /* steps of the grid's reach */

/* A habit covers changes of this many times its size: one digit differs more than another. */
static const float LEEWAY = 2;
static const float LARGEST_SHARE = 0.004f; /* of the picture: two digits of a large clock */
static const double HALF_LIFE = 600;       /* seconds; outlasts the minutes of a clock */
/* A change is expected again this many times its longer side away: sideways, where a clock has its
 * slower digits, and up and down. */
static const float SPREAD_ACROSS = 3;
static const float SPREAD_DOWN = 0.5f;

void sdr_habits_init(Habits *habits, const Grid *grid, Arena *arena)
{
    const int side = BLOCK_SIDE * grid->reach;
    const int width = (grid->width + side - 1) / side, height = (grid->height + side - 1) / side;
    *habits = (Habits){sdr_arena_alloc(arena, (size_t)width * (size_t)height, sizeof(Habit)), width,
                       height, side, LARGEST_SHARE * (float)(grid->width * grid->height)};
}

static Habit *habit_at(const Habits *habits, int x, int y)
{
    return &habits->blocks[y * habits->width + x];
}

void sdr_habits_settle(Habits *habits, bool idle, double seconds)
{
    const float kept = (float)exp2(-seconds / HALF_LIFE);
    for (Habit *habit = habits->blocks; habit < habit_at(habits, 0, habits->height); habit++) {
        float area = idle ? habit->latest : 0;
        for (int i = 0; i < HABIT_REPEATS; i++) {
            const float faded = habit->largest[i] * LEEWAY < 1 ? 0 : kept * habit->largest[i];
            habit->largest[i] = maxf(faded, area);
            area = minf(faded, area);
        }
        habit->latest = 0;
    }
}

void sdr_habits_note(Habits *habits, const Blob *change)
{
    if ((float)change->area > habits->most)
        return;
    const float size = minf((float)imax(change->right - change->left, change->bottom - change->top),
                            sqrtf(habits->most));
    const int across = (int)(SPREAD_ACROSS * size), down = (int)(SPREAD_DOWN * size);
    const int left = imax(change->left - across, 0) / habits->side,
              right = imin((change->right + across) / habits->side, habits->width - 1),
              top = imax(change->top - down, 0) / habits->side,
              bottom = imin((change->bottom + down) / habits->side, habits->height - 1);
    for (int y = top; y <= bottom; y++)
        for (Habit *habit = habit_at(habits, left, y); habit <= habit_at(habits, right, y); habit++)
            habit->latest = maxf(habit->latest, (float)change->area);
}

bool sdr_is_habitual(const Habits *habits, const Blob *change)
{
    if ((float)change->area > habits->most)
        return false;
    for (const Run *run = change->runs; run; run = run->next)
        for (int x = run->start / habits->side; x <= (run->end - 1) / habits->side; x++) {
            const Habit *habit = habit_at(habits, x, run->y / habits->side);
            if ((float)change->area > LEEWAY * habit->largest[HABIT_REPEATS - 1])
                return false;
        }
    return true;
}
