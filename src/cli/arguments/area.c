#include "area.h"

#include <libavutil/mem.h>
#include <math.h>
#include <string.h>
#include <unistd.h>

#include "cli/common/text.h"
#include "polygon.h"
#include "video/read/source.h"
#include "video/sequence.h"

#define SHAPE_TOLERANCE 0.02 /* of the aspect ratio: rounding, or 1080 lines against 1088 */

enum { HALF = 128, QUOTED_BYTES = 24 };

static const uint8_t *pixel(const AVFrame *image, int x, int y)
{
    return image->data[0] + (ptrdiff_t)y * image->linesize[0] + 4 * (ptrdiff_t)x;
}

static bool has_transparency(const AVFrame *image)
{
    for (int y = 0; y < image->height; y++)
        for (int x = 0; x < image->width; x++)
            if (pixel(image, x, y)[3] < HALF)
                return true;
    return false;
}

/* What is painted counts: the opaque on a transparent layer, or else the bright. */
static bool paint(const char *path, const AVFrame *image, uint8_t *mask, int width, int height,
                  Error *error)
{
    if (fabs((double)image->width * height / ((double)image->height * width) - 1) > SHAPE_TOLERANCE)
        return fail(error, "%s: %dx%d is not the shape of the video, %dx%d", path, image->width,
                    image->height, width, height);
    const bool layer = has_transparency(image);
    int64_t painted = 0;
    for (int y = 0; y < height; y++) {
        for (int x = 0; x < width; x++) {
            const uint8_t *rgba = pixel(image, (2 * x + 1) * image->width / (2 * width),
                                        (2 * y + 1) * image->height / (2 * height));
            if ((layer ? rgba[3] : FFMAX3(rgba[0], rgba[1], rgba[2])) >= HALF) {
                mask[(size_t)y * (size_t)width + (size_t)x] = 255;
                painted++;
            }
        }
    }
    return (painted > 0 && painted < (int64_t)width * height) ||
           fail(error, "%s: marks %s of the picture; paint the area white, on black", path,
                painted ? "all" : "none");
}

static bool draw_image(const char *path, uint8_t *mask, int width, int height, Error *error)
{
    const SourceSettings settings = {
        .pixel_format = AV_PIX_FMT_RGBA, .threads = 1, .full_levels = true};
    Source *source;
    if (!source_open(&source, path, &settings, error))
        return false;
    AVFrame *image = av_frame_alloc();
    const bool ok = (image || fail_memory(error)) &&
                    source_read(source, image, error) == SOURCE_FRAME &&
                    (!mask || paint(path, image, mask, width, height, error));
    av_frame_free(&image);
    source_close(&source);
    return ok;
}

/* `name` is the file's that holds the text, or else the option's. */
static bool draw_text(const char *name, bool in_file, const char *text, uint8_t *mask, int width,
                      int height, Error *error)
{
    PolygonFault fault;
    if (polygons_draw(text, mask, width, height, &fault))
        return true;
    const int quoted = (int)FFMIN(strcspn(fault.where, "\n"), QUOTED_BYTES);
    if (in_file)
        return fail(error, "%s, line %d, at '%.*s': %s", name, fault.line, quoted, fault.where,
                    fault.problem);
    return fail(error, "%s, at '%.*s': %s", name, quoted, fault.where, fault.problem);
}

static bool draw_file(const char *path, uint8_t *mask, int width, int height, Error *error)
{
    if (image_codec(path) != AV_CODEC_ID_NONE)
        return draw_image(path, mask, width, height, error);
    char *text;
    const bool ok =
        text_load(path, &text, error) && draw_text(path, true, text, mask, width, height, error);
    av_free(text);
    return ok;
}

bool area_draw(const char *option, const char *area, uint8_t *mask, int width, int height,
               Error *error)
{
    if (image_codec(area) == AV_CODEC_ID_NONE && strchr(area, ',') && access(area, F_OK) < 0)
        return draw_text(option, false, area, mask, width, height, error);
    Error problem;
    return draw_file(area, mask, width, height, &problem) ||
           fail(error, "%s: %s", option, problem.text);
}

bool ignore_draw(const TextList *areas, uint8_t *mask, int width, int height, Error *error)
{
    for (int i = 0; i < areas->count; i++)
        if (!area_draw("--ignore", areas->items[i], mask, width, height, error))
            return false;
    return true;
}
