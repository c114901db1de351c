#include "outputs.h"

#include <stdlib.h>

#include "checkpoint.h"
#include "clips.h"
#include "layer_video.h"
#include "live_page.h"
#include "report_page.h"
#include "reports.h"
#include "watchdog.h"

/* In this order, so that a recording's event is written only once its clip is. */
static const struct {
    const OutputType *type;
    int path; /* PATH_COUNT for none */
} list[] = {
    {&layer_video_output, LAYER_BACKGROUND},
    {&layer_video_output, LAYER_FOREGROUND},
    {&layer_video_output, LAYER_MASK},
    {&layer_video_output, LAYER_OVERLAY},
    {&model_output, PATH_SAVE_MODEL},
    {&still_output, LAYER_BACKGROUND},
    {&clips_output, PATH_CLIPS},
    {&report_page_output, PATH_REPORT},
    {&live_page_output, PATH_COUNT},
    {&mqtt_output, PATH_COUNT},
    {&event_log_output, PATH_EVENTS},
    {&tracks_output, PATH_TRACKS},
    {&watchdog_output, PATH_COUNT},
};

_Static_assert(FF_ARRAY_ELEMS(list) <= MAX_OUTPUTS, "every output has an outlet");

unsigned outputs_wanted(const Arguments *arguments)
{
    unsigned wanted = 0;
    for (Layer layer = 0; layer < LAYER_COUNT; layer++)
        if (arguments->paths[layer] || (arguments->preview && layer != LAYER_OVERLAY))
            wanted |= layer_bit(layer);
    if (arguments->paths[PATH_REPORT] || arguments->report_part || arguments->serve.address)
        wanted |= layer_bit(LAYER_INPUT);
    return layers_needed(wanted);
}

bool outputs_want_history(const Arguments *arguments)
{
    return arguments->paths[PATH_CLIPS] != NULL;
}

static bool open_outlet(Outlet *outlet, const OutputType *type, int path,
                        const OutputContext *context, Error *error)
{
    Output *output = &outlet->output;
    *output = (Output){context, path, path < PATH_COUNT ? context->paths->of[path] : "", NULL};
    if (!(type->is_wanted ? type->is_wanted(output) : *output->path) ||
        !(context->format || type->reports))
        return true;
    if (type->size && !(output->state = calloc(1, type->size)))
        return fail_memory(error);
    outlet->type = type;
    if (type->open && !type->open(output, error))
        return false;
    return !context->sink.live || type->pace == PACE_INSTANT ||
           (outlet->worker = worker_start(type, output)) || fail_memory(error);
}

/* The live page shows objects unasked, unless it shares the overlay with a file. */
static bool prepare_drawing(Outputs *outputs)
{
    const OutputContext *context = &outputs->context;
    const bool annotated =
        *context->paths->of[LAYER_OVERLAY] ? context->arguments->tracking : context->site != NULL;
    return frame_pool_init(&outputs->pictures, context->format) &&
           (!annotated ||
            (outputs->annotation = annotation_new(context->borders, context->format)));
}

bool outputs_open(Outputs *outputs, Error *error)
{
    const OutputContext *context = &outputs->context;
    const char *foreground = context->paths->of[LAYER_FOREGROUND];
    message_set_impatient(context->camera); /* standard error is an output too */
    outputs->wanted = outputs_wanted(context->arguments);
    outputs->alpha = *foreground && sink_has_alpha(foreground, &context->sink);
    bool ok = !context->format || prepare_drawing(outputs) || fail_memory(error);
    Error later;
    for (size_t i = 0; i < FF_ARRAY_ELEMS(list); i++)
        if (ok || list[i].type->reports)
            ok &= open_outlet(&outputs->outlets[i], list[i].type, list[i].path, context,
                              ok ? error : &later);
    return ok;
}

static bool draw_layers(Outputs *outputs, const Slot *slot)
{
    AVFrame *const *layers = slot->layers;
    if (slot->wanted & layer_bit(LAYER_OVERLAY)) {
        if (!frame_pool_get(&outputs->pictures, layers[LAYER_OVERLAY]))
            return false;
        draw_overlay(layers[LAYER_OVERLAY], layers[LAYER_INPUT], layers[LAYER_MASK]);
        if (outputs->annotation)
            annotation_draw(outputs->annotation, layers[LAYER_OVERLAY], tracks_in(slot->tracks));
    }
    if (slot->wanted & layer_bit(LAYER_FOREGROUND)) {
        if (!frame_pool_get(&outputs->pictures, layers[LAYER_FOREGROUND]))
            return false;
        draw_foreground(layers[LAYER_FOREGROUND], layers[LAYER_INPUT], layers[LAYER_MASK]);
    }
    return !outputs->alpha || attach_alpha(layers[LAYER_FOREGROUND], layers[LAYER_MASK]);
}

bool outputs_add(Outputs *outputs, Item *item, Error *error)
{
    if (item->kind == ITEM_FRAME && !draw_layers(outputs, item->slot))
        return fail_memory(error);
    char clip[PATH_MAX];
    Item own = *item;
    if (item->kind == ITEM_EVENT)
        own.event.clip = clips_name(clip, &outputs->context, &item->event);
    for (Outlet *outlet = outputs->outlets; outlet < outputs->outlets + MAX_OUTPUTS; outlet++) {
        if (outlet->worker)
            worker_watch(outlet->worker);
        if (outlet->type && (outlet->type->takes & item->kind) &&
            !(outlet->worker ? worker_post(outlet->worker, &own, error)
                             : outlet->type->add(&outlet->output, &own, error)))
            return false;
    }
    return true;
}

static bool close_outlets(Outputs *outputs, bool reporting, Error *error)
{
    bool ok = true;
    Error later;
    for (Outlet *outlet = outputs->outlets; outlet < outputs->outlets + MAX_OUTPUTS; outlet++) {
        const OutputType *type = outlet->type;
        if (!type || type->reports != reporting)
            continue;
        Error *first = ok ? error : &later;
        ok &= outlet->worker ? worker_stop(&outlet->worker, &outputs->missed, first)
                             : !type->close || type->close(&outlet->output, first);
        free(outlet->output.state);
        *outlet = (Outlet){0};
    }
    return ok;
}

bool outputs_finish(Outputs *outputs, Error *error)
{
    const bool ok = close_outlets(outputs, false, error);
    annotation_free(&outputs->annotation);
    frame_pool_free(&outputs->pictures);
    return ok;
}

bool outputs_close(Outputs *outputs, Error *error)
{
    return close_outlets(outputs, true, error);
}
