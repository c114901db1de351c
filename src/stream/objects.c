/* The public calls of objects.h. */
#include "stream/stream.h"

static bool is_unused(const Sunder *sunder)
{
    return !sunder->frames && !sunder->due;
}

SunderStatus sunder_track(Sunder *sunder, double delay)
{
    const Canvas *canvas = &sunder->canvas;
    if (!is_unused(sunder) || sunder->backlog || !(delay >= 0))
        return SUNDER_ERR_ARGUMENT;
    sunder->backlog =
        sdr_backlog_new(&sunder->arena, canvas->width, canvas->height, 2 * canvas->scale, delay);
    return sunder->backlog ? SUNDER_OK : SUNDER_ERR_MEMORY;
}

SunderStatus sunder_add_zone(Sunder *sunder, const uint8_t *mask, ptrdiff_t stride)
{
    if (!is_unused(sunder) || !sunder->backlog || !mask)
        return SUNDER_ERR_ARGUMENT;
    return sdr_add_zone(&sunder->backlog->borders, &sunder->arena, mask, stride);
}

SunderStatus sunder_add_line(Sunder *sunder, double x0, double y0, double x1, double y1)
{
    if (!is_unused(sunder) || !sunder->backlog)
        return SUNDER_ERR_ARGUMENT;
    return sdr_add_line(&sunder->backlog->borders, (Point){(float)x0, (float)y0},
                        (Point){(float)x1, (float)y1});
}

SunderStatus sunder_current_tracks(Sunder *sunder, const SunderTracks **tracks)
{
    *tracks = sunder->backlog && sunder->frames ? sdr_backlog_latest(sunder->backlog) : NULL;
    return *tracks ? SUNDER_OK : SUNDER_ERR_ARGUMENT;
}

SunderStatus sunder_next_tracks(Sunder *sunder, const SunderTracks **tracks)
{
    *tracks = sunder->backlog ? sdr_backlog_next(sunder->backlog) : NULL;
    return *tracks ? SUNDER_OK : sunder->backlog ? SUNDER_AGAIN : SUNDER_ERR_ARGUMENT;
}
