#include "outputs.h"

unsigned outputs_wanted(const Arguments *arguments)
{
    unsigned wanted = arguments->paths[PATH_CLIPS] ? layer_bit(LAYER_INPUT) : 0;
    for (Layer layer = 0; layer < LAYER_COUNT; layer++)
        if (arguments->paths[layer] || (arguments->preview && layer != LAYER_OVERLAY))
            wanted |= layer_bit(layer);
    if (wanted & (layer_bit(LAYER_FOREGROUND) | layer_bit(LAYER_OVERLAY)))
        wanted |= layer_bit(LAYER_INPUT) | layer_bit(LAYER_MASK);
    if (wanted & layer_bit(LAYER_BACKGROUND)) /* for its fine detail */
        wanted |= layer_bit(LAYER_INPUT);
    return wanted;
}

static bool open_layer(Outputs *outputs, Layer layer, const char *path, const VideoFormat *input,
                       SinkSettings settings, Error *error)
{
    VideoFormat format = *input;
    if (layer == LAYER_MASK) {
        format = video_format_as(input, AV_PIX_FMT_GRAY8);
        settings =
            (SinkSettings){.exact = true, .live = settings.live, .overwrite = settings.overwrite};
    } else if (layer == LAYER_FOREGROUND && sink_has_alpha(path, &settings)) {
        format.pixel_format = AV_PIX_FMT_YUVA420P;
        outputs->alpha = true;
    }
    return sink_open(&outputs->sinks[layer], path, &format, &settings, error);
}

bool outputs_open(Outputs *outputs, const Arguments *arguments, const Paths *paths,
                  const Source *source, EventLog *log, Error *error)
{
    const VideoFormat *format = source_format(source);
    const SourceInfo *info = source_info(source);
    SinkSettings settings = arguments->sink;
    settings.live = arguments->live || info->camera || info->address.kind == ADDRESS_PIPE;
    outputs->wanted = outputs_wanted(arguments);
    outputs->log = log;
    mqtt_input_ready(log->mqtt);
    for (Layer layer = 0; layer < LAYER_COUNT; layer++)
        if (*paths->of[layer] && !(layer == LAYER_BACKGROUND && paths->still) &&
            !open_layer(outputs, layer, paths->of[layer], format, settings, error))
            return false;
    if (*paths->of[PATH_CLIPS]) {
        outputs->clips = clips_new(arguments, paths, format, &settings, info->camera);
        if (!outputs->clips)
            return fail_memory(error);
    }
    return frame_pool_init(&outputs->pictures, format) || fail_memory(error);
}

static bool draw_layers(Outputs *outputs, AVFrame **layers)
{
    if (outputs->wanted & layer_bit(LAYER_OVERLAY)) {
        if (!frame_pool_get(&outputs->pictures, layers[LAYER_OVERLAY]))
            return false;
        draw_overlay(layers[LAYER_OVERLAY], layers[LAYER_INPUT], layers[LAYER_MASK]);
    }
    if (outputs->wanted & layer_bit(LAYER_FOREGROUND)) {
        if (!frame_pool_get(&outputs->pictures, layers[LAYER_FOREGROUND]))
            return false;
        draw_foreground(layers[LAYER_FOREGROUND], layers[LAYER_INPUT], layers[LAYER_MASK]);
    }
    return !outputs->alpha || attach_alpha(layers[LAYER_FOREGROUND], layers[LAYER_MASK]);
}

bool outputs_add_frame(Outputs *outputs, Slot *slot, Error *error)
{
    if (!draw_layers(outputs, slot->layers))
        return fail_memory(error);
    for (Layer layer = 0; layer < LAYER_COUNT; layer++)
        if (outputs->sinks[layer] &&
            !sink_write(outputs->sinks[layer], slot->layers[layer], slot->pts, error))
            return false;
    return !outputs->clips || clips_add_frame(outputs->clips, slot, error);
}

bool outputs_add_event(Outputs *outputs, Event *event, Error *error)
{
    return (!outputs->clips || clips_add_event(outputs->clips, event, error)) &&
           event_log_record(outputs->log, event, error);
}

bool outputs_close(Outputs *outputs, Error *error)
{
    bool ok = clips_close(&outputs->clips, error);
    for (Layer layer = 0; layer < LAYER_COUNT; layer++)
        ok &= sink_close(&outputs->sinks[layer], error);
    frame_pool_free(&outputs->pictures);
    return ok;
}
