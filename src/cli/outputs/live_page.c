#include "live_page.h"

#include <math.h>

#include "cli/common/stop.h"
#include "cli/pages/places.h"
#include "video/clock.h"

#define POLL_SECONDS 0.1     /* how soon a wait notices a signal */
#define MAX_WAIT_SECONDS 2.0 /* a longer gap in a recording is skipped */
#define MAX_LAG_SECONDS 0.25 /* a later frame sets the pace anew, instead of a rush */

typedef struct Pace {
    bool kept;
    double origin; /* clock_now() at which time 0 is due */
} Pace;

static bool is_wanted(const Output *output)
{
    return output->context->site != NULL;
}

static bool open_page(Output *output, Error *error)
{
    (void)error;
    const OutputContext *context = output->context;
    const VideoFormat *format = context->format;
    Pace *pace = output->state;
    /* A pipe may carry a camera, and the preview keeps the pace itself. */
    pace->kept = !context->camera && context->paths->input.kind != ADDRESS_PIPE &&
                 !context->arguments->preview;
    if (!format)
        return true;
    Json input = json_new_object();
    json_put_text(&input, "name", context->paths->input.name);
    json_put_bool(&input, "camera", context->camera);
    json_put_int(&input, "width", format->width);
    json_put_int(&input, "height", format->height);
    json_put_seconds(&input, "aspect", video_display_aspect(format));
    json_put_child(&input, "places",
                   (Json){.root = places_to_json(context->borders, &context->arguments->ignore)});
    board_begin_input(&context->site->board, input);
    return true;
}

static void wait_until_due(Pace *pace, double time)
{
    const double wait = pace->origin + time - clock_now();
    if (wait < -MAX_LAG_SECONDS || wait > MAX_WAIT_SECONDS)
        pace->origin = clock_now() - time;
    for (double left; !stop_requested && (left = pace->origin + time - clock_now()) > 0;)
        clock_sleep(fmin(left, POLL_SECONDS));
}

static bool add_item(Output *output, const Item *item, Error *error)
{
    (void)error;
    Site *site = output->context->site;
    Pace *pace = output->state;
    const Slot *slot = item->slot;
    if (item->kind == ITEM_EVENT) {
        board_add_event(&site->board, &item->event, output->context->paths->input.name);
        return true;
    }
    if (pace->kept)
        wait_until_due(pace, slot->time);
    pictures_offer(site->pictures, slot->layers);
    board_add_frame(&site->board,
                    &(FrameNews){slot->time, slot->delay, slot->skipped, slot->dropped,
                                 slot->damaged, tracks_in(slot->tracks)->count});
    return true;
}

const OutputType live_page_output = {
    .size = sizeof(Pace),
    .takes = ITEM_FRAME | ITEM_EVENT,
    .pace = PACE_INSTANT, /* for any input that does not wait */
    .reports = true,
    .is_wanted = is_wanted,
    .open = open_page,
    .add = add_item,
};
