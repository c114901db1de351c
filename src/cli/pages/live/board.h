/* What is known of the run: written by the outputs' thread, and read by the viewers'. A reader
 * holds the lock only to copy. */
#ifndef SUNDER_CLI_PAGES_LIVE_BOARD_H
#define SUNDER_CLI_PAGES_LIVE_BOARD_H

#include <pthread.h>

#include "cli/arguments/arguments.h"
#include "cli/events/event.h"

enum { RECENT_EVENTS = 50, DELAY_BUCKETS = 9 };

extern const double delay_bounds[DELAY_BUCKETS]; /* seconds; the last is infinite */

typedef enum InputState {
    STATE_STARTING,
    STATE_RUNNING,
    STATE_STALLED, /* neither a frame nor word of a loss has come for too long */
    STATE_LOST,
    STATE_ENDED,
} InputState;

/* One frame. */
typedef struct FrameNews {
    double time, delay;       /* seconds */
    int64_t skipped;          /* just before it */
    int64_t dropped, damaged; /* in its input so far */
    int objects;
} FrameNews;

/* The counts are of all inputs so far. */
typedef struct Tally {
    InputState state;
    bool moving;
    FrameNews latest;
    double heard;      /* clock_now() at the latest frame */
    double last_frame; /* the wall clock then, or 0 */
    int64_t frames, skipped, dropped, damaged;
    int64_t delays[DELAY_BUCKETS]; /* frames up to each bound and above the one before */
    double delay_sum;
    int64_t events[EVENT_INPUT_DONE + 1];
    Counts counts;
} Tally;

/* Must not move. */
typedef struct Board {
    pthread_mutex_t lock;
    double patience; /* seconds until it is stalled */
    Tally tally;
    char *input;                 /* JSON, or NULL */
    char *recent[RECENT_EVENTS]; /* the same, from the newest */
} Board;

void board_init(Board *board, const Arguments *arguments);
void board_free(Board *board);

/* `input` describes it to the page, and is used up. */
void board_begin_input(Board *board, Json input);
void board_add_frame(Board *board, const FrameNews *frame);
void board_add_event(Board *board, const Event *event, const char *input);

Tally board_tally(Board *board);
const char *input_state_name(InputState state);

/* /status, as JSON. */
void board_print_status(AVBPrint *out, Board *board);

#endif
