#include "reading.h"

#include "cli/outputs/slot.h"
#include "video/clock.h"

static Item connection_event(const SourceInfo *info, EventType type)
{
    return (Item){ITEM_EVENT,
                  .event = {type, info->time, .epoch = clock_wall(info->arrival) - info->time}};
}

/* Waits for the answer, so that what is skipped does not depend on which thread is quicker. Nothing
 * is skipped across an end of the range, whose first and last frames have to be known. */
static bool judge(Reading *reading, Slot *slot)
{
    const Arguments *arguments = reading->arguments;
    const SourceInfo *info = source_info(reading->source);
    bool calm;
    slot->time = info->glance;
    if (!queue_push(reading->out, &(Item){ITEM_GLANCE, .slot = slot}) ||
        queue_pop(reading->answers, &calm, QUEUE_FOREVER) != QUEUE_ITEM)
        return false;
    const bool enters = info->time < arguments->start && info->glance >= arguments->start;
    source_answer(reading->source, calm && !enters && info->glance < arguments->end);
    return true;
}

static void warn_of_skipping(Reading *reading)
{
    if (!*reading->warned)
        message_note("%s: --quick decodes only key frames while all is calm, and can miss a thing "
                     "that comes and goes between two",
                     source_info(reading->source)->address.name);
    *reading->warned = true;
}

/* Fills `item` with the next frame, in `slot`, or with news of the connection. */
static bool read_item(Reading *reading, Slot *slot, Item *item)
{
    const SourceInfo *info = source_info(reading->source);
    AVFrame *frame = slot->layers[LAYER_INPUT];
    SourceStatus status;
    do
        status = source_read(reading->source, frame, &reading->error);
    while (status == SOURCE_GLANCE && judge(reading, slot));
    switch (status) {
    case SOURCE_FRAME:
        slot->pts = frame->pts;
        slot->time = info->time;
        slot->arrival = info->arrival;
        slot->skipped = info->skipped;
        slot->dropped = info->dropped;
        slot->damaged = info->damaged;
        if (slot->skipped)
            warn_of_skipping(reading);
        *item = (Item){ITEM_FRAME, .slot = slot};
        return slot->time < reading->arguments->end;
    case SOURCE_LOST:
        message_note("%s; %s", reading->error.text, info->blind ? "waiting" : "reconnecting");
        *item = connection_event(info, EVENT_INPUT_LOST);
        return true;
    case SOURCE_BACK:
        message_note("%s: is back", info->address.name);
        *item = connection_event(info, EVENT_INPUT_BACK);
        return true;
    case SOURCE_ERROR: reading->failed = true; return false;
    case SOURCE_GLANCE:
    case SOURCE_END: break;
    }
    return false;
}

void *reading_run(void *arg)
{
    Reading *reading = arg;
    Slot *slot = NULL;
    for (Item item; slot || queue_pop(reading->spare, &slot, QUEUE_FOREVER) == QUEUE_ITEM;) {
        if (!read_item(reading, slot, &item))
            break;
        if (item.slot && slot->time < reading->arguments->start)
            source_forget_damage(reading->source); /* it is another range's */
        if (!queue_push(reading->out, &item))
            break;
        if (item.slot)
            slot = NULL;
    }
    source_flush_packets(reading->source);
    queue_close(reading->out);
    return NULL;
}
