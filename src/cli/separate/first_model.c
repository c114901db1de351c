#include "first_model.h"

#include <libavutil/mem.h>

#include "cli/outputs/slot.h"

/* Up to this size the library would keep frames whole, and decoding them twice costs little. */
#define CHEAP_PIXELS (768 * 576)
#define KEPT_BYTES ((size_t)128 << 20)

static bool remember(FirstModel *first, int64_t pts)
{
    return av_dynarray2_add((void **)&first->pts, &first->count, sizeof pts,
                            (const uint8_t *)&pts) != NULL;
}

bool first_model_learn(FirstModel *first, Sunder *sunder, Source *source,
                       const Arguments *arguments, bool may_keep, Error *error)
{
    const SourceInfo *info = source_info(source);
    const VideoFormat *format = source_format(source);
    AVFrame *frame = av_frame_alloc();
    if (!frame)
        return fail_memory(error);
    bool keep = may_keep && format->width * format->height > CHEAP_PIXELS &&
                sunder_keep_opening(sunder, KEPT_BYTES) == SUNDER_OK;
    SunderStatus status = SUNDER_AGAIN;
    while (status == SUNDER_AGAIN) {
        /* A fault, and what lies past --end, are for a second reading to judge. */
        Error ignored;
        const SourceStatus found = source_read(source, frame, &ignored);
        keep = keep && found != SOURCE_ERROR && info->time < arguments->end;
        if (found != SOURCE_FRAME)
            break;
        keep = keep && remember(first, frame->pts);
        if (info->time < arguments->start)
            source_forget_damage(source);
        const SunderPicture picture = picture_of(frame);
        status = sunder_look_ahead(sunder, &picture, info->time);
    }
    av_frame_free(&frame);
    if (status < 0 || !keep || !first->count || sunder_replay(sunder) != SUNDER_OK)
        first_model_free(first);
    return status >= 0 || fail(error, "%s: %s", info->address.name, sunder_status_text(status));
}

void first_model_free(FirstModel *first)
{
    av_freep(&first->pts);
    first->count = 0;
}
