#include "stream/core/event_queue.h"

void sdr_event_queue_init(EventQueue *queue, Arena *arena)
{
    *queue = (EventQueue){.events = sdr_arena_alloc(arena, MOST_EVENTS, sizeof(SunderEvent))};
}

const SunderEvent *sdr_pop_event(EventQueue *queue)
{
    if (!queue->count)
        return NULL;
    const SunderEvent *event = &queue->events[queue->first];
    /* Starting over leaves most of the memory untouched. */
    queue->first = --queue->count ? (queue->first + 1) % MOST_EVENTS : 0;
    return event;
}

void sdr_push_event(EventQueue *queue, SunderEventType type, SunderEvent event)
{
    if (queue->count == MOST_EVENTS)
        sdr_pop_event(queue);
    event.type = type;
    queue->events[(queue->first + queue->count++) % MOST_EVENTS] = event;
}

void sdr_note_event(EventQueue *queue, SunderEventType type, double start, double end)
{
    sdr_push_event(queue, type, (SunderEvent){.start = start, .end = end});
}
