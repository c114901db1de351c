#include "report_page.h"

#include <math.h>

#include "cli/pages/places.h"
#include "cli/pages/report/part.h"
#include "cli/pages/report/portrait.h"

#define MASK_SECONDS 0.07 /* between samples, in which a runner moves by less than his width */
/* Between backgrounds, of which the latest is shown. It doubles, as a model soon settles. */
#define FIRST_BACKGROUND_SECONDS 1.0
#define LAST_BACKGROUND_SECONDS 60.0
#define LONGEST_FRAME_SECONDS 2.0 /* more time between two frames is a gap */
#define SLACK_SECONDS 1e-6        /* for rounding in times */

typedef struct Sitter {
    int64_t object;
    Portrait portrait;
} Sitter;

typedef struct Gatherer {
    Report *report;
    AVFrame *background; /* the latest, until it is developed */
    /* Of the latest frame, if it has motion: only the events that follow say whose that is. */
    AVFrame *moving;
    Pose pose;
    Portrait motion;
    Sitter sitters[SUNDER_MAX_OBJECTS];
    int sitter_count;
    double last_time;
    double motion_seconds, mapped_seconds; /* in all, and those that the map has */
    bool started, failing;
} Gatherer;

unsigned report_layers(ReportSchedule *schedule, const SunderResult *result)
{
    unsigned layers = 0;
    if (result->box.width && result->time >= schedule->mask) {
        schedule->mask = result->time + MASK_SECONDS;
        layers |= layer_bit(LAYER_MASK);
    }
    if (result->time >= schedule->background) {
        schedule->background_interval = av_clipd(2 * schedule->background_interval,
                                                 FIRST_BACKGROUND_SECONDS, LAST_BACKGROUND_SECONDS);
        schedule->background = result->time + schedule->background_interval;
        layers |= layer_bit(LAYER_BACKGROUND);
    }
    return layers;
}

static bool is_wanted(const Output *output)
{
    return output->context->report != NULL;
}

static bool open_gatherer(Output *output, Error *error)
{
    const OutputContext *context = output->context;
    Gatherer *gatherer = output->state;
    Report *report = gatherer->report = context->report;
    report_begin_input(report, context->paths->input.name, context->live);
    if (!context->format)
        return true;
    summary_begin(&report->summary, context->format);
    report->summary.places = places_to_json(context->borders, &context->arguments->ignore);
    gatherer->background = av_frame_alloc();
    gatherer->pose.frame = gatherer->moving = av_frame_alloc();
    return (gatherer->background && gatherer->moving) || fail_memory(error);
}

static bool develop(Gatherer *gatherer, Portrait *portrait, int64_t object)
{
    if (!portrait->frame)
        return true;
    Photo photo = {.time = gatherer->last_time};
    const bool ok = portrait_develop(portrait, object, &photo);
    if (ok)
        report_add_portrait(gatherer->report, &photo);
    photo_free(&photo);
    return ok;
}

static bool consider_motion(Gatherer *gatherer)
{
    const bool ok =
        !gatherer->moving->data[0] || portrait_consider(&gatherer->motion, &gatherer->pose);
    av_frame_unref(gatherer->moving);
    return ok;
}

/* Develops the portraits of the objects that are no longer among these. */
static bool dismiss_sitters(Gatherer *gatherer, const Tracks *tracks)
{
    bool ok = true;
    for (int i = gatherer->sitter_count - 1; i >= 0; i--) {
        Sitter *sitter = &gatherer->sitters[i];
        bool present = false;
        for (int j = 0; j < tracks->count; j++)
            present |= tracks->objects[j].id == sitter->object;
        if (present)
            continue;
        ok &= develop(gatherer, &sitter->portrait, sitter->object);
        *sitter = gatherer->sitters[--gatherer->sitter_count];
    }
    return ok;
}

static bool overlap(SunderBox a, SunderBox b)
{
    return a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height &&
           b.y < a.y + a.height;
}

static bool consider_object(Gatherer *gatherer, const Slot *slot, const TrackedObject *object)
{
    const Tracks *tracks = tracks_in(slot->tracks);
    Sitter *sitter = gatherer->sitters, *end = sitter + gatherer->sitter_count;
    while (sitter < end && sitter->object != object->id)
        sitter++;
    if (sitter == end)
        gatherer->sitters[gatherer->sitter_count++] = (Sitter){.object = object->id};
    Pose pose = {slot->layers[LAYER_INPUT], slot->time, object->box,
                 object->box.width * object->box.height, object->hidden};
    for (const TrackedObject *other = tracks->objects; other < tracks->objects + tracks->count;
         other++)
        pose.covered |= other != object && overlap(other->box, object->box);
    return portrait_consider(&sitter->portrait, &pose);
}

static void note_activity(Gatherer *gatherer, const Slot *slot, const OutputContext *context)
{
    Summary *summary = &gatherer->report->summary;
    const double nominal = fmin(1 / av_q2d(context->format->rate), LONGEST_FRAME_SECONDS);
    const double since = slot->time - gatherer->last_time;
    const bool follows = gatherer->started && !slot->skipped && since <= LONGEST_FRAME_SECONDS;
    summary->epoch = slot->epoch;
    timeline_add(&summary->timeline, follows ? gatherer->last_time : slot->time,
                 slot->time + nominal, slot->box.width ? (int)slot->area : 0);
    gatherer->started = true;
    gatherer->last_time = slot->time;
    if (!slot->box.width)
        return;
    gatherer->motion_seconds += follows ? since : nominal;
    const double unmapped = gatherer->motion_seconds - gatherer->mapped_seconds;
    if (slot->wanted & layer_bit(LAYER_MASK)) {
        motion_map_add(&summary->map, slot->layers[LAYER_MASK], unmapped);
        gatherer->mapped_seconds = gatherer->motion_seconds;
    }
}

static bool add_frame(Gatherer *gatherer, const Slot *slot, const OutputContext *context)
{
    const Tracks *tracks = tracks_in(context->arguments->tracking ? slot->tracks : NULL);
    bool ok = consider_motion(gatherer) && dismiss_sitters(gatherer, tracks);
    note_activity(gatherer, slot, context);
    for (int i = 0; ok && i < tracks->count; i++)
        ok = consider_object(gatherer, slot, &tracks->objects[i]);
    if (ok && slot->box.width) {
        gatherer->pose =
            (Pose){gatherer->moving, slot->time, slot->box, .area = (double)slot->area};
        ok = av_frame_ref(gatherer->moving, slot->layers[LAYER_INPUT]) >= 0;
    }
    if (ok && (slot->wanted & layer_bit(LAYER_BACKGROUND))) {
        av_frame_unref(gatherer->background);
        ok = av_frame_ref(gatherer->background, slot->layers[LAYER_BACKGROUND]) >= 0;
    }
    return ok;
}

static bool add_event(Gatherer *gatherer, const Event *event, const OutputContext *context)
{
    if (context->arguments->tracking || !event->object)
        report_add_event(gatherer->report, event_to_json(event, ""));
    /* What moved before this motion was too brief for an event. */
    if (event->type == EVENT_MOTION_START && gatherer->motion.time < event->start - SLACK_SECONDS)
        portrait_free(&gatherer->motion);
    return event->type != EVENT_MOTION_END ||
           ((gatherer->pose.time > event->end + SLACK_SECONDS || consider_motion(gatherer)) &&
            develop(gatherer, &gatherer->motion, 0));
}

static bool develop_background(Gatherer *gatherer)
{
    Photo *photo = &gatherer->report->summary.background;
    if (!gatherer->background || !gatherer->background->data[0])
        return true;
    photo_free(photo);
    return summary_develop_background(photo, gatherer->background, gatherer->motion_seconds);
}

/* A failure loses nothing, since the next checkpoint writes it all. */
static void write_so_far(Gatherer *gatherer)
{
    Error error;
    gatherer->report->out_of_memory |= !develop_background(gatherer);
    const bool ok = report_save(gatherer->report, &error);
    if (!ok && !gatherer->failing)
        message_error("%s; trying again", error.text);
    else if (ok && gatherer->failing)
        message_note("%s: can be written again", gatherer->report->path);
    gatherer->failing = !ok;
}

static bool add_item(Output *output, const Item *item, Error *error)
{
    const OutputContext *context = output->context;
    Gatherer *gatherer = output->state;
    Report *report = gatherer->report;
    if (item->kind == ITEM_FRAME)
        report->out_of_memory |= !add_frame(gatherer, item->slot, context);
    else if (item->kind == ITEM_EVENT)
        report->out_of_memory |= !add_event(gatherer, &item->event, context);
    else if (!item->last)
        write_so_far(gatherer);
    if (item->kind != ITEM_EVENT || item->event.type != EVENT_INPUT_DONE)
        return true;
    report->out_of_memory |=
        !dismiss_sitters(gatherer, tracks_in(NULL)) || !develop_background(gatherer);
    return !context->arguments->report_part || part_save(report, error);
}

static bool close_gatherer(Output *output, Error *error)
{
    (void)error;
    Gatherer *gatherer = output->state;
    report_end_input(gatherer->report);
    for (int i = 0; i < gatherer->sitter_count; i++)
        portrait_free(&gatherer->sitters[i].portrait);
    portrait_free(&gatherer->motion);
    av_frame_free(&gatherer->moving);
    av_frame_free(&gatherer->background);
    return true;
}

const OutputType report_page_output = {
    .size = sizeof(Gatherer),
    .takes = ITEM_FRAME | ITEM_EVENT | ITEM_CHECKPOINT,
    .layers = 1U << LAYER_INPUT | 1U << LAYER_BACKGROUND | 1U << LAYER_MASK,
    .pace = PACE_PROMPT,
    .reports = true,
    .is_wanted = is_wanted,
    .open = open_gatherer,
    .add = add_item,
    .close = close_gatherer,
};
