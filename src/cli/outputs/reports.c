#include "reports.h"

static bool wants_log(const Output *output)
{
    return *output->path || output->context->log->table;
}

static bool wants_tracks(const Output *output)
{
    return *output->path || output->context->arguments->boxes_in_events;
}

static bool log_tracks(Output *output, const Item *item, Error *error)
{
    return event_log_record_tracks(output->context->log, tracks_in(item->tracks), error);
}

static bool log_event(Output *output, const Item *item, Error *error)
{
    return event_log_record(output->context->log, &item->event, error);
}

const OutputType event_log_output = {
    .takes = ITEM_EVENT,
    .pace = PACE_PROMPT,
    .reports = true,
    .is_wanted = wants_log,
    .add = log_event,
};

const OutputType tracks_output = {
    .takes = ITEM_TRACKS,
    .pace = PACE_PROMPT,
    .is_wanted = wants_tracks,
    .add = log_tracks,
};

static bool wants_mqtt(const Output *output)
{
    return output->context->mqtt != NULL;
}

static bool go_online(Output *output, Error *error)
{
    (void)error;
    if (output->context->format)
        mqtt_input_ready(output->context->mqtt);
    return true;
}

static bool publish_event(Output *output, const Item *item, Error *error)
{
    (void)error;
    if (!event_is_of_life(&item->event) || output->context->arguments->objects)
        mqtt_record(output->context->mqtt, &item->event, output->context->paths->input.name);
    return true;
}

const OutputType mqtt_output = {
    .takes = ITEM_EVENT,
    .pace = PACE_INSTANT, /* the broker has a thread and a backlog of its own */
    .reports = true,
    .is_wanted = wants_mqtt,
    .open = go_online,
    .add = publish_event,
};
