#include "stream/objects/trail.h"

#include <string.h>

/* How far sighting i lies from a steady way between its neighbours, times the frames between them,
 * so that a straight way keeps even steps. */
static float detour(const Trail *trail, int i)
{
    const Sighting *s = &trail->sightings[i];
    const float span = (float)(s[1].frame - s[-1].frame);
    const Rect steady = rect_mix(s[-1].box, s[1].box, (float)(s->frame - s[-1].frame) / span);
    return span * (1 + distance(centre_of(steady), centre_of(s->box)));
}

static void thin(Trail *trail)
{
    int least = 1;
    for (int i = 2; i < trail->count - 1; i++)
        if (trail->detours[i] < trail->detours[least])
            least = i;
    const size_t later = (size_t)(--trail->count - least);
    memmove(&trail->sightings[least], &trail->sightings[least + 1], later * sizeof(Sighting));
    memmove(&trail->detours[least], &trail->detours[least + 1], later * sizeof(float));
    for (int i = imax(least - 1, 1); i <= imin(least, trail->count - 2); i++)
        trail->detours[i] = detour(trail, i);
}

void sdr_trail_add(Trail *trail, const Sighting *sighting)
{
    if (trail->count == SUNDER_MAX_PATH)
        thin(trail);
    trail->sightings[trail->count++] = *sighting;
    if (trail->count > 2)
        trail->detours[trail->count - 2] = detour(trail, trail->count - 2);
}
