/* In place of preview.c in a build without SDL2. No window opens, so only preview_open() and
 * preview_close() are ever called. */
#include "preview.h"

#pragma GCC diagnostic ignored "-Wunused-parameter"

#define ABSENT "--preview: this sunder was built without SDL2"

bool preview_open(Preview **preview, Error *error)
{
    return fail(error, ABSENT);
}

void preview_close(Preview **preview)
{
}

bool preview_begin(Preview *preview, const char *name, const VideoFormat *format, Error *error)
{
    return fail(error, ABSENT);
}

void preview_draw(Preview *preview, AVFrame *const *layers, const AVFrame *annotated,
                  const PreviewStatus *status)
{
}

PreviewAction preview_wait(Preview *preview, double seconds)
{
    return PREVIEW_QUIT;
}

bool preview_save(Preview *preview, const char *path, Error *error)
{
    return fail(error, ABSENT);
}
