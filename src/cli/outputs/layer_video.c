#include "layer_video.h"

#include <string.h>

#include "video/file_path.h"

typedef struct LayerVideo {
    Sink *sink; /* NULL after a failure */
    VideoFormat format;
    SinkSettings settings;
} LayerVideo;

static bool is_wanted(const Output *output)
{
    return *output->path && !(output->index == LAYER_BACKGROUND && output->context->paths->still);
}

static bool open_video(Output *output, Error *error)
{
    LayerVideo *video = output->state;
    video->format = *output->context->format;
    video->settings = output->context->sink;
    if (output->index == LAYER_MASK) {
        video->format = video_format_as(&video->format, AV_PIX_FMT_GRAY8);
        video->settings.exact = true;
        video->settings.encoder = NULL;
        video->settings.options = NULL;
    } else if (output->index == LAYER_FOREGROUND &&
               sink_has_alpha(output->path, &video->settings)) {
        video->format.pixel_format = AV_PIX_FMT_YUVA420P;
    }
    return sink_open(&video->sink, output->path, &video->format, &video->settings, error);
}

/* What was written stays as it is: a video goes on in a new file, and images with their numbers. */
static bool resume(Output *output, Error *error)
{
    LayerVideo *video = output->state;
    char path[PATH_MAX];
    file_make_folders(output->path);
    file_find_free_name(path, output->path);
    if (!sink_open(&video->sink, path, &video->format, &video->settings, error))
        return false;
    if (strcmp(path, output->path) != 0)
        message_note("%s: goes on in %s", output->path, path);
    return true;
}

static bool add_frame(Output *output, const Item *item, Error *error)
{
    LayerVideo *video = output->state;
    if (!video->sink && !resume(output, error))
        return false;
    const bool ok =
        sink_is_deleted(video->sink)
            ? fail(error, "%s: was deleted while it was written", output->path)
            : sink_write(video->sink, item->slot->layers[output->index], item->slot->pts, error);
    video->settings.images_before += ok;
    Error later;
    if (!ok)
        sink_close(&video->sink, &later);
    return ok;
}

static bool close_video(Output *output, Error *error)
{
    return sink_close(&((LayerVideo *)output->state)->sink, error);
}

const OutputType layer_video_output = {
    .size = sizeof(LayerVideo),
    .takes = ITEM_FRAME,
    .pace = PACE_PROMPT,
    .is_wanted = is_wanted,
    .open = open_video,
    .add = add_frame,
    .close = close_video,
};
