/* Events that wait for the caller to fetch them. */
#ifndef SUNDER_STREAM_CORE_EVENT_QUEUE_H
#define SUNDER_STREAM_CORE_EVENT_QUEUE_H

#include "sunder/sunder.h"

/* Every frame of a window may bring one event before the first is fetched. */
enum { MOST_EVENTS = SUNDER_MAX_WINDOW + 8 };

typedef struct EventQueue {
    SunderEvent events[MOST_EVENTS];
    int first, count;
} EventQueue;

/* A caller that never asks loses the oldest. */
void sdr_push_event(EventQueue *queue, SunderEventType type, SunderEvent event);

/* Queues an event that has nothing but times. */
void sdr_note_event(EventQueue *queue, SunderEventType type, double start, double end);

/* The oldest event, or NULL. */
const SunderEvent *sdr_pop_event(EventQueue *queue);

#endif
