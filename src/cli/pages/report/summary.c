#include "summary.h"

#include <string.h>

static void begin(Summary *summary, int width, int height, double aspect)
{
    summary->width = width;
    summary->height = height;
    summary->aspect = aspect;
    motion_map_init(&summary->map, width, height);
}

void summary_begin(Summary *summary, const VideoFormat *format)
{
    begin(summary, format->width, format->height, video_display_aspect(format));
}

void summary_free(Summary *summary)
{
    json_object_put(summary->places);
    photo_free(&summary->background);
    memset(summary, 0, sizeof *summary);
}

Json summary_to_json(const Summary *summary)
{
    Json json = json_new_object();
    json_put_text(&json, "type", "summary");
    json_put_int(&json, "width", summary->width);
    json_put_int(&json, "height", summary->height);
    json_put_seconds(&json, "aspect", summary->aspect);
    if (summary->epoch != 0)
        json_put_seconds(&json, "epoch", summary->epoch);
    if (summary->forgotten != 0)
        json_put_seconds(&json, "forgotten", summary->forgotten);
    json_put_child(&json, "timeline", timeline_to_json(&summary->timeline));
    if (summary->places)
        json_put_child(&json, "places", (Json){.root = json_object_get(summary->places)});
    return json;
}

bool summary_add_json(Summary *summary, json_object *json)
{
    const int width = json_object_get_int(json_object_object_get(json, "width"));
    const int height = json_object_get_int(json_object_object_get(json, "height"));
    const double aspect = json_object_get_double(json_object_object_get(json, "aspect"));
    if (FFMIN(width, height) < 1 || FFMAX(width, height) > SUNDER_MAX_SIDE ||
        !(aspect >= 0 && aspect <= SUNDER_MAX_SIDE))
        return false;
    if (!summary->width)
        begin(summary, width, height, aspect);
    if (!summary->places)
        summary->places = json_object_get(json_object_object_get(json, "places"));
    return timeline_add_json(&summary->timeline, json_object_object_get(json, "timeline")) &&
           motion_map_add_json(&summary->map, json_object_object_get(json, "map"));
}

bool summary_develop_map(const Summary *summary, Photo *photo)
{
    const double peak = motion_map_peak(&summary->map);
    if (peak == 0)
        return true;
    AVFrame *frame = av_frame_alloc();
    bool ok = frame && motion_map_draw(&summary->map, frame);
    if (ok) {
        Json caption = json_new_object();
        json_put_text(&caption, "of", "map");
        json_put_seconds(&caption, "peak", peak);
        photo->weight = summary->background.weight;
        ok = photo_develop(photo, frame, BACKGROUND_PIXELS, caption);
    }
    av_frame_free(&frame);
    return ok;
}

bool summary_develop_background(Photo *photo, AVFrame *frame, double weight)
{
    Json caption = json_new_object();
    json_put_text(&caption, "of", "background");
    photo->weight = weight;
    return photo_develop(photo, frame, BACKGROUND_PIXELS, caption);
}
