#include "board.h"

#include <libavutil/mem.h>
#include <math.h>
#include <string.h>

#include "video/clock.h"

const double delay_bounds[DELAY_BUCKETS] = {0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, INFINITY};

void board_init(Board *board, const Arguments *arguments)
{
    *board = (Board){
        .patience = arguments->source.timeout + arguments->source.quick_gap,
        .tally.counts = {&arguments->zones.names, .line_names = &arguments->lines.names},
    };
    pthread_mutex_init(&board->lock, NULL);
}

void board_free(Board *board)
{
    av_free(board->input);
    for (int i = 0; i < RECENT_EVENTS; i++)
        av_free(board->recent[i]);
    pthread_mutex_destroy(&board->lock);
}

/* NULL without memory, which costs the page that item and the run nothing. */
static char *text_of(Json json)
{
    AVBPrint out;
    char *text = NULL;
    av_bprint_init(&out, 0, AV_BPRINT_SIZE_UNLIMITED);
    av_bprint_finalize(&out, json_print(&out, json) ? &text : NULL);
    return text;
}

void board_begin_input(Board *board, Json input)
{
    char *text = text_of(input);
    pthread_mutex_lock(&board->lock);
    FFSWAP(char *, board->input, text);
    board->tally.state = STATE_STARTING;
    board->tally.latest = (FrameNews){0};
    pthread_mutex_unlock(&board->lock);
    av_free(text);
}

void board_add_frame(Board *board, const FrameNews *frame)
{
    Tally *tally = &board->tally;
    int bucket = 0;
    while (frame->delay > delay_bounds[bucket])
        bucket++;
    pthread_mutex_lock(&board->lock);
    tally->state = STATE_RUNNING;
    tally->heard = clock_now();
    tally->last_frame = clock_wall(tally->heard);
    tally->frames += 1 + frame->skipped;
    tally->skipped += frame->skipped;
    tally->dropped += FFMAX(frame->dropped - tally->latest.dropped, 0);
    tally->damaged += FFMAX(frame->damaged - tally->latest.damaged, 0);
    tally->delays[bucket]++;
    tally->delay_sum += frame->delay;
    tally->latest = *frame;
    pthread_mutex_unlock(&board->lock);
}

static void count_event(Tally *tally, const Event *event)
{
    tally->events[event->type]++;
    event_count(&tally->counts, event);
    if (event->type == EVENT_MOTION_START || event->type == EVENT_MOTION_END)
        tally->moving = event->type == EVENT_MOTION_START;
    if (event->type == EVENT_INPUT_LOST || event->type == EVENT_INPUT_DONE) {
        tally->state = event->type == EVENT_INPUT_LOST ? STATE_LOST : STATE_ENDED;
        tally->latest.objects = 0;
    }
}

void board_add_event(Board *board, const Event *event, const char *input)
{
    /* A crowd's comings and goings would push all else off the list. */
    char *text = event_is_of_life(event) ? NULL : text_of(event_to_json(event, input));
    pthread_mutex_lock(&board->lock);
    count_event(&board->tally, event);
    for (int i = 0; text && i < RECENT_EVENTS; i++)
        FFSWAP(char *, board->recent[i], text);
    pthread_mutex_unlock(&board->lock);
    av_free(text);
}

Tally board_tally(Board *board)
{
    pthread_mutex_lock(&board->lock);
    Tally tally = board->tally;
    pthread_mutex_unlock(&board->lock);
    if (tally.state == STATE_RUNNING && clock_now() - tally.heard > board->patience)
        tally.state = STATE_STALLED;
    return tally;
}

const char *input_state_name(InputState state)
{
    static const char *const names[] = {"starting", "running", "stalled", "lost", "ended"};
    return names[state];
}

static Json tally_to_json(const Tally *tally)
{
    Json json = json_new_object(), counts = json_new_object();
    json_put_text(&json, "state", input_state_name(tally->state));
    json_put_bool(&json, "motion", tally->moving);
    json_put_seconds(&json, "time", tally->latest.time);
    json_put_seconds(&json, "delay", tally->latest.delay);
    json_put_int(&json, "objects", tally->latest.objects);
    json_put_int(&json, "frames", tally->frames);
    json_put_int(&json, "dropped", tally->dropped);
    json_put_int(&json, "damaged", tally->damaged);
    json_put_int(&json, "motions", tally->events[EVENT_MOTION_START]);
    counts_put(&counts, &tally->counts);
    json_put_child(&json, "counts", counts);
    return json;
}

void board_print_status(AVBPrint *out, Board *board)
{
    const Tally tally = board_tally(board);
    av_bprintf(out, "{\"now\":");
    if (!json_print(out, tally_to_json(&tally)))
        av_bprintf(out, "null");
    pthread_mutex_lock(&board->lock);
    av_bprintf(out, ",\"input\":%s,\"events\":[", board->input ? board->input : "null");
    for (int i = 0; i < RECENT_EVENTS && board->recent[i]; i++)
        av_bprintf(out, "%s%s", i ? "," : "", board->recent[i]);
    pthread_mutex_unlock(&board->lock);
    av_bprintf(out, "]}\n");
}
