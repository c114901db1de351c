#include "stretch.h"

#include <libavutil/avutil.h>
#include <string.h>

bool stretch_add(Stretch *stretch, const AVPacket *packet, int64_t number, double stamp)
{
    AVPacket *own = av_packet_clone(packet);
    if (!own)
        return false;
    stretch->held[stretch->count++] =
        (HeldPacket){own, number, stamp, .shown = packet->flags & AV_PKT_FLAG_DISCARD};
    stretch->bytes += own->size;
    return true;
}

void stretch_drop(Stretch *stretch, int index, int count)
{
    HeldPacket *first = &stretch->held[index];
    for (HeldPacket *held = first; held < first + count; held++) {
        stretch->bytes -= held->packet->size;
        av_packet_free(&held->packet);
    }
    stretch->count -= count;
    stretch->fed -= av_clip(stretch->fed - index, 0, count);
    memmove(first, first + count, (size_t)(stretch->count - index) * sizeof *first);
}

int stretch_find(const Stretch *stretch, int64_t number)
{
    int index = stretch->fed - 1;
    while (index >= 0 && stretch->held[index].number != number)
        index--;
    return index;
}

Showing stretch_show(Stretch *stretch, int64_t number)
{
    const int index = stretch_find(stretch, number);
    if (index < 0)
        return SHOWING_PLAIN;
    HeldPacket *held = &stretch->held[index];
    const bool again = held->shown && !index && stretch->restarted;
    stretch->restarted = false;
    if (again)
        return SHOWING_AGAIN;
    held->shown = true;
    const bool rare = index && held->packet->flags & ~held[-1].packet->flags & AV_PKT_FLAG_KEY;
    return rare ? SHOWING_RARE_KEY : SHOWING_PLAIN;
}

bool stretch_leads(const Stretch *stretch, int key, int later)
{
    const int64_t pts = stretch->held[later].packet->pts;
    return later > key && pts != AV_NOPTS_VALUE && pts < stretch->held[key].packet->pts;
}
