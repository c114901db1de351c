/* Events that wait for the caller to fetch them. */
#ifndef SUNDER_STREAM_CORE_EVENT_QUEUE_H
#define SUNDER_STREAM_CORE_EVENT_QUEUE_H

#include "base/arena.h"
#include "sunder/sunder.h"

/* A flush ends all objects at once, with their zones and lines. */
enum { MOST_EVENTS = 16384 };

typedef struct EventQueue {
    SunderEvent *events;
    int first, count;
} EventQueue;

void sdr_event_queue_init(EventQueue *queue, Arena *arena);

/* A caller that never asks loses the oldest. */
void sdr_push_event(EventQueue *queue, SunderEventType type, SunderEvent event);

/* Queues an event that has nothing but times. */
void sdr_note_event(EventQueue *queue, SunderEventType type, double start, double end);

/* The oldest event, or NULL. */
const SunderEvent *sdr_pop_event(EventQueue *queue);

#endif
